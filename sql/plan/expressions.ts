/** Building expressions, and the questions that rules ask about them. */
import { isDeepStrictEqual } from 'node:util';
import type { ScalarFunction } from '../functions/definition.js';
import { functionById, resolveCall } from '../functions/registry.js';
import { findCast } from '../types/casts.js';
import { definitionOf } from '../types/registry.js';
import { BOOLEAN, NUMERIC, type SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { ColumnId, Comparison, Expression, Relation } from './logical.js';
import { queryOf, someExpression, usesAny } from './traverse.js';

export function constant(value: Value, type: SqlType): Expression {
  return { kind: 'constant', value, type };
}

export const TRUE = constant(true, BOOLEAN);
export const FALSE = constant(false, BOOLEAN);
export const ONE_ROW: Relation = { kind: 'values', columns: [], rows: [[]] };

export function compare(operator: Comparison, left: Expression, right: Expression): Expression {
  return { kind: 'compare', type: BOOLEAN, operator, left, right };
}

export function castTo(type: SqlType, operand: Expression): Expression {
  return operand.type.oid === type.oid ? operand : { kind: 'cast', type, operand, explicit: false };
}

export function callOperator(name: string, args: readonly Expression[]): Expression {
  const types = args.map((arg) => arg.type);
  const { id, type, argumentTypes } = resolveCall('operator', name, types);
  return { kind: 'call', type, function: id, args: args.map((arg, index) => castTo(argumentTypes[index], arg)) };
}

export function conjunctsOf(node: Expression): Expression[] {
  if (node.kind === 'and') return node.args.flatMap(conjunctsOf);
  return node.kind === 'constant' && node.value === true ? [] : [node];
}

export function allOf(args: readonly Expression[]): Expression {
  return args.length > 1 ? { kind: 'and', type: BOOLEAN, args } : (args[0] ?? TRUE);
}

export function anyOf(args: readonly Expression[]): Expression {
  return args.length > 1 ? { kind: 'or', type: BOOLEAN, args } : (args[0] ?? FALSE);
}

export function filtered(input: Relation, conjuncts: readonly Expression[]): Relation {
  return conjuncts.length === 0 ? input : { kind: 'filter', input, condition: allOf(conjuncts) };
}

/** The operator that gives the same result when the operands change places. */
export const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  'is distinct from': 'is distinct from',
  'is not distinct from': 'is not distinct from',
};

export function sameExpression(a: Expression, b: Expression): boolean {
  return a.kind === b.kind && isDeepStrictEqual(a, b) && !isVolatile(a);
}

export function scalarFunctionOf(node: Expression): ScalarFunction | undefined {
  return node.kind === 'call' ? (functionById(node.function) as ScalarFunction) : undefined;
}

export function isVolatile(node: Expression): boolean {
  return someExpression(
    node,
    (part) => scalarFunctionOf(part)?.volatility === 'volatile' || (part.kind === 'subplan' && part.plan.volatile),
  );
}

export function hasSubquery(node: Expression): boolean {
  return someExpression(node, (part) => part.kind === 'subplan' || queryOf(part) !== undefined);
}

export function waits(node: Expression): boolean {
  return someExpression(node, (part) => scalarFunctionOf(part)?.needs === 'waiting');
}

/** Whether this node, given the same operands, always has the same value. */
export function isImmutableStep(node: Expression): boolean {
  switch (node.kind) {
    case 'call':
      return scalarFunctionOf(node)?.volatility === 'immutable' && !scalarFunctionOf(node)?.needs;
    case 'cast':
      return findCast(node.operand.type, node.type)?.immutable ?? false;
    case 'parameter':
    case 'subquery':
    case 'anyRow':
    case 'subplan':
      return false;
    default:
      return true;
  }
}

const SAFE_FUNCTIONS = new Set(['~~', '!~~', '~~*', '!~~*', 'lower', 'upper', 'length', '||']);

/** Whether some input could make it raise an error, so that it must not see rows that the query had excluded. */
export function mayFail(node: Expression): boolean {
  return someExpression(node, (part) => {
    if (part.kind === 'cast') return findCast(part.operand.type, part.type)?.context !== 'implicit';
    if (part.kind !== 'call') return part.kind === 'subplan' || queryOf(part) !== undefined;
    const { name } = functionById(part.function);
    const isExactArithmetic = part.type.oid === NUMERIC.oid && ['+', '-', '*'].includes(name);
    return !isExactArithmetic && !SAFE_FUNCTIONS.has(name);
  });
}

type Ids = { has(id: ColumnId): boolean };

/** Whether the value is NULL whenever all of these columns are. */
function isNullWith(node: Expression, ids: Ids): boolean {
  switch (node.kind) {
    case 'column':
      return ids.has(node.id);
    case 'cast':
    case 'not':
    case 'in':
      return isNullWith(node.operand, ids);
    case 'call':
      return scalarFunctionOf(node)!.strict && node.args.some((arg) => isNullWith(arg, ids));
    case 'compare':
      return !node.operator.startsWith('is') && (isNullWith(node.left, ids) || isNullWith(node.right, ids));
    default:
      return false;
  }
}

/** Whether a condition fails for a row in which all of these columns are NULL. */
export function rejectsNulls(node: Expression, ids: Ids): boolean {
  if (node.kind === 'and') return node.args.some((arg) => rejectsNulls(arg, ids));
  if (node.kind === 'or') return node.args.every((arg) => rejectsNulls(arg, ids));
  if (node.kind === 'not' && node.operand.kind === 'isNull') return isNullWith(node.operand.operand, ids);
  return isNullWith(node, ids);
}

export interface Equality {
  readonly left: Expression;
  readonly right: Expression;
}

/** Reads a conjunct as an equality between the two sets of columns, on which a hash join can match. */
export function equalityBetween(node: Expression, leftIds: Ids, rightIds: Ids): Equality | undefined {
  if (node.kind !== 'compare' || node.operator !== '=' || !definitionOf(node.left.type).key) return undefined;
  const isOf = (side: Expression, own: Ids, other: Ids): boolean => usesAny(side, own) && !usesAny(side, other);
  for (const [left, right] of [
    [node.left, node.right],
    [node.right, node.left],
  ]) {
    if (isOf(left, leftIds, rightIds) && isOf(right, rightIds, leftIds) && !isVolatile(node)) return { left, right };
  }
  return undefined;
}

/** Splits a list into the items that pass a test and the rest. */
export function partition<T>(items: readonly T[], test: (item: T) => boolean): [passed: T[], rest: T[]] {
  const result: [T[], T[]] = [[], []];
  for (const item of items) result[test(item) ? 0 : 1].push(item);
  return result;
}
