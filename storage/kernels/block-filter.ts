import type { MainColumn } from '../main/main-column.js';

/**
 * Narrows down the rows of one block with SIMD kernels. There is one per thread and arena, so finish with a
 * block (`rows`) before starting on another.
 */
export declare class BlockFilter {
  /** The filter that can read this column, and so all columns of its main. Without one, any (for a delta). */
  static for(column?: MainColumn): BlockFilter;
  /** Bit `r & 31` of word `r >> 5` is set while row r of the block is selected. */
  readonly bitmap: Int32Array;
  /** Selects the first `count` rows. */
  reset(count: number): void;
  /** Keeps rows whose value-id is in [from, to). Returns whether any row is left. */
  keepRange(column: MainColumn, block: number, from: number, to: number): boolean;
  /** Keeps rows with `members[id] === 1`; `members` has `dictionary.size + 1` entries and never changes. */
  keepSet(column: MainColumn, block: number, members: Uint8Array): boolean;
  /** Writes the selected rows, ascending and relative to the block, and returns their count. */
  rows(out: Int32Array): number;
}
