import { DatabaseError } from '../../storage/database-error.js';
import type { SqlArray, Value } from '../types/value.js';

export function tooManyRows(): DatabaseError {
  return new DatabaseError('21000', 'more than one row returned by a subquery used as an expression');
}

/** What a subquery's rows amount to in an expression. `nested` says that an array is made of arrays. */
export function subqueryValue(
  form: 'scalar' | 'exists' | 'array',
  rows: readonly (readonly Value[])[],
  nested: boolean,
): Value {
  if (form === 'exists') return rows.length > 0;
  if (form === 'scalar') {
    if (rows.length > 1) throw tooManyRows();
    return rows.length === 0 ? null : rows[0][0];
  }
  const elements = rows.map((row) => row[0]);
  if (elements.length === 0) return { elements, dimensions: [] };
  const outer = { lower: 1, length: elements.length };
  return nested ? stack(elements as (SqlArray | null)[], outer) : { elements, dimensions: [outer] };
}

function stack(arrays: readonly (SqlArray | null)[], outer: SqlArray['dimensions'][number]): SqlArray {
  const shape = JSON.stringify(arrays[0]?.dimensions);
  for (const array of arrays) {
    if (!array) throw new DatabaseError('22004', 'cannot accumulate null arrays');
    if (array.elements.length === 0) throw new DatabaseError('2202E', 'cannot accumulate empty arrays');
    if (JSON.stringify(array.dimensions) !== shape) {
      throw new DatabaseError('2202E', 'cannot accumulate arrays of different dimensionality');
    }
  }
  return { elements: arrays.flatMap((array) => array!.elements), dimensions: [outer, ...arrays[0]!.dimensions] };
}
