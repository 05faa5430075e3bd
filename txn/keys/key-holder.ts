import type { IndexLayout } from '../../index/layout.js';
import { type Cell, compareCells } from '../../storage/cell.js';
import { isCommitted, isOver, ROLLED_BACK, type RowId, slotOf } from '../snapshot.js';
import type { Table } from '../table.js';
import { END } from '../versions/row-versions.js';
import type { TablePartition } from '../versions/table-partition.js';

/** A version that has a key, or will have it if the open transaction in slot `decidedBy` ends one way. */
export interface KeyHolder {
  readonly rowId: RowId;
  readonly decidedBy: number | undefined;
}

/** Undefined if the version is over for the transaction in `slot`. */
export function asKeyHolder(partition: TablePartition, position: number, slot: number): KeyHolder | undefined {
  const begin = partition.versions.begin(position);
  const end = partition.versions.get(position, END);
  if (isOver(begin, end, slot)) return undefined;
  const latest = end || begin;
  const decided = isCommitted(latest) || slotOf(latest) === slot;
  return { rowId: partition.rowIdAt(position), decidedBy: decided ? undefined : slotOf(latest) };
}

/** Looks for the key of the row `cells` among all versions, whatever any snapshot sees. */
export function findKeyHolder(
  table: Table,
  index: IndexLayout,
  cells: readonly Cell[],
  slot: number,
): KeyHolder | undefined {
  const key = { prefix: index.columns.map((column) => cells[column]) };
  if (key.prefix.includes(null)) return undefined;
  let holder: KeyHolder | undefined;
  let partition: TablePartition;
  const visit = (position: number): boolean => {
    holder = asKeyHolder(partition, position, slot);
    if (holder !== undefined) return true;
    return partition.versions.begin(position) !== ROLLED_BACK && table.endsKey(index.id, key, partition, position);
  };
  for (let number = table.partitions.length - 1; number >= 0; number--) {
    partition = table.partitions[number];
    if (partition.data.index(index.id)!.find(key, visit)) break;
  }
  return holder;
}

export function changesKey(
  table: Table,
  index: IndexLayout,
  partition: TablePartition,
  position: number,
  cells: readonly Cell[],
): boolean {
  for (const slot of index.columns) {
    const before = partition.cellAt(slot, position);
    const after = cells[slot];
    if (before === null || after === null) {
      if (before !== after) return true;
    } else if (compareCells(table.layout.columns[slot].type, before, after) !== 0) {
      return true;
    }
  }
  return false;
}
