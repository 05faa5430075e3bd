import { bindStandalone } from '../bind/bind-statement.js';
import type { RowExpressions } from '../bind/bound-statement.js';
import { parseExpression } from '../bind/parse.js';
import type { CheckDefinition, ColumnDefinition, TableDefinition } from '../catalog/definitions.js';
import { columnsAt } from '../catalog/stored-indices.js';
import type { Expression } from '../plan/logical.js';
import { BOOLEAN } from '../types/sql-type.js';
import { bindContext } from './contexts.js';
import type { StatementContext } from './statement.js';

/** It is over the check's own `columns`. */
export function bindCheck(
  { expression: check }: CheckDefinition,
  table: TableDefinition,
  context: StatementContext,
): RowExpressions {
  const columns = check.columns.map(({ name, slot }) => ({ ...columnsAt(table, [slot])[0], name }));
  return bindStandalone(parseExpression(check.text), bindContext(context, check.text), {
    type: BOOLEAN,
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
