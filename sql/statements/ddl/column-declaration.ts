import type { ColumnDef, Constraint, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { bindStandalone, bindTypeName } from '../../bind/bind-statement.js';
import { expressionText } from '../../bind/parse.js';
import type { StoredSql } from '../../catalog/definitions.js';
import { definitionOf, typeName } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { bindContext } from '../contexts.js';
import { namesIn } from '../options.js';
import type { StatementContext } from '../statement.js';

export const MAX_COLUMNS = 1600;
const SERIAL = /^((small|big)?serial|serial[248])$/;
const BYTE_ORDER_COLLATIONS = ['C', 'POSIX', 'default', 'ucs_basic'];
const SYSTEM_COLUMNS = ['tableoid', 'ctid', 'xmin', 'xmax', 'cmin', 'cmax'];

export interface ColumnDeclaration {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull: boolean;
  readonly default?: StoredSql;
}

/** The column, and its other constraints as if they had been written for the table. */
export function readColumn(
  node: ColumnDef,
  table: string,
  context: StatementContext,
  text: string,
): { column: ColumnDeclaration; constraints: Constraint[] } {
  const { colname: name = '', typeName: written = {} } = node;
  const where = `column "${name}" of table "${table}"`;
  if (SERIAL.test(namesIn(written.names).join('.'))) throw unsupported(`type ${namesIn(written.names)[0]}`);
  const type = bindTypeName(written, bindContext(context, text));
  checkColumn(name, type);
  if (node.collClause) checkCollation(node.collClause.collname, type);
  let notNull: boolean | undefined;
  let defaultText: StoredSql | undefined;
  const constraints: Constraint[] = [];
  for (const constraint of (node.constraints ?? []).flatMap((item) =>
    'Constraint' in item ? [item.Constraint] : [],
  )) {
    switch (constraint.contype) {
      case 'CONSTR_NULL':
      case 'CONSTR_NOTNULL':
        if (notNull === (constraint.contype === 'CONSTR_NULL')) {
          throw new DatabaseError('42601', `conflicting NULL/NOT NULL declarations for ${where}`);
        }
        notNull = constraint.contype === 'CONSTR_NOTNULL';
        break;
      case 'CONSTR_DEFAULT':
        if (defaultText !== undefined)
          throw new DatabaseError('42601', `multiple default values specified for ${where}`);
        defaultText = constraint.raw_expr && readDefault(constraint.raw_expr, { name, type }, context, text);
        break;
      case 'CONSTR_ATTR_NOT_DEFERRABLE':
      case 'CONSTR_ATTR_IMMEDIATE':
        break;
      default:
        constraints.push({ ...constraint, keys: [{ String: { sval: name } }] });
    }
  }
  return { column: { name, type, notNull: notNull ?? false, default: defaultText }, constraints };
}

/** Checks a default, and returns the text to store. */
export function readDefault(
  node: Node,
  { name, type }: Pick<ColumnDeclaration, 'name' | 'type'>,
  context: StatementContext,
  text: string,
): StoredSql {
  bindStandalone(node, bindContext(context, text), { type, clause: 'DEFAULT expressions', column: name });
  return { text: expressionText(node, text) };
}

export function checkColumn(name: string, type: SqlType): void {
  if (SYSTEM_COLUMNS.includes(name)) {
    throw new DatabaseError('42701', `column name "${name}" conflicts with a system column name`);
  }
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
