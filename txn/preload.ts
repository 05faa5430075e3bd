/**
 * A write reads the row that it changes and looks for the keys that it takes, on the coordinator. Where those lie in
 * pages, it first makes the same reads here, where a miss waits in the background. Should a page be evicted between
 * the two, the write reads it itself, so this only ever saves a stall.
 */
import type { Cell } from '../storage/cell.js';
import { loadingPages, withLoadedPages } from '../storage/pages/page-miss.js';
import { findKeyHolder } from './keys/key-holder.js';
import type { RowId } from './snapshot.js';
import type { Table } from './table.js';
import type { Eventually, Transaction } from './transaction.js';
import { keepCell } from './versions/table-partition.js';

/** The version must be kept from merges meanwhile, by a lock or by being the caller's own. */
export function preloadRow(table: Table, rowId: RowId, check: () => void): Promise<undefined> | undefined {
  if (table.partitionOf(rowId).data.kind !== 'main') return undefined;
  return loadingPages(() => void table.read(rowId), check);
}

export function isRowLoaded(table: Table, rowId: RowId): boolean {
  return table.partitionOf(rowId).data.kind !== 'main' || withLoadedPages(() => table.read(rowId)) !== undefined;
}

/** Calls `write` with a copy of the row `cells`, once the pages that its unique keys lead to are loaded. */
export function withKeysLoaded<Result>(
  transaction: Transaction,
  table: Table,
  cells: readonly Cell[],
  write: (cells: readonly Cell[]) => Eventually<Result>,
): Eventually<Result> {
  const kept = cells.map(keepCell);
  const guard = transaction.guard();
  const loading = loadingPages(() => {
    for (const index of table.layout.indices) {
      if (table.uniqueFrom.has(index.id)) findKeyHolder(table, index, kept, transaction.slot);
    }
  }, guard);
  return loading instanceof Promise ? loading.then(() => (guard(), write(kept))) : write(kept);
}
