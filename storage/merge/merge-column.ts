/**
 * Makes one main column of several mains and deltas (Faust et al., "Fast Lookups for In-Memory Column Stores").
 *
 *   main     fig pear         ids 1 0 1          new ranks 1 2   ╮   dictionary  apple fig pear
 *   delta    apple pear       ids 1 0            new ranks 0 2   ╯   value-ids   2 1 2 2 0
 *
 * 1. Each source becomes a run (runs.ts): the distinct values of its kept rows, in order, and each row's rank.
 * 2. The runs are walked together (merge-dictionaries.ts), which gives the new dictionary, a table from old ranks to
 *    new ones and, in the same pass, the postings of a Group-Key index.
 * 3. The rows' ranks go through that table and are packed.
 *
 * Values are compared once for each distinct one, never for each row of a main. Columns are merged one at a time, so
 * the temporary arrays are those of one column.
 */
import type { PhysicalType } from '../cell.js';
import { storeColumn, type ColumnDescription } from '../main/main-column.js';
import { withPlainValues } from '../main/plain-values.js';
import type { Stored } from '../main/segment.js';
import type { Region } from '../memory/region.js';
import { newInt32s } from '../memory/views.js';
import { BytesPool } from './bytes-pool.js';
import { mergeDictionaries } from './merge-dictionaries.js';
import { mergeNarrowIntegers } from './narrow-integers.js';
import { NumberPool } from './number-pool.js';
import { keepPostings, type Postings } from './postings.js';
import { RunMaker, translate } from './runs.js';
import type { ColumnSource, MergeTarget } from './value-pool.js';

export interface MergedColumn {
  readonly column: Stored<ColumnDescription>;
  /** In the scratch region. Only if some source had postings to carry over. */
  readonly postings?: Postings;
  /** In the scratch region: the new value-id of each value that the first source keeps, in order. */
  readonly newIds?: Int32Array;
}

/** Every source keeps at least one row. */
export function mergeColumn(type: PhysicalType, sources: readonly ColumnSource[], target: MergeTarget): MergedColumn {
  const { region, scratch } = target;
  const ids = newInt32s(scratch, target.rowCount);
  const carriesPostings = sources.some((source) => source.postings);
  const allHavePostings = sources.every((source) => source.postings);
  const narrow =
    type === 'int' && (!carriesPostings || allHavePostings) && !target.tracksIds
      ? mergeNarrowIntegers(sources, target, ids)
      : undefined;
  if (narrow) {
    const postings = carriesPostings ? mergePostings(sources, ids, scratch) : undefined;
    return { column: storeColumn(region, type, narrow, ids), postings };
  }

  const pool = type === 'bytes' ? new BytesPool(sources, target) : new NumberPool(type, target);
  const runs = new RunMaker(pool, ids, scratch).runsOf(sources, target.fill, carriesPostings);
  const { values, newRanks, postings } = mergeDictionaries(scratch, pool, runs);
  const stored = pool.store(values);
  runs.forEach((run, index) => {
    if (stored.ids) translate(newRanks[index], stored.ids, 0);
    const last = run.values.length - 1;
    if (last >= 0 && newRanks[index][last] !== last) translate(run.ranks, newRanks[index], 0);
  });
  const column = withPlainValues(region, storeColumn(region, type, stored.dictionary, ids), ids.length);
  return { column, postings, newIds: newRanks[0] };
}

const BY_ID = { compare: (a: number, b: number): number => a - b };

/** Where the new value-ids are known already, they stand for the values in the walk that carries the postings over. */
function mergePostings(sources: readonly ColumnSource[], ids: Int32Array, scratch: Region): Postings | undefined {
  const runs = sources.map((source) => {
    const postings = keepPostings(source.postings!, source.rows);
    const { offsets, positions } = postings;
    const values = newInt32s(scratch, offsets.length - 2);
    for (let group = 0; group < values.length; group++) values[group] = ids[positions[offsets[group]]];
    return { values, ranks: source.rows.within(ids), postings };
  });
  return mergeDictionaries(scratch, BY_ID, runs).postings;
}
