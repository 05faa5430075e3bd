import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';

type Rows = readonly (readonly Value[])[];

const indices = new WeakMap<Rows, Map<number, Map<unknown, Rows[number][]>>>();

/**
 * The rows of an input that have this value at one place. The hash table lives as long as the rows do, so a subquery
 * that runs for each row of a catalog query does not scan them each time.
 */
export function rowsEqualTo(rows: Rows, place: number, type: SqlType, value: Value): Rows {
  if (value === null) return [];
  const keyOf = definitionOf(type).key!;
  const byPlace = indices.get(rows) ?? indices.set(rows, new Map()).get(rows)!;
  let index = byPlace.get(place);
  if (!index) {
    byPlace.set(place, (index = new Map()));
    for (const row of rows) {
      if (row[place] === null) continue;
      const key = keyOf(row[place]);
      (index.get(key) ?? index.set(key, []).get(key)!).push(row);
    }
  }
  return index.get(keyOf(value)) ?? [];
}
