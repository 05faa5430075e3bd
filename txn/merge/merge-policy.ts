/**
 * Chooses which neighbours to merge. A main is rewritten only when that at least nearly doubles it, or when a quarter
 * of it is dead, so a row is copied a few times in its life and a table has few mains below the full size:
 *
 *   [ 2M ] [ 2M ] [ 512k ] [ 128k ] [ 64k ] + delta 64k    →    [ 2M ] [ 2M ] [ 512k ] [ 256k ]
 */
import { needsConversion } from '../paging.js';
import type { Table } from '../table.js';
import type { Tuning } from '../tuning.js';
import type { TablePartition } from '../versions/table-partition.js';

export type MergeReason = 'delta size' | 'dead versions' | 'small mains' | 'requested' | 'conversion';

export interface MergePlan {
  readonly sources: readonly TablePartition[];
  readonly reason: MergeReason;
}

const LARGEST_SHARE = 0.6;
/** A main with this share of the most rows is full: doubling it once more would gain little. */
const FULL_SHARE = 0.4;
const DEAD_SHARE = 1 / 4;
const DEAD_SHARE_ON_REQUEST = 1 / 32;

/** The most urgent merge, if any is worth its cost. */
export function planMerge(table: Table, tuning: Tuning): MergePlan | undefined {
  const deltas = planDeltaMerge(table, tuning, Infinity);
  if (deltas !== undefined) return deltas;
  const { partitions } = table;
  for (const partition of partitions) {
    const { deadRows } = partition.versions;
    const worthwhile = deadRows >= Math.max(partition.rowCount * DEAD_SHARE, tuning.deltaRows / 64);
    if (isMergeable(table, partition) && (worthwhile || deadRows === partition.rowCount)) {
      return { sources: [partition], reason: 'dead versions' };
    }
  }
  for (let start = 0; start < partitions.length; start++) {
    const sources = longestRun(table, start, tuning, (each) => !isFull(each, tuning));
    while (sources.length > 1 && !isBalanced(sources, tuning)) sources.pop();
    if (sources.length > 1) return { sources, reason: 'small mains' };
  }
  return undefined;
}

/** The first frozen deltas that begin below a row id, with the small mains before them. */
export function planDeltaMerge(table: Table, tuning: Tuning, below: number): MergePlan | undefined {
  const { partitions } = table;
  let start = partitions.findIndex((each) => each.data.kind === 'delta' && !table.isOpen(each));
  if (start < 0 || partitions[start].firstRowId >= below) return undefined;
  let sources = longestRun(table, start, tuning, (partition) => partition.data.kind === 'delta');
  const reason =
    sources.reduce((sum, each) => sum + each.versions.deadRows - liveRows(each), 0) > 0
      ? 'dead versions'
      : 'delta size';
  while (--start >= 0 && isMergeable(table, partitions[start])) {
    const wider = [partitions[start], ...sources];
    const tooLarge = liveRows(partitions[start]) > tuning.deltaRows / 2 && !isBalanced(wider, tuning);
    if (tooLarge || !fits(wider, tuning)) break;
    sources = wider;
  }
  return { sources, reason };
}

/** For VACUUM: the next run within a range of row ids that is not yet one clean main. Full mains mostly stay. */
export function planRequestedMerge(table: Table, tuning: Tuning, from: number, below: number): MergePlan | undefined {
  const isWanted = (partition: TablePartition): boolean =>
    partition.firstRowId >= from &&
    partition.firstRowId < below &&
    (partition.data.kind === 'delta' ||
      !isFull(partition, tuning) ||
      partition.versions.deadRows >= partition.rowCount * DEAD_SHARE_ON_REQUEST);
  for (let start = 0; start < table.partitions.length; start++) {
    const sources = longestRun(table, start, tuning, isWanted);
    if (sources.length > 1 || sources.some((each) => each.data.kind === 'delta' || each.versions.deadRows > 0)) {
      return { sources, reason: 'requested' };
    }
  }
  return undefined;
}

/** The first main that is not yet resident or page-loadable as its table's settings ask. */
export function planConversion(table: Table): MergePlan | undefined {
  const main = table.partitions.find((each) => isMergeable(table, each) && needsConversion(table, each));
  return main && { sources: [main], reason: 'conversion' };
}

/** A delta that is mostly dead is merged before it is full. */
export function isWorthFreezing(delta: TablePartition, tuning: Tuning): boolean {
  return delta.versions.deadRows >= Math.max(delta.rowCount / 2, tuning.deltaRows / 8);
}

function longestRun(
  table: Table,
  start: number,
  tuning: Tuning,
  isWanted: (partition: TablePartition) => boolean,
): TablePartition[] {
  const run: TablePartition[] = [];
  for (let index = start; index < table.partitions.length; index++) {
    const partition = table.partitions[index];
    if (!isMergeable(table, partition) || !isWanted(partition)) break;
    if (run.length > 0 && !fits([...run, partition], tuning)) break;
    run.push(partition);
  }
  return run;
}

/** A bulk main keeps its one stamp for all rows, and its place in the log, until everyone sees it. */
function isMergeable(table: Table, partition: TablePartition): boolean {
  return !table.isOpen(partition) && partition.versions.base === 0;
}

function fits(sources: readonly TablePartition[], tuning: Tuning): boolean {
  const total = (size: (partition: TablePartition) => number): number =>
    sources.reduce((sum, each) => sum + size(each), 0);
  return (
    total(liveRows) <= tuning.mainRows &&
    total((each) => each.data.bytes) <= tuning.mainBytes &&
    // The coordinator copies the stamps of these rows at the switch, which must be short.
    total((each) => each.versions.unsettledRows) <= tuning.deltaRows * 4
  );
}

function isBalanced(sources: readonly TablePartition[], tuning: Tuning): boolean {
  const sizes = sources.map(liveRows);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  return total <= tuning.deltaRows / 2 || sizes.every((size) => size <= total * LARGEST_SHARE);
}

function isFull(partition: TablePartition, tuning: Tuning): boolean {
  return liveRows(partition) >= tuning.mainRows * FULL_SHARE || partition.data.bytes >= tuning.mainBytes * FULL_SHARE;
}

function liveRows(partition: TablePartition): number {
  return partition.rowCount - partition.versions.deadRows;
}
