import { DatabaseError } from '../../storage/database-error.js';
import type { Snapshot } from '../../txn/snapshot.js';
import { firstAccess } from '../access/first-access.js';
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

/** Saves a new object, which belongs to the current role unless another is given. */
export function createObject(
  context: StatementContext,
  object: ObjectDefinition | DatabaseDefinition,
  owner?: number,
): void {
  const { authority, catalog, transaction, databaseOid } = context;
  const access = firstAccess(object, authority.of(owner ?? authority.roleOid));
  if (access) catalog.saveAccess(transaction, object.kind === 'database' ? 0 : databaseOid, access);
  saveObject(context, object);
}

/** A name with its schema takes USAGE on that. The search path has only schemas that the role may use. */
export function bindContext(context: StatementContext, text: string): BindContext {
  const { authority, environment } = context;
  const all = viewOf(context).resolver(context.databaseOid, context.searchPath);
  const guarded =
    <Found>(find: (schema: string | undefined, name: string) => Found): typeof find =>
    (schema, name) => {
      authority.requireOnSchema('USAGE', schema);
      return find(schema, name);
    };
  const names = { ...all, findRelation: guarded(all.findRelation), findType: guarded(all.findType) };
  return { names, text, environment, authority, serverFiles: () => serverFiles(context, 'read') };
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
