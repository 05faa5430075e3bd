/**
 * Scans one partition, block by block. Each step sees only what the one before left:
 *
 *   block min/max ─▶ SIMD on value-ids ─▶ visibility ─▶ join filters ─▶ other conditions, on vectors
 *
 * or takes its rows from an index and goes straight to the last step. A delta has no value-ids, so all its conditions
 * run on vectors.
 */
import { BLOCK_ROWS, BLOCK_SHIFT } from '../../../storage/cell.js';
import { BlockFilter } from '../../../storage/kernels/block-filter.js';
import type { VersionedPartition } from '../../../txn/table.js';
import { compileAnd } from '../expressions/predicates.js';
import type { Predicate } from '../expressions/compiler.js';
import { hasKeyBetween } from '../join/key-filter.js';
import { HEAP } from '../vectors/allocator.js';
import { Batch, type ColumnSource, type Consumer } from '../vectors/batch.js';
import { BATCH_ROWS, IDENTITY, pick, pool } from '../vectors/pool.js';
import { numberVector, type Vector } from '../vectors/vector.js';
import { cellRange, type CellSet } from './cell-set.js';
import { IdFilter } from './id-filter.js';
import type { IndexedBlocks, IndexMatches } from './index-access.js';
import type { ScanSetup, Test } from './scan-setup.js';
import { fillSieve, newSieve, type Sieve } from './sieve.js';
import { ANY_BLOCK, MainReader } from './table-columns.js';

/** Large enough to outweigh taking it, small enough that workers finish together. */
const MORSEL_BLOCKS = 16;
/** In the blocks that a Paged index has chosen, kernels drop most rows at little cost, so only one in so many is work. */
const PAGED_ROWS_PER_MATCH = 16;
/** Blocks with fewer rows left are gathered into one batch. */
const SPARSE_ROWS = BATCH_ROWS / 8;
/** A list of values becomes a table of value-ids if that is no larger. */
const MOST_MEMBERS = 1 << 18;
/** The blocks after which a scan can tell how many rows will reach a condition. */
const TRIAL_BLOCKS = 4;

interface Residual {
  readonly test: Test;
  rowsTested: number;
  maySieve: boolean;
}

export class PartitionScan {
  /** All threads agree on them: they are batches of the matches that all have been given, or else runs of blocks. */
  readonly morsels: number;
  private readonly hasAgreedMatches: boolean;
  private readonly blocks: number;
  /** Set if an index has found the rows. */
  readonly matches: IndexMatches | undefined;
  private readonly paged: readonly IndexedBlocks[];
  private readonly partition: VersionedPartition;
  private idFilters: IdFilter[] = [];
  private residuals: Residual[];
  private predicate: Predicate | undefined;
  private readonly blockTests: ((block: number) => boolean)[] = [];
  private blocksRead = 0;

  constructor(
    private readonly setup: ScanSetup,
    private readonly index: number,
  ) {
    const partition = (this.partition = setup.table.partitions[index]);
    this.blocks = Math.ceil(partition.rowCount / BLOCK_ROWS);
    const given = setup.sieves?.[index].matches;
    this.matches = setup.pinned
      ? { indices: [], positions: positionOf(partition, setup.pinned.rowId) }
      : (given ?? setup.indexAccess.matches(index));
    this.hasAgreedMatches = !!(setup.sieves ? given : this.matches);
    this.morsels = this.hasAgreedMatches
      ? Math.max(1, Math.ceil(this.matches!.positions.length / BATCH_ROWS))
      : Math.ceil(this.blocks / MORSEL_BLOCKS);
    this.paged = this.matches ? [] : setup.indexAccess.blocks(index);
    const open = this.matches ? setup.tests : setup.tests.filter((test) => !this.filterOnIds(test));
    this.residuals = open.map((test) => ({ test, rowsTested: 0, maySieve: !this.matches && this.canSieve(test) }));
    if (!this.matches) this.filterOnJoinKeys();
    this.idFilters.sort((a, b) => a.share - b.share);
  }

  private mainReader(column: number | undefined): MainReader | undefined {
    const reader = column === undefined ? undefined : this.setup.columns[column].readers[this.index];
    return reader instanceof MainReader ? reader : undefined;
  }

  private idFilterOf({ column }: MainReader): IdFilter {
    return (
      this.idFilters.find((filter) => filter.column === column) ??
      this.idFilters[this.idFilters.push(new IdFilter(column)) - 1]
    );
  }

  /** Returns whether that settles the condition. */
  private filterOnIds({ column, cells }: { column?: number; cells?: CellSet }): boolean {
    const reader = this.mainReader(column);
    if (!reader || !cells) return false;
    const { dictionary } = reader.column;
    const ranges = cells.ranges.map((range) => dictionary.idRange(range)).filter(([from, to]) => from < to);
    if (cells.hasNull) ranges.push([dictionary.size, dictionary.size + 1]);
    const filter = this.idFilterOf(reader);
    filter.restrict(
      ranges.reduce((least, [from]) => Math.min(least, from), dictionary.size + 1),
      ranges.reduce((most, [, to]) => Math.max(most, to), 0),
    );
    if (ranges.length <= 1) return cells.exact;
    if (dictionary.size > MOST_MEMBERS) return false;
    const members = new Uint8Array(dictionary.size + 1);
    for (const [from, to] of ranges) members.fill(1, from, to);
    filter.restrictTo(members);
    return cells.exact;
  }

  private filterOnJoinKeys(): void {
    for (const { column, filter } of this.setup.keyTests) {
      const reader = this.mainReader(column);
      if (!reader || !filter.range) continue;
      const { range } = filter;
      const { dictionary, blockMin, blockMax } = reader.column;
      if (!range.bits)
        this.idFilterOf(reader).restrict(...dictionary.idRange(cellRange(range.min, true, range.max, true)));
      const valueOf = (id: number): number => Number(dictionary.cellAt(Math.min(id, dictionary.size - 1)));
      this.blockTests.push(
        (block) => dictionary.size > 0 && hasKeyBetween(range, valueOf(blockMin[block]), valueOf(blockMax[block])),
      );
    }
  }

  /** Whether testing the dictionary's entries could be less work than testing rows. */
  canSieve(test: Test): boolean {
    const reader = this.mainReader(test.column);
    return !!reader && (!!test.like || reader.column.dictionary.size <= this.partition.rowCount / 8);
  }

  newSieve(test: Test): Sieve {
    return newSieve(this.mainReader(test.column)!, this.setup.execution.scratch.shared);
  }

  private considerSieves(): void {
    for (const residual of this.residuals) {
      const { test, rowsTested, maySieve } = residual;
      const reader = this.mainReader(test.column);
      if (!maySieve || !reader) continue;
      const entries = reader.column.dictionary.size;
      const expected = this.blocksRead < TRIAL_BLOCKS ? rowsTested : (rowsTested * this.blocks) / this.blocksRead;
      // Entries are read in order and undecoded, which is several times faster than a row's.
      if (expected < entries * (test.like ? 0.2 : 1) || this.blocks < TRIAL_BLOCKS) continue;
      residual.maySieve = false;
      const sieve = this.setup.sieves?.[this.index].tests[this.setup.tests.indexOf(test)] ?? newSieve(reader, HEAP);
      if (!fillSieve(sieve, reader, test, () => this.setup.execution.checkpoint())) continue;
      this.idFilterOf(reader).restrictTo(sieve.members);
      this.idFilters.sort((a, b) => a.share - b.share);
      this.residuals = this.residuals.filter((other) => other !== residual);
      this.predicate = undefined;
    }
  }

  private excludes(block: number): boolean {
    for (const { blocks } of this.paged) if (blocks[block] === 0) return true;
    for (const filter of this.idFilters) if (filter.isEmpty || filter.excludes(block)) return true;
    for (const test of this.blockTests) if (!test(block)) return true;
    return false;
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

  /** Applies the conditions that are left. */
  private refine(batch: Batch): Batch {
    const { keyTests } = this.setup;
    if (keyTests.length + this.residuals.length === 0 || batch.count === 0) return batch;
    this.predicate ??= compileAnd([
      ...keyTests.map((test) => test.predicate),
      ...this.residuals.map(
        (residual): Predicate =>
          (rows, out) => ((residual.rowsTested += rows.count), residual.test.predicate(rows, out)),
      ),
    ]);
    const passed = pool.int32s();
    return batch.keep(passed, this.predicate(batch, passed));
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
      const count = Math.min(BATCH_ROWS, end - start);
      push(this.refine(Batch.of(count, this.source(ANY_BLOCK), pick(positions.subarray(start), IDENTITY, count))));
      pool.release(mark);
    }
  }

  private readBlocks(from: number, to: number, push: Consumer): void {
    const { execution, counters } = this.setup;
    for (const { index, blocks } of this.paged) {
      let rows = 0;
      for (let block = from; block < to; block++) rows += blocks[block] * this.rowsIn(block);
      this.setup.noteIndexUse(index, rows);
    }
    const sparse = pool.int32s();
    let sparseCount = 0;
    const flush = (): void => {
      push(Batch.of(sparseCount, this.source(ANY_BLOCK), sparse));
      sparseCount = 0;
    };
    const mark = pool.mark();
    for (let block = from; block < to; block++) {
      pool.release(mark);
      const isExcluded = this.excludes(block);
      if (counters) counters[isExcluded ? 'blocksSkipped' : 'blocksRead']++;
      if (isExcluded) continue;
      execution.checkpoint();
      this.considerSieves();
      this.blocksRead++;
      const batch = this.refine(this.select(block));
      if (sparseCount > 0 && (batch.count >= SPARSE_ROWS || sparseCount + batch.count > BATCH_ROWS)) flush();
      if (batch.count >= SPARSE_ROWS) push(batch);
      else {
        const [{ rows }, first] = [batch.parts[0], block << BLOCK_SHIFT];
        for (let index = 0; index < batch.count; index++) sparse[sparseCount++] = first + rows[index];
      }
    }
    flush();
  }

  /** The visible rows of a block that pass the filters on value-ids. */
  private select(block: number): Batch {
    const filter = BlockFilter.for(this.idFilters[0]?.column);
    const total = this.rowsIn(block);
    filter.reset(total);
    const rows = pool.int32s();
    let count = 0;
    if (this.idFilters.every((ids) => ids.apply(filter, block))) {
      this.partition.hideInvisible(block, this.setup.execution.settings.snapshot, filter.bitmap);
      count = filter.rows(rows);
    }
    return Batch.of(count, this.source(block), count === total ? IDENTITY : rows);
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
