/**
 * Loops over number vectors for casts and functions. A kernel is only a shortcut: where it returns undefined, as it
 * must wherever the row evaluator would raise an error, that evaluator decides.
 */
import { functionById } from '../../functions/registry.js';
import type { Expression } from '../../plan/logical.js';
import { operandsOf } from '../../plan/traverse.js';
import { DAY } from '../../types/calendar.js';
import { BIGINT, DATE, DOUBLE, INTEGER, NUMERIC, SMALLINT, TIMESTAMP, type SqlType } from '../../types/sql-type.js';
import type { Environment } from '../../types/value.js';
import { pool } from '../vectors/pool.js';
import {
  asNumbers,
  eitherNull,
  magnitude,
  MAX_EXACT,
  numberVector,
  POWERS_OF_TEN,
  tightened,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import { EXACT_LIMITS } from './arithmetic.js';
import { timeKernelFor } from './time-kernels.js';

/** `byRow` is the row evaluator, for a kernel that needs it for some rows. */
export type Kernel = (
  operands: readonly Vector[],
  count: number,
  environment: Environment,
  byRow: (operands: readonly Vector[], count: number) => Vector,
) => Vector | undefined;
type NumberKernel = (operands: readonly NumberVector[], count: number, type: SqlType) => Vector | undefined;

/** Well inside the range of dates, and away from their infinities. */
const ORDINARY_DAYS = 2_000_000;

const floats = (values: Float64Array, nulls: Uint8Array | undefined): Vector =>
  numberVector('float', values, nulls, -Infinity, Infinity);

function within(vector: NumberVector, limit: number, count: number): NumberVector | undefined {
  const bounded = magnitude(vector) <= limit ? vector : tightened(vector, count);
  return magnitude(bounded) <= limit ? bounded : undefined;
}

const toInteger: NumberKernel = ([operand], count, type) => within(operand, EXACT_LIMITS.get(type.oid)!, count);

const integerToNumeric: NumberKernel = ([{ values, nulls, min, max }], _count, type) =>
  type.modifier < 0 ? numberVector('decimal', values, nulls, min, max) : undefined;

const toDouble: NumberKernel = ([{ values, nulls, scale }], count) => {
  const [out, divisor] = [pool.float64s(), POWERS_OF_TEN[scale]];
  for (let row = 0; row < count; row++) out[row] = values[row] / divisor + 0;
  return floats(out, nulls);
};

const dateToTimestamp: NumberKernel = ([operand], count) => {
  const days = within(operand, Math.floor(MAX_EXACT / DAY), count);
  if (!days) return undefined;
  const [{ values, nulls, min, max }, out] = [days, pool.float64s()];
  for (let row = 0; row < count; row++) out[row] = values[row] * DAY;
  return numberVector('integer', out, nulls, min * DAY, max * DAY);
};

function floatArithmetic(operator: '+' | '-' | '*' | '/'): NumberKernel {
  return ([left, right], count) => {
    const [a, b, out] = [left.values, right.values, pool.float64s()];
    if (operator === '+') for (let row = 0; row < count; row++) out[row] = a[row] + b[row];
    else if (operator === '-') for (let row = 0; row < count; row++) out[row] = a[row] - b[row];
    else if (operator === '*') for (let row = 0; row < count; row++) out[row] = a[row] * b[row];
    else for (let row = 0; row < count; row++) out[row] = a[row] / b[row];
    const nulls = eitherNull(left.nulls, right.nulls, count);
    const canUnderflow = operator === '*' || operator === '/';
    for (let row = 0; row < count; row++) {
      const value = out[row];
      if (value - value === 0 && !(canUnderflow && value === 0 && a[row] !== 0 && b[row] !== 0)) continue;
      if (nulls === undefined || nulls[row] === 0) return undefined;
      out[row] = 0;
    }
    return floats(out, nulls);
  };
}

function integerDivision(remainder: boolean): NumberKernel {
  return ([dividend, divisor], count, type) => {
    // Up to 2^52 the rounded quotient of doubles truncates to the true one.
    const left = within(dividend, Math.min(2 ** 52, EXACT_LIMITS.get(type.oid)!), count);
    if (!left) return undefined;
    const [a, b, out] = [left.values, divisor.values, pool.float64s()];
    const nulls = eitherNull(left.nulls, divisor.nulls, count);
    for (let row = 0; row < count; row++) {
      if (b[row] === 0) {
        if (nulls === undefined || nulls[row] === 0) return undefined;
        out[row] = 0;
        continue;
      }
      const quotient = Math.trunc(a[row] / b[row]);
      out[row] = remainder ? a[row] - quotient * b[row] : quotient;
    }
    const most = remainder ? Math.min(magnitude(left), magnitude(divisor)) : magnitude(left);
    const isPositive = left.min >= 0 && (remainder || divisor.min >= 0);
    const least = !remainder && divisor.min >= 1 ? divisor.min : 1;
    return numberVector('integer', out, nulls, isPositive ? 0 : -Math.ceil(most / least), Math.ceil(most / least));
  };
}

function floatFunction(apply: (values: Float64Array, count: number, out: Float64Array) => void): NumberKernel {
  return ([{ values, nulls }], count) => {
    const out = pool.float64s();
    apply(values, count, out);
    return floats(out, nulls);
  };
}

/** Rounds halves to even. Adding and subtracting 1.5 * 2^52 leaves no room for a fraction. */
const doubleToInteger: NumberKernel = ([{ values, nulls }], count, type) => {
  const [out, limit] = [pool.float64s(), Math.min(2 ** 51, EXACT_LIMITS.get(type.oid)!)];
  for (let row = 0; row < count; row++) {
    if (!(Math.abs(values[row]) < limit)) return undefined;
    out[row] = values[row] + 1.5 * 2 ** 52 - 1.5 * 2 ** 52;
  }
  return tightened(numberVector('integer', out, nulls, 0, 0), count);
};

function dayArithmetic(sign: 1 | -1): NumberKernel {
  return (operands, count) => {
    const [left, right] = operands.map((operand) => within(operand, ORDINARY_DAYS / 2, count));
    if (!left || !right) return undefined;
    const [a, b, out] = [left.values, right.values, pool.float64s()];
    for (let row = 0; row < count; row++) out[row] = a[row] + sign * b[row];
    const [low, high] = sign > 0 ? [right.min, right.max] : [-right.max, -right.min];
    return numberVector('integer', out, eitherNull(left.nulls, right.nulls, count), left.min + low, left.max + high);
  };
}

const keyOf = (name: string, types: readonly SqlType[]): string => `${name}(${types.map((type) => type.oid).join()})`;
const NUMBER_KERNELS = new Map<string, NumberKernel>();

const INTEGERS = [SMALLINT, INTEGER, BIGINT];
for (const from of INTEGERS) {
  for (const other of INTEGERS) {
    NUMBER_KERNELS.set(keyOf('cast', [from, other]), toInteger);
    NUMBER_KERNELS.set(keyOf('/', [from, other]), integerDivision(false));
    NUMBER_KERNELS.set(keyOf('%', [from, other]), integerDivision(true));
  }
  NUMBER_KERNELS.set(keyOf('cast', [DOUBLE, from]), doubleToInteger);
  NUMBER_KERNELS.set(keyOf('cast', [from, NUMERIC]), integerToNumeric);
}
for (const from of [...INTEGERS, NUMERIC]) NUMBER_KERNELS.set(keyOf('cast', [from, DOUBLE]), toDouble);
for (const operator of ['+', '-', '*', '/'] as const) {
  NUMBER_KERNELS.set(keyOf(operator, [DOUBLE, DOUBLE]), floatArithmetic(operator));
}
// Each has a loop of its own, so that the compiler sees a single function in it.
const FLOAT_FUNCTIONS: Record<string, Parameters<typeof floatFunction>[0]> = {
  floor(values, count, out) {
    for (let row = 0; row < count; row++) out[row] = Math.floor(values[row]);
  },
  ceil(values, count, out) {
    for (let row = 0; row < count; row++) out[row] = Math.ceil(values[row]);
  },
  abs(values, count, out) {
    for (let row = 0; row < count; row++) out[row] = Math.abs(values[row]);
  },
};
for (const [name, apply] of Object.entries(FLOAT_FUNCTIONS))
  NUMBER_KERNELS.set(keyOf(name, [DOUBLE]), floatFunction(apply));
NUMBER_KERNELS.set(keyOf('cast', [DATE, TIMESTAMP]), dateToTimestamp);
NUMBER_KERNELS.set(keyOf('+', [DATE, INTEGER]), dayArithmetic(1));
NUMBER_KERNELS.set(keyOf('-', [DATE, INTEGER]), dayArithmetic(-1));
NUMBER_KERNELS.set(keyOf('-', [DATE, DATE]), dayArithmetic(-1));

export function kernelFor(node: Expression): Kernel | undefined {
  if (node.kind !== 'cast' && node.kind !== 'call') return undefined;
  const types = operandsOf(node).map((operand) => operand.type);
  const key =
    node.kind === 'cast' ? keyOf('cast', [...types, node.type]) : keyOf(functionById(node.function).name, types);
  const kernel = NUMBER_KERNELS.get(key);
  if (!kernel) return timeKernelFor(node);
  return (operands, count) => {
    const numbers = operands.map((operand, index) => asNumbers(operand, types[index], count));
    return numbers.every((operand) => operand !== undefined) ? kernel(numbers, count, node.type) : undefined;
  };
}
