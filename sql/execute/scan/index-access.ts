/**
 * Decides, for each partition and with the statement's actual values, whether an index beats a scan. There are three
 * ways to use one:
 *
 *   search   all rows with the keys that conditions or a join allow, if the index counts few enough
 *   walk     in key order, until enough rows have passed the conditions, for ORDER BY with LIMIT, min and max
 *   pages    a scan of only those blocks in which a Paged index has the keys
 *
 * Each gives at least the rows that matter, and the scan still tests them, so threads need not agree on the choice.
 * The coordinator hands the rows that it finds to the workers, which cannot read a delta's trees.
 */
import type { MainIndex, PartitionIndex } from '../../../index/partition.js';
import type { Snapshot } from '../../../txn/snapshot.js';
import type { VersionedPartition } from '../../../txn/table.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import type { TableScan } from '../../plan/physical.js';
import type { ColumnCodec } from '../../types/column-codec.js';
import { definitionOf } from '../../types/registry.js';
import { compileAnd } from '../expressions/predicates.js';
import { Batch } from '../vectors/batch.js';
import { BATCH_ROWS, pool } from '../vectors/pool.js';
import type { Vector } from '../vectors/vector.js';
import { narrowed, type CellSet } from './cell-set.js';
import { IndexSearch, type JoinKeys, type Restrictions } from './index-keys.js';
import { indexOrderOf, type IndexOrder } from './index-order.js';
import type { ScanSetup } from './scan-setup.js';
import { ANY_BLOCK } from './table-columns.js';

// Work is counted in steps: a key that is looked up, or a row that an index gives.
/** How many rows a scan gets through in the time of one step: with kernels alone, as numbers, and in any other form. */
const FILTERED_ROWS_PER_STEP = 200;
const NUMBER_ROWS_PER_STEP = 64;
const OTHER_ROWS_PER_STEP = 16;
const ALWAYS_WORTH_IT = 16;
const COUNTED_KEYS = 64;
/** The part of a step that a walk spends on a row that is not visible. */
const HIDDEN_ROW_STEPS = 1 / 8;
/** A search and a walk take turns, each time with this many times more steps, as neither knows the other's cost. */
const ESCALATION = 8;
/** A walk gets so many steps even if few rows seem to pass, as the rows of a value may be many more than its share. */
const TRIAL_STEPS = 128;
/** What would take the coordinator more is planned as a scan. That goes to workers, which then use the index. */
const COORDINATOR_STEPS = 1 << 14;

export interface IndexMatches {
  readonly indices: readonly IndexDefinition[];
  /** Of visible rows, ascending. */
  readonly positions: Int32Array;
}

export interface IndexedBlocks {
  readonly index: IndexDefinition;
  /** 1 for each block that must be read. */
  readonly blocks: Uint8Array;
}

export class IndexAccess implements Restrictions {
  private readonly searches: readonly IndexSearch[];
  /** Empty unless each order that is asked for has an index. */
  private readonly orders: readonly IndexOrder[];
  private readonly snapshot: Snapshot;
  private stepsLeft: number;

  constructor(
    private readonly scan: TableScan,
    private readonly setup: Pick<ScanSetup, 'execution' | 'table' | 'columns' | 'tests'>,
  ) {
    const { execution } = setup;
    const { indices } = scan.table;
    this.snapshot = execution.settings.snapshot;
    this.stepsLeft = execution.session ? COORDINATOR_STEPS : Infinity;
    this.searches = indices.length > 0 ? IndexSearch.all(indices, this, this.joinKeys()) : [];
    const orders = (scan.firstRows ?? []).map((first) => indexOrderOf(first, scan, this, execution));
    this.orders = orders.every((order) => order !== undefined) ? orders : [];
  }

  codecOf(slot: number): ColumnCodec {
    return this.setup.columns[this.columnOf(slot)].codec;
  }

  cellsOf(slot: number): CellSet | undefined {
    const column = this.columnOf(slot);
    let all: CellSet | undefined;
    for (const { column: own, cells } of this.setup.tests) {
      if (own === column && cells) all = all ? narrowed(this.codecOf(slot).physical, all, cells) : cells;
    }
    return all;
  }

  private columnOf(slot: number): number {
    return this.scan.columns.findIndex((column) => column.slot === slot);
  }

  private joinKeys(): JoinKeys[] {
    const joins = new Map<number, { count: number; columns: Map<number, Vector> }>();
    for (const { column: id, table, key } of this.scan.joinFilters) {
      const { rows } = this.setup.execution.result(table).table!;
      const join = joins.get(table) ?? joins.set(table, { count: rows.count, columns: new Map() }).get(table)!;
      join.columns.set(this.scan.columns.find((column) => column.id === id)!.slot, rows.columns[key]);
    }
    return [...joins.values()];
  }

  /** The rows of a partition that matter, if an index finds them more quickly than a scan. */
  matches(partition: number): IndexMatches | undefined {
    const { rowCount } = this.setup.table.partitions[partition];
    if (this.orders.length === 0) return this.search(partition, Infinity);
    const wanted = this.orders.reduce((sum, order) => sum + order.wanted * order.routes.length, 0);
    const most = 4 * ALWAYS_WORTH_IT + rowCount / NUMBER_ROWS_PER_STEP;
    for (let steps = 2 * wanted + ALWAYS_WORTH_IT; steps < ESCALATION * most && wanted <= most; steps *= ESCALATION) {
      const found = this.walkAll(partition, Math.min(steps, most)) ?? this.search(partition, steps);
      if (found) return found;
      if (steps >= TRIAL_STEPS && wanted > most * this.passingShare(partition)) break;
    }
    return this.search(partition, Infinity);
  }

  /** A guess from a main's dictionaries, at the share of the rows that a walk meets which pass the conditions. */
  private passingShare(partition: number): number {
    const { data } = this.setup.table.partitions[partition];
    let least = 1;
    for (const { column, cells } of this.setup.tests) {
      if (data.kind !== 'main' || column === undefined || !cells || cells.hasNull) continue;
      const { slot } = this.scan.columns[column];
      const dictionary = data.column(slot)?.dictionary;
      if (!dictionary || this.orders.some(({ index }) => index.slots.includes(slot))) continue;
      const ids = cells.ranges
        .map((range) => dictionary.idRange(range))
        .reduce((sum, [from, to]) => sum + to - from, 0);
      least = Math.min(least, ids / Math.max(1, dictionary.distinct));
    }
    return least;
  }

  /** What each Paged index knows about a main. */
  blocks(partition: number): IndexedBlocks[] {
    const { data, rowCount } = this.setup.table.partitions[partition];
    return this.searches.flatMap((search) => {
      const paged = data.kind === 'main' && data.pagedIndex(search.index.oid);
      if (!paged || search.mostKeys > Math.min(this.stepsLeft, worthOf(search, rowCount, true))) return [];
      this.stepsLeft -= search.mostKeys;
      const blocks = paged.blocksWith(search.keys);
      return blocks ? [{ index: search.index, blocks }] : [];
    });
  }

  /** By the search with the fewest matches. */
  private search(place: number, mostSteps: number): IndexMatches | undefined {
    const partition = this.setup.table.partitions[place];
    const { data, rowCount } = partition;
    let best: IndexMatches | undefined;
    let bestSteps = mostSteps;
    for (const search of this.searches) {
      const stored = data.index(search.index.oid);
      const budget = Math.min(bestSteps, this.stepsLeft, worthOf(search, rowCount, data.kind === 'main'));
      if (!stored || search.mostKeys > budget) continue;
      this.stepsLeft -= Math.min(COUNTED_KEYS, search.mostKeys);
      if (data.kind === 'main' && countMatches(data.index(search.index.oid)!, search) > budget) continue;
      const positions = this.collect(partition, stored, search, budget);
      if (!positions) continue;
      bestSteps = positions.length;
      best = { indices: [search.index], positions: ascending(positions) };
    }
    return best;
  }

  private collect(
    partition: VersionedPartition,
    stored: PartitionIndex,
    search: IndexSearch,
    budget: number,
  ): number[] | undefined {
    const positions: number[] = [];
    let visited = 0;
    let isUnique = false;
    const visit = (position: number): boolean => {
      const isVisible = position < partition.rowCount && partition.isVisible(position, this.snapshot);
      if (isVisible) positions.push(position);
      return ++visited > budget || (isVisible && isUnique);
    };
    for (const key of search.keys) {
      isUnique = search.isUnique(key);
      stored.find(key, visit);
      if (visited > budget) break;
    }
    this.stepsLeft -= Math.max(visited, search.keys.length);
    return visited > budget ? undefined : positions;
  }

  private walkAll(partition: number, mostSteps: number): IndexMatches | undefined {
    const budget = { steps: Math.min(mostSteps, this.stepsLeft) };
    const granted = budget.steps;
    const positions: number[] = [];
    const mark = pool.mark();
    try {
      for (const order of this.orders) {
        for (const route of order.routes) {
          const found = this.walk(partition, order, route, budget);
          if (!found) return undefined;
          for (const position of found) positions.push(position);
          pool.release(mark);
        }
      }
    } finally {
      pool.release(mark);
      this.stepsLeft -= granted - budget.steps;
    }
    return { indices: [...new Set(this.orders.map((order) => order.index))], positions: ascending(positions) };
  }

  /** Tests visible rows in batches that start as small as can be enough, and double. */
  private walk(
    place: number,
    order: IndexOrder,
    route: IndexOrder['routes'][number],
    budget: { steps: number },
  ): number[] | undefined {
    const partition = this.setup.table.partitions[place];
    const stored = partition.data.index(order.index.oid);
    if (!stored) return undefined;
    const found: number[] = [];
    const candidates = pool.int32s();
    let [count, batchRows, isDone] = [0, Math.min(BATCH_ROWS, order.wanted + (order.ties ? 1 : 0)), false];
    const flush = (): void => {
      const passed = this.keepPassing(place, candidates, count);
      for (let row = 0; row < passed && !isDone; row++) {
        isDone =
          found.length >= order.wanted && !this.isTie(partition, order, found[order.wanted - 1], candidates[row]);
        if (!isDone) found.push(candidates[row]);
      }
      isDone ||= found.length === order.wanted && !order.ties;
      count = 0;
      batchRows = Math.min(BATCH_ROWS, 2 * batchRows);
    };
    const visit = (position: number): boolean => {
      const isVisible = position < partition.rowCount && partition.isVisible(position, this.snapshot);
      budget.steps -= isVisible ? 1 : HIDDEN_ROW_STEPS;
      if (isVisible) candidates[count++] = position;
      if (count === batchRows) flush();
      return isDone || budget.steps < 0;
    };
    const isCutShort = route.some((key) => --budget.steps < 0 || stored.walk(key, order.descending, visit));
    if (count > 0) flush();
    return isCutShort && !isDone ? undefined : found;
  }

  /** Moves the rows that pass the scan's conditions to the front, and returns how many. */
  private keepPassing(partition: number, positions: Int32Array, count: number): number {
    const { tests, columns } = this.setup;
    if (tests.length === 0) return count;
    const mark = pool.mark();
    const gather = (column: number, rows: Int32Array, taken: number): Vector =>
      columns[column].readers[partition].read(ANY_BLOCK, rows, taken);
    const passed = pool.int32s();
    const left = compileAnd(tests.map((test) => test.predicate))(Batch.of(count, { gather }, positions), passed);
    for (let row = 0; row < left; row++) positions[row] = positions[passed[row]];
    pool.release(mark);
    return left;
  }

  private isTie(partition: VersionedPartition, { ties }: IndexOrder, first: number, second: number): boolean {
    return !!ties?.every(({ slot, type }) => {
      const column = this.setup.columns[this.columnOf(slot)];
      const [a, b] = [column.decode(partition.cellAt(slot, first)), column.decode(partition.cellAt(slot, second))];
      return a === null || b === null ? a === b : definitionOf(type).compare!(a, b) === 0;
    });
  }
}

/** The steps that cost as much as scanning a partition. Neither a delta nor the keys of a join have kernels. */
function worthOf({ join }: IndexSearch, rowCount: number, isMain: boolean): number {
  if (isMain && !join) return ALWAYS_WORTH_IT + rowCount / FILTERED_ROWS_PER_STEP;
  const isOneNumber = isMain && join?.columns.size === 1 && [...join.columns.values()][0].kind === 'number';
  return ALWAYS_WORTH_IT + rowCount / (isOneNumber ? NUMBER_ROWS_PER_STEP : OTHER_ROWS_PER_STEP);
}

/** Exact for a few keys. Counting each of many would cost as much as reading their rows, so some stand for all. */
function countMatches(stored: MainIndex, search: IndexSearch): number {
  const { keys } = search;
  const stride = Math.ceil(keys.length / COUNTED_KEYS);
  let count = 0;
  for (let at = 0; at < keys.length; at += stride) count += search.isUnique(keys[at]) ? 1 : stored.count(keys[at]);
  return count * stride;
}

/** Sorted, and each only once. */
function ascending(positions: readonly number[]): Int32Array {
  const sorted = new Int32Array(positions).sort();
  let count = 0;
  for (let at = 0; at < sorted.length; at++)
    if (at === 0 || sorted[at] !== sorted[count - 1]) sorted[count++] = sorted[at];
  return count < sorted.length ? sorted.subarray(0, count) : sorted;
}
