import type { Cell } from '../storage/cell.js';
import type { TreeHandle } from '../storage/delta/csb-tree.js';
import { DeltaColumn, type DeltaColumnHandle } from '../storage/delta/delta-column.js';
import { Region, type RegionHandle } from '../storage/memory/region.js';
import { DeltaIndex } from './delta-index.js';
import type { ColumnLayout, IndexLayout, TableLayout } from './layout.js';
import type { PartitionIndex } from './partition-index.js';

/** Plain data from which another thread opens the same partition. */
export interface DeltaHandle {
  readonly kind: 'delta';
  readonly region: RegionHandle;
  readonly rowCount: number;
  readonly columns: readonly DeltaColumnHandle[];
  /** The trees on single columns. Only a merge reads them, when the delta is frozen. */
  readonly trees: readonly { readonly slot: number; readonly tree: TreeHandle }[];
}

/** Append-only columns, with a CSB+-tree for each index. One thread writes it. */
export class DeltaPartition {
  /** Cheap while empty or small: a database may have thousands. */
  static create(layout: TableLayout): DeltaPartition {
    const region = Region.create();
    const columns = layout.columns.map(({ type }) => new DeltaColumn(region, type));
    const delta = new DeltaPartition(region, layout.columns, columns, undefined);
    for (const index of layout.indices) delta.addIndex(index);
    return delta;
  }

  static open(handle: DeltaHandle): DeltaPartition {
    const columns = handle.columns.map(() => undefined);
    return new DeltaPartition(Region.open(handle.region), [], columns, handle);
  }

  readonly kind = 'delta';
  private rows: number;
  private indices: DeltaIndex[] = [];

  /** `knownHandle` lasts until the next change. */
  private constructor(
    private readonly region: Region,
    private readonly layouts: readonly ColumnLayout[],
    private readonly columns: (DeltaColumn | undefined)[],
    private knownHandle: DeltaHandle | undefined,
  ) {
    this.rows = knownHandle?.rowCount ?? 0;
  }

  get rowCount(): number {
    return this.rows;
  }

  /** Shows the rows appended so far. */
  get handle(): DeltaHandle {
    return (this.knownHandle ??= {
      kind: 'delta',
      region: this.region.handle,
      rowCount: this.rows,
      columns: this.columns.map((column) => column!.handle),
      trees: this.indices
        .filter(({ columns }) => columns.length === 1)
        .map(({ columns, tree }) => ({ slot: columns[0].slot, tree: tree.handle })),
    });
  }

  get bytes(): number {
    return this.region.bytes;
  }

  column(slot: number): DeltaColumn | undefined {
    if (slot >= this.columns.length) return undefined;
    return (this.columns[slot] ??= DeltaColumn.open(this.region, this.handle.columns[slot]));
  }

  /** Only in the writing thread; undefined elsewhere, where trees may be changing. */
  index(id: number): PartitionIndex | undefined {
    for (const index of this.indices) if (index.id === id) return index;
    return undefined;
  }

  /** Returns the position. All or nothing, also when memory runs out. */
  append(cells: readonly Cell[]): number {
    const { columns, indices } = this;
    if (cells.length !== this.layouts.length) {
      throw new RangeError(`a row of ${cells.length} cells for a delta of ${this.layouts.length} columns`);
    }
    for (let slot = 0; slot < cells.length; slot++) columns[slot]!.reserve(cells[slot]);
    for (const index of indices) index.reserve(cells);
    for (let slot = 0; slot < cells.length; slot++) columns[slot]!.appendReserved(cells[slot]);
    for (const index of indices) index.insertReserved();
    this.knownHandle = undefined;
    return this.rows++;
  }

  /** Counts a row whose cells were appended column by column. Only without indices (bulk loads). */
  finishRow(): void {
    this.knownHandle = undefined;
    this.rows++;
  }

  /** Indexes the rows so far, and all later ones. `layout` is needed if the key has columns that this delta lacks. */
  addIndex({ id, columns: slots }: IndexLayout, layout?: TableLayout): void {
    const keyColumns = slots.map((slot) => {
      const { type, fill } = (layout?.columns ?? this.layouts)[slot];
      return { slot, type, fill };
    });
    const index = new DeltaIndex(this.region, id, keyColumns);
    const cells = this.layouts.map((): Cell => null);
    const present = slots.filter((slot) => slot < cells.length);
    for (let position = 0; position < this.rows; position++) {
      for (const slot of present) cells[slot] = this.columns[slot]!.cellAt(position);
      index.reserve(cells);
      index.insertReserved();
    }
    this.detachIndex(id);
    this.indices.push(index);
  }

  /** In the writing thread. Its memory is freed with the partition, since a merge may be reading it. */
  detachIndex(id: number): void {
    this.knownHandle = undefined;
    this.indices = this.indices.filter((index) => index.id !== id);
  }

  free(): void {
    this.region.free();
  }
}
