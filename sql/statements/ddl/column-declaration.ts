import type { ColumnDef, Constraint, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { bindTypeName } from '../../bind/bind-statement.js';
import { builtInName } from '../../bind/type-name.js';
import type { ColumnDefinition } from '../../catalog/definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { isImmutableStep } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import { someExpression } from '../../plan/traverse.js';
import { definitionOf, typeName } from '../../types/registry.js';
import { BIGINT, INTEGER, SMALLINT, type SqlType } from '../../types/sql-type.js';
import { bindContext } from '../contexts.js';
import { namesIn } from '../options.js';
import { columnNamed } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { recordDefault, recordExpression } from '../stored-expressions.js';
import type { TableEditor } from './table-editor.js';

export const MAX_COLUMNS = 1600;
const SERIAL_TYPES = new Map(
  Object.entries({
    smallserial: SMALLINT,
    serial2: SMALLINT,
    serial: INTEGER,
    serial4: INTEGER,
    bigserial: BIGINT,
    serial8: BIGINT,
  }),
);
const SOURCES = {
  CONSTR_DEFAULT: { name: 'default', repeated: 'multiple default values specified' },
  CONSTR_IDENTITY: { name: 'identity', repeated: 'multiple identity specifications' },
  CONSTR_GENERATED: { name: 'generation expression', repeated: 'multiple generation clauses specified' },
};
const WITHOUT_EFFECT = ['CONSTR_NULL', 'CONSTR_NOTNULL', 'CONSTR_ATTR_NOT_DEFERRABLE', 'CONSTR_ATTR_IMMEDIATE'];
const BYTE_ORDER_COLLATIONS = ['C', 'POSIX', 'default', 'ucs_basic'];
const SYSTEM_COLUMNS = ['tableoid', 'ctid', 'xmin', 'xmax', 'cmin', 'cmax'];

export interface ColumnDeclaration extends Pick<
  ColumnDefinition,
  'name' | 'type' | 'notNull' | 'default' | 'identity' | 'comment'
> {
  /** The options for the sequence of a serial or identity column. */
  readonly sequence?: readonly Node[];
  /** The expression of a generated column, which is bound once the table has all of its columns. */
  readonly generation?: Node;
}

export function storedColumn(declared: ColumnDeclaration, number: number, slot: number): ColumnDefinition {
  const { name, type, notNull, identity, comment } = declared;
  return { name, type, number, slot, notNull, default: declared.default, identity, comment };
}

/** From the parser's letter. */
export function identityKind(when: string | undefined): ColumnDefinition['identity'] {
  return when === 'a' ? 'always' : 'by default';
}

/** The column, and its other constraints as if they had been written for the table. */
export function readColumn(
  node: ColumnDef,
  table: string,
  context: StatementContext,
  text: string,
): { column: ColumnDeclaration; constraints: Constraint[] } {
  const { colname: name = '', typeName: written = {} } = node;
  const serial = SERIAL_TYPES.get(builtInName(namesIn(written.names)) ?? '');
  if (serial && written.arrayBounds) throw new DatabaseError('0A000', 'array of serial is not implemented');
  const type = serial ?? bindTypeName(written, bindContext(context, text));
  checkColumn(name, type);
  if (node.collClause) checkCollation(node.collClause.collname, type);
  const conflict = (problem: string): DatabaseError =>
    new DatabaseError('42601', `${problem} for column "${name}" of table "${table}"`);
  let notNull = serial && true;
  let column: ColumnDeclaration = { name, type, notNull: false, sequence: serial && [] };
  /** Where its values come from. It may have one such clause. */
  let source = serial && SOURCES.CONSTR_DEFAULT;
  const constraints: Constraint[] = [];
  for (const constraint of (node.constraints ?? []).flatMap((item) =>
    'Constraint' in item ? [item.Constraint] : [],
  )) {
    const { contype = 'CONSTR_NULL', raw_expr: expression } = constraint;
    if (contype === 'CONSTR_NULL' || contype === 'CONSTR_NOTNULL' || contype === 'CONSTR_IDENTITY') {
      if (notNull === (contype === 'CONSTR_NULL')) throw conflict('conflicting NULL/NOT NULL declarations');
      notNull = contype !== 'CONSTR_NULL';
    }
    if (contype === 'CONSTR_DEFAULT' || contype === 'CONSTR_IDENTITY' || contype === 'CONSTR_GENERATED') {
      const own = SOURCES[contype];
      if (source)
        throw conflict(
          source === own
            ? own.repeated
            : `both ${[source.name, own.name].sort((a, b) => a.length - b.length).join(' and ')} specified`,
        );
      source = own;
    }
    if (contype === 'CONSTR_DEFAULT')
      column = { ...column, default: recordDefault(expression!, column, context, text) };
    else if (contype === 'CONSTR_IDENTITY') {
      column = { ...column, identity: identityKind(constraint.generated_when), sequence: constraint.options ?? [] };
    } else if (contype === 'CONSTR_GENERATED') {
      if (constraint.generated_kind === 'v') throw unsupported('a virtual generated column');
      column = { ...column, generation: expression };
    } else if (!WITHOUT_EFFECT.includes(contype))
      constraints.push({ ...constraint, keys: [{ String: { sval: name } }] });
  }
  return { column: { ...column, notNull: notNull ?? false }, constraints };
}

/** Gives the generated ones among these columns, which the table already has, their expressions. */
export function recordGeneration(editor: TableEditor, declared: readonly ColumnDeclaration[]): void {
  for (const { name, type, generation } of declared) {
    if (!generation) continue;
    const { definition: table, context, text } = editor;
    const { stored, bound } = recordExpression(
      generation,
      { type, clause: 'column generation expressions', column: name, table },
      context,
      text,
    );
    const other = columnsAt(
      table,
      stored.columns.map(({ slot }) => slot),
    ).find((used) => used.generated ?? declared.some((column) => column.generation && column.name === used.name));
    if (other) {
      throw new DatabaseError('42P17', `cannot use generated column "${other.name}" in column generation expression`, {
        detail: 'A generated column cannot reference another generated column.',
      });
    }
    if (!isImmutable(bound.expressions[0])) throw new DatabaseError('42P17', 'generation expression is not immutable');
    editor.changeColumn(columnNamed(table, name), { generated: stored });
  }
}

export function isImmutable(expression: Expression): boolean {
  return !someExpression(expression, (step) => !isImmutableStep(step));
}

export function checkColumn(name: string, type: SqlType): void {
  if (SYSTEM_COLUMNS.includes(name)) {
    throw new DatabaseError('42701', `column name "${name}" conflicts with a system column name`);
  }
  checkStorableType(name, type);
}

export function checkStorableType(name: string, type: SqlType): void {
  if (['P', 'X'].includes(definitionOf(definitionOf(type).element ?? type).category)) {
    throw new DatabaseError('42P16', `column "${name}" has pseudo-type ${typeName(type)}`);
  }
}

export function checkCollation(names: readonly Node[] | undefined, type: SqlType): void {
  const collation = namesIn(names).at(-1) ?? '';
  if (!BYTE_ORDER_COLLATIONS.includes(collation)) throw unsupported(`collation "${collation}"`);
  if (definitionOf(definitionOf(type).element ?? type).category !== 'S') {
    throw new DatabaseError('42804', `collations are not supported by type ${typeName({ ...type, modifier: -1 })}`);
  }
}

export function tooManyColumns(): DatabaseError {
  return new DatabaseError('54011', `tables can have at most ${MAX_COLUMNS} columns`);
}
