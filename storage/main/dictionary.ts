import type { Cell, CellRange, PhysicalType } from '../cell.js';

export interface CopiedValues {
  readonly count: number;
  readonly bytes: Buffer;
  readonly ends: Int32Array;
}

export type VisitBytes = (id: number, bytes: Uint8Array, start: number, end: number) => void;

/** The sorted distinct values of a main column. A value's rank is its value-id; NULL's id is `size`. */
export interface Dictionary {
  readonly type: PhysicalType;
  readonly size: number;
  /** How many ids some row has. Less than `size` where ids are `value - base`, which leaves holes. */
  readonly distinct: number;
  /** Set when the value of every id is `base + id`, a safe integer, so that nothing is stored. */
  readonly base: number | undefined;
  /** True for floats, and for ints that are all safe integers: `gatherNumbers` may then be called. */
  readonly fitsDoubles: boolean;
  readonly bytes: number;
  /** Walking ids upward costs constant time per step, also in a prefix-coded block. */
  cellAt(id: number): Cell;
  /** The id of a cell that is not NULL or, if it has none, `~id` of the next greater value. */
  search(cell: Cell): number;
  /** The ids in a range, as [from, to). */
  idRange(range: CellRange): [from: number, to: number];
  /** `out[i]` = the value of `ids[i]`, and 0 for NULL's id. */
  gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void;
  /** For bytes: calls `visit` for ids [from, to) in order, without allocating. The value is `bytes[start, end)`. */
  forEachBytes(from: number, to: number, visit: VisitBytes): void;
  /**
   * As `forEachBytes`, but leaves out most values that do not contain `run` in any letter case. It may stop early, and returns the id
   * at which it did. It uses the thread's work area.
   */
  forEachLikelyToContain?(run: Uint8Array, from: number, to: number, visit: VisitBytes): number;
  /**
   * Lays the values of the ids `codes[from] - base`, `codes[from + 1] - base` … end to end in the thread's work area.
   * It stops at `to` or before, as at a number that is no id of a value, and gives undefined if it can copy none.
   */
  copyValues?(codes: Int32Array, from: number, to: number, base: number): CopiedValues | undefined;
}

/** `Dictionary.idRange`, for any form of dictionary. */
export function searchRange(dictionary: Dictionary, range: CellRange): [from: number, to: number] {
  const from = range.low === null ? 0 : boundary(dictionary.search(range.low), !range.lowInclusive);
  const to = range.high === null ? dictionary.size : boundary(dictionary.search(range.high), range.highInclusive);
  return [from, Math.max(from, to)];
}

function boundary(found: number, afterEqual: boolean): number {
  return found < 0 ? ~found : found + Number(afterEqual);
}
