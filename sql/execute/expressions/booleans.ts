/** Conversions between boolean vectors and lists of rows. */
import { BOOLEAN } from '../../types/sql-type.js';
import { pool } from '../vectors/pool.js';
import { asNumbers, numberVector, type NumberVector, type Vector } from '../vectors/vector.js';

export function asBooleans(vector: Vector, count: number): NumberVector {
  return asNumbers(vector, BOOLEAN, count)!;
}

export function booleanVector(values: Float64Array, nulls: Uint8Array | undefined): NumberVector {
  return numberVector('boolean', values, nulls, 0, 1);
}

/** True where a flag is 1. */
export function booleansOf(flags: Uint8Array | undefined, count: number): Vector {
  if (flags === undefined) return { kind: 'constant', value: false };
  const values = pool.float64s();
  for (let row = 0; row < count; row++) values[row] = flags[row];
  return booleanVector(values, undefined);
}

/** True at `rows`. */
export function trueAt(rows: Int32Array, count: number, total: number, nulls: Uint8Array | undefined): Vector {
  const values = pool.float64s().fill(0, 0, total);
  for (let index = 0; index < count; index++) values[rows[index]] = 1;
  return booleanVector(values, nulls);
}

export function negated(vector: Vector, count: number): Vector {
  const { values, nulls } = asBooleans(vector, count);
  const out = pool.float64s();
  for (let row = 0; row < count; row++) out[row] = 1 - values[row];
  return booleanVector(out, nulls);
}

export function selectTrue(vector: Vector, total: number, out: Int32Array): number {
  const { values, nulls } = asBooleans(vector, total);
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += values[row] & 1;
  }
  return dropNulls(nulls, out, count);
}

/** Removes the rows that are NULL from a list, and returns its new length. */
export function dropNulls(nulls: Uint8Array | undefined, rows: Int32Array, total: number): number {
  if (nulls === undefined) return total;
  let count = 0;
  for (let index = 0; index < total; index++) {
    const row = rows[index];
    rows[count] = row;
    count += nulls[row] ^ 1;
  }
  return count;
}
