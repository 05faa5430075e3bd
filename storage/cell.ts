/**
 * The three things a column can hold, each with a total order.
 *
 *   int     64-bit integers: a `number` when it is a safe integer, else a `bigint`
 *   float   doubles, in the order -Infinity < … < -0 < 0 < … < Infinity < NaN
 *   bytes   byte strings, ordered by unsigned bytes
 */
export type PhysicalType = 'int' | 'float' | 'bytes';

/** A stored value. Bytes that are read from a column are only valid until the next read of that column. */
export type Cell = number | bigint | Uint8Array | null;

/** The cells between two bounds, never NULL. A `null` bound is open. */
export interface CellRange {
  readonly low: Cell;
  readonly lowInclusive: boolean;
  readonly high: Cell;
  readonly highInclusive: boolean;
}

/** Rows are filtered, summarized and versioned in blocks of this many. */
export const BLOCK_ROWS = 2048;
export const BLOCK_SHIFT = 11;

/** Orders two cells that are not NULL. */
export declare function compareCells(type: PhysicalType, a: Cell, b: Cell): number;
