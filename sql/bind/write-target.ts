// What INSERT, UPDATE and DELETE have in common: their table, the values for its columns, and RETURNING.
import type { Node, RangeVar, ResTarget, ReturningClause } from 'libpg-query';
import type { ColumnDefinition, TableDefinition } from '../catalog/definitions.js';
import { outputOf } from '../plan/columns.js';
import { constant } from '../plan/expressions.js';
import type { Column, Expression, Scan } from '../plan/logical.js';
import type { Binder } from './binder.js';
import type { ResultColumn, RowExpressions } from './bound-statement.js';
import { describe, settle, tryCoerce } from './coerce.js';
import { resultColumns } from './open-query.js';
import { parseExpression } from './parse.js';
import { Scope } from './scope.js';
import { bindSelectList } from './select-list.js';
import { findRelation, scanOf } from './source.js';
import { freeColumns } from './traverse.js';

const parsedDefaults = new WeakMap<ColumnDefinition, Node>();

export function bindWriteTarget(binder: Binder, range: RangeVar, verb: string): Scan {
  const table = findRelation(binder, range);
  if (table.kind === 'view') throw binder.error('0A000', `cannot ${verb} view "${table.name}"`);
  if (table.kind === 'system') throw binder.error('42501', `permission denied: "${table.name}" is a system catalog`);
  if (table.kind === 'sequence') throw binder.error('42809', `cannot change sequence "${table.name}"`);
  if (table.materialized) throw binder.error('42809', `cannot change materialized view "${table.name}"`);
  binder.lock(table.oid, 'row exclusive');
  return (binder.target = scanOf(binder, table, range.alias?.aliasname ?? table.name, range.inh));
}

export function targetColumn(binder: Binder, table: TableDefinition, { name, location }: ResTarget): ColumnDefinition {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (!column) throw binder.error('42703', `column "${name}" of relation "${table.name}" does not exist`, location);
  return column;
}

export function assign(
  binder: Binder,
  column: Pick<ColumnDefinition, 'name' | 'type'>,
  value: Expression,
  what = 'expression',
): Expression {
  const converted = tryCoerce(binder, value, column.type, 'assignment');
  if (converted) return converted;
  const message = `column "${column.name}" is of type ${describe(column.type)} but ${what} is of type ${describe(value.type)}`;
  throw binder.error('42804', message, what === 'expression' ? value : undefined, {
    hint: 'You will need to rewrite or cast the expression.',
  });
}

/** Refuses a value other than DEFAULT for a column that is GENERATED ALWAYS. */
export function requireAssignable(binder: Binder, column: ColumnDefinition, command: 'insert' | 'update'): void {
  const { name, generated, identity } = column;
  if (!generated && identity !== 'always') return;
  const message =
    command === 'insert'
      ? `cannot insert a non-DEFAULT value into column "${name}"`
      : `column "${name}" can only be updated to DEFAULT`;
  throw binder.error('428C9', message, undefined, {
    detail: `Column "${name}" is ${generated ? 'a generated column' : 'an identity column defined as GENERATED ALWAYS'}.`,
    hint: identity && command === 'insert' ? 'Use OVERRIDING SYSTEM VALUE to override.' : undefined,
  });
}

export function defaultOf(binder: Binder, column: ColumnDefinition): Expression {
  if (column.default === undefined) return constant(null, column.type);
  const node = parsedDefaults.get(column) ?? parseExpression(column.default.text);
  parsedDefaults.set(column, node);
  return binder.withStoredText(column.default, () =>
    assign(binder, column, new Scope(binder).bindIn('DEFAULT expressions', node)),
  );
}

/** `extra` has the columns of other tables that it uses. */
export function bindReturning(
  clause: ReturningClause | undefined,
  target: Scan,
  scope: Scope,
): { returning?: RowExpressions; columns?: ResultColumn[]; extra: Column[] } {
  if (!clause) return { extra: [] };
  const { binder } = scope;
  if (clause.options) throw binder.unsupported('RETURNING WITH', clause.options);
  scope.clause = 'RETURNING';
  const outputs = bindSelectList(clause.exprs, scope);
  if (outputs.length === 0) throw binder.error('42601', 'RETURNING must have at least one column', clause);
  const expressions = outputs.map(({ expression }) => settle(binder, expression));
  const extra = new Map<number, Column>();
  for (const { id, type } of scope.sources.length > 1 ? freeColumns(expressions) : []) {
    if (!outputOf(target).some((column) => column.id === id)) extra.set(id, { id, type, name: 'returned' });
  }
  const returning = {
    over: [...target.columns, ...extra.values(), ...(target.rowId ? [target.rowId] : [])],
    expressions,
  };
  return { returning, columns: resultColumns(outputs, expressions), extra: [...extra.values()] };
}
