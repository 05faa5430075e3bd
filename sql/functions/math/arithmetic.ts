/** The arithmetic operators. Operands of different integer types meet in the wider one. */
import { INTEGER_RANGES } from '../../types/casts.js';
import {
  absoluteDecimal,
  addDecimals,
  divideDecimals,
  multiplyDecimals,
  negateDecimal,
  remainderOfDecimals,
  subtractDecimals,
} from '../../types/decimal.js';
import { divisionByZero } from '../../types/errors.js';
import { floatRangeError } from '../../types/float.js';
import {
  addIntegers,
  divideIntegers,
  type Int64,
  multiplyIntegers,
  normalizeInteger,
  remainderOfIntegers,
  subtractIntegers,
} from '../../types/integer.js';
import { definitionOf } from '../../types/registry.js';
import { DOUBLE, INTEGER, NUMERIC, REAL, SMALLINT, type SqlType } from '../../types/sql-type.js';
import type { Decimal } from '../../types/value.js';
import { aliased, immutable } from '../define.js';
import type { ScalarFunction } from '../definition.js';

function divisor(value: Int64): Int64 {
  if (value === 0) throw divisionByZero();
  return value;
}

function greatestCommonDivisor(a: Int64, b: Int64): Int64 {
  while (b !== 0) [a, b] = [b, remainderOfIntegers(a, b)];
  return a < 0 ? -a : a;
}

function leastCommonMultiple(a: Int64, b: Int64): Int64 {
  const multiple = a === 0 ? 0 : multiplyIntegers(divideIntegers(a, greatestCommonDivisor(a, b)), b);
  return multiple < 0 ? -multiple : multiple;
}

function integerOperators(type: SqlType, check: (value: Int64) => Int64): ScalarFunction[] {
  const pair = [type, type];
  const bits = definitionOf(type).length * 8;
  const shiftMask = Math.max(bits, 32) - 1;
  const bitwise = (name: string, parameters: SqlType[], combine: (a: bigint, b: bigint) => bigint): ScalarFunction =>
    immutable(name, parameters, type, (a: Int64, b: Int64) =>
      normalizeInteger(BigInt.asIntN(bits, combine(BigInt(a), BigInt(b)))),
    );
  return [
    immutable('+', pair, type, (a: Int64, b: Int64) => check(addIntegers(a, b))),
    immutable('-', pair, type, (a: Int64, b: Int64) => check(subtractIntegers(a, b))),
    immutable('*', pair, type, (a: Int64, b: Int64) => check(multiplyIntegers(a, b))),
    immutable('/', pair, type, (a: Int64, b: Int64) => check(divideIntegers(a, divisor(b)))),
    ...aliased(
      immutable('%', pair, type, (a: Int64, b: Int64) => remainderOfIntegers(a, divisor(b))),
      'mod',
    ),
    immutable('+', [type], type, (a: Int64) => a),
    immutable('-', [type], type, (a: Int64) => check(subtractIntegers(0, a))),
    ...aliased(
      immutable('abs', [type], type, (a: Int64) => check(a < 0 ? -a : a)),
      '@',
    ),
    bitwise('&', pair, (a, b) => a & b),
    bitwise('|', pair, (a, b) => a | b),
    bitwise('#', pair, (a, b) => a ^ b),
    bitwise('<<', [type, INTEGER], (a, b) => a << (b & BigInt(shiftMask))),
    bitwise('>>', [type, INTEGER], (a, b) => a >> (b & BigInt(shiftMask))),
    immutable('~', [type], type, (a: Int64) => subtractIntegers(-1, a)),
    ...(type === SMALLINT
      ? []
      : [
          immutable('gcd', pair, type, (a: Int64, b: Int64) => check(greatestCommonDivisor(a, b))),
          immutable('lcm', pair, type, (a: Int64, b: Int64) => check(leastCommonMultiple(a, b))),
        ]),
  ];
}

/** An infinite result from finite operands is an error. */
export function checkOverflow(result: number, a: number, b: number): number {
  if (Math.abs(result) === Infinity && Number.isFinite(a) && Number.isFinite(b)) throw floatRangeError('overflow');
  return result;
}

function checkProduct(result: number, a: number, b: number): number {
  if (result === 0 && a !== 0 && b !== 0 && Number.isFinite(b)) throw floatRangeError('underflow');
  return checkOverflow(result, a, b);
}

function floatOperators(left: SqlType, right: SqlType): ScalarFunction[] {
  const type = left === right ? left : DOUBLE;
  const round = type === REAL ? Math.fround : (value: number) => value;
  return [
    immutable('+', [left, right], type, (a: number, b: number) => checkOverflow(round(a + b), a, b)),
    immutable('-', [left, right], type, (a: number, b: number) => checkOverflow(round(a - b), a, b)),
    immutable('*', [left, right], type, (a: number, b: number) => checkProduct(round(a * b), a, b)),
    immutable('/', [left, right], type, (a: number, b: number) => {
      if (b === 0 && !Number.isNaN(a)) throw divisionByZero();
      return checkProduct(round(a / b), a, b);
    }),
  ];
}

export const ARITHMETIC_FUNCTIONS: readonly ScalarFunction[] = [
  ...INTEGER_RANGES.flatMap(([type, check]) => integerOperators(type, check)),
  // The mixed pairs are what makes `real + integer` a double.
  ...[REAL, DOUBLE].flatMap((type) => [
    ...floatOperators(type, REAL),
    ...floatOperators(type, DOUBLE),
    immutable('+', [type], type, (a: number) => a),
    immutable('-', [type], type, (a: number) => -a),
    ...aliased(
      immutable('abs', [type], type, (a: number) => Math.abs(a)),
      '@',
    ),
  ]),
  immutable('+', [NUMERIC, NUMERIC], NUMERIC, addDecimals),
  immutable('-', [NUMERIC, NUMERIC], NUMERIC, subtractDecimals),
  immutable('*', [NUMERIC, NUMERIC], NUMERIC, multiplyDecimals),
  immutable('/', [NUMERIC, NUMERIC], NUMERIC, divideDecimals),
  ...aliased(immutable('%', [NUMERIC, NUMERIC], NUMERIC, remainderOfDecimals), 'mod'),
  immutable('+', [NUMERIC], NUMERIC, (a: Decimal) => a),
  immutable('-', [NUMERIC], NUMERIC, negateDecimal),
  ...aliased(immutable('abs', [NUMERIC], NUMERIC, absoluteDecimal), '@'),
];
