/** Comparisons, with loops over doubles where both sides are numbers. */
import { comparisonOf } from '../../evaluate/compile-scalar.js';
import type { Comparison, ExpressionOf } from '../../plan/logical.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import { pool } from '../vectors/pool.js';
import {
  asNumbers,
  eitherNull,
  magnitude,
  MAX_EXACT,
  nullsOf,
  POWERS_OF_TEN,
  valuesOf,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import { dropNulls, trueAt } from './booleans.js';
import type { Compiler, Evaluator, Predicate } from './compiler.js';

type Loop = (left: Float64Array, right: Float64Array, total: number, out: Int32Array) => number;

function less(left: Float64Array, right: Float64Array, total: number, out: Int32Array): number {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += +(left[row] < right[row]);
  }
  return count;
}

function atMost(left: Float64Array, right: Float64Array, total: number, out: Int32Array): number {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += +(left[row] <= right[row]);
  }
  return count;
}

function equality(flip: number): Loop {
  return (left, right, total, out) => {
    let count = 0;
    for (let row = 0; row < total; row++) {
      out[count] = row;
      count += (+(left[row] <= right[row]) & +(right[row] <= left[row])) ^ flip;
    }
    return count;
  };
}

const LOOPS: Partial<Record<Comparison, Loop>> = {
  '=': equality(0),
  '<>': equality(1),
  '<': less,
  '<=': atMost,
  '>': (left, right, total, out) => less(right, left, total, out),
  '>=': (left, right, total, out) => atMost(right, left, total, out),
};

type ConstantLoop = (values: Float64Array, bound: number, flip: number, total: number, out: Int32Array) => number;

const below: ConstantLoop = (values, bound, flip, total, out) => {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += +(values[row] < bound) ^ flip;
  }
  return count;
};

const upTo: ConstantLoop = (values, bound, flip, total, out) => {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += +(values[row] <= bound) ^ flip;
  }
  return count;
};

const exactly: ConstantLoop = (values, bound, flip, total, out) => {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += (+(values[row] <= bound) & +(bound <= values[row])) ^ flip;
  }
  return count;
};

/** "Greater" is "not at most", which also puts NaN above all. */
const CONSTANT_LOOPS: Partial<Record<Comparison, [ConstantLoop, flip: number]>> = {
  '=': [exactly, 0],
  '<>': [exactly, 1],
  '<': [below, 0],
  '>=': [below, 1],
  '<=': [upTo, 0],
  '>': [upTo, 1],
};

export function compileComparison(
  compiler: Compiler,
  node: ExpressionOf<'compare'>,
): { evaluator: Evaluator; predicate: Predicate } {
  const [left, right] = [compiler.evaluator(node.left), compiler.evaluator(node.right)];
  const { operator } = node;
  const { type } = node.left;
  const loop = definitionOf(type).numberForm && LOOPS[operator];
  const test = comparisonOf(operator, type);
  const select = (a: Vector, b: Vector, total: number, out: Int32Array): number => {
    const bound = loop && a.kind === 'number' && b.kind === 'constant' ? boundOf(b.value, a) : NaN;
    if (a.kind === 'number' && !Number.isNaN(bound)) {
      const [constantLoop, flip] = CONSTANT_LOOPS[operator]!;
      return dropNulls(a.nulls, out, constantLoop(a.values, bound, flip, total, out));
    }
    const numbers = loop && comparable(a, b, type, total);
    if (numbers) return dropNulls(numbers.nulls, out, loop(numbers.left, numbers.right, total, out));
    let count = 0;
    const [first, second] = [valuesOf(a, total), valuesOf(b, total)];
    for (let row = 0; row < total; row++) if (test(first[row], second[row]) === true) out[count++] = row;
    return count;
  };
  return {
    predicate: (batch, out) => select(left(batch), right(batch), batch.count, out),
    evaluator: (batch) => {
      const [a, b, rows, total] = [left(batch), right(batch), pool.int32s(), batch.count];
      const nulls = operator.startsWith('is') ? undefined : eitherNull(nullsOf(a, total), nullsOf(b, total), total);
      return trueAt(rows, select(a, b, total, rows), total, nulls);
    },
  };
}

/** Doubles that compare as the values do. */
function comparable(
  a: Vector,
  b: Vector,
  type: SqlType,
  count: number,
): { left: Float64Array; right: Float64Array; nulls: Uint8Array | undefined } | undefined {
  const left = asNumbers(a, type, count);
  const right = left && asNumbers(b, type, count);
  if (!left || !right || (left.form === 'float' && (hasNaN(left, count) || hasNaN(right, count)))) return undefined;
  const scale = Math.max(left.scale, right.scale);
  const [x, y] = [rescaled(left, scale, count), rescaled(right, scale, count)];
  return x && y && { left: x, right: y, nulls: eitherNull(left.nulls, right.nulls, count) };
}

/** A double that compares with the vector's as the value does, or NaN. A decimal between two of them is their middle. */
function boundOf(value: Value, { form, scale }: NumberVector): number {
  if (value === null) return NaN;
  if (form !== 'decimal') return Number(value);
  const { digits, scale: own, special } = value as Decimal;
  if (special) return NaN;
  const divisor = 10n ** BigInt(Math.max(0, own - scale));
  const whole = Number((digits * 10n ** BigInt(Math.max(0, scale - own))) / divisor);
  return Math.abs(whole) > MAX_EXACT / 4 ? NaN : whole + Math.sign(Number(digits % divisor)) / 2;
}

function hasNaN({ values }: NumberVector, count: number): boolean {
  for (let row = 0; row < count; row++) if (values[row] !== values[row]) return true;
  return false;
}

export function rescaled(vector: NumberVector, scale: number, count: number): Float64Array | undefined {
  if (vector.scale === scale) return vector.values;
  const factor = POWERS_OF_TEN[scale - vector.scale];
  if (magnitude(vector) * factor > MAX_EXACT) return undefined;
  const [{ values }, out] = [vector, pool.float64s()];
  for (let row = 0; row < count; row++) out[row] = values[row] * factor;
  return out;
}
