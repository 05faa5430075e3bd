import type { TableLayout } from '../../index/layout.js';
import { TablePartition, type TablePartitionHandle, type VersionedPartition } from './table-partition.js';

export interface TableViewHandle {
  readonly layout: TableLayout;
  readonly partitions: readonly TablePartitionHandle[];
}

/** A table's partitions at one moment, oldest first, kept from being freed until `release`. */
export interface TableView {
  readonly layout: TableLayout;
  readonly partitions: readonly VersionedPartition[];
  /** Plain data (fit for `v8.serialize`) for `openTableView` on a worker. */
  handle(): TableViewHandle;
  release(): void;
}

export class PinnedView implements TableView {
  private readonly lastRowCount: number;
  private fixed: readonly TablePartition[] | undefined;
  private released = false;

  constructor(
    readonly layout: TableLayout,
    private readonly pinned: readonly TablePartition[],
  ) {
    for (const partition of pinned) partition.pin();
    this.lastRowCount = pinned.length === 0 ? 0 : pinned[pinned.length - 1].rowCount;
  }

  /** The last partition may be growing, so the view has its own, which stays as long as it was. */
  get partitions(): readonly TablePartition[] {
    return (this.fixed ??= this.pinned.map((partition, index) =>
      index === this.pinned.length - 1 && partition.data.kind === 'delta'
        ? new TablePartition(this, partition.rows, partition.versions, this.lastRowCount)
        : partition,
    ));
  }

  handle(): TableViewHandle {
    return { layout: this.layout, partitions: this.partitions.map((partition) => partition.handle()) };
  }

  release(): void {
    if (this.released) return;
    this.released = true;
    for (const partition of this.pinned) partition.unpin();
  }
}

export function openTableView({ layout, partitions }: TableViewHandle): Pick<TableView, 'layout' | 'partitions'> {
  return { layout, partitions: partitions.map((partition) => TablePartition.open(layout, partition)) };
}
