// A session's temporary objects are ordinary ones in a schema of its own, which goes when the session does.
import type { OnCommitAction } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { Eventually } from '../../../txn/transaction.js';
import type { CatalogView } from '../../catalog/catalog-view.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { viewOf } from '../contexts.js';
import type { StatementContext } from '../statement.js';
import { dropCascading } from './drop-objects.js';
import { TableEditor } from './table-editor.js';

const withActions = new WeakMap<CatalogView, readonly TableDefinition[]>();

export function commitAction(action: OnCommitAction | undefined, schema: string): TableDefinition['onCommit'] {
  if (action === undefined || action === 'ONCOMMIT_NOOP') return undefined;
  if (!isTemporarySchema(schema)) throw new DatabaseError('42P16', 'ON COMMIT can only be used on temporary tables');
  return action === 'ONCOMMIT_DROP' ? 'drop' : action === 'ONCOMMIT_DELETE_ROWS' ? 'delete rows' : undefined;
}

/** It runs at every commit of a session that has made something temporary. */
export function runCommitActions(context: StatementContext): Eventually<void> {
  const view = viewOf(context);
  let tables = withActions.get(view);
  if (!tables) withActions.set(view, (tables = view.tables().filter(({ onCommit }) => onCommit)));
  const own = tables.filter(({ schema }) => context.searchPath.includes(schema));
  for (const table of own) {
    if (table.onCommit !== 'delete rows') continue;
    const editor = new TableEditor(table, context, '');
    if (!editor.isEmpty) editor.replaceStorage();
  }
  const dropped = own.filter(({ onCommit }) => onCommit === 'drop').map(({ oid }) => ({ oid }));
  return dropped.length > 0 ? dropCascading(dropped, 'silently', context) : undefined;
}

export async function discardTemporary(context: StatementContext): Promise<void> {
  const name = context.searchPath.find(isTemporarySchema);
  const schema = name && viewOf(context).schema(context.databaseOid, name);
  if (schema) await dropCascading([{ oid: schema.oid }], 'silently', context);
}
