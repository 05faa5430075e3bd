/**
 * A table is a list of partitions in the order of their row ids.
 *
 *   main         main      frozen delta   bulk main   open delta
 *   1 … 90000    … 95000   … 95400        … 195400    … appended here
 *
 * Merges replace a run of neighbours by one main and keep the order of rows, so a row id finds its version wherever
 * it has moved. Write sets, links between versions and the log hold row ids, never positions.
 */
import type { ColumnLayout, IndexLayout, KeyRange, TableLayout } from '../index/layout.js';
import { DeltaPartition } from '../index/partition.js';
import type { Cell } from '../storage/cell.js';
import { pieceBytes } from '../storage/memory/governor.js';
import { Mutex } from './locks/mutex.js';
import type { Paging } from './paging.js';
import type { RowId, Snapshot } from './snapshot.js';
import type { Tuning } from './tuning.js';
import { RowIdMap } from './versions/row-id-map.js';
import { BEGIN } from './versions/row-versions.js';
import { keepCell, StoredRows, TablePartition, type VersionedPartition } from './versions/table-partition.js';
import { PinnedView } from './versions/table-view.js';

export type { VersionedPartition } from './versions/table-partition.js';
export { openTableView, type TableView, type TableViewHandle } from './versions/table-view.js';

export interface TableStatistics {
  readonly mains: number;
  readonly mainRows: number;
  readonly mainBytes: number;
  /** Those of `mainBytes` that lie in page files. */
  readonly pagedBytes: number;
  readonly deltaRows: number;
  readonly deltaBytes: number;
  readonly deadRows: number;
}

export interface TableHost {
  readonly tuning: Tuning;
  /** The table has a frozen delta to merge. */
  deltaFrozen(table: Table): void;
}

/** The members after `read` are for this layer only. */
export class Table {
  /** About how many rows are live, uncommitted inserts included. Constant time. */
  estimatedRows = 0;
  /** While false, only VACUUM, checkpoints and index builds merge the table, and its writers are never throttled. */
  automaticMerges = true;
  /** Undefined until the catalog has said, and always without a data folder. */
  paging: Paging | undefined = undefined;
  /** Whether some main has page-loadable columns. */
  hasPages = false;
  /** Replaced, never changed, so that a view can keep it. */
  partitions: readonly TablePartition[] = [];
  nextRowId = 1;
  /** Undefined until the table's creation commits. */
  committedIndices: readonly IndexLayout[] | undefined;
  /** How many of the columns recovery would know. */
  loggedColumns = 0;
  /**
   * The unique indices that are enforced, each with the first row id that was checked against it. Once such a row
   * commits, all older versions of its key have ended, so a search for the key can stop there.
   */
  readonly uniqueFrom = new Map<number, number>();
  frozenDeltas = 0;
  /** Held to replace partitions or to build an index on them. */
  readonly maintenance = new Mutex();
  private openDelta: TablePartition | undefined;
  private users = 1;

  constructor(
    readonly id: number,
    public layout: TableLayout,
    private readonly host: TableHost,
  ) {}

  statistics(): TableStatistics {
    const totals = { mains: 0, mainRows: 0, mainBytes: 0, pagedBytes: 0, deltaRows: 0, deltaBytes: 0 };
    for (const { data, rowCount, bytes } of this.partitions) {
      if (data.kind === 'main') totals.mains++;
      if (data.kind === 'main') totals.pagedBytes += data.pagedBytes;
      totals[`${data.kind}Rows`] += rowCount;
      totals[`${data.kind}Bytes`] += bytes;
    }
    return { ...totals, deadRows: totals.mainRows + totals.deltaRows - this.estimatedRows };
  }

  /** Take the snapshot first, then the view. Cheap. */
  view(): PinnedView {
    return new PinnedView(this.layout, this.partitions);
  }

  /**
   * Calls `visit` with each visible row that matches, until it returns true. Newest first within a key, so a
   * caller that stops at the first row of a unique key never walks a hot row's dead versions.
   */
  find(
    indexId: number,
    key: KeyRange,
    snapshot: Snapshot,
    visit: (partition: VersionedPartition, position: number) => boolean,
  ): void {
    const partitions = this.partitions;
    let partition: TablePartition;
    const visitVersion = (position: number): boolean => {
      if (partition.versions.isVisible(position, snapshot) && visit(partition, position)) return true;
      return partition.versions.begin(position) <= snapshot.commitId && this.endsKey(indexId, key, partition, position);
    };
    for (let index = partitions.length - 1; index >= 0; index--) {
      partition = partitions[index];
      if (partition.data.index(indexId)!.find(key, visitVersion)) return;
    }
  }

  /** Where a version is now. Valid until the next `await`. */
  locate(rowId: RowId): { partition: TablePartition; position: number } {
    const partition = this.partitionOf(rowId);
    return { partition, position: partition.positionOf(rowId) };
  }

  /** All cells of a version, which the caller may keep. */
  read(rowId: RowId): Cell[] {
    const partition = this.partitionOf(rowId);
    const position = partition.positionOf(rowId);
    const cells: Cell[] = [];
    for (let slot = 0; slot < this.layout.columns.length; slot++) {
      cells.push(keepCell(partition.cellAt(slot, position)));
    }
    return cells;
  }

  /** Undefined if a merge has dropped the version. */
  tryLocate(rowId: RowId): { partition: TablePartition; position: number } | undefined {
    const partition = this.partitions.findLast((each) => each.firstRowId <= rowId);
    const position = partition?.positionOf(rowId) ?? -1;
    return position < 0 ? undefined : { partition: partition!, position };
  }

  partitionOf(rowId: number): TablePartition {
    const partitions = this.partitions;
    let low = 0;
    let high = partitions.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (partitions[middle].firstRowId <= rowId) low = middle;
      else high = middle - 1;
    }
    const partition = partitions[low];
    if (partition === undefined || partition.positionOf(rowId) < 0) {
      throw new Error(`table ${this.id} has no row ${rowId}`);
    }
    return partition;
  }

  /** Whether this version, if it stays, is known to have outlived all older ones that match the key. */
  endsKey(indexId: number, key: KeyRange, partition: TablePartition, position: number): boolean {
    const from = this.uniqueFrom.get(indexId);
    if (from === undefined || key.prefix.includes(null)) return false;
    return key.prefix.length === this.index(indexId).columns.length && partition.rowIdAt(position) >= from;
  }

  index(indexId: number): IndexLayout {
    for (const index of this.layout.indices) if (index.id === indexId) return index;
    throw new Error(`table ${this.id} has no index ${indexId}`);
  }

  /** All or nothing. */
  append(cells: readonly Cell[], stamp: number): RowId {
    const partition = this.openDelta ?? this.createDelta();
    const delta = partition.data as DeltaPartition;
    partition.versions.reserve(partition.rowCount);
    partition.versions.set(delta.append(cells), BEGIN, stamp);
    const { deltaRows, deltaBytes } = this.host.tuning;
    if (++partition.rowCount >= deltaRows || delta.bytes >= Math.min(deltaBytes, pieceBytes() / 4)) {
      this.freezeDelta();
    }
    this.estimatedRows++;
    return this.nextRowId++ as RowId;
  }

  /** The partition's row ids must follow all others. */
  appendPartition(partition: TablePartition): void {
    this.freezeDelta();
    partition.pin();
    this.partitions = [...this.partitions, partition];
    this.nextRowId = partition.rowIdAt(partition.rowCount - 1) + 1;
    this.estimatedRows += partition.rowCount - partition.versions.deadRows;
    this.surveyPartitions();
  }

  isOpen(partition: TablePartition): boolean {
    return partition === this.openDelta;
  }

  freezeDelta(): void {
    const delta = this.openDelta;
    if (delta === undefined) return;
    this.openDelta = undefined;
    if (delta.rowCount === 0) return this.replace([delta], undefined);
    this.frozenDeltas++;
    this.host.deltaFrozen(this);
  }

  /** `sources` are neighbours. */
  replace(sources: readonly TablePartition[], result: TablePartition | undefined): void {
    result?.pin();
    const start = this.partitions.indexOf(sources[0]);
    this.partitions = this.partitions.toSpliced(start, sources.length, ...(result ? [result] : []));
    for (const source of sources) source.unpin();
    this.surveyPartitions();
  }

  addColumn(column: ColumnLayout): number {
    this.freezeDelta();
    this.layout = { ...this.layout, columns: [...this.layout.columns, { ...column, fill: keepCell(column.fill) }] };
    return this.layout.columns.length - 1;
  }

  /** Every partition must have the index by now. */
  addIndex(index: IndexLayout): void {
    this.layout = { ...this.layout, indices: [...this.layout.indices, index] };
    if (index.unique) this.uniqueFrom.set(index.id, this.nextRowId);
  }

  removeIndex(indexId: number): void {
    const wanted = (index: IndexLayout): boolean => index.id !== indexId;
    this.layout = { ...this.layout, indices: this.layout.indices.filter(wanted) };
    this.uniqueFrom.delete(indexId);
    for (const partition of this.partitions) partition.rows.keepIndices(wanted);
  }

  get isFreed(): boolean {
    return this.users === 0;
  }

  /** Keeps the rows of a table that may be dropped meanwhile. */
  retain(): void {
    this.users++;
  }

  release(): void {
    if (--this.users > 0) return;
    this.openDelta = undefined;
    this.replace(this.partitions, undefined);
  }

  private createDelta(): TablePartition {
    const data = DeltaPartition.create(this.layout);
    const delta = new TablePartition(
      this,
      new StoredRows(data, RowIdMap.consecutive(this.nextRowId), this.layout.indices),
    );
    delta.pin();
    this.partitions = [...this.partitions, delta];
    return (this.openDelta = delta);
  }

  private surveyPartitions(): void {
    this.hasPages = this.partitions.some(({ data }) => data.kind === 'main' && data.handle.pages !== undefined);
    this.frozenDeltas = this.partitions.filter((each) => each.data.kind === 'delta' && !this.isOpen(each)).length;
  }
}
