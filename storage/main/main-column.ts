import type { Cell, PhysicalType } from '../cell.js';
import type { Dictionary } from './dictionary.js';

export declare class MainColumn {
  readonly type: PhysicalType;
  readonly rowCount: number;
  readonly dictionary: Dictionary;
  readonly nullCount: number;
  /** The width of a packed value-id. */
  readonly bits: number;
  readonly bytes: number;
  /** The least and greatest value-id in each block, NULL's id included. */
  readonly blockMin: Int32Array;
  readonly blockMax: Int32Array;
  idAt(position: number): number;
  cellAt(position: number): Cell;
  /**
   * `out[i]` = the value-id at `block * BLOCK_ROWS + rows[i]`. `rows` may repeat and need not ascend. Unpacks the
   * whole block with SIMD when `count` is large, and picks single values when it is small.
   */
  gatherIds(block: number, rows: Int32Array, count: number, out: Int32Array): void;
  /** As `gatherIds` then `dictionary.gatherNumbers`, in one pass. */
  gatherNumbers(block: number, rows: Int32Array, count: number, out: Float64Array): void;
  /** All value-ids of a block, in this thread's work area: valid until the next call on any column. */
  unpack(block: number): Int32Array;
}
