import type { OrderKey } from '../../plan/physical.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { valueAt, type Vector } from '../vectors/vector.js';

/** Compares two rows of one long vector. */
export type RowOrder = (a: number, b: number) => number;

/** 1 for each row that is NULL, in a vector of any length. */
export function nullFlags(vector: Vector, count: number): Uint8Array | undefined {
  if (vector.kind === 'number' || vector.kind === 'coded') return vector.nulls;
  if (vector.kind === 'constant') return vector.value === null ? new Uint8Array(count).fill(1) : undefined;
  const { values } = vector;
  if (!values.includes(null)) return undefined;
  const nulls = new Uint8Array(count);
  for (let row = 0; row < count; row++) if (values[row] === null) nulls[row] = 1;
  return nulls;
}

/** NaN is the greatest, and equals itself. */
export function compareNumbers(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : +(a !== a) - +(b !== b);
}

/** For rows that are not NULL. */
export function valueOrder(vector: Vector, type: SqlType): RowOrder {
  if (vector.kind === 'number') {
    const { values } = vector;
    return (a, b) => compareNumbers(values[a], values[b]);
  }
  const compare = definitionOf(type).compare!;
  if (vector.kind !== 'coded') return (a, b) => compare(valueAt(vector, a), valueAt(vector, b));
  const { codes, dictionary } = vector;
  return (a, b) => (codes[a] === codes[b] ? 0 : compare(dictionary.valueAt(codes[a]), dictionary.valueAt(codes[b])));
}

export function keyOrder(vector: Vector, type: SqlType, { descending, nullsFirst }: OrderKey, count: number): RowOrder {
  const [order, nulls] = [valueOrder(vector, type), nullFlags(vector, count)];
  const directed: RowOrder = descending ? (a, b) => order(b, a) : order;
  if (!nulls) return directed;
  const sign = nullsFirst ? -1 : 1;
  return (a, b) => ((nulls[a] | nulls[b]) === 0 ? directed(a, b) : sign * (nulls[a] - nulls[b]));
}
