// Applying operators to operands that are already bound.
import type { Node } from 'libpg-query';
import { comparisonType, resolveCall, type ResolvedCall } from '../functions/registry.js';
import { allOf, anyOf, compare } from '../plan/expressions.js';
import type { Comparison, Expression } from '../plan/logical.js';
import { BOOLEAN, type SqlType } from '../types/sql-type.js';
import type { Binder, Place } from './binder.js';
import { coerce, describe } from './coerce.js';
import { evaluateEachOnce } from './evaluate-once.js';
import { namesOf } from './parse-tree.js';
import { typesOf } from './plan-nodes.js';
import { builtInName } from './type-name.js';

const COMPARISONS = new Set(['=', '<>', '<', '<=', '>', '>=', 'is distinct from', 'is not distinct from']);

export function operatorName(binder: Binder, name: readonly Node[] | undefined, place: Place): string {
  const names = namesOf(name);
  const symbol = builtInName(names);
  if (symbol === undefined) throw binder.error('42883', `operator does not exist: ${names.join('.')}`, place);
  return symbol;
}

export function applyOperator(
  binder: Binder,
  symbol: string,
  operands: readonly Expression[],
  place: Place,
): Expression {
  if (operands.length === 2 && COMPARISONS.has(symbol)) {
    const [left, right] = comparable(binder, symbol, operands[0], operands[1], place);
    return compare(symbol as Comparison, left, right);
  }
  const { id, argumentTypes, type } = resolveOperator(binder, symbol, typesOf(operands), place);
  return {
    kind: 'call',
    function: id,
    args: operands.map((operand, i) => coerce(binder, operand, argumentTypes[i])),
    type,
  };
}

/** The type that the operator wants on its right. */
export function rightOperandType(binder: Binder, symbol: string, left: SqlType, right: SqlType, place: Place): SqlType {
  if (COMPARISONS.has(symbol)) return comparedAs(binder, symbol, left, right, place);
  return resolveOperator(binder, symbol, [left, right], place).argumentTypes[1];
}

/** Both operands, in the type in which they are compared. */
export function comparable(
  binder: Binder,
  symbol: string,
  left: Expression,
  right: Expression,
  place: Place,
): [Expression, Expression] {
  const type = comparedAs(binder, symbol, left.type, right.type, place);
  return [coerce(binder, left, type), coerce(binder, right, type)];
}

/** Compares field by field. Rows of one field may use any operator that gives a boolean. */
export function compareRows(
  binder: Binder,
  symbol: string,
  left: readonly Expression[],
  right: readonly Expression[],
  place: Place,
): Expression {
  if (left.length !== right.length) throw binder.error('42601', 'unequal number of entries in row expressions', place);
  if (left.length === 0) throw binder.error('0A000', 'cannot compare rows of zero length', place);
  if (!COMPARISONS.has(symbol)) {
    const test = applyOperator(binder, symbol, [left[0], right[0]], place);
    if (test.type.oid !== BOOLEAN.oid) {
      throw binder.error(
        '42804',
        `row comparison operator must yield type boolean, not type ${describe(test.type)}`,
        place,
      );
    }
    if (left.length === 1) return test;
    throw binder.error('0A000', `could not determine interpretation of row comparison operator ${symbol}`, place);
  }
  const operator = symbol as Comparison;
  const pairs = left.map((field, index) => comparable(binder, symbol, field, right[index], place));
  const each = pairs.map((pair) => compare(operator, ...pair));
  if (operator === '=' || operator === 'is not distinct from') return allOf(each);
  if (operator === '<>' || operator === 'is distinct from') return anyOf(each);

  // (a, b) <= (x, y) is a < x OR (a = x AND b <= y).
  const strict = operator[0] as Comparison;
  return pairs
    .slice(0, -1)
    .reduceRight(
      (rest, pair) =>
        evaluateEachOnce(binder, pair, ([a, b]) => anyOf([compare(strict, a, b), allOf([compare('=', a, b), rest])])),
      each[each.length - 1],
    );
}

function comparedAs(binder: Binder, symbol: string, left: SqlType, right: SqlType, place: Place): SqlType {
  const type = comparisonType(left, right);
  if (type) return type;
  const written = `${describe(left)} ${symbol.startsWith('is') ? '=' : symbol} ${describe(right)}`;
  const hint = 'No operator matches the given name and argument types. You might need to add explicit type casts.';
  throw binder.error('42883', `operator does not exist: ${written}`, place, { hint });
}

function resolveOperator(binder: Binder, symbol: string, types: readonly SqlType[], place: Place): ResolvedCall {
  try {
    return resolveCall('operator', symbol, types);
  } catch (error) {
    throw binder.positioned(error, place);
  }
}
