import type { Constraint, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { CheckDefinition, ColumnDefinition } from '../../catalog/definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { reference } from '../../plan/columns.js';
import { partition } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { viewOf } from '../contexts.js';
import { addForeignKey, keyNamed, validateForeignKey, withAttributes } from '../foreign-keys/declare.js';
import { namesIn } from '../options.js';
import { bindStored, recordExpression } from '../stored-expressions.js';
import { addIndex, requireNoPrimaryKey } from './indices.js';
import { claimNewName, generatedNames } from './names.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import type { TableEditor } from './table-editor.js';

const UNSUPPORTED_KINDS: Readonly<Record<string, string>> = {
  CONSTR_EXCLUSION: 'EXCLUDE',
};

/** Constraints that were declared together. As in PostgreSQL, a key that repeats an earlier one only lends its name. */
export async function addConstraints(editor: TableEditor, written: readonly Constraint[]): Promise<void> {
  const [foreignKeys, constraints] = partition(withAttributes(written), ({ contype }) => contype === 'CONSTR_FOREIGN');
  const isKey = ({ contype }: Constraint): boolean => contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_UNIQUE';
  for (const constraint of constraints) refuseUnsupported(constraint);
  for (const check of constraints.filter((constraint) => !isKey(constraint))) await addCheck(editor, check);
  const keys = constraints.filter((constraint) => constraint.contype === 'CONSTR_PRIMARY');
  for (const unique of constraints.filter((constraint) => constraint.contype === 'CONSTR_UNIQUE')) {
    const same = keys.findIndex((key) => signatureOf(key) === signatureOf(unique));
    if (same < 0) keys.push(unique);
    else keys[same] = { ...keys[same], conname: keys[same].conname ?? unique.conname };
  }
  for (const key of keys) await (key.indexname ? adoptIndex : addKey)(editor, key);
  for (const key of foreignKeys) await addForeignKey(editor, key);
}

function signatureOf({ keys, including, nulls_not_distinct: nullsNotDistinct }: Constraint): string {
  return JSON.stringify([namesIn(keys), namesIn(including), nullsNotDistinct]);
}

function refuseUnsupported(constraint: Constraint): void {
  const { contype = '' } = constraint;
  if (!['CONSTR_PRIMARY', 'CONSTR_UNIQUE', 'CONSTR_CHECK'].includes(contype)) {
    throw unsupported(UNSUPPORTED_KINDS[contype] ?? 'this kind of constraint');
  }
  if (constraint.deferrable || constraint.initdeferred)
    throw unsupported('a DEFERRABLE unique constraint or primary key');
  if (constraint.without_overlaps) throw unsupported('WITHOUT OVERLAPS');
  if (contype === 'CONSTR_CHECK' && !constraint.is_enforced) throw unsupported('NOT ENFORCED');
}

async function addKey(editor: TableEditor, node: Constraint): Promise<void> {
  const { schema, columns: available } = editor.definition;
  const constraint = node.contype === 'CONSTR_PRIMARY' ? 'primary key' : 'unique';
  const keyColumn = (name: string): ColumnDefinition => {
    const column = available.find((candidate) => candidate.name === name);
    if (!column) throw new DatabaseError('42703', `column "${name}" named in key does not exist`);
    return column;
  };
  const columns = namesIn(node.keys).map(keyColumn);
  const included = node.including && namesIn(node.including).map((name) => keyColumn(name).slot);
  const repeated = columns.find((column, place) => columns.indexOf(column) !== place);
  if (repeated) throw new DatabaseError('42701', `column "${repeated.name}" appears twice in ${constraint} constraint`);
  storageParameters(node.options, 'index');
  requireDefaultStorage(node.indexspace);
  if (node.conname !== undefined) {
    await claimNewName(schema, node.conname, editor.context);
    requireNewConstraint(editor, node.conname);
  }
  await addIndex(editor, {
    name: node.conname,
    keys: columns.map(({ slot, type }) => ({ column: slot, type })),
    included,
    unique: true,
    nullsNotDistinct: node.nulls_not_distinct,
    constraint,
  });
  if (constraint === 'primary key') for (const column of columns) await setNotNull(editor, column);
}

/** ADD CONSTRAINT … USING INDEX. */
async function adoptIndex(
  editor: TableEditor,
  { contype, indexname = '', conname: name = indexname }: Constraint,
): Promise<void> {
  const { definition: table, context } = editor;
  const constraint = contype === 'CONSTR_PRIMARY' ? 'primary key' : 'unique';
  const index = table.indices.find((candidate) => candidate.name === indexname);
  if (!index && !viewOf(context).owner(context.databaseOid, table.schema, indexname)) {
    throw new DatabaseError('42704', `index "${indexname}" does not exist`);
  }
  if (!index) throw new DatabaseError('55000', `index "${indexname}" does not belong to table "${table.name}"`);
  if (index.constraint)
    throw new DatabaseError('55000', `index "${indexname}" is already associated with a constraint`);
  const unusual = index.keys.findIndex((key) => key.descending || key.nullsFirst || key.operatorClass);
  const problems = {
    [`"${indexname}" is not a unique index`]: !index.unique,
    [`index "${indexname}" contains expressions`]: index.keys.some((key) => key.expression),
    [`"${indexname}" is a partial index`]: index.predicate,
    [`index "${indexname}" column number ${unusual + 1} does not have default sorting behavior`]: unusual >= 0,
  };
  const problem = Object.keys(problems).find((message) => problems[message]);
  if (problem)
    throw new DatabaseError('42809', problem, {
      detail: 'Cannot create a primary key or unique constraint using such an index.',
    });
  if (constraint === 'primary key') requireNoPrimaryKey(table);
  if (name !== indexname) {
    context.notice(
      'NOTICE',
      '00000',
      `ALTER TABLE / ADD CONSTRAINT USING INDEX will rename index "${indexname}" to "${name}"`,
    );
    await claimNewName(table.schema, name, context);
  }
  requireNewConstraint(editor, name);
  editor.change({ indices: table.indices.map((other) => (other === index ? { ...index, name, constraint } : other)) });
  if (constraint === 'primary key')
    for (const column of columnsAt(table, index.slots)) await setNotNull(editor, column);
}

async function addCheck(editor: TableEditor, constraint: Constraint): Promise<void> {
  const { definition: table, context, text } = editor;
  const options = { type: BOOLEAN, clause: 'check constraints', table };
  const { stored: expression } = recordExpression(constraint.raw_expr as Node, options, context, text);
  let name = constraint.conname;
  if (name !== undefined) requireNewConstraint(editor, name);
  const names = generatedNames(
    table.name,
    expression.columns.length === 1 ? [expression.columns[0].name] : [],
    'check',
  );
  while (name === undefined || editor.hasConstraint(name)) name = names.next().value;
  const check = { name, expression, notValid: constraint.skip_validation || undefined };
  if (!check.notValid) await validateCheck(editor, check);
  editor.change({ checks: [...table.checks, check] });
}

export async function validateCheck(editor: TableEditor, { name, expression }: CheckDefinition): Promise<void> {
  const { definition: table, context } = editor;
  const { over, expressions } = bindStored(expression, table, context, BOOLEAN);
  const violated: Expression = { kind: 'not', type: BOOLEAN, operand: expressions[0] };
  if (
    !(await editor.someRow(
      { over, expressions: [violated] },
      expression.columns.map(({ slot }) => slot),
    ))
  )
    return;
  throw new DatabaseError('23514', `check constraint "${name}" of relation "${table.name}" is violated by some row`, {
    schema: table.schema,
    table: table.name,
    constraint: name,
  });
}

export async function validateConstraint(editor: TableEditor, name: string): Promise<void> {
  const key = keyNamed(editor.definition, name);
  if (key) return validateForeignKey(editor, key);
  const { name: table, checks } = editor.definition;
  const check = checks.find((candidate) => candidate.name === name);
  if (!check) {
    const [code, problem] = editor.hasConstraint(name)
      ? ['42809', 'is not a foreign key or check constraint']
      : ['42704', 'does not exist'];
    throw new DatabaseError(code, `constraint "${name}" of relation "${table}" ${problem}`);
  }
  if (!check.notValid) return;
  await validateCheck(editor, check);
  editor.change({ checks: checks.map((other) => (other === check ? { ...check, notValid: undefined } : other)) });
}

export async function setNotNull(editor: TableEditor, column: ColumnDefinition): Promise<void> {
  if (column.notNull) return;
  const { schema, name: table } = editor.definition;
  const value = { id: 0, name: column.name, type: column.type };
  const isNull: Expression = { kind: 'isNull', type: BOOLEAN, operand: reference(value) };
  if (await editor.someRow({ over: [value], expressions: [isNull] }, [column.slot])) {
    const message = `column "${column.name}" of relation "${table}" contains null values`;
    throw new DatabaseError('23502', message, { schema, table, column: column.name });
  }
  editor.changeColumn(column, { notNull: true });
}

/** The index of a key goes by itself, as a dependent. */
export function removeConstraint(editor: TableEditor, name: string): void {
  const { checks, foreignKeys } = editor.definition;
  editor.change({
    checks: checks.filter((check) => check.name !== name),
    foreignKeys: foreignKeys?.filter((key) => key.name !== name),
  });
}

export function requireNewConstraint(editor: TableEditor, name: string): void {
  if (!editor.hasConstraint(name)) return;
  throw new DatabaseError('42710', `constraint "${name}" for relation "${editor.definition.name}" already exists`);
}
