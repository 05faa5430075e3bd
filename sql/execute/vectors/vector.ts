/**
 * The values of one column for many rows, in one of four forms. The form is chosen by the data, batch by batch, and
 * not by the type: every kernel has a fast path for the forms it knows and falls back on `valueAt` for the others.
 *
 *   number    doubles. Integers, dates and the digits of numerics are exact, because they stay below 2^53
 *   coded     small integers that stand for a dictionary's values, as strings do on their way from a scan
 *   boxed     any values, one JavaScript value each
 *   constant  one value for all rows
 */
import { definitionOf, type TypeDefinition } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import type { Ranking } from '../scan/ranking.js';
import { HEAP, type Allocator } from './allocator.js';
import type { NestedRows } from './nested-rows.js';
import { pick, pickNumbers, pool } from './pool.js';

export type NumberForm = NonNullable<TypeDefinition['numberForm']>;

export interface NumberVector {
  readonly kind: 'number';
  readonly form: NumberForm;
  /** Arbitrary, but finite, where a row is NULL. */
  readonly values: Float64Array;
  /** 1 where a row is NULL. */
  readonly nulls: Uint8Array | undefined;
  /** Bounds of the values that are not NULL, perhaps loose. Infinite for floats. */
  readonly min: number;
  readonly max: number;
  /** A decimal is `value / 10^scale`. */
  readonly scale: number;
  /** Each row's number of decimals, where some show fewer than `scale`, as 0 does beside 1.25. */
  readonly shown: Uint8Array | undefined;
}

/** Takes texts as UTF-8, in order. The bytes are only valid during the call. */
export interface TextSink {
  /** NULL counts as an empty string. */
  add(text: Uint8Array | null): void;
  /** Texts that lie end to end. */
  addRun(bytes: Buffer, ends: ArrayLike<number>, count: number): void;
}

/** Equal codes mean equal values, but equal values may have different codes. */
export interface CodeDictionary {
  readonly size: number;
  valueAt(code: number): Value;
  /** Many values at once, where that is quicker. What it gives for NULL's code is arbitrary. */
  valuesAt?(codes: Int32Array, count: number): Value[];
  /** Gives texts undecoded and unpadded, if that is quicker than `valuesAt`. Returns whether it did. */
  copyTexts?(codes: Int32Array, count: number, sink: TextSink): boolean;
  ranking?(checkpoint: () => void): Ranking | undefined;
  /** Set if each value is a list of these rows. */
  readonly nested?: NestedRows;
  /** Set if other threads can open the same dictionary. */
  readonly origin?: { readonly table: number; readonly slot: number; readonly type: SqlType };
}

export interface CodedVector {
  readonly kind: 'coded';
  /** Any valid code where a row is NULL. */
  readonly codes: Int32Array;
  readonly nulls: Uint8Array | undefined;
  readonly dictionary: CodeDictionary;
  /** Set if all codes, those of NULL too, are one main's. The same object for the same main. */
  readonly span: { readonly start: number; readonly size: number } | undefined;
}

export interface BoxedVector {
  readonly kind: 'boxed';
  readonly values: readonly Value[];
}

export interface ConstantVector {
  readonly kind: 'constant';
  readonly value: Value;
}

export type Vector = NumberVector | CodedVector | BoxedVector | ConstantVector;

export const NULLS: Vector = { kind: 'constant', value: null };
export const MAX_EXACT = Number.MAX_SAFE_INTEGER;
/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_value, power) => Number(`1e${power}`));
export const MAX_SCALE = POWERS_OF_TEN.length - 1;

export function numberVector(
  form: NumberForm,
  values: Float64Array,
  nulls: Uint8Array | undefined,
  min: number,
  max: number,
  scale = 0,
  shown: Uint8Array | undefined = undefined,
): NumberVector {
  return { kind: 'number', form, values, nulls, min, max, scale, shown };
}

// V8 takes a field for a small integer until it sees otherwise, and then drops all code that read it. So it sees that first.
numberVector('float', new Float64Array(0), undefined, -Infinity, Infinity);

export function codedVector(
  codes: Int32Array,
  nulls: Uint8Array | undefined,
  dictionary: CodeDictionary,
  span: CodedVector['span'] = undefined,
): CodedVector {
  return { kind: 'coded', codes, nulls, dictionary, span };
}

export function listDictionary(values: readonly Value[]): CodeDictionary {
  return {
    get size() {
      return values.length;
    },
    valueAt: (code) => values[code],
  };
}

export function magnitude({ min, max }: { readonly min: number; readonly max: number }): number {
  return Math.max(-min, max, 0);
}

export function valueAt(vector: Vector, row: number): Value {
  switch (vector.kind) {
    case 'constant':
      return vector.value;
    case 'boxed':
      return vector.values[row];
    case 'coded':
      return vector.nulls !== undefined && vector.nulls[row] === 1
        ? null
        : vector.dictionary.valueAt(vector.codes[row]);
    case 'number': {
      if (vector.nulls !== undefined && vector.nulls[row] === 1) return null;
      const value = vector.values[row];
      if (vector.form === 'float') return value;
      // Adding zero turns the -0 of a product into 0.
      if (vector.form === 'integer') return value + 0;
      if (vector.form === 'boolean') return value !== 0;
      const scale = vector.shown === undefined ? vector.scale : vector.shown[row];
      return { digits: BigInt(value / POWERS_OF_TEN[vector.scale - scale]), scale };
    }
  }
}

export function valuesOf(vector: Vector, count: number): readonly Value[] {
  if (vector.kind === 'boxed') return vector.values;
  if (vector.kind === 'coded' && vector.dictionary.valuesAt) {
    const values = vector.dictionary.valuesAt(vector.codes, count);
    for (let row = 0; vector.nulls && row < count; row++) if (vector.nulls[row] === 1) values[row] = null;
    return values;
  }
  const values = new Array<Value>(count);
  for (let row = 0; row < count; row++) values[row] = valueAt(vector, row);
  return values;
}

/** A number vector if all values fit one, else a boxed one. */
export function vectorOf(type: SqlType, values: readonly Value[], count: number, allocator: Allocator = pool): Vector {
  const form = definitionOf(type).numberForm;
  return (form && packNumbers(form, values, count, allocator)) ?? { kind: 'boxed', values };
}

function packNumbers(
  form: NumberForm,
  boxed: readonly Value[],
  count: number,
  allocator: Allocator,
): NumberVector | undefined {
  let [scale, least] = [0, Infinity];
  for (let row = 0; form === 'decimal' && row < count; row++) {
    const value = boxed[row] as Decimal | null;
    if (value === null) continue;
    if (value.special || value.scale > MAX_SCALE) return undefined;
    scale = Math.max(scale, value.scale);
    least = Math.min(least, value.scale);
  }
  const values = allocator.float64s(count);
  const shown = least < scale ? allocator.bytes(count).fill(0, 0, count) : undefined;
  let nulls: Uint8Array | undefined;
  let [min, max] = [Infinity, -Infinity];
  for (let row = 0; row < count; row++) {
    const value = boxed[row];
    let number = 0;
    if (value === null) (nulls ??= allocator.bytes(count).fill(0, 0, count))[row] = 1;
    else {
      if (form === 'decimal') {
        number = Number((value as Decimal).digits) * POWERS_OF_TEN[scale - (value as Decimal).scale];
        if (shown) shown[row] = (value as Decimal).scale;
      } else number = Number(value);
      if (number < min) min = number;
      if (number > max) max = number;
    }
    values[row] = number;
  }
  if (form === 'float') return numberVector(form, values, nulls, -Infinity, Infinity);
  if (min > max) min = max = 0;
  return Math.max(-min, max) > MAX_EXACT ? undefined : numberVector(form, values, nulls, min, max, scale, shown);
}

/** One value as a number vector of one row, which stays valid. */
export function scalarNumber(form: NumberForm, value: Value): NumberVector | undefined {
  return packNumbers(form, [value], 1, HEAP);
}

/** The same values as a number vector, if they fit one. */
export function asNumbers(
  vector: Vector,
  type: SqlType,
  count: number,
  allocator: Allocator = pool,
): NumberVector | undefined {
  if (vector.kind === 'number') return vector;
  const form = definitionOf(type).numberForm;
  if (!form) return undefined;
  if (vector.kind !== 'constant') return packNumbers(form, valuesOf(vector, count), count, allocator);
  const one = scalarNumber(form, vector.value);
  if (!one) return undefined;
  const nulls = one.nulls && allocator.bytes(count).fill(1, 0, count);
  return numberVector(
    form,
    allocator.float64s(count).fill(one.values[0], 0, count),
    nulls,
    one.min,
    one.max,
    one.scale,
  );
}

/** 1 for each row that is NULL, or undefined if none is. */
export function nullsOf(vector: Vector, count: number): Uint8Array | undefined {
  if (vector.kind === 'number' || vector.kind === 'coded') return vector.nulls;
  if (vector.kind === 'constant') return vector.value === null ? pool.bytes().fill(1, 0, count) : undefined;
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < count; row++) {
    if (vector.values[row] === null) (nulls ??= pool.bytes().fill(0, 0, count))[row] = 1;
  }
  return nulls;
}

export function eitherNull(
  a: Uint8Array | undefined,
  b: Uint8Array | undefined,
  count: number,
): Uint8Array | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  const nulls = pool.bytes();
  for (let row = 0; row < count; row++) nulls[row] = a[row] | b[row];
  return nulls;
}

/** The same vector with exact bounds. */
export function tightened(vector: NumberVector, count: number): NumberVector {
  const { values, nulls } = vector;
  BOUNDS[0] = Infinity;
  BOUNDS[1] = -Infinity;
  widenBounds(values, nulls, count);
  if (BOUNDS[0] > BOUNDS[1]) BOUNDS.fill(0);
  return numberVector(vector.form, values, nulls, BOUNDS[0], BOUNDS[1], vector.scale, vector.shown);
}

const BOUNDS = new Float64Array(2);

function widenBounds(values: Float64Array, nulls: Uint8Array | undefined, count: number): void {
  for (let row = 0; row < count; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    const value = values[row];
    if (value < BOUNDS[0]) BOUNDS[0] = value;
    if (value > BOUNDS[1]) BOUNDS[1] = value;
  }
}

function pickBytes(
  bytes: Uint8Array | undefined,
  rows: Int32Array,
  count: number,
  allocator: Allocator,
): Uint8Array | undefined {
  if (bytes === undefined) return undefined;
  const out = allocator.bytes(count);
  for (let index = 0; index < count; index++) out[index] = bytes[rows[index]];
  return out;
}

/** The values at `rows`. */
export function gather(vector: Vector, rows: Int32Array, count: number, allocator: Allocator = pool): Vector {
  switch (vector.kind) {
    case 'constant':
      return vector;
    case 'boxed': {
      const values = new Array<Value>(count);
      for (let index = 0; index < count; index++) values[index] = vector.values[rows[index]];
      return { kind: 'boxed', values };
    }
    case 'coded': {
      const codes = pick(vector.codes, rows, count, allocator.int32s(count));
      return codedVector(codes, pickBytes(vector.nulls, rows, count, allocator), vector.dictionary, vector.span);
    }
    case 'number': {
      const values = pickNumbers(vector.values, rows, count, allocator.float64s(count));
      const nulls = pickBytes(vector.nulls, rows, count, allocator);
      const shown = pickBytes(vector.shown, rows, count, allocator);
      return numberVector(vector.form, values, nulls, vector.min, vector.max, vector.scale, shown);
    }
  }
}
