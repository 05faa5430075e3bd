import type { Node, ObjectType, RangeVar } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { LockMode } from '../../../txn/transaction.js';
import type {
  DatabaseDefinition,
  ObjectDefinition,
  SchemaDefinition,
  UserRelation,
} from '../../catalog/definitions.js';
import { isSystemSchema, isTemporarySchema, schemasToSearch } from '../../catalog/schemas.js';
import { typeNamed } from '../../types/registry.js';
import { viewOf } from '../contexts.js';
import { namesIn } from '../options.js';
import { kindOfRelation, lockRelation, missingRelation, rangeOf, requireRight, wrongKind } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';

export const RELATION_TYPES: readonly (ObjectType | undefined)[] = [
  'OBJECT_TABLE',
  'OBJECT_INDEX',
  'OBJECT_VIEW',
  'OBJECT_MATVIEW',
  'OBJECT_SEQUENCE',
];

/** The parts of the name by which DROP, COMMENT and ALTER give an object. */
export function objectNames(node: Node | undefined): string[] {
  if (node && 'List' in node) return namesIn(node.List.items);
  return node && 'TypeName' in node ? namesIn(node.TypeName.names) : namesIn(node && [node]);
}

export function missingSchema(name: string): DatabaseError {
  return new DatabaseError('3F000', `schema "${name}" does not exist`);
}

export function requireSchema(name: string, { authority: { view, databaseOid } }: StatementContext): SchemaDefinition {
  const schema = isTemporarySchema(name) ? undefined : view.schema(databaseOid, name);
  if (!schema) throw missingSchema(name);
  return schema;
}

export function requireDatabase(name: string, context: StatementContext): DatabaseDefinition {
  const database = viewOf(context).database(name);
  if (!database) throw new DatabaseError('3D000', `database "${name}" does not exist`);
  return database;
}

/** The error for a qualified name whose schema is missing, if it is. */
export function missingQualifier(qualifier: string | undefined, context: StatementContext): DatabaseError | undefined {
  const exists =
    qualifier === undefined || qualifier === 'pg_temp' || viewOf(context).schema(context.databaseOid, qualifier);
  return exists ? undefined : missingSchema(qualifier);
}

/** For ALTER. As in PostgreSQL, ALTER TABLE takes any relation. Undefined, with a notice, after IF EXISTS. */
export async function lockAltered(
  relation: RangeVar,
  type: ObjectType | undefined,
  ifExists: boolean | undefined,
  context: StatementContext,
  mode: LockMode = 'access exclusive',
): Promise<UserRelation | undefined> {
  const found = await lockRelation(relation, mode, context);
  if (!found) {
    if (!ifExists) throw missingQualifier(relation.schemaname, context) ?? missingRelation(relation);
    context.notice('NOTICE', '00000', `relation "${relation.relname}" does not exist, skipping`);
    return undefined;
  }
  const wanted = objectWords(type).toLowerCase();
  if (wanted !== 'table' && kindOfRelation(found, relation.relname) !== wanted)
    throw wrongKind(relation.relname, wanted);
  return found;
}

/** Finds and locks an object that the role owns, or for an index its table. What is missing gives the error to throw or to mention. */
export async function lockObject(
  type: ObjectType | undefined,
  names: readonly string[],
  mode: LockMode,
  context: StatementContext,
  right: 'alter' | 'drop' = 'alter',
): Promise<ObjectDefinition | DatabaseError> {
  if (RELATION_TYPES.includes(type)) {
    const relation = rangeOf(names);
    return (
      (await lockRelation(relation, mode, context, right)) ??
      missingQualifier(relation.schemaname, context) ??
      missingRelation(relation)
    );
  }
  for (let lockedOid; ;) {
    const found = findObject(type, names, context);
    if (found instanceof DatabaseError) return found;
    requireRight(right, found, found.name, context);
    if (found.oid === lockedOid) return found;
    await context.transaction.lock((lockedOid = found.oid), mode, true);
  }
}

/** As `lockObject`, for an object that must exist. */
export async function requireObject(...request: Parameters<typeof lockObject>): Promise<ObjectDefinition> {
  const found = await lockObject(...request);
  if (found instanceof DatabaseError) throw found;
  return found;
}

export function findObject(
  type: ObjectType | undefined,
  names: readonly string[],
  context: StatementContext,
): ObjectDefinition | DatabaseError {
  const view = viewOf(context);
  const { databaseOid, searchPath } = context;
  const [name, qualifier] = names.toReversed() as [string, string?];
  if (type === 'OBJECT_SCHEMA') {
    if (isSystemSchema(name)) throw new DatabaseError('42501', `permission denied: "${name}" is a system schema`);
    return (name.startsWith('pg_') ? undefined : view.schema(databaseOid, name)) ?? missingSchema(name);
  }
  if (type === 'OBJECT_EXTENSION') {
    return view.extension(databaseOid, name) ?? new DatabaseError('42704', `extension "${name}" does not exist`);
  }
  if (type !== 'OBJECT_TYPE') throw unsupported(objectWords(type));
  if ((qualifier ?? 'pg_catalog') === 'pg_catalog' && typeNamed(name)) {
    throw new DatabaseError('42809', `${name} is not an enum`);
  }
  context.authority.requireOnSchema('USAGE', qualifier);
  const found = schemasToSearch(qualifier, searchPath).flatMap(
    (schema) => view.enumNamed(databaseOid, schema, name) ?? [],
  );
  return (
    found[0] ??
    missingQualifier(qualifier, context) ??
    new DatabaseError('42704', `type "${names.join('.')}" does not exist`)
  );
}
