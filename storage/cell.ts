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
export function compareCells(type: PhysicalType, a: Cell, b: Cell): number {
  if (type === 'int') return a! < b! ? -1 : a! > b! ? 1 : 0;
  if (type === 'float') return compareFloats(a as number, b as number);
  const left = a as Uint8Array;
  const right = b as Uint8Array;
  return compareBytes(left, 0, left.length, right, 0, right.length);
}

function compareFloats(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  if (a === b) return a === 0 ? Number(Object.is(b, -0)) - Number(Object.is(a, -0)) : 0;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Orders `a[aStart, aEnd)` and `b[bStart, bEnd)`. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Above this, a call of `set` is quicker than a loop. */
const LONG_COPY = 128;

export function copyBytes(source: Uint8Array, start: number, length: number, target: Uint8Array, at: number): void {
  if (length > LONG_COPY) target.set(source.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) target[at + i] = source[start + i];
}
