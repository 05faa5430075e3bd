/** The calls into which the binder turns syntax: ARRAY[…], ROW(…), subscripts, GREATEST, LEAST and `ctid`. */
import { DatabaseError } from '../../storage/database-error.js';
import { EMPTY_ARRAY, formatBounds, MAX_DIMENSIONS, tooManyDimensions } from '../types/array-text.js';
import { listOf } from '../types/array.js';
import { arrayOf, definitionOf, elementOf, orderOf } from '../types/registry.js';
import {
  ANY,
  ANY_ARRAY,
  ANY_ELEMENT,
  BIGINT,
  BYTE_CHAR,
  INTEGER,
  NAME,
  RECORD,
  REGTYPE,
  type SqlType,
  TEXT,
  TID,
  UNKNOWN,
} from '../types/sql-type.js';
import { byteCharOf } from '../types/text.js';
import { tidOfRow } from '../types/tid.js';
import type { Environment, SqlArray, Value } from '../types/value.js';
import { commonType, isUnknown } from './common-type.js';
import { immutable, nonStrict, variadic } from './define.js';
import type { CallSite, ScalarFunction } from './definition.js';

function extreme(name: string, direction: number): ScalarFunction {
  const pick = (args: readonly Value[], _: Environment, site: CallSite): Value => {
    const compare = orderOf(site.type);
    return args.reduce((best, value) =>
      value !== null && (best === null || compare(value, best) * direction > 0) ? value : best,
    );
  };
  return {
    ...variadic('immutable', name, [ANY], ANY, pick),
    settle(actual) {
      const type = commonType(name.toUpperCase(), actual);
      return { argumentTypes: actual.map(() => type), type };
    },
  };
}

/** Arrays of one shape become the rows of an array with one more dimension. */
export function stackArrays(rows: readonly SqlArray[], mismatch: string): SqlArray {
  const [first] = rows;
  if (rows.some((row) => formatBounds(row) !== formatBounds(first))) throw new DatabaseError('2202E', mismatch);
  if (first.elements.length === 0) return EMPTY_ARRAY;
  if (first.dimensions.length === MAX_DIMENSIONS) throw tooManyDimensions(MAX_DIMENSIONS + 1);
  return {
    elements: rows.flatMap((row) => row.elements),
    dimensions: [{ lower: 1, length: rows.length }, ...first.dimensions],
  };
}

function constructArray(args: readonly Value[], _: Environment, site: CallSite): SqlArray {
  if (!elementOf(site.argumentTypes[0])) return listOf([...args]);
  const rows = args.map((row) => (row ?? EMPTY_ARRAY) as SqlArray);
  return stackArrays(rows, 'multidimensional arrays must have array expressions with matching dimensions');
}

/** Where the element is in row-major order, if there is one. */
export function offsetOf(dimensions: SqlArray['dimensions'], indices: readonly Value[]): number | undefined {
  if (indices.length !== dimensions.length || indices.includes(null)) return undefined;
  let offset = 0;
  for (const [i, { lower, length }] of dimensions.entries()) {
    const index = (indices[i] as number) - lower;
    if (index < 0 || index >= length) return undefined;
    offset = offset * length + index;
  }
  return offset;
}

function subscript([array, ...indices]: readonly Value[]): Value {
  const { elements, dimensions } = (array as SqlArray | null) ?? EMPTY_ARRAY;
  const offset = offsetOf(dimensions, indices);
  return offset === undefined ? null : elements[offset];
}

/** `bounds` holds a lower and an upper bound for each of the first dimensions, NULL where there is none. */
export function sliceArray({ elements, dimensions }: SqlArray, bounds: readonly Value[]): SqlArray {
  if (bounds.length > dimensions.length * 2) return EMPTY_ARRAY;
  let offsets = [0];
  const kept = [];
  for (const [i, { lower, length }] of dimensions.entries()) {
    const start = Math.max(((bounds[2 * i] ?? lower) as number) - lower, 0);
    const count = Math.min(((bounds[2 * i + 1] ?? Infinity) as number) - lower + 1, length) - start;
    if (count <= 0) return EMPTY_ARRAY;
    offsets = offsets.flatMap((offset) => Array.from({ length: count }, (_, index) => offset * length + start + index));
    kept.push({ lower: 1, length: count });
  }
  return { elements: offsets.map((offset) => elements[offset]), dimensions: kept };
}

function settleRow(actual: readonly SqlType[]): CallSite {
  const argumentTypes = actual.map((type) => (isUnknown(type) ? TEXT : type));
  return { argumentTypes, type: { ...RECORD, fields: argumentTypes.map((type, i) => ({ name: `f${i + 1}`, type })) } };
}

export const CONSTRUCTORS: readonly ScalarFunction[] = [
  extreme('greatest', 1),
  extreme('least', -1),
  {
    ...variadic('immutable', 'array_construct', [ANY], ANY_ARRAY, constructArray),
    settle(actual) {
      const element = commonType('ARRAY', actual);
      return { argumentTypes: actual.map(() => element), type: arrayOf(element) };
    },
  },
  variadic('immutable', 'array_subscript', [ANY_ARRAY, INTEGER], ANY_ELEMENT, subscript),
  // A name is also an array of bytes, which starts at 0.
  immutable('name_subscript', [NAME, INTEGER], BYTE_CHAR, (name: string, place: number) =>
    place >= 0 && place < definitionOf(NAME).length ? byteCharOf(Buffer.from(name)[place] ?? 0) : null,
  ),
  variadic('immutable', 'array_slice', [ANY_ARRAY, INTEGER], ANY_ARRAY, ([array, ...bounds]) =>
    array === null ? null : sliceArray(array as SqlArray, bounds),
  ),
  { ...variadic('immutable', 'row_construct', [ANY], RECORD, (args) => [...args]), settle: settleRow },
  { ...immutable('row_construct', [], RECORD, () => []), settle: settleRow },
  // The field is zero-based. The result's type depends on its value, so the binder supplies that.
  {
    ...immutable(
      'record_field',
      [RECORD, INTEGER],
      UNKNOWN,
      (record: readonly Value[], field: number) => record[field] ?? null,
    ),
    settle: ([record]) => ({ argumentTypes: [record, INTEGER], type: UNKNOWN }),
  },
  {
    ...nonStrict(
      immutable(
        'pg_typeof',
        [ANY],
        REGTYPE,
        (_: Value, _environment: Environment, site: CallSite) => site.argumentTypes[0].oid,
      ),
    ),
    settle: (argumentTypes) => ({ argumentTypes, type: REGTYPE }),
  },
  immutable('row_address', [BIGINT], TID, (rowId: number | bigint) => tidOfRow(Number(rowId))),
  variadic('immutable', 'num_nulls', [ANY], INTEGER, (args) => args.filter((value) => value === null).length),
  variadic('immutable', 'num_nonnulls', [ANY], INTEGER, (args) => args.filter((value) => value !== null).length),
];
