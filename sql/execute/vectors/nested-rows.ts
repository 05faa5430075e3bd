import { rowsOf } from './batch.js';
import { HEAP } from './allocator.js';
import { reorder, type StoredRows } from './stored-rows.js';
import type { CodeDictionary } from './vector.js';
import type { Value } from '../../types/value.js';

/** Lists of rows. List i is the rows `members[starts[i] .. starts[i + 1])`. */
export interface NestedRows {
  readonly rows: StoredRows;
  readonly members: Int32Array;
  readonly starts: Int32Array;
}

/** Lets a coded vector hold a list of rows in each of its own, so that they pass between threads without being boxed. */
export function nestedDictionary(nested: NestedRows, size: number): CodeDictionary {
  const { rows, members, starts } = nested;
  return {
    size,
    nested,
    valueAt(code) {
      const own = members.subarray(starts[code], starts[code + 1]);
      return rowsOf(reorder(rows, own, own.length, HEAP).columns, own.length) as unknown as Value;
    },
  };
}
