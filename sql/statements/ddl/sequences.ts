import type { AlterSeqStmt, CreateSeqStmt, Node } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { ColumnDefinition, SequenceDefinition, StoredSql, TableDefinition } from '../../catalog/definitions.js';
import { quoteIdentifier } from '../../types/identifiers.js';
import type { SqlType } from '../../types/sql-type.js';
import { createObject, saveObject, viewOf } from '../contexts.js';
import { Options } from '../options.js';
import { columnNamed, lockTable, rangeOf } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { lockAltered, objectNames } from './find-object.js';
import { claimName, claimNewName, creationSchema, generatedNames } from './names.js';
import { sequenceRules } from './sequence-rules.js';

export async function createSequence(node: CreateSeqStmt, context: StatementContext, text: string): Promise<void> {
  const { sequence: relation = {}, options } = node;
  const name = relation.relname ?? '';
  const schema = creationSchema(relation, context);
  if (!(await claimNewName(schema, name, context, node.if_not_exists))) return;
  const oid = context.catalog.allocateOid(context.transaction);
  const rules = sequenceRules(options, undefined, undefined, context, text);
  const sequence: SequenceDefinition = { kind: 'sequence', oid, schema, name, ...rules, counterId: oid };
  createObject(context, sequence);
  saveObject(context, await withOwner(sequence, options, context));
}

export async function alterSequence(node: AlterSeqStmt, context: StatementContext, text: string): Promise<void> {
  const found = await lockAltered(
    node.sequence ?? {},
    'OBJECT_SEQUENCE',
    node.missing_ok,
    context,
    'share row exclusive',
  );
  if (found?.kind === 'sequence') await changeSequence(found.oid, node.options, undefined, context, text);
}

export function restartSequence(oid: number, context: StatementContext): Promise<void> {
  return changeSequence(oid, [{ DefElem: { defname: 'restart' } }], undefined, context, '');
}

/** Its lock keeps `nextval` waiting, so the position that the new counter starts from is the last of the old. */
export async function changeSequence(
  oid: number,
  options: readonly Node[] | undefined,
  columnType: SqlType | undefined,
  context: StatementContext,
  text: string,
): Promise<void> {
  const { catalog, transaction, databaseOid } = context;
  await transaction.lock(oid, 'share row exclusive', true);
  let sequence = viewOf(context).object(databaseOid, oid);
  if (sequence?.kind !== 'sequence') return;
  if (columnType || new Options(options).firstUnknown(['owned_by'])) {
    const { last, called } = catalog.sequences.position(sequence);
    const rules = sequenceRules(
      options,
      { ...sequence, initial: { last: `${last}`, called } },
      columnType,
      context,
      text,
    );
    sequence = { ...sequence, ...rules, counterId: catalog.allocateOid(transaction) };
  }
  saveObject(context, await withOwner(sequence, options, context));
}

async function withOwner(
  sequence: SequenceDefinition,
  nodes: readonly Node[] | undefined,
  context: StatementContext,
): Promise<SequenceDefinition> {
  const options = new Options(nodes);
  if (options.has('sequence_name')) throw new DatabaseError('42601', 'invalid sequence option SEQUENCE NAME');
  if (!options.has('owned_by')) return sequence;
  if (sequence.ownedBy?.identity) throw new DatabaseError('0A000', 'cannot change ownership of identity sequence');
  const names = objectNames(options.node('owned_by'));
  if (names.length === 1) {
    if (names[0] === 'none') return { ...sequence, ownedBy: undefined };
    throw new DatabaseError('42601', 'invalid OWNED BY option', {
      hint: 'Specify OWNED BY table.column or OWNED BY NONE.',
    });
  }
  const table = await lockTable(rangeOf(names.slice(0, -1)), 'access share', context);
  if (context.authority.accessTo(table).owner !== context.authority.accessTo(sequence).owner)
    throw new DatabaseError('55000', 'sequence must have same owner as table it is linked to');
  if (table.schema !== sequence.schema)
    throw new DatabaseError('55000', 'sequence must be in same schema as table it is linked to');
  const { number } = columnNamed(table, names[names.length - 1]);
  return { ...sequence, ownedBy: { tableOid: table.oid, columnNumber: number, identity: false } };
}

export function ownedSequences({ oid }: TableDefinition, context: StatementContext): SequenceDefinition[] {
  return viewOf(context)
    .objects(context.databaseOid, 'sequence')
    .filter(({ ownedBy }) => ownedBy?.tableOid === oid);
}

export function identitySequence(
  table: TableDefinition,
  { number }: ColumnDefinition,
  context: StatementContext,
): SequenceDefinition | undefined {
  return ownedSequences(table, context).find(({ ownedBy }) => ownedBy!.identity && ownedBy!.columnNumber === number);
}

/** Creates the sequence of a serial or identity column, and returns the default that draws from it. */
export async function createColumnSequence(
  table: TableDefinition,
  column: Pick<ColumnDefinition, 'name' | 'type' | 'number' | 'identity'>,
  options: readonly Node[],
  context: StatementContext,
  text: string,
): Promise<StoredSql> {
  const { schema } = table;
  const rules = sequenceRules(options, undefined, column.type, context, text);
  let name: string | undefined = objectNames(new Options(options).node('sequence_name')).at(-1);
  if (name !== undefined) await claimNewName(schema, name, context);
  for (const names = generatedNames(table.name, [column.name], 'seq'); name === undefined;) {
    const candidate = names.next().value;
    if (await claimName(schema, candidate, context, false)) name = candidate;
  }
  const oid = context.catalog.allocateOid(context.transaction);
  const ownedBy = { tableOid: table.oid, columnNumber: column.number, identity: column.identity !== undefined };
  const { owner } = context.authority.accessTo(table);
  createObject(context, { kind: 'sequence', oid, schema, name, ...rules, counterId: oid, ownedBy }, owner);
  return {
    text: `nextval('${quoteIdentifier(name).replaceAll("'", "''")}'::regclass)`,
    relations: [{ name, oid, schema }],
  };
}
