import type { RangeVar } from 'libpg-query';
import { DatabaseError, type ErrorFields } from '../../storage/database-error.js';
import type { LockMode } from '../../txn/transaction.js';
import type { Privilege } from '../catalog/access.js';
import type {
  ColumnDefinition,
  ObjectDefinition,
  RelationDefinition,
  TableDefinition,
  UserRelation,
} from '../catalog/definitions.js';
import { schemasToSearch } from '../catalog/schemas.js';
import { TableLinks } from '../catalog/table-links.js';
import { splitQualifiedName } from '../types/identifiers.js';
import type { StatementContext } from './statement.js';

function writtenName({ schemaname, relname }: RangeVar): string {
  return schemaname ? `${schemaname}.${relname}` : `${relname}`;
}

export function requireThisDatabase(relation: RangeVar, context: StatementContext): void {
  if (relation.catalogname === undefined || relation.catalogname === context.session.database) return;
  const name = `${relation.catalogname}.${writtenName(relation)}`;
  throw new DatabaseError('0A000', `cross-database references are not implemented: "${name}"`);
}

export function missingRelation(relation: RangeVar): DatabaseError {
  return new DatabaseError('42P01', `relation "${writtenName(relation)}" does not exist`);
}

export function rangeOf(names: readonly string[]): RangeVar {
  if (names.length > 3)
    throw new DatabaseError('42601', `improper relation name (too many dotted names): ${names.join('.')}`);
  const [relname, schemaname, catalogname] = names.toReversed();
  return { relname, schemaname, catalogname };
}

/** From a name that is given as a string. */
export function relationNamed(text: string): RangeVar {
  return rangeOf(splitQualifiedName(text));
}

/** The relation that has this name, or the table that has an index of this name. */
export function findOwner(relation: RangeVar, context: StatementContext): RelationDefinition | undefined {
  requireThisDatabase(relation, context);
  context.authority.requireOnSchema('USAGE', relation.schemaname);
  const schemas = schemasToSearch(relation.schemaname, context.searchPath);
  return context.catalog.view(context.transaction).search(context.databaseOid, schemas, relation.relname ?? '');
}

export function linksOf({ catalog, transaction }: StatementContext): TableLinks {
  return TableLinks.of(catalog.view(transaction));
}

const QUERY_MODES: readonly LockMode[] = ['access share', 'row share', 'row exclusive'];

/**
 * A query locks only the table that it names, however many partitions it reads. So a stronger lock is taken on all
 * tables through which the same rows can be reached: those above, from the top down, and then those below.
 */
export async function lockFamily(
  table: TableDefinition,
  mode: LockMode,
  context: StatementContext,
  wait = true,
): Promise<boolean> {
  if (QUERY_MODES.includes(mode)) return context.transaction.lock(table.oid, mode, wait);
  for (const locked = new Set<number>(); ;) {
    const links = linksOf(context);
    const now = links.table(table.oid) ?? table;
    const due = [...links.lineage(now).slice(1).reverse(), ...links.family(now)].filter(({ oid }) => !locked.has(oid));
    if (due.length === 0) return true;
    for (const { oid } of due) {
      if (!(await context.transaction.lock(oid, mode, wait))) return false;
      locked.add(oid);
    }
  }
}

/** What a statement needs of an object: one of some privileges, to own it, or to own it or its schema. */
export type Right = readonly Privilege[] | 'alter' | 'drop';

/** `name` may be that of a table's index. */
export function requireRight(
  right: Right,
  object: ObjectDefinition,
  name: string | undefined,
  { authority }: StatementContext,
): void {
  if (typeof right !== 'string') return authority.require(right, object);
  const schema =
    right === 'drop' && object.kind !== 'schema' && authority.view.schema(authority.databaseOid, object.schema);
  if (!schema || !authority.owns(schema)) authority.requireOwner(object, name);
}

/** As `findOwner`, and locks it if the role has the right. The name is looked up again after the lock, as it may mean another relation by then. */
export async function lockRelation(
  relation: RangeVar,
  mode: LockMode,
  context: StatementContext,
  right: Right = 'alter',
  wait = true,
): Promise<UserRelation | undefined> {
  for (let lockedOid; ;) {
    const found = findOwner(relation, context);
    if (found?.kind === 'system') {
      throw new DatabaseError('42501', `permission denied: "${found.name}" is a system catalog`);
    }
    if (found) requireRight(right, found, relation.relname, context);
    if (!found || found.oid === lockedOid) return found;
    const granted =
      found.kind === 'table' ? lockFamily(found, mode, context, wait) : context.transaction.lock(found.oid, mode, wait);
    if (!(await granted)) {
      throw new DatabaseError('55P03', `could not obtain lock on relation "${writtenName(relation)}"`);
    }
    lockedOid = found.oid;
  }
}

/** What users call the relation `name`, which is `owner` or one of its indices. */
export function kindOfRelation(owner: UserRelation, name: string | undefined): string {
  if (owner.name !== name) return 'index';
  return owner.kind === 'table' && owner.materialized ? 'materialized view' : owner.kind;
}

export function wrongKind(name: string | undefined, wanted: string, fields?: ErrorFields): DatabaseError {
  return new DatabaseError('42809', `"${name}" is not ${wanted === 'index' ? 'an' : 'a'} ${wanted}`, fields);
}

export async function lockTable(
  relation: RangeVar,
  mode: LockMode,
  context: StatementContext,
  right?: Right,
  wait = true,
): Promise<TableDefinition> {
  const table = await lockRelation(relation, mode, context, right, wait);
  if (!table) throw missingRelation(relation);
  if (table.kind !== 'table' || kindOfRelation(table, relation.relname) !== 'table')
    throw wrongKind(relation.relname, 'table');
  return table;
}

export function columnNamed(table: TableDefinition, name: string): ColumnDefinition {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (!column) throw new DatabaseError('42703', `column "${name}" of relation "${table.name}" does not exist`);
  return column;
}

export function requireDistinctColumns(names: readonly string[]): void {
  const repeated = names.find((name, place) => names.indexOf(name) !== place);
  if (repeated !== undefined) throw new DatabaseError('42701', `column "${repeated}" specified more than once`);
}
