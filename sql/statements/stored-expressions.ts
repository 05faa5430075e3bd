import { bindStandalone, bindStatement } from '../bind/bind-statement.js';
import type { BoundStatement, RowExpressions } from '../bind/bound-statement.js';
import { parse, parseExpression } from '../bind/parse.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  StoredExpression,
  StoredSql,
  TableDefinition,
} from '../catalog/definitions.js';
import { columnsAt } from '../catalog/stored-indices.js';
import type { Expression } from '../plan/logical.js';
import { BOOLEAN, type SqlType } from '../types/sql-type.js';
import { bindContext } from './contexts.js';
import type { StatementContext } from './statement.js';

export function bindCheck(
  { expression }: CheckDefinition,
  table: TableDefinition,
  context: StatementContext,
): RowExpressions {
  return bindStored(expression, table, context);
}

export function bindStoredQuery(sql: StoredSql, context: StatementContext): BoundStatement {
  return bindStatement(parse(sql.text)[0].node, bindContext(context, sql.text));
}

/** It is over the expression's own `columns`. */
export function bindStored(
  check: StoredExpression,
  table: TableDefinition,
  context: StatementContext,
  type: SqlType = BOOLEAN,
): RowExpressions {
  const columns = check.columns.map(({ name, slot }) => ({ ...columnsAt(table, [slot])[0], name }));
  return bindStandalone(parseExpression(check.text), bindContext(context, check.text), {
    type,
    clause: 'check constraints',
    table: { name: check.tableName, columns },
  });
}

export function bindDefault(
  { name, default: stored, type }: Pick<ColumnDefinition, 'name' | 'default' | 'type'>,
  context: StatementContext,
): Expression {
  if (stored === undefined) return { kind: 'constant', type, value: null };
  const options = { type, clause: 'DEFAULT expressions', column: name };
  return bindStandalone(parseExpression(stored.text), bindContext(context, stored.text), options).expressions[0];
}
