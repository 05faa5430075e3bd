/** Turns a main that was built in memory into one whose page-loadable columns, and their indices, lie in a file. */
import { copySegment, segmentBytes, type Segment, type Stored } from '../storage/main/segment.js';
import { Region, type RegionHandle } from '../storage/memory/region.js';
import { pageOutColumn } from '../storage/pages/page-out-column.js';
import { PageWriter, type PageTarget } from '../storage/pages/page-writer.js';
import { task } from '../storage/workers/worker-pool.js';
import type { IndexLayout } from './layout.js';
import { mainHandle, storedParts, type MainHandle } from './main-partition.js';

/** How many of an index's segments, from the first on, grow with its rows. */
const PAGED_SEGMENTS: Record<IndexLayout['kind'], number> = { group_key: 2, composite_group_key: 2, paged: 1 };

interface PageOut {
  /** As a merge has made it. */
  readonly main: MainHandle;
  readonly slots: readonly number[];
  readonly number: number;
  readonly target: PageTarget;
  /** For what stays resident. As in `MergeInput`. */
  readonly region: RegionHandle;
}

/** An index is paged if all of its columns are. */
export function liesInPages({ columns }: Pick<IndexLayout, 'columns'>, slots: readonly number[]): boolean {
  return columns.every((slot) => slots.includes(slot));
}

export function pageOutMain({ main, slots, number, target, region: regionHandle }: PageOut): MainHandle {
  const region = Region.open(regionHandle);
  const writer = new PageWriter(target);
  const copy = (segment: Segment): Segment => copySegment(region, segmentBytes(segment));
  const keep = <Description>({ description, segments }: Stored<Description>): Stored<Description> => {
    return { description, segments: segments.map(copy) };
  };
  const parts = storedParts(main);
  const columns = parts.columns.map((column, slot) =>
    slots.includes(slot) ? pageOutColumn(column, main.rowCount, writer, region) : keep(column),
  );
  const pagedIndices: number[] = [];
  const indices = parts.indices.map((index) => {
    const { description, segments } = index;
    if (!liesInPages(description, slots)) return keep(index);
    pagedIndices.push(description.id);
    const count = PAGED_SEGMENTS[description.kind];
    const chains = segments.slice(0, count).map((segment) => writer.addChain(segmentBytes(segment)));
    return { description: { ...description, chains }, segments: segments.slice(count).map(copy) };
  });
  const pages = { number, slots, indices: pagedIndices, ...writer.finish(region) };
  return { ...mainHandle(region, main.rowCount, columns, indices), pages };
}

export const pageOutTask = task(import.meta.url, pageOutMain);
