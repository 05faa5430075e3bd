import type { AlterTableCmd, Node } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { bindStandalone, bindTypeName } from '../../bind/bind-statement.js';
import { parseExpression } from '../../bind/parse.js';
import type { ColumnDefinition, StoredSql } from '../../catalog/definitions.js';
import { dependencies } from '../../catalog/dependencies.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { Query } from '../../execute/query.js';
import { computed, newColumn, reference } from '../../plan/columns.js';
import type { Expression, Scan } from '../../plan/logical.js';
import { substitute } from '../../plan/traverse.js';
import { findCast } from '../../types/casts.js';
import { codecOf } from '../../types/column-codec.js';
import { quoteIdentifier } from '../../types/identifiers.js';
import { definitionOf, typeName, withoutModifier } from '../../types/registry.js';
import { BOOLEAN, TEXT, UNKNOWN, VARCHAR, type SqlType } from '../../types/sql-type.js';
import { bindContext, viewOf } from '../contexts.js';
import { columnNamed } from '../relations.js';
import { bindStored, storedContext } from '../stored-expressions.js';
import { checkCollation, checkStorableType } from './column-declaration.js';
import { setNotNull, validateCheck } from './constraints.js';
import { addIndex } from './indices.js';
import { describeAddress } from './object-description.js';
import { changeSequence, identitySequence } from './sequences.js';
import type { TableEditor } from './table-editor.js';

/**
 * All of a statement's ALTER COLUMN TYPE at once, so that each USING sees the old row and the rows are copied only
 * once. They go into a new stored table, in which every column has its old slot.
 */
export async function alterColumnTypes(editor: TableEditor, commands: readonly AlterTableCmd[]): Promise<void> {
  const { definition: table, context, text } = editor;
  const scanned = table.columns.map(({ name, type, slot }) => ({ ...newColumn(name, type), slot }));
  const scan: Scan = { kind: 'scan', table, alias: table.name, columns: scanned };
  const values = scanned.map(reference);
  const columns = [...table.columns];
  let copies = false;
  for (const { name = '', def } of commands) {
    const { typeName: written = {}, raw_default: using, collClause } = def && 'ColumnDef' in def ? def.ColumnDef : {};
    const column = columnNamed(table, name);
    const place = table.columns.indexOf(column);
    if (columns[place] !== column) throw new DatabaseError('0A000', `cannot alter type of column "${name}" twice`);
    const type = bindTypeName(written, bindContext(context, text));
    checkStorableType(name, type);
    if (collClause) checkCollation(collClause.collname, type);
    values[place] = converted(
      using ? bindUsing(editor, using, scan) : values[place],
      column,
      type,
      using !== undefined,
    );
    requireNoDependents(editor, column);
    const sequence = identitySequence(table, column, context);
    if (sequence) await changeSequence(sequence.oid, [], type, context, text);
    columns[place] = { ...column, type, default: convertedDefault(editor, column, type) };
    copies ||= using !== undefined || !keepsCells(column.type, type);
  }

  const retyped = { ...table, columns };
  const indices = table.indices.map((index) => ({
    ...index,
    keys: index.keys.map((key) => {
      const { type } = key.expression
        ? bindStored(key.expression, retyped, context).expressions[0]
        : columnsAt(retyped, [key.column!])[0];
      return { ...key, type };
    }),
  }));
  for (const { expression } of table.checks) bindStored(expression, retyped, context, BOOLEAN);
  if (!copies) return editor.change({ columns, indices });

  const projection = values.map((value, place) => computed(columns[place].name, value));
  context.transaction.startStatement();
  const layout = editor.table.layout.columns.map(({ type }, slot) => {
    const [column] = columnsAt(retyped, [slot]);
    return { type: column ? codecOf(column.type).physical : type, fill: null };
  });
  editor.change({ columns: columns.map((column) => ({ ...column, notNull: false })), indices: [], checks: [] });
  editor.replaceStorage(layout);
  await editor.load(
    Query.plan({ kind: 'project', input: scan, columns: projection }, context.store).open(editor.latest()),
  );
  for (const column of editor.definition.columns)
    if (columnsAt(table, [column.slot])[0].notNull) await setNotNull(editor, column);
  for (const check of table.checks) if (!check.notValid) await validateCheck(editor, check);
  editor.change({ checks: table.checks });
  for (const index of indices) await addIndex(editor, index);
}

function bindUsing({ definition: table, context, text }: TableEditor, node: Node, scan: Scan): Expression {
  const isLiteral = 'A_Const' in node && (node.A_Const.sval ?? node.A_Const.isnull);
  const { over, expressions } = bindStandalone(node, bindContext(context, text), {
    clause: 'transform expressions',
    table,
  });
  if (isLiteral) return { ...expressions[0], type: UNKNOWN };
  return substitute(expressions[0], new Map(over.map(({ id }, place) => [id, reference(scan.columns[place])])));
}

function isAssignable(from: SqlType, to: SqlType): boolean {
  return (findCast(from, to)?.context ?? 'explicit') !== 'explicit';
}

function converted(operand: Expression, { name }: ColumnDefinition, type: SqlType, isUsing: boolean): Expression {
  if (isAssignable(operand.type, type)) return { kind: 'cast', operand, explicit: false, type };
  const subject = isUsing ? `result of USING clause for column "${name}"` : `column "${name}"`;
  throw new DatabaseError(
    '42804',
    `${subject} cannot be cast automatically to type ${typeName(withoutModifier(type))}`,
    {
      hint: isUsing
        ? 'You might need to add an explicit cast.'
        : `You might need to specify "USING ${quoteIdentifier(name)}::${typeName(type)}".`,
    },
  );
}

/** A quoted literal has been a value of the old type since the default was set, and is cast from that. */
function convertedDefault(
  { context }: TableEditor,
  { name, type: old, default: stored }: ColumnDefinition,
  type: SqlType,
): StoredSql | undefined {
  if (!stored) return undefined;
  const node = parseExpression(stored.text);
  if ('A_Const' in node && node.A_Const.isnull) return undefined;
  const isLiteral = 'A_Const' in node && node.A_Const.sval !== undefined;
  const from = isLiteral
    ? old
    : bindStandalone(node, storedContext(stored, context), { clause: 'DEFAULT expressions' }).expressions[0].type;
  if (!isAssignable(from, type)) {
    throw new DatabaseError(
      '42804',
      `default for column "${name}" cannot be cast automatically to type ${typeName(withoutModifier(type))}`,
    );
  }
  const readsTheSame = old.oid === type.oid || definitionOf(definitionOf(type).element ?? type).category === 'S';
  return isLiteral && !readsTheSame ? { ...stored, text: `${stored.text}::${typeName(withoutModifier(old))}` } : stored;
}

function keepsCells(from: SqlType, to: SqlType): boolean {
  if (from.oid === to.oid && from.modifier === to.modifier) return true;
  const areText = [from, to].every(({ oid }) => oid === TEXT.oid || oid === VARCHAR.oid);
  return areText && (to.modifier < 0 || (from.modifier >= 0 && from.modifier <= to.modifier));
}

function requireNoDependents(
  { definition: table, context }: TableEditor,
  { name, number, slot }: ColumnDefinition,
): void {
  const generated = table.columns.find((column) => column.generated?.columns.some((used) => used.slot === slot));
  if (generated) {
    throw new DatabaseError('0A000', 'cannot alter type of a column used by a generated column', {
      detail: `Column "${name}" is used by generated column "${generated.name}".`,
    });
  }
  for (const { dependent, referenced, kind } of dependencies(viewOf(context), context.databaseOid)) {
    const isOnColumn = referenced.oid === table.oid && referenced.part === 'column' && referenced.number === number;
    if (!isOnColumn || kind !== 'normal' || dependent.part || dependent.oid === table.oid) continue;
    throw new DatabaseError('0A000', 'cannot alter type of a column used by a view or rule', {
      detail: `rule _RETURN on ${describeAddress(dependent, context)} depends on column "${name}"`,
    });
  }
}
