import type { Paging } from '../../txn/paging.js';
import type { ColumnDefinition, TableDefinition } from './definitions.js';
import { canonicalSlots } from './stored-indices.js';

/** A column's own setting comes before its table's. */
export function isPageLoadable(table: TableDefinition, column: ColumnDefinition | undefined): boolean {
  return column?.pageLoadable ?? table.options.page_loadable === 'true';
}

/** A hidden slot goes with the column that it serves, and that of a dropped column with the table. */
export function pagingOf(table: TableDefinition): Paging {
  const columns = new Map(table.columns.map((column) => [column.slot, column]));
  for (const [slot, hidden] of canonicalSlots(table)) columns.set(hidden, columns.get(slot)!);
  return {
    isPaged: (slot) => isPageLoadable(table, columns.get(slot)),
    names: (slot) => ({ schema: table.schema, table: table.name, column: columns.get(slot)?.name ?? '(dropped)' }),
  };
}
