/** Hashes of values that are the same for equal values, whichever form of vector or thread they are in. */
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import { offsetOf, pool } from './pool.js';
import { vectorKernels } from './vector-kernels.js';
import { POWERS_OF_TEN, valuesOf, type Vector } from './vector.js';

const DOUBLE = new Float64Array(1);
const WORDS = new Int32Array(DOUBLE.buffer);

/** Folds a word into a hash. The high bits are the good ones. */
function mix(hash: number, word: number): number {
  return Math.imul(((hash << 13) | (hash >>> 19)) ^ word, 0x9e3779b1);
}

function wordOf(value: number): number {
  if (value === (value | 0) || value !== value) return value | 0;
  DOUBLE[0] = value;
  return mix(Math.imul(WORDS[1], 0x85ebca6b), WORDS[0]);
}

function wordOfText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** Without its trailing zeros, a decimal that a number vector can hold divides to the same double as it does there. */
function wordOfDecimal({ digits, scale, special }: Decimal): number {
  if (special) return wordOfText(special);
  for (; scale > 0 && digits % 10n === 0n; scale--) digits /= 10n;
  return wordOf(Number(digits) / (POWERS_OF_TEN[scale] ?? 1));
}

/** Of what a type's `key` gives. */
export function hashKey(key: unknown): number {
  return typeof key === 'string' ? wordOfText(key) : wordOf(Number(key));
}

function wordOfValue(type: SqlType): (value: Value) => number {
  const { numberForm, key } = definitionOf(type);
  if (numberForm === 'decimal') return (value) => wordOfDecimal(value as Decimal);
  return (value) => hashKey(numberForm ? value : key!(value));
}

function mixNumbers(values: Float64Array, count: number, hashes: Int32Array): void {
  for (let row = 0; row < count; row++) hashes[row] = mix(hashes[row], wordOf(values[row]));
}

/** Spreads the good high bits over the low ones. */
function finish(hashes: Int32Array, count: number): Int32Array {
  for (let row = 0; row < count; row++) {
    const hash = Math.imul(hashes[row] ^ (hashes[row] >>> 16), 0x85ebca6b);
    hashes[row] = hash ^ (hash >>> 15);
  }
  return hashes;
}

/** One hash per row over all the arrays, which hold no NaN. It is not that of `hashRows`. `out` is the pool's. */
export function hashNumbers(columns: readonly Float64Array[], count: number, out: Int32Array): Int32Array {
  const mark = pool.mark();
  out.fill(0, 0, count);
  for (const values of columns) vectorKernels.hashDoubles(offsetOf(values, count), count, out.byteOffset);
  pool.release(mark);
  return out;
}

/** One hash per row over all the vectors. NULL counts as 0. */
export function hashRows(vectors: readonly Vector[], types: readonly SqlType[], count: number): Int32Array {
  const hashes = pool.int32s().fill(0, 0, count);
  vectors.forEach((vector, index) => {
    if (vector.kind !== 'number') {
      const [word, values] = [wordOfValue(types[index]), valuesOf(vector, count)];
      for (let row = 0; row < count; row++)
        hashes[row] = mix(hashes[row], values[row] === null ? 0 : word(values[row]));
    } else if (vector.scale === 0 && !vector.nulls) mixNumbers(vector.values, count, hashes);
    else {
      const [{ values, nulls }, divisor, quotients] = [vector, POWERS_OF_TEN[vector.scale], pool.float64s()];
      for (let row = 0; row < count; row++)
        quotients[row] = nulls !== undefined && nulls[row] === 1 ? 0 : values[row] / divisor;
      mixNumbers(quotients, count, hashes);
    }
  });
  return finish(hashes, count);
}
