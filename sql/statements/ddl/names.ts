import type { RangeVar } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { denied } from '../../access/authority.js';
import { relationName } from '../../catalog/catalog-view.js';
import { isSystemSchema, isTemporarySchema } from '../../catalog/schemas.js';
import { clip } from '../clip.js';
import { saveObject, viewOf } from '../contexts.js';
import { requireThisDatabase } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { missingSchema } from './find-object.js';

const NAME_BYTES = 63;

/** The schema in which a new object goes. */
export function creationSchema(relation: RangeVar, context: StatementContext): string {
  const { catalog, transaction, databaseOid, session } = context;
  const { schemaname: named, relname } = relation;
  requireThisDatabase(relation, context);
  const prefersTemporary = /^\s*"?pg_temp\b/.test(session.setting('search_path') ?? '');
  const wantsTemporary = relation.relpersistence === 't';
  if (named === undefined ? wantsTemporary || prefersTemporary : named === 'pg_temp') {
    const { authority } = context;
    if (!authority.may('TEMPORARY', authority.database)) {
      throw denied(`permission denied to create temporary tables in database "${session.database}"`);
    }
    const name = context.useTemporarySchema();
    if (!viewOf(context).schema(databaseOid, name))
      saveObject(context, { kind: 'schema', oid: catalog.allocateOid(transaction), name });
    return name;
  }
  const schema = named ?? session.visibleSchemas()[0];
  if (schema === undefined) throw new DatabaseError('3F000', 'no schema has been selected to create in');
  if (!viewOf(context).schema(databaseOid, schema)) throw missingSchema(schema);
  if (isTemporarySchema(schema)) {
    if (context.searchPath.includes(schema)) return schema;
    throw new DatabaseError('42P16', 'cannot create relations in temporary schemas of other sessions');
  }
  if (wantsTemporary) throw new DatabaseError('42P16', 'cannot create temporary relation in non-temporary schema');
  if (isSystemSchema(schema)) throw new DatabaseError('42501', `permission denied to create "${schema}.${relname}"`);
  return schema;
}

/**
 * Locks a relation's name until the transaction ends, which keeps two transactions from both creating it. False if
 * it is in use or, without `wait`, if another transaction is about to use it. Throws if the role may not create
 * anything in the schema.
 */
export async function claimName(
  schema: string,
  name: string,
  { authority, catalog, transaction, databaseOid }: StatementContext,
  wait: boolean,
): Promise<boolean> {
  authority.requireOnSchema('CREATE', schema);
  const isFree = (): boolean => !catalog.view(transaction).owner(databaseOid, schema, name);
  const lock = `relation ${relationName(databaseOid, schema, name)}`;
  return isFree() && (await transaction.lock(lock, 'exclusive', wait)) && isFree();
}

/** As `claimName`, with 42P07 for a name in use, or a notice and false after IF NOT EXISTS. */
export async function claimNewName(
  schema: string,
  name: string,
  context: StatementContext,
  ifNotExists = false,
): Promise<boolean> {
  if (await claimName(schema, name, context, true)) return true;
  if (!ifNotExists) throw new DatabaseError('42P07', `relation "${name}" already exists`);
  context.notice('NOTICE', '42P07', `relation "${name}" already exists, skipping`);
  return false;
}

/** In PostgreSQL every table and view has a type of its own name, so an enum cannot share a name with one. */
export async function claimTypeName(schema: string, name: string, context: StatementContext): Promise<void> {
  const { transaction, databaseOid } = context;
  context.authority.requireOnSchema('CREATE', schema);
  await transaction.lock(`relation ${relationName(databaseOid, schema, name)}`, 'exclusive', true);
  const owner = viewOf(context).owner(databaseOid, schema, name);
  if ((owner?.name === name && owner.kind !== 'sequence') || viewOf(context).enumNamed(databaseOid, schema, name)) {
    throw new DatabaseError('42710', `type "${name}" already exists`);
  }
}

/** PostgreSQL's names for unnamed objects, in order of preference: `t_a_b_key`, `t_a_b_key1` and so on. */
export function* generatedNames(table: string, columns: readonly string[], label: string): Generator<string, never> {
  const middle = columns.join('_');
  for (let attempt = 0; ; attempt++) {
    const suffix = label + (attempt || '');
    const room = NAME_BYTES - suffix.length - (middle ? 2 : 1);
    let tableBytes = Buffer.byteLength(table);
    let middleBytes = Buffer.byteLength(middle);
    while (tableBytes + middleBytes > room) {
      if (tableBytes > middleBytes) tableBytes--;
      else middleBytes--;
    }
    yield [clip(table, tableBytes), ...(middle ? [clip(middle, middleBytes)] : []), suffix].join('_');
  }
}
