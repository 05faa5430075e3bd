import { DatabaseError } from '../../storage/database-error.js';
import type { Snapshot } from '../../txn/snapshot.js';
import type { BindContext } from '../bind/bind-statement.js';
import type { CatalogView } from '../catalog/catalog-view.js';
import type { DatabaseDefinition, ObjectDefinition } from '../catalog/definitions.js';
import type { QueryContext, Row } from '../execute/query.js';
import { serverFiles } from '../files/server-files.js';
import type { Value } from '../types/value.js';
import type { StatementContext } from './statement.js';

/** The catalog as the statement sees it now. */
export function viewOf({ catalog, transaction }: StatementContext): CatalogView {
  return catalog.view(transaction);
}

export function saveObject(
  { catalog, transaction, databaseOid }: StatementContext,
  object: ObjectDefinition | DatabaseDefinition,
): void {
  catalog.save(transaction, databaseOid, object);
}

export function bindContext(context: StatementContext, text: string): BindContext {
  const names = context.catalog.view(context.transaction).resolver(context.databaseOid, context.searchPath);
  return { names, text, environment: context.environment, serverFiles: () => serverFiles(context, 'read') };
}

export function queryContext(
  context: StatementContext,
  snapshot: Snapshot,
  parameters: readonly Value[] = [],
  inputs: readonly (readonly Row[])[] = [],
): QueryContext {
  const { store, transaction, environment, session } = context;
  return { store, workers: context.workers.query, transaction, snapshot, environment, session, parameters, inputs };
}

export function requireWritable(context: StatementContext, command: string): void {
  if (context.readOnly) throw new DatabaseError('25006', `cannot execute ${command} in a read-only transaction`);
}

export function requireNoTransactionBlock(context: StatementContext, command: string): void {
  if (context.inTransactionBlock) throw new DatabaseError('25001', `${command} cannot run inside a transaction block`);
}
