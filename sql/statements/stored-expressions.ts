import { bindStandalone } from '../bind/bind-statement.js';
import type { RowExpressions } from '../bind/bound-statement.js';
import { parseExpression } from '../bind/parse.js';
import type { CheckDefinition, ColumnDefinition, TableDefinition } from '../catalog/definitions.js';
import { columnsAt } from '../catalog/stored-indices.js';
import { functionById } from '../functions/registry.js';
import type { Expression } from '../plan/logical.js';
import { BOOLEAN } from '../types/sql-type.js';
import { bindContext } from './contexts.js';
import type { StatementContext } from './statement.js';

/** It is over the check's own `columns`. */
export function bindCheck(check: CheckDefinition, table: TableDefinition, context: StatementContext): RowExpressions {
  const columns = check.columns.map(({ name, slot }) => ({ ...columnsAt(table, [slot])[0], name }));
  return bindStandalone(parseExpression(check.expression), bindContext(context, check.expression), {
    type: BOOLEAN,
    clause: 'check constraints',
    table: { name: check.tableName, columns },
  });
}

export function bindDefault(
  { name, default: text, type }: Pick<ColumnDefinition, 'name' | 'default' | 'type'>,
  context: StatementContext,
): Expression {
  if (text === undefined) return { kind: 'constant', type, value: null };
  const options = { type, clause: 'DEFAULT expressions', column: name };
  return bindStandalone(parseExpression(text), bindContext(context, text), options).expressions[0];
}

/** Whether `test` holds for the expression or any expression inside it. */
export function containsExpression(expression: Expression, test: (part: Expression) => boolean): boolean {
  const search = (part: unknown): boolean => {
    if (typeof part !== 'object' || part === null) return false;
    if ('kind' in part && test(part as Expression)) return true;
    return !('kind' in part && part.kind === 'constant') && Object.values(part).some(search);
  };
  return search(expression);
}

export function isVolatile(expression: Expression): boolean {
  return containsExpression(expression, (part) => {
    const called = part.kind === 'call' ? functionById(part.function) : undefined;
    return called?.kind === 'scalar' && called.volatility === 'volatile';
  });
}
