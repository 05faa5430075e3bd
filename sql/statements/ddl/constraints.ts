import type { Constraint, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { bindStandalone } from '../../bind/bind-statement.js';
import { expressionText } from '../../bind/parse.js';
import type { ColumnDefinition } from '../../catalog/definitions.js';
import { reference } from '../../plan/columns.js';
import type { Expression } from '../../plan/logical.js';
import { columnsUsedBy } from '../../plan/traverse.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { bindContext } from '../contexts.js';
import { namesIn } from '../options.js';
import { addIndex, dropIndex } from './indices.js';
import { claimNewName, generatedNames } from './names.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import type { TableEditor } from './table-editor.js';

const UNSUPPORTED_KINDS: Readonly<Record<string, string>> = {
  CONSTR_FOREIGN: 'FOREIGN KEY',
  CONSTR_EXCLUSION: 'EXCLUDE',
  CONSTR_IDENTITY: 'GENERATED AS IDENTITY',
  CONSTR_GENERATED: 'a generated column',
  CONSTR_ATTR_DEFERRABLE: 'DEFERRABLE',
  CONSTR_ATTR_DEFERRED: 'INITIALLY DEFERRED',
};

/** Constraints that were declared together. As in PostgreSQL, a key that repeats an earlier one only lends its name. */
export async function addConstraints(editor: TableEditor, constraints: readonly Constraint[]): Promise<void> {
  const isKey = ({ contype }: Constraint): boolean => contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_UNIQUE';
  for (const constraint of constraints) refuseUnsupported(constraint);
  for (const check of constraints.filter((constraint) => !isKey(constraint))) await addCheck(editor, check);
  const keys = constraints.filter((constraint) => constraint.contype === 'CONSTR_PRIMARY');
  for (const unique of constraints.filter((constraint) => constraint.contype === 'CONSTR_UNIQUE')) {
    const same = keys.findIndex((key) => namesIn(key.keys).join('\0') === namesIn(unique.keys).join('\0'));
    if (same < 0) keys.push(unique);
    else keys[same] = { ...keys[same], conname: keys[same].conname ?? unique.conname };
  }
  for (const key of keys) await addKey(editor, key);
}

function refuseUnsupported(constraint: Constraint): void {
  const { contype = '' } = constraint;
  if (!['CONSTR_PRIMARY', 'CONSTR_UNIQUE', 'CONSTR_CHECK'].includes(contype)) {
    throw unsupported(UNSUPPORTED_KINDS[contype] ?? 'this kind of constraint');
  }
  if (constraint.deferrable || constraint.initdeferred) throw unsupported('DEFERRABLE');
  if (constraint.nulls_not_distinct) throw unsupported('NULLS NOT DISTINCT');
  if (constraint.without_overlaps) throw unsupported('WITHOUT OVERLAPS');
  if (constraint.indexname) throw unsupported('USING INDEX');
  if (contype === 'CONSTR_CHECK' && !constraint.is_enforced) throw unsupported('NOT ENFORCED');
}

async function addKey(editor: TableEditor, node: Constraint): Promise<void> {
  const { schema, name: table, columns: available, indices } = editor.definition;
  const constraint = node.contype === 'CONSTR_PRIMARY' ? 'primary key' : 'unique';
  const keyColumn = (name: string): ColumnDefinition => {
    const column = available.find((candidate) => candidate.name === name);
    if (!column) throw new DatabaseError('42703', `column "${name}" named in key does not exist`);
    return column;
  };
  const columns = namesIn(node.keys).map(keyColumn);
  // A column store reads any column by position, so every index covers the columns of INCLUDE as it is.
  namesIn(node.including).forEach(keyColumn);
  const repeated = columns.find((column, place) => columns.indexOf(column) !== place);
  if (repeated) throw new DatabaseError('42701', `column "${repeated.name}" appears twice in ${constraint} constraint`);
  if (constraint === 'primary key' && indices.some((index) => index.constraint === constraint)) {
    throw new DatabaseError('42P16', `multiple primary keys for table "${table}" are not allowed`);
  }
  storageParameters(node.options, 'index');
  requireDefaultStorage(node.indexspace);
  if (node.conname !== undefined) {
    await claimNewName(schema, node.conname, editor.context);
    requireNewConstraint(editor, node.conname);
  }
  await addIndex(editor, { name: node.conname, columns, unique: true, constraint });
  if (constraint === 'primary key') for (const column of columns) await setNotNull(editor, column);
}

async function addCheck(editor: TableEditor, constraint: Constraint): Promise<void> {
  const { definition: table, context, text } = editor;
  const node = constraint.raw_expr as Node;
  const options = { type: BOOLEAN, clause: 'check constraints', table };
  const { over, expressions } = bindStandalone(node, bindContext(context, text), options);
  const used = columnsUsedBy(expressions[0]);
  const isUsed = (_: unknown, place: number): boolean => used.has(over[place].id);
  const columns = table.columns.filter(isUsed).map(({ name, slot }) => ({ name, slot }));

  let name = constraint.conname;
  if (name !== undefined) requireNewConstraint(editor, name);
  const names = generatedNames(table.name, columns.length === 1 ? [columns[0].name] : [], 'check');
  while (name === undefined || editor.hasConstraint(name)) name = names.next().value;

  const violated: Expression = { kind: 'not', type: BOOLEAN, operand: expressions[0] };
  const slots = columns.map((column) => column.slot);
  if (
    !constraint.skip_validation &&
    (await editor.someRow({ over: over.filter(isUsed), expressions: [violated] }, slots))
  ) {
    throw new DatabaseError('23514', `check constraint "${name}" of relation "${table.name}" is violated by some row`, {
      schema: table.schema,
      table: table.name,
      constraint: name,
    });
  }
  const check = { name, expression: { text: expressionText(node, text), tableName: table.name, columns } };
  editor.change({ checks: [...table.checks, check] });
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

export function dropConstraint(editor: TableEditor, name: string, ifExists: boolean): void {
  const { name: table, indices, checks } = editor.definition;
  if (!editor.hasConstraint(name)) {
    const message = `constraint "${name}" of relation "${table}" does not exist`;
    if (!ifExists) throw new DatabaseError('42704', message);
    return editor.context.notice('NOTICE', '00000', `${message}, skipping`);
  }
  const index = indices.find((candidate) => candidate.constraint && candidate.name === name);
  if (index) dropIndex(editor, index);
  else editor.change({ checks: checks.filter((check) => check.name !== name) });
}

export function requireNewConstraint(editor: TableEditor, name: string): void {
  if (!editor.hasConstraint(name)) return;
  throw new DatabaseError('42710', `constraint "${name}" for relation "${editor.definition.name}" already exists`);
}
