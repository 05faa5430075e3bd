import type { AlterTableCmd, AlterTableStmt, AlterTableType, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { Cell } from '../../../storage/cell.js';
import { compileRow } from '../../execute/query.js';
import { isVolatile } from '../../plan/expressions.js';
import { codecOf } from '../../types/column-codec.js';
import { Options } from '../options.js';
import { columnNamed, lockOwner, lockTable } from '../relations.js';
import { capitalWords, objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { bindDefault } from '../stored-expressions.js';
import { MAX_COLUMNS, readColumn, readDefault, tooManyColumns } from './column-declaration.js';
import { addConstraints, dropConstraint, setNotNull } from './constraints.js';
import { dropIndex } from './indices.js';
import { convertIfChanged, resetColumnOptions, setColumnOptions } from './page-loadable.js';
import { storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';

interface Action {
  /** As in PostgreSQL, a statement's drops run first, then its new columns, then the rest. */
  readonly pass: number;
  /** Readers and writers need not wait for it. */
  readonly online?: true;
  run(editor: TableEditor, command: AlterTableCmd): void | Promise<void>;
}

const ACTIONS: Partial<Record<AlterTableType, Action>> = {
  AT_DropColumn: { pass: 0, run: dropColumn },
  AT_DropConstraint: {
    pass: 0,
    run: (editor, { name = '', missing_ok }) => dropConstraint(editor, name, !!missing_ok),
  },
  AT_DropNotNull: { pass: 0, run: dropNotNull },
  AT_AddColumn: { pass: 1, run: addColumn },
  AT_ColumnDefault: { pass: 2, run: setDefault },
  AT_SetNotNull: { pass: 2, run: (editor, { name = '' }) => setNotNull(editor, columnNamed(editor.definition, name)) },
  AT_AddConstraint: {
    pass: 2,
    run: (editor, { def }) => addConstraints(editor, def && 'Constraint' in def ? [def.Constraint] : []),
  },
  AT_SetRelOptions: {
    pass: 2,
    online: true,
    run: (editor, { def }) =>
      editor.change({ options: { ...editor.definition.options, ...storageParameters(itemsOf(def), 'table') } }),
  },
  AT_ResetRelOptions: { pass: 2, online: true, run: resetOptions },
  AT_SetOptions: {
    pass: 2,
    online: true,
    run: (editor, { name = '', def }) => setColumnOptions(editor, name, itemsOf(def)),
  },
  AT_ResetOptions: {
    pass: 2,
    online: true,
    run: (editor, { name = '', def }) => resetColumnOptions(editor, name, itemsOf(def)),
  },
};

export async function alterTable(node: AlterTableStmt, context: StatementContext, text: string): Promise<void> {
  if (node.objtype !== 'OBJECT_TABLE') throw unsupported(`ALTER ${objectWords(node.objtype)}`);
  const { relation = {}, cmds = [] } = node;
  const isOnline = cmds.every((item) => 'AlterTableCmd' in item && ACTIONS[item.AlterTableCmd.subtype!]?.online);
  const mode = isOnline ? 'share update exclusive' : 'access exclusive';
  if (node.missing_ok && !(await lockOwner(relation, mode, context))) {
    return context.notice('NOTICE', '00000', `relation "${relation.relname}" does not exist, skipping`);
  }
  const editor = new TableEditor(await lockTable(relation, mode, context), context, text);
  const before = editor.definition;
  const steps = cmds.map((item) => {
    const command = 'AlterTableCmd' in item ? item.AlterTableCmd : {};
    const action = command.subtype && ACTIONS[command.subtype];
    if (!action) throw unsupported(`ALTER TABLE … ${capitalWords(command.subtype?.replace('AT_', '') ?? '')}`);
    return { command, action };
  });
  for (const { command, action } of steps.sort((a, b) => a.action.pass - b.action.pass)) {
    await action.run(editor, command);
  }
  await convertIfChanged(before, editor);
}

function itemsOf(node: Node | undefined): Node[] | undefined {
  return node && 'List' in node ? node.List.items : undefined;
}

/** Touches no row, unless the default is volatile and so differs between rows. */
async function addColumn(editor: TableEditor, { def, missing_ok: ifNotExists }: AlterTableCmd): Promise<void> {
  const { definition: table, context } = editor;
  const node = def && 'ColumnDef' in def ? def.ColumnDef : {};
  if (table.columns.some((column) => column.name === node.colname)) {
    const message = `column "${node.colname}" of relation "${table.name}" already exists`;
    if (!ifNotExists) throw new DatabaseError('42701', message);
    return context.notice('NOTICE', '42701', `${message}, skipping`);
  }
  if (table.lastColumnNumber >= MAX_COLUMNS) throw tooManyColumns();
  const { column: declared, constraints } = readColumn(node, table.name, context, editor.text);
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
  if (declared.notNull) await setNotNull(editor, column);
  await addConstraints(editor, constraints);
}

/** Its slot stays in the stored table, and new rows leave it NULL. */
function dropColumn(editor: TableEditor, { name = '', missing_ok: ifExists }: AlterTableCmd): void {
  const table = editor.definition;
  if (ifExists && !table.columns.some((column) => column.name === name)) {
    const message = `column "${name}" of relation "${table.name}" does not exist, skipping`;
    return editor.context.notice('NOTICE', '00000', message);
  }
  const { slot } = columnNamed(table, name);
  for (const index of table.indices) if (index.slots.includes(slot)) dropIndex(editor, index);
  editor.change({
    columns: table.columns.filter((column) => column.slot !== slot),
    checks: table.checks.filter((check) => !check.expression.columns.some((column) => column.slot === slot)),
  });
}

function dropNotNull(editor: TableEditor, { name = '' }: AlterTableCmd): void {
  const column = columnNamed(editor.definition, name);
  const primary = editor.definition.indices.find((index) => index.constraint === 'primary key');
  if (primary?.slots.includes(column.slot)) throw new DatabaseError('42P16', `column "${name}" is in a primary key`);
  editor.changeColumn(column, { notNull: false });
}

function setDefault(editor: TableEditor, { name = '', def }: AlterTableCmd): void {
  const column = columnNamed(editor.definition, name);
  editor.changeColumn(column, { default: def && readDefault(def, column, editor.context, editor.text) });
}

function resetOptions(editor: TableEditor, { def }: AlterTableCmd): void {
  const reset = new Options(itemsOf(def));
  const kept = Object.entries(editor.definition.options).filter(([name]) => !reset.has(name));
  editor.change({ options: Object.fromEntries(kept) });
}
