import type { IndexLayout, TableLayout } from '../../index/layout.js';
import { openPartition, type Partition, type PartitionHandle } from '../../index/partition.js';
import type { Cell } from '../../storage/cell.js';
import type { Region } from '../../storage/memory/region.js';
import type { RowId, Snapshot } from '../snapshot.js';
import { RowIdMap, type RowIdMapHandle } from './row-id-map.js';
import { RowVersions, type RowVersionsHandle } from './row-versions.js';

/** A partition with the identity and visibility of its rows. */
export interface VersionedPartition {
  readonly data: Partition;
  /** The rows that this view covers; a delta may have grown since. */
  readonly rowCount: number;
  rowIdAt(position: number): RowId;
  isVisible(position: number, snapshot: Snapshot): boolean;
  /** Clears the bits (as in `BlockFilter.bitmap`) of rows that the snapshot does not see. Free for a clean block. */
  hideInvisible(block: number, snapshot: Snapshot, bitmap: Int32Array): void;
  hasVersions(block: number): boolean;
  /** See `RowVersions.editionOf`. */
  editionOf(block: number): number;
  /** Falls back on the layout's `fill`. */
  cellAt(slot: number, position: number): Cell;
}

export interface TablePartitionHandle {
  readonly data: PartitionHandle;
  readonly rowCount: number;
  readonly rowIds: RowIdMapHandle;
  readonly versions: RowVersionsHandle;
}

/** A partition's cells and row ids, which can outlive one set of versions. */
export class StoredRows {
  /** The main file that holds these rows, and the indices that it was written with. */
  file: { readonly number: number; readonly indices: readonly IndexLayout[] } | undefined;
  private users = 0;

  constructor(
    readonly data: Partition,
    readonly rowIds: RowIdMap,
    /** The indices that `data` has. */
    public indices: readonly IndexLayout[],
    private readonly rowIdRegion?: Region,
  ) {}

  keepIndices(wanted: (index: IndexLayout) => boolean): void {
    for (const index of this.indices) if (!wanted(index)) this.data.detachIndex(index.id);
    this.indices = this.indices.filter(wanted);
  }

  retain(): void {
    this.users++;
  }

  release(): void {
    if (--this.users <= 0) this.free();
  }

  free(): void {
    this.data.free();
    this.rowIdRegion?.free();
  }
}

/** Freed when the last of those that pinned it lets go: its table, views, merges and checkpoints. */
export class TablePartition implements VersionedPartition {
  readonly data: Partition;
  readonly firstRowId: number;
  private pins = 0;

  constructor(
    private readonly owner: { readonly layout: TableLayout },
    readonly rows: StoredRows,
    readonly versions = new RowVersions(),
    public rowCount = rows.data.rowCount,
  ) {
    this.data = rows.data;
    this.firstRowId = rows.rowIds.handle.first;
  }

  /** For reading, in any thread. */
  static open(layout: TableLayout, handle: TablePartitionHandle): TablePartition {
    const rows = new StoredRows(openPartition(handle.data), new RowIdMap(handle.rowIds), layout.indices);
    return new TablePartition({ layout }, rows, new RowVersions(handle.versions), handle.rowCount);
  }

  handle(): TablePartitionHandle {
    const { data, rowCount, rows, versions } = this;
    return { data: data.handle, rowCount, rowIds: rows.rowIds.handle, versions: versions.handle() };
  }

  get bytes(): number {
    return this.data.bytes + this.versions.bytes + this.rows.rowIds.image().length;
  }

  rowIdAt(position: number): RowId {
    return this.rows.rowIds.rowIdAt(position);
  }

  /** -1 if the row is not here. */
  positionOf(rowId: number): number {
    return this.rows.rowIds.positionOf(rowId, this.rowCount);
  }

  isVisible(position: number, snapshot: Snapshot): boolean {
    return this.versions.isVisible(position, snapshot);
  }

  hideInvisible(block: number, snapshot: Snapshot, bitmap: Int32Array): void {
    this.versions.hideInvisible(block, snapshot, bitmap);
  }

  hasVersions(block: number): boolean {
    return this.versions.hasVersions(block);
  }

  editionOf(block: number): number {
    return this.versions.editionOf(block);
  }

  cellAt(slot: number, position: number): Cell {
    const column = this.data.column(slot);
    return column === undefined ? this.owner.layout.columns[slot].fill : column.cellAt(position);
  }

  pin(): void {
    if (this.pins++ === 0) this.rows.retain();
  }

  unpin(): void {
    if (--this.pins > 0) return;
    this.versions.free();
    this.rows.release();
  }
}

/** A cell that stays valid after the next read of its column. */
export function keepCell(cell: Cell): Cell {
  return cell instanceof Uint8Array ? new Uint8Array(cell) : cell;
}
