import type { KeyRange, TableLayout } from '../index/layout.js';
import type { Partition } from '../index/partition.js';
import type { Cell } from '../storage/cell.js';
import type { RowId, Snapshot } from './snapshot.js';

/** A partition with the identity and visibility of its rows. */
export interface VersionedPartition {
  readonly data: Partition;
  /** The rows that this view covers; a delta may have grown since. */
  readonly rowCount: number;
  rowIdAt(position: number): RowId;
  isVisible(position: number, snapshot: Snapshot): boolean;
  /** Clears the bits (as in `BlockFilter.bitmap`) of rows that the snapshot does not see. Free for a clean block. */
  hideInvisible(block: number, snapshot: Snapshot, bitmap: Int32Array): void;
  /** Falls back on the layout's `fill`. */
  cellAt(slot: number, position: number): Cell;
}

export type TableViewHandle = { readonly layout: TableLayout };

/** A table's partitions at one moment, oldest first, kept from being freed until `release`. */
export interface TableView {
  readonly layout: TableLayout;
  readonly partitions: readonly VersionedPartition[];
  /** Plain data (fit for `v8.serialize`) for `openTableView` on a worker. */
  handle(): TableViewHandle;
  release(): void;
}

export declare function openTableView(handle: TableViewHandle): Pick<TableView, 'layout' | 'partitions'>;

export interface TableStatistics {
  readonly mains: number;
  readonly mainRows: number;
  readonly mainBytes: number;
  readonly deltaRows: number;
  readonly deltaBytes: number;
  readonly deadRows: number;
}

export declare class Table {
  readonly id: number;
  get layout(): TableLayout;
  /** About how many rows are live, uncommitted inserts included. Constant time. */
  get estimatedRows(): number;
  statistics(): TableStatistics;
  /** Take the snapshot first, then the view. Cheap. */
  view(): TableView;
  /**
   * Calls `visit` with each visible row that matches, until it returns true. Newest first within a key, so a
   * caller that stops at the first row of a unique key never walks a hot row's dead versions.
   */
  find(
    indexId: number,
    key: KeyRange,
    snapshot: Snapshot,
    visit: (partition: VersionedPartition, position: number) => boolean,
  ): void;
  /** Where a version is now. Valid until the next `await`. */
  locate(rowId: RowId): { partition: VersionedPartition; position: number };
  /** All cells of a version, which the caller may keep. */
  read(rowId: RowId): Cell[];
}
