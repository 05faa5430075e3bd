import type { Cell } from '../cell.js';
import type { DeltaColumn } from '../delta/delta-column.js';
import type { Dictionary } from '../main/dictionary.js';
import type { DictionaryDescription, MainColumn } from '../main/main-column.js';
import type { Stored } from '../main/segment.js';
import type { Region } from '../memory/region.js';
import type { KeptRows } from './kept-rows.js';
import type { Postings } from './postings.js';
import type { WordLoader } from './radix-sort.js';

/** One partition's share of a column that is being merged. */
export interface ColumnSource {
  /** Undefined if the partition is older than the column. */
  readonly column: MainColumn | DeltaColumn | undefined;
  readonly rows: KeptRows;
  /** From the partition's index or tree on this column, in its own positions. The merge overwrites them. */
  readonly postings?: Postings;
}

/** What a column's merge is to produce, and where. */
export interface MergeTarget {
  readonly region: Region;
  readonly scratch: Region;
  readonly rowCount: number;
  /** The value in sources that lack the column. */
  readonly fill: Cell;
  /** Whether the column has a Group-Key index. */
  readonly indexed: boolean;
  /** Asks for `MergedColumn.newIds`. */
  readonly tracksIds?: boolean;
}

export interface StoredValues {
  readonly dictionary: Stored<DictionaryDescription>;
  /** The value-id of each rank, where they differ. */
  readonly ids?: Int32Array;
}

/**
 * The values of all sources, copied into one form and numbered in the order of their coming. The merge handles only
 * these numbers, the entries, and so is the same for every type.
 */
export interface ValuePool {
  readonly count: number;
  addCell(cell: Cell): void;
  /** Adds the values of `ids`, which ascend. */
  addFromDictionary(dictionary: Dictionary, ids: Int32Array): void;
  /** Adds an entry for each kept row, NULL or not. */
  addFromDelta(column: DeltaColumn, rows: KeptRows, entries: Int32Array): void;
  compare(a: number, b: number): number;
  readonly loadWords: WordLoader;
  /**
   * Lists the entries that are not negative in `out`, and returns their count. Where it is cheaper than sorting, a
   * repeated value is listed once, and its other entries are replaced by that one.
   */
  listForSorting(entries: Int32Array, out: Int32Array): number;
  /** Makes a dictionary of the entries in `order`, which ascend. */
  store(order: Int32Array): StoredValues;
}
