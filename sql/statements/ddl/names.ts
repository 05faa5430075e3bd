import type { RangeVar } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { relationName } from '../../catalog/catalog-view.js';
import { clip } from '../clip.js';
import { requireThisDatabase } from '../relations.js';
import type { StatementContext } from '../statement.js';

const NAME_BYTES = 63;

/** The schema in which a new relation goes. */
export function creationSchema(relation: RangeVar, context: StatementContext): string {
  requireThisDatabase(relation, context);
  if (relation.relpersistence === 't' || relation.schemaname === 'pg_temp') throw unsupported('CREATE TEMPORARY TABLE');
  const schema = relation.schemaname ?? context.session.visibleSchemas()[0];
  if (schema === undefined) throw new DatabaseError('3F000', 'no schema has been selected to create in');
  if (!context.catalog.view(context.transaction).schema(context.databaseOid, schema))
    throw new DatabaseError('3F000', `schema "${schema}" does not exist`);
  if (schema === 'sys') throw new DatabaseError('42501', `permission denied to create "sys.${relation.relname}"`);
  return schema;
}

/**
 * Locks a relation's name until the transaction ends, which keeps two transactions from both creating it. False if
 * it is in use or, without `wait`, if another transaction is about to use it.
 */
export async function claimName(
  schema: string,
  name: string,
  { catalog, transaction, databaseOid }: StatementContext,
  wait: boolean,
): Promise<boolean> {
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
