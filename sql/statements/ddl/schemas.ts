import type { AlterObjectSchemaStmt, CreateSchemaStmt, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { ObjectDefinition, SchemaDefinition } from '../../catalog/definitions.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { findRole } from '../access/find-role.js';
import { createObject, saveObject, viewOf } from '../contexts.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { lockAltered, objectNames, requireObject } from './find-object.js';
import { claimName, claimTypeName, creationSchema } from './names.js';
import { ownedSequences } from './sequences.js';

type Member = Exclude<ObjectDefinition, SchemaDefinition>;

/** The statements inside CREATE SCHEMA run in this order, whatever order they are written in. */
const ELEMENT_ORDER = ['CreateSeqStmt', 'CreateStmt', 'ViewStmt', 'IndexStmt', 'CreateTrigStmt', 'GrantStmt'];

export async function createSchema(
  { schemaname, authrole, if_not_exists: ifNotExists, schemaElts = [] }: CreateSchemaStmt,
  context: StatementContext,
  run: (element: Node) => Promise<unknown>,
): Promise<void> {
  const owner = findRole(authrole ?? { roletype: 'ROLESPEC_CURRENT_USER' }, context);
  context.authority.requireMember(owner);
  const name = schemaname ?? owner.name;
  if (!(await claimSchemaName(name, context, ifNotExists))) return;
  createObject(context, { kind: 'schema', oid: context.catalog.allocateOid(context.transaction), name }, owner.oid);
  if (schemaElts.length === 0) return;
  const { session } = context;
  const path = session.setting('search_path') ?? '';
  session.changeSetting(
    'search_path',
    [`"${name.replaceAll('"', '""')}"`, ...(path === '""' ? [] : [path])].join(', '),
    true,
  );
  const rank = (element: Node): number => ELEMENT_ORDER.indexOf(Object.keys(element)[0]);
  await session.identity.actAs(owner.oid, async () => {
    for (const element of schemaElts.toSorted((a, b) => rank(a) - rank(b))) await run(element);
  });
  session.changeSetting('search_path', path, true);
}

async function claimSchemaName(name: string, context: StatementContext, ifNotExists = false): Promise<boolean> {
  context.authority.require('CREATE', context.authority.database);
  if (name.startsWith('pg_')) {
    throw new DatabaseError('42939', `unacceptable schema name "${name}"`, {
      detail: 'The prefix "pg_" is reserved for system schemas.',
    });
  }
  const isFree = (): boolean => !viewOf(context).schema(context.databaseOid, name);
  if (
    isFree() &&
    (await context.transaction.lock(`schema ${context.databaseOid} ${name}`, 'exclusive', true)) &&
    isFree()
  )
    return true;
  if (!ifNotExists) throw new DatabaseError('42P06', `schema "${name}" already exists`);
  context.notice('NOTICE', '42P06', `schema "${name}" already exists, skipping`);
  return false;
}

/** Its members know it by name, so all are saved again. */
export async function renameSchema(from: string, to: string, context: StatementContext): Promise<void> {
  const schema = await requireObject('OBJECT_SCHEMA', [from], 'access exclusive', context);
  await claimSchemaName(to, context);
  const members = (): Member[] =>
    viewOf(context)
      .objects(context.databaseOid)
      .flatMap((object) => (object.kind !== 'schema' && object.schema === from ? object : []));
  for (const { oid } of members()) await context.transaction.lock(oid, 'access exclusive', true);
  for (const member of members()) saveObject(context, { ...member, schema: to });
  saveObject(context, { ...schema, name: to });
}

/** ALTER … SET SCHEMA. A table takes its indices and its sequences along. */
export async function setSchema(node: AlterObjectSchemaStmt, context: StatementContext): Promise<void> {
  const { objectType: type, relation, newschema } = node;
  if (!relation && type !== 'OBJECT_TYPE' && type !== 'OBJECT_EXTENSION')
    throw unsupported(`ALTER ${objectWords(type)} … SET SCHEMA`);
  const object = relation
    ? await lockAltered(relation, type, node.missing_ok, context)
    : await requireObject(type, objectNames(node.object), 'access exclusive', context);
  if (!object || object.kind === 'schema') return;
  if (relation && object.name !== relation.relname) {
    throw new DatabaseError('42809', `cannot change schema of index "${relation.relname}"`, {
      hint: 'Change the schema of the table instead.',
    });
  }
  if (object.kind === 'sequence' && object.ownedBy)
    throw new DatabaseError('0A000', 'cannot move an owned sequence into another schema');
  const schema = creationSchema({ schemaname: newschema, relname: object.name }, context);
  if (isTemporarySchema(schema) || isTemporarySchema(object.schema)) {
    throw new DatabaseError('0A000', 'cannot move objects into or out of temporary schemas');
  }
  if (schema === object.schema) return;
  const owned = (): Member[] => (object.kind === 'table' ? ownedSequences(object, context) : []);
  for (const { oid } of owned()) await context.transaction.lock(oid, 'access exclusive', true);
  for (const member of [object, ...owned()]) await move(member, schema, context);
}

async function move(member: Member, schema: string, context: StatementContext): Promise<void> {
  if (member.kind === 'enum') await claimTypeName(schema, member.name, context);
  else if (member.kind === 'extension') context.authority.requireOnSchema('CREATE', schema);
  else {
    for (const { name } of [member, ...(member.kind === 'table' ? member.indices : [])]) {
      if (await claimName(schema, name, context, true)) continue;
      throw new DatabaseError('42P07', `relation "${name}" already exists in schema "${schema}"`);
    }
  }
  saveObject(context, { ...member, schema });
}
