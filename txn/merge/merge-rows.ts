import { type MergeInput, mergePartitions } from '../../index/merge-partitions.js';
import type { MainHandle } from '../../index/partition.js';
import { Region, type RegionHandle } from '../../storage/memory/region.js';
import { task } from '../../storage/workers/worker-pool.js';
import { RowIdMap, RowIdMapBuilder, type RowIdMapHandle } from '../versions/row-id-map.js';

interface RowMerge extends MergeInput {
  /** One for each source. */
  readonly rowIds: readonly { readonly map: RowIdMapHandle; readonly rowCount: number }[];
  readonly rowIdRegion: RegionHandle;
}

/** A merge's work on the worker: the new main, and the ids of its rows. */
export function mergeRows(input: RowMerge): { main: MainHandle; rowIds: RowIdMapHandle } {
  const builder = new RowIdMapBuilder();
  input.sources.forEach(({ keep }, source) => {
    const { map, rowCount } = input.rowIds[source];
    const rowIds = new RowIdMap(map);
    for (let position = 0; position < rowCount; position++) {
      if (keep === undefined || (keep[position >> 5] >>> position) & 1) builder.add(rowIds.rowIdAt(position));
    }
  });
  return { main: mergePartitions(input), rowIds: builder.finish(Region.open(input.rowIdRegion)) };
}

export const mergeRowsTask = task(import.meta.url, mergeRows);
