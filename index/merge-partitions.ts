/** The work on whole partitions that workers do. How one column is merged is told in storage/merge/merge-column.ts. */
import { MainColumn, type ColumnDescription } from '../storage/main/main-column.js';
import type { Stored } from '../storage/main/segment.js';
import { Region, type RegionHandle } from '../storage/memory/region.js';
import { KeptRows } from '../storage/merge/kept-rows.js';
import { mergeColumn } from '../storage/merge/merge-column.js';
import type { Postings } from '../storage/merge/postings.js';
import { task } from '../storage/workers/worker-pool.js';
import { treePostings } from './delta-index.js';
import { GroupKeyIndex } from './group-key.js';
import type { ColumnLayout, IndexLayout, TableLayout } from './layout.js';
import { storeIndex, type IndexDescription } from './main-indices.js';
import { builtIndex, mainHandle, type BuiltIndex, type MainHandle } from './main-partition.js';
import { openPartition, type Partition, type PartitionHandle } from './partition.js';

export interface MergeInput {
  readonly layout: TableLayout;
  /** Any run of mains and frozen deltas. Rows keep their order. */
  readonly sources: readonly {
    readonly partition: PartitionHandle;
    /** Bit `p & 31` of word `p >> 5` is set if position p is kept. Absent: all are. */
    readonly keep?: Int32Array;
  }[];
  /** Made with `oneArena` by the caller, who frees it if the task fails. The new main owns it otherwise. */
  readonly region: RegionHandle;
}

/** Fails with 54000 if the distinct values of one column come to about 2 GiB. */
export function mergePartitions({ layout, sources, region: regionHandle }: MergeInput): MainHandle {
  const region = Region.open(regionHandle);
  const parts: { partition: Partition; rows: KeptRows }[] = [];
  let rowCount = 0;
  for (const { partition, keep } of sources) {
    const rows = new KeptRows(partition.rowCount, keep, rowCount);
    if (rows.count > 0) parts.push({ partition: openPartition(partition), rows });
    rowCount += rows.count;
  }

  // Rows that keep their positions keep their pages.
  const unmovedMain = parts[0]?.partition.kind === 'main' && parts[0].rows.keepsAll ? parts[0].partition : undefined;
  const indices: Stored<IndexDescription>[] = [];
  const columns = layout.columns.map(({ type, fill }, slot) =>
    region.withScratch((scratch) => {
      const own = layout.indices.filter(({ kind, columns }) => kind !== 'composite_group_key' && columns[0] === slot);
      const groupKeys = own.filter(({ kind }) => kind === 'group_key');
      const oldPages = own.map(({ id }) => unmovedMain?.pagedIndex(id));
      const indexed = groupKeys.length > 0;
      const columnSources = parts.map(({ partition, rows }) => ({
        column: partition.column(slot),
        rows,
        postings: indexed ? postingsOf(partition, slot, groupKeys, scratch) : undefined,
      }));
      const target = { region, scratch, rowCount, fill, indexed, tracksIds: oldPages.some(Boolean) };
      const { column, postings, newIds } = mergeColumn(type, columnSources, target);
      own.forEach((index, place) => {
        const pages = oldPages[place] && newIds && { index: oldPages[place], newIds };
        indices.push(storeIndex(region, scratch, index, [new MainColumn(column, rowCount)], { postings, pages }));
      });
      return column;
    }),
  );
  for (const index of layout.indices.filter(({ kind }) => kind === 'composite_group_key')) {
    const keyColumns = index.columns.map((slot) => new MainColumn(columns[slot], rowCount));
    indices.push(region.withScratch((scratch) => storeIndex(region, scratch, index, keyColumns)));
  }
  return mainHandle(region, rowCount, columns, indices);
}

export const mergeTask = task(import.meta.url, mergePartitions);

/** A source's rows grouped by the values of one column, if it has an index or a tree that knows them. */
function postingsOf(
  partition: Partition,
  slot: number,
  groupKeys: readonly IndexLayout[],
  scratch: Region,
): Postings | undefined {
  if (partition.kind === 'main') {
    const indices = groupKeys.map(({ id }) => partition.index(id));
    return indices.find((index) => index instanceof GroupKeyIndex)?.unpack(scratch);
  }
  const column = partition.column(slot);
  const tree = partition.handle.trees.find((candidate) => candidate.slot === slot)?.tree;
  return column && tree && treePostings(scratch, tree, column);
}

/** The index lies in the main's region, so one that is never attached needs no freeing. */
export function buildIndex(input: { main: MainHandle; layout: TableLayout; index: IndexLayout }): BuiltIndex {
  const { layout, index } = input;
  const main = openPartition(input.main);
  const region = Region.open(input.main.region);
  let standIns: Record<number, Stored<ColumnDescription>> | undefined;
  const columns = index.columns.map((slot) => {
    const column = main.column(slot);
    if (column) return column;
    const standIn = storeFill(region, layout.columns[slot], main.rowCount);
    standIns = { ...standIns, [slot]: standIn };
    return new MainColumn(standIn, main.rowCount);
  });
  return builtIndex({ ...region.withScratch((scratch) => storeIndex(region, scratch, index, columns)), standIns });
}

export const buildIndexTask = task(import.meta.url, buildIndex);

function storeFill(region: Region, { type, fill }: ColumnLayout, rowCount: number): Stored<ColumnDescription> {
  const sources = rowCount > 0 ? [{ column: undefined, rows: new KeptRows(rowCount, undefined, 0) }] : [];
  return region.withScratch(
    (scratch) => mergeColumn(type, sources, { region, scratch, rowCount, fill, indexed: true }).column,
  );
}

/** Calls `visit` with the positions of each whole key that several rows share, until it returns true. NULLs differ. */
export function forEachRepeatedKey(main: MainHandle, indexId: number, visit: (positions: number[]) => boolean): void {
  openPartition(main).index(indexId)!.forEachRepeatedKey(visit);
}
