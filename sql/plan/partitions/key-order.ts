import type { RangeEnd } from '../../catalog/link-definitions.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';

export type End = readonly RangeEnd<Value>[];

/** The place just before (-1) or just after (1) all keys that start with `values`. */
export interface Cut {
  readonly values: readonly Value[];
  readonly side: -1 | 1;
}

/** A range holds its lower end but not its upper one, so both are cuts before their values. */
export function cutOf(end: End): Cut {
  const open = end.findIndex((part) => typeof part === 'string');
  const values = end.flatMap((part) => (typeof part === 'string' ? [] : [part.value]));
  return { values, side: end[open] === 'maxvalue' ? 1 : -1 };
}

export function cutOrder(types: readonly SqlType[]): (a: Cut, b: Cut) => number {
  const orders = types.map((type) => definitionOf(type).compare!);
  return (a, b) => {
    const shared = Math.min(a.values.length, b.values.length);
    for (let part = 0; part < shared; part++) {
      const order = orders[part](a.values[part], b.values[part]);
      if (order !== 0) return order;
    }
    if (a.values.length === b.values.length) return a.side - b.side;
    return a.values.length === shared ? a.side : -b.side;
  };
}
