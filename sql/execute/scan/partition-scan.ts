/**
 * Scans one partition, block by block. Each step sees only what the one before left:
 *
 *   block min/max ─▶ SIMD on value-ids ─▶ visibility ─▶ join filters ─▶ other conditions, on vectors
 *
 * or takes its rows from an index and tests them one by one. A delta has no value-ids, so all its conditions
 * run on vectors.
 */
import { BLOCK_ROWS, BLOCK_SHIFT } from '../../../storage/cell.js';
import type { VersionedPartition } from '../../../txn/table.js';
import { Batch, type ColumnSource, type Consumer } from '../vectors/batch.js';
import { BATCH_ROWS, IDENTITY, pick, pool } from '../vectors/pool.js';
import { numberVector, type Vector } from '../vectors/vector.js';
import type { IndexedBlocks, IndexMatches } from './index-access.js';
import { PartitionFilters } from './partition-filters.js';
import type { ScanSetup } from './scan-setup.js';
import { SPARSE_ROWS, SparseRows } from './sparse-rows.js';
import { ANY_BLOCK } from './table-columns.js';

/** Large enough to outweigh taking it, small enough that workers finish together. */
const MORSEL_BLOCKS = 16;
/** In the blocks that a Paged index has chosen, kernels drop most rows at little cost, so only one in so many is work. */
const PAGED_ROWS_PER_MATCH = 16;

export class PartitionScan {
  /** All threads agree on them: they are batches of the matches that all have been given, or else runs of blocks. */
  readonly morsels: number;
  private readonly hasAgreedMatches: boolean;
  private readonly blocks: number;
  /** Set if an index has found the rows. */
  readonly matches: IndexMatches | undefined;
  private readonly paged: readonly IndexedBlocks[];
  private readonly partition: VersionedPartition;
  readonly filters: PartitionFilters;

  constructor(
    private readonly setup: ScanSetup,
    private readonly index: number,
    /** The rows to read, in place of the visible ones. */
    positions?: Int32Array,
  ) {
    const partition = (this.partition = setup.table.partitions[index]);
    this.blocks = Math.ceil(partition.rowCount / BLOCK_ROWS);
    const given = positions ? { indices: [], positions } : setup.sieves?.[index].matches;
    this.matches = setup.pinned
      ? { indices: [], positions: positionOf(partition, setup.pinned.rowId) }
      : (given ?? setup.indexAccess.matches(index));
    this.hasAgreedMatches = !!(setup.sieves ? given : this.matches);
    this.morsels = this.hasAgreedMatches
      ? Math.max(1, Math.ceil(this.matches!.positions.length / BATCH_ROWS))
      : Math.ceil(this.blocks / MORSEL_BLOCKS);
    this.paged = this.matches ? [] : setup.indexAccess.blocks(index);
    this.filters = new PartitionFilters(setup, index, this.matches?.positions.length);
  }

  private excludes(block: number): boolean {
    for (const { blocks } of this.paged) if (blocks[block] === 0) return true;
    return this.filters.excludes(block);
  }

  /** How many rows it will have to look at, counted no further than `enough`. */
  work(enough: number): number {
    if (this.matches) return this.matches.positions.length;
    const weight = this.paged.length > 0 ? 1 / PAGED_ROWS_PER_MATCH : 1;
    let rows = 0;
    for (let block = 0; block < this.blocks && rows < enough; block++)
      if (!this.excludes(block)) rows += weight * this.rowsIn(block);
    return rows;
  }

  private rowsIn(block: number): number {
    return Math.min(BLOCK_ROWS, this.partition.rowCount - (block << BLOCK_SHIFT));
  }

  private source(block: number): ColumnSource {
    const { columns } = this.setup;
    return {
      gather: (column, rows, count) =>
        column < columns.length
          ? columns[column].readers[this.index].read(block, rows, count)
          : this.rowIds(block, rows, count),
    };
  }

  private rowIds(block: number, rows: Int32Array, count: number): Vector {
    const [values, first] = [pool.float64s(), Math.max(block, 0) << BLOCK_SHIFT];
    for (let index = 0; index < count; index++) values[index] = this.partition.rowIdAt(first + rows[index]);
    return numberVector('integer', values, undefined, 0, Number.MAX_SAFE_INTEGER);
  }

  read(morsel: number, push: Consumer): void {
    const { counters } = this.setup;
    const counted: Consumer = (batch) => {
      if (batch.count === 0) return;
      if (counters) counters[this.partition.data.kind === 'main' ? 'mainRows' : 'deltaRows'] += batch.count;
      push(batch);
    };
    const [from, to] = [morsel * MORSEL_BLOCKS, Math.min((morsel + 1) * MORSEL_BLOCKS, this.blocks)];
    if (!this.matches) return this.readBlocks(from, to, counted);
    const { positions } = this.matches;
    if (this.hasAgreedMatches)
      this.readMatches(morsel * BATCH_ROWS, Math.min((morsel + 1) * BATCH_ROWS, positions.length), counted);
    else
      this.readMatches(countBelow(positions, from << BLOCK_SHIFT), countBelow(positions, to << BLOCK_SHIFT), counted);
  }

  private readMatches(first: number, end: number, push: Consumer): void {
    const { indices, positions } = this.matches!;
    const mark = pool.mark();
    for (const index of indices) this.setup.noteIndexUse(index, end - first);
    for (let start = first; start < end; start += BATCH_ROWS) {
      const total = Math.min(BATCH_ROWS, end - start);
      const rows = pick(positions.subarray(start), IDENTITY, total);
      const count = this.filters.selectMatches(rows, total);
      if (count > 0) push(this.filters.refine(Batch.of(count, this.source(ANY_BLOCK), rows)));
      pool.release(mark);
    }
  }

  private readBlocks(from: number, to: number, push: Consumer): void {
    const { execution, counters } = this.setup;
    for (const { index, blocks } of this.paged) {
      let rows = 0;
      for (let block = blocks.indexOf(1, from); block >= 0 && block < to; block = blocks.indexOf(1, block + 1))
        rows += this.rowsIn(block);
      this.setup.noteIndexUse(index, rows);
      if (rows > 0) continue;
      if (counters) counters.blocksSkipped += to - from;
      return;
    }
    const { filters } = this;
    const anywhere = this.source(ANY_BLOCK);
    // Few rows are gathered over blocks both before and after the conditions on vectors. Each step keeps their order.
    const refined = new SparseRows((positions, count) => push(Batch.of(count, anywhere, positions)));
    const refine = (first: number, whole: Batch): void => {
      const batch = filters.refine(whole);
      if (batch.count < SPARSE_ROWS) return refined.add(first, batch.parts[0].rows, batch.count);
      refined.flush();
      push(batch);
    };
    const selected = new SparseRows((positions, count) => refine(0, Batch.of(count, anywhere, positions)));
    const rows = pool.int32s();
    const mark = pool.mark();
    filters.reorder();
    for (let block = from; block < to; block++) {
      const isExcluded = this.excludes(block);
      if (counters) counters[isExcluded ? 'blocksSkipped' : 'blocksRead']++;
      if (isExcluded) continue;
      execution.checkpoint();
      if (selected.isEmpty) filters.considerSieves();
      const total = this.rowsIn(block);
      const count = filters.select(block, total, rows);
      if (count < SPARSE_ROWS) selected.add(block << BLOCK_SHIFT, count === total ? IDENTITY : rows, count);
      else {
        selected.flush();
        refine(block << BLOCK_SHIFT, Batch.of(count, this.source(block), count === total ? IDENTITY : rows));
      }
      pool.release(mark);
    }
    selected.flush();
    refined.flush();
  }
}

function countBelow(sorted: Int32Array, limit: number): number {
  return firstAtLeast(sorted.length, (index) => sorted[index], limit);
}

function positionOf(partition: VersionedPartition, rowId: number): Int32Array {
  const position = firstAtLeast(partition.rowCount, (index) => partition.rowIdAt(index), rowId);
  return Int32Array.from(position < partition.rowCount && partition.rowIdAt(position) === rowId ? [position] : []);
}

function firstAtLeast(length: number, valueAt: (index: number) => number, limit: number): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (valueAt(middle) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
