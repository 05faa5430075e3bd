import type { Node } from 'libpg-query';
import type { TableDefinition } from '../../catalog/definitions.js';
import { isPageLoadable } from '../../catalog/table-paging.js';
import { Options } from '../options.js';
import { columnNamed } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { storageParameters } from './storage-parameters.js';
import type { TableEditor } from './table-editor.js';

export function setColumnOptions(editor: TableEditor, name: string, items: readonly Node[] | undefined): void {
  const column = columnNamed(editor.definition, name);
  editor.changeColumn(column, { pageLoadable: storageParameters(items, 'column').page_loadable === 'true' });
}

export function resetColumnOptions(editor: TableEditor, name: string, items: readonly Node[] | undefined): void {
  const column = columnNamed(editor.definition, name);
  if (new Options(items).has('page_loadable')) editor.changeColumn(column, { pageLoadable: undefined });
}

export function noteIfStaysResident(table: TableDefinition, context: StatementContext): void {
  if (context.store.hasPageFiles || !table.columns.some((column) => isPageLoadable(table, column))) return;
  context.notice(
    'NOTICE',
    '00000',
    `the columns of "${table.name}" stay resident, since this server has no data folder`,
  );
}

/** Waits for the rows to be converted, if the statement has changed the setting of any column. */
export async function convertIfChanged(before: TableDefinition, editor: TableEditor): Promise<void> {
  const { definition: after, context } = editor;
  const hasChanged = after.columns.some((column) => {
    const old = before.columns.find(({ slot }) => slot === column.slot);
    return isPageLoadable(after, column) !== isPageLoadable(before, old);
  });
  if (!hasChanged) return;
  noteIfStaysResident(after, context);
  if (context.store.hasPageFiles) await context.transaction.convert(editor.table);
}
