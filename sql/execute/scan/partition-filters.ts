/** Decides how each condition of a scan is tested on one partition, and changes its mind as it sees the rows. */
import { BLOCK_ROWS, type CellRange } from '../../../storage/cell.js';
import { BlockFilter } from '../../../storage/kernels/block-filter.js';
import type { VersionedPartition } from '../../../txn/table.js';
import type { Predicate } from '../expressions/compiler.js';
import { compileAnd } from '../expressions/predicates.js';
import { HEAP } from '../vectors/allocator.js';
import type { Batch } from '../vectors/batch.js';
import { IDENTITY, pool } from '../vectors/pool.js';
import { cellRange, type CellSet } from './cell-set.js';
import { IdFilter } from './id-filter.js';
import { KeyIdFilter } from './key-id-filter.js';
import type { ScanSetup, Test } from './scan-setup.js';
import { fillSieve, newSieve, type Sieve } from './sieve.js';
import { MainReader } from './table-columns.js';

/** A list of values becomes a table of value-ids if that is no larger. */
const MOST_MEMBERS = 1 << 18;
/** Fewer rows of an index are decoded and compared sooner than a dictionary is searched. */
const MATCHES_FOR_IDS = 16;
const FEW_KEYS_SHARE = 0.1;
/** The blocks after which a scan can tell how many rows will reach a condition. */
const TRIAL_BLOCKS = 4;

interface Residual {
  readonly test: Test;
  rowsTested: number;
  maySieve: boolean;
}

export class PartitionFilters {
  private readonly partition: VersionedPartition;
  private readonly blocks: number;
  private readonly idFilters: IdFilter[] = [];
  private readonly keyFilters: KeyIdFilter[] = [];
  /** The join filters and conditions that need vectors. */
  private readonly keyPredicates: Predicate[] = [];
  private residuals: Residual[];
  private predicate: Predicate | undefined;
  private blocksRead = 0;

  constructor(
    private readonly setup: ScanSetup,
    private readonly index: number,
    /** How many rows an index has given, if they come from one. */
    matches: number | undefined,
  ) {
    const readsBlocks = matches === undefined;
    this.partition = setup.table.partitions[index];
    this.blocks = Math.ceil(this.partition.rowCount / BLOCK_ROWS);
    const suitsIds = ({ cells }: Test): boolean =>
      readsBlocks || (matches >= MATCHES_FOR_IDS && cells?.ranges.length === 1 && !cells.hasNull);
    const open = setup.tests.filter((test) => !suitsIds(test) || !this.filterOnIds(test));
    this.residuals = open.map((test) => ({ test, rowsTested: 0, maySieve: readsBlocks && this.canSieve(test) }));
    for (const { column, filter, predicate } of setup.keyTests) {
      const reader = readsBlocks ? this.mainReader(column) : undefined;
      const { range } = filter;
      const onIds = reader && range && new KeyIdFilter(reader.column, range, filter.count);
      if (onIds) this.keyFilters.push(onIds);
      if (onIds && !range.bits) {
        this.idFilterOf(reader).restrict(
          ...reader.column.dictionary.idRange(cellRange(range.min, true, range.max, true)),
        );
      }
      if (!onIds?.filtersRows) this.keyPredicates.push(predicate);
    }
    this.reorder();
  }

  /** Drops the rows whose value in a column is outside a range. Only a shortcut: it may keep them. */
  narrow(column: number, range: CellRange, keepsNull: boolean): void {
    const reader = this.mainReader(column);
    if (!reader) return;
    const { dictionary, nullCount } = reader.column;
    const [from, to] = dictionary.idRange(range);
    this.idFilterOf(reader).restrict(from, keepsNull && nullCount > 0 ? dictionary.size + 1 : to);
  }

  /** Puts the filters that leave the fewest rows first. */
  reorder(): void {
    this.idFilters.sort((a, b) => a.share - b.share);
    this.keyFilters.sort((a, b) => a.share - b.share);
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

  /** Whether testing the dictionary's entries could be less work than testing rows. */
  canSieve(test: Test): boolean {
    const reader = this.mainReader(test.column);
    return !!reader && (reader.codes > 0 || reader.column.dictionary.size <= this.partition.rowCount / 8);
  }

  newSieve(test: Test): Sieve {
    return newSieve(this.mainReader(test.column)!, this.setup.execution.scratch.shared);
  }

  /** May move a condition from `refine` to `select`, so no rows may be between the two. */
  considerSieves(): void {
    for (const residual of this.residuals) {
      const { test, rowsTested, maySieve } = residual;
      if (!maySieve) continue;
      const reader = this.mainReader(test.column)!;
      const entries = reader.column.dictionary.size;
      const expected = this.blocksRead < TRIAL_BLOCKS ? rowsTested : (rowsTested * this.blocks) / this.blocksRead;
      // Entries are read in order and undecoded, which is several times faster than a row's.
      if (expected < entries * (test.like || test.prefix !== undefined ? 0.1 : 0.4) || this.blocks < TRIAL_BLOCKS)
        continue;
      residual.maySieve = false;
      const sieve = this.setup.sieves?.[this.index].tests[this.setup.tests.indexOf(test)] ?? newSieve(reader, HEAP);
      if (!fillSieve(sieve, reader, test, () => this.setup.execution.checkpoint())) continue;
      this.idFilterOf(reader).restrictTo(sieve.members);
      this.reorder();
      this.residuals = this.residuals.filter((other) => other !== residual);
      this.predicate = undefined;
    }
  }

  excludes(block: number): boolean {
    for (const filter of this.idFilters) if (filter.isEmpty || filter.excludes(block)) return true;
    for (const filter of this.keyFilters) if (filter.excludes(block)) return true;
    return false;
  }

  /** Finds the visible rows of a block that pass the filters on value-ids, and returns how many. They are in `out`, unless all are. */
  select(block: number, total: number, out: Int32Array): number {
    this.blocksRead++;
    const { idFilters, keyFilters } = this;
    const filter = BlockFilter.for(idFilters.length > 0 ? idFilters[0].column : undefined);
    filter.reset(total);
    for (const ids of idFilters) if (!ids.apply(filter, block)) return 0;
    const { partition } = this;
    const { snapshot } = this.setup.execution.settings;
    // Reading a row's version is a cache miss or two, so a join filter that leaves few rows goes first.
    const hidesLast =
      keyFilters.length > 0 &&
      keyFilters[0].isUseful &&
      keyFilters[0].share < FEW_KEYS_SHARE &&
      partition.hasVersions(block);
    if (!hidesLast) partition.hideInvisible(block, snapshot, filter.bitmap);
    let count = total === BLOCK_ROWS && isFull(filter.bitmap) ? total : filter.rows(out);
    for (const keys of keyFilters) {
      if (count > 0 && keys.isUseful) count = keys.apply(block, count === total ? IDENTITY : out, count, out);
    }
    return hidesLast ? this.keepVisible(block, count === total ? IDENTITY : out, count, out) : count;
  }

  private keepVisible(block: number, rows: Int32Array, total: number, out: Int32Array): number {
    const { snapshot } = this.setup.execution.settings;
    let count = 0;
    for (let index = 0; index < total; index++) {
      if (this.partition.isVisible(block * BLOCK_ROWS + rows[index], snapshot)) out[count++] = rows[index];
    }
    return count;
  }

  /** As `select`, for the rows of an index. */
  selectMatches(positions: Int32Array, total: number): number {
    return this.idFilters.reduce((count, filter) => filter.keep(positions, count), total);
  }

  /** Applies the conditions that are left. */
  refine(batch: Batch): Batch {
    if (this.keyPredicates.length + this.residuals.length === 0) return batch;
    this.predicate ??= compileAnd([
      ...this.keyPredicates,
      ...this.residuals.map(
        (residual): Predicate =>
          (rows, out) => ((residual.rowsTested += rows.count), residual.test.predicate(rows, out)),
      ),
    ]);
    const passed = pool.int32s();
    return batch.keep(passed, this.predicate(batch, passed));
  }
}

function isFull(bitmap: Int32Array): boolean {
  let word = 0;
  while (word < bitmap.length && bitmap[word] === -1) word++;
  return word === bitmap.length;
}
