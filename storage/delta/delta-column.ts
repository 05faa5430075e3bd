import type { Cell, PhysicalType } from '../cell.js';

/** Append-only values in shared memory. They never move, so other threads read the rows published to them. */
export declare class DeltaColumn {
  readonly type: PhysicalType;
  get bytes(): number;
  /** False when no row is NULL. */
  get hasNulls(): boolean;
  /** True for floats, and for ints that are all safe integers: `gatherNumbers` may then be called. */
  get fitsDoubles(): boolean;
  /** Bounds of the numbers so far, if `fitsDoubles`. */
  get min(): number;
  get max(): number;
  cellAt(position: number): Cell;
  /** `out[i]` = the value at `block * BLOCK_ROWS + rows[i]`, and 0 for NULL. */
  gatherNumbers(block: number, rows: Int32Array, count: number, out: Float64Array): void;
  /** `out[i]` = 1 where that row is NULL, else 0. */
  gatherNulls(block: number, rows: Int32Array, count: number, out: Uint8Array): void;
  append(cell: Cell): void;
  /** Appends `bytes[start, end)` without a view per value, for bulk loads. */
  appendBytes(bytes: Uint8Array, start: number, end: number): void;
}
