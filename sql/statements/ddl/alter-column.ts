// The subcommands of ALTER TABLE that concern one column, but for its type.
import type { AlterTableCmd, Node } from 'libpg-query';
import type { Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { ColumnDefinition } from '../../catalog/definitions.js';
import { compileRow } from '../../execute/query.js';
import { isVolatile } from '../../plan/expressions.js';
import { codecOf } from '../../types/column-codec.js';
import { Options } from '../options.js';
import { columnNamed } from '../relations.js';
import { bindDefault, recordDefault } from '../stored-expressions.js';
import { generatedColumnFillers } from '../write/computed-slots.js';
import {
  identityKind,
  MAX_COLUMNS,
  readColumn,
  recordGeneration,
  storedColumn,
  tooManyColumns,
} from './column-declaration.js';
import { addConstraints, setNotNull } from './constraints.js';
import { dropCascading } from './drop-objects.js';
import { changeSequence, createColumnSequence, identitySequence } from './sequences.js';
import type { TableEditor } from './table-editor.js';

export function itemsOf(node: Node | undefined): Node[] | undefined {
  return node && 'List' in node ? node.List.items : undefined;
}

/** Touches no row, unless the column is generated or its default is volatile, and so differs between rows. */
export async function addColumn(editor: TableEditor, { def, missing_ok: ifNotExists }: AlterTableCmd): Promise<void> {
  const { definition: table, context, text } = editor;
  const node = def && 'ColumnDef' in def ? def.ColumnDef : {};
  if (table.columns.some((column) => column.name === node.colname)) {
    const message = `column "${node.colname}" of relation "${table.name}" already exists`;
    if (!ifNotExists) throw new DatabaseError('42701', message);
    return context.notice('NOTICE', '42701', `${message}, skipping`);
  }
  if (table.lastColumnNumber >= MAX_COLUMNS) throw tooManyColumns();
  const { column: declared, constraints } = readColumn(node, table.name, context, text);
  const number = table.lastColumnNumber + 1;
  const stored = declared.sequence
    ? await createColumnSequence(table, { ...declared, number }, declared.sequence, context, text)
    : declared.default;
  const column = await appendColumn(editor, {
    ...storedColumn(declared, number, -1),
    default: stored,
    notNull: declared.notNull && !declared.generation,
  });
  if (declared.generation) {
    recordGeneration(editor, [declared]);
    await editor.fillAll(generatedColumnFillers(editor.definition, context));
    if (declared.notNull) await setNotNull(editor, column);
  }
  await addConstraints(editor, constraints);
}

/** Gives a column its own number and slot, and the rows so far their values. */
export async function appendColumn(editor: TableEditor, declared: ColumnDefinition): Promise<ColumnDefinition> {
  const { definition: table, context } = editor;
  const codec = codecOf(declared.type);
  const expression = bindDefault(declared, context);
  const evaluate = compileRow([], [expression], context.store);
  const execution = editor.latest();
  const defaultCell = (): Cell => {
    const [value] = evaluate([], execution);
    return value === null ? null : codec.encode(value);
  };
  const volatile = isVolatile(expression);
  const fill = volatile ? null : defaultCell();
  const slot = editor.addSlot({ type: codec.physical, fill });
  const number = table.lastColumnNumber + 1;
  const column = { ...declared, number, slot, notNull: declared.notNull && fill !== null };
  editor.change({ columns: [...table.columns, column], lastColumnNumber: number });
  if (volatile) await editor.updateAll((cells) => (cells[slot] = defaultCell()));
  if (declared.generated) await editor.fillAll(generatedColumnFillers(editor.definition, context));
  if (declared.notNull) await setNotNull(editor, column);
  return column;
}

export async function dropColumn(
  editor: TableEditor,
  { name = '', missing_ok: ifExists, behavior }: AlterTableCmd,
): Promise<void> {
  const { definition: table, context } = editor;
  if (ifExists && !table.columns.some((column) => column.name === name)) {
    return context.notice('NOTICE', '00000', `column "${name}" of relation "${table.name}" does not exist, skipping`);
  }
  await dropCascading([{ oid: table.oid, part: 'column', number: columnNamed(table, name).number }], behavior, context);
}

function where({ definition }: TableEditor, { name }: ColumnDefinition): string {
  return `column "${name}" of relation "${definition.name}"`;
}

export function dropNotNull(editor: TableEditor, { name = '' }: AlterTableCmd): void {
  const column = columnNamed(editor.definition, name);
  if (column.identity) throw new DatabaseError('42601', `${where(editor, column)} is an identity column`);
  const primary = editor.definition.indices.find((index) => index.constraint === 'primary key');
  if (primary?.slots.includes(column.slot)) throw new DatabaseError('42P16', `column "${name}" is in a primary key`);
  editor.changeColumn(column, { notNull: false });
}

export function setDefault(editor: TableEditor, { name = '', def }: AlterTableCmd): void {
  const column = columnNamed(editor.definition, name);
  if (column.identity || column.generated) {
    const hint = def
      ? undefined
      : `Use ALTER TABLE ... ALTER COLUMN ... DROP ${column.identity ? 'IDENTITY' : 'EXPRESSION'} instead.`;
    throw new DatabaseError(
      '42601',
      `${where(editor, column)} is ${column.identity ? 'an identity' : 'a generated'} column`,
      { hint },
    );
  }
  editor.changeColumn(column, { default: def && recordDefault(def, column, editor.context, editor.text) });
}

/** 55000, or after IF EXISTS a notice. */
function complain(editor: TableEditor, message: string, ifExists: boolean | undefined): void {
  if (!ifExists) throw new DatabaseError('55000', message);
  editor.context.notice('NOTICE', '00000', `${message}, skipping`);
}

export function dropExpression(editor: TableEditor, { name = '', missing_ok: ifExists }: AlterTableCmd): void {
  const column = columnNamed(editor.definition, name);
  if (column.generated) editor.changeColumn(column, { generated: undefined });
  else complain(editor, `${where(editor, column)} is not a stored generated column`, ifExists);
}

export async function addIdentity(editor: TableEditor, { name = '', def }: AlterTableCmd): Promise<void> {
  const { definition: table, context, text } = editor;
  const column = columnNamed(table, name);
  const problem = !column.notNull
    ? 'must be declared NOT NULL before identity can be added'
    : column.identity
      ? 'is already an identity column'
      : (column.default ?? column.generated) && 'already has a default value';
  if (problem) throw new DatabaseError('55000', `${where(editor, column)} ${problem}`);
  const { generated_when: when, options = [] } = def && 'Constraint' in def ? def.Constraint : {};
  const identity = identityKind(when);
  editor.changeColumn(column, {
    identity,
    default: await createColumnSequence(table, { ...column, identity }, options, context, text),
  });
}

export async function setIdentity(editor: TableEditor, { name = '', def }: AlterTableCmd): Promise<void> {
  const { definition: table, context, text } = editor;
  const column = columnNamed(table, name);
  const sequence = identitySequence(table, column, context);
  if (!sequence) return complain(editor, `${where(editor, column)} is not an identity column`, false);
  // The parser gives the letter by its code.
  const when = new Options(itemsOf(def)).text('generated');
  if (when) editor.changeColumn(column, { identity: identityKind(String.fromCharCode(Number(when))) });
  await changeSequence(sequence.oid, itemsOf(def), undefined, context, text);
}

export async function dropIdentity(
  editor: TableEditor,
  { name = '', missing_ok: ifExists }: AlterTableCmd,
): Promise<void> {
  const { definition: table, context } = editor;
  const column = columnNamed(table, name);
  const sequence = identitySequence(table, column, context);
  if (!sequence) return complain(editor, `${where(editor, column)} is not an identity column`, ifExists);
  editor.changeColumn(column, { identity: undefined, default: undefined });
  await context.transaction.lock(sequence.oid, 'access exclusive', true);
  context.catalog.save(context.transaction, context.databaseOid, { ...sequence, ownedBy: undefined });
  await dropCascading([{ oid: sequence.oid }], 'DROP_RESTRICT', context);
}
