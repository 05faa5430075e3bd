import type { OrderKey } from '../../plan/physical.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';

/** Orders rows of values. */
export function rowComparator(
  keys: readonly (OrderKey & { readonly type: SqlType })[],
): (a: readonly Value[], b: readonly Value[]) => number {
  const orders = keys.map((key) => ({ ...key, compare: definitionOf(key.type).compare! }));
  return (a, b) => {
    for (const { index, descending, nullsFirst, compare } of orders) {
      const [x, y] = [a[index], b[index]];
      if (x === null || y === null) {
        if (x !== y) return (x === null) === nullsFirst ? -1 : 1;
        continue;
      }
      const order = compare(x, y);
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  };
}
