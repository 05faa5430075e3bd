/**
 * The aggregate cache: a repeated aggregate reads only the rows that have changed since it last ran.
 *
 * For each partition, a query keeps a summary: a set of rows, and the partial groups of exactly those rows. The cells at
 * a position never change, in a main or a delta, so a summary is true for ever and nothing has to invalidate it. Writers
 * do not know of the cache. A reader compares the set with what its own snapshot sees, and makes up the difference:
 *
 *   position   0 1 2 3 4 5
 *   summary    1 1 1 0 1          north 3 rows, 70   south 1 row, 5
 *   snapshot   1 0 1 0 1 1
 *                −       +        north 2 rows, 50   south 2 rows, 14      which is the new summary
 *
 * That one step covers inserts, updates, deletes, rollbacks, own writes and old snapshots. A merge makes a partition
 * that has no summary yet. Where groups cannot give up a row exactly, as when it held the minimum, the partition is read
 * again. The groups of all partitions then go on to the next stage as those of workers would.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import type { VersionedPartition } from '../../../txn/table.js';
import type { Eventually } from '../../../txn/transaction.js';
import { functionById } from '../../functions/registry.js';
import type { Expression } from '../../plan/logical.js';
import type { Pipeline, Stage } from '../../plan/physical.js';
import { expressionText } from '../explain/expression-text.js';
import type { Execution } from '../run/execution.js';
import type { OpenSource } from '../run/open-source.js';
import { identityOf } from '../scan/partition-cache.js';
import { countRows, valueRows, type StoredRows } from '../vectors/stored-rows.js';
import type { AggregateCache, Entry, Summary } from './aggregate-cache.js';
import type { Cacheable } from './cacheable.js';
import { PartialGroups } from './partial-groups.js';
import { RowSet } from './row-set.js';

/** The coordinator keeps the groups up to date, so they must be few. */
const MOST_GROUPS = 10_000;
const LONGEST_KEY = 1 << 16;
/** Rows that are picked by position cost several times those of a scan. */
const ROWS_PER_CHANGE = 8;
const FEW_CHANGES = 1024;
/** Comparing a set with a snapshot costs about one scanned row for so many positions. */
const POSITIONS_PER_ROW = 256;
const GROUPS_PER_PAUSE = 256;
const SLICE_MILLISECONDS = 3;
const TOO_MANY_GROUPS = Symbol('too many groups');

/** What the driver does for the cache. */
export interface Host {
  readonly execution: Execution;
  /** Throws if the query has ended. Due after every wait, before its memory or its tables are touched. */
  check(): void;
  /** Runs a pipeline, on the coordinator or on workers. It opens the sources unless they are given. */
  run(pipeline: Stage & Pipeline, sources?: OpenSource[]): Promise<readonly StoredRows[]>;
  /** Does work that may have to wait for pages. */
  load<T>(work: () => T): Eventually<T>;
  /** Gives others a turn. */
  breathe(): Promise<void>;
  /** Makes the query fit to go on after an error. */
  recover(): Promise<void>;
}

/** One execution of a cacheable pipeline. */
export class CachedRun {
  private readonly totals = { reused: 0, scanned: 0, added: 0, removed: 0 };
  private scannedRows = 0;
  private sliceStart = performance.now();

  constructor(
    private readonly cache: AggregateCache,
    private readonly query: Cacheable,
    private readonly host: Host,
  ) {}

  /** The pipeline's partial groups. `plain` computes them without the cache, which means reading `plainRows`. */
  async groups(plainRows: number, plain: () => Promise<readonly StoredRows[]>): Promise<readonly StoredRows[]> {
    const key = this.key();
    if (key === undefined) return plain();
    const entry = this.cache.lookUp(key, this.query.scan.table.storageId, () => describe(this.query));
    try {
      const parts = entry.wait === 0 ? await this.fromSummaries(entry, plainRows) : undefined;
      const { reused, scanned, added, removed } = this.totals;
      const outcome = parts && reused > 0 ? 'hit' : 'miss';
      entry[outcome === 'hit' ? 'hits' : 'misses']++;
      const counts = `partitions reused=${reused} scanned=${scanned}, rows added=${added} removed=${removed}`;
      this.host.execution.profile?.cacheNotes.push([this.query.node, `${outcome}, ${parts ? counts : 'not admitted'}`]);
      if (parts) return parts;
      const computed = await plain();
      if (computed.every((part) => part.count <= MOST_GROUPS)) entry.wait = Math.max(0, entry.wait - 1);
      return computed;
    } finally {
      this.cache.settle(entry);
    }
  }

  private key(): string | undefined {
    try {
      const key = this.query.fingerprint.in(this.host.execution);
      return key.length <= LONGEST_KEY ? key : undefined;
    } catch (error) {
      if (error instanceof DatabaseError) return undefined;
      throw error;
    }
  }

  private async fromSummaries(entry: Entry, plainRows: number): Promise<StoredRows[] | undefined> {
    const { partitions } = this.host.execution.tables.get(entry.storageId)!;
    const parts: StoredRows[] = [];
    try {
      for (const [index, partition] of partitions.entries()) {
        const groups = (await this.catchUp(entry, partition, index)) ?? (await this.scan(entry, partition, index));
        if (!groups) return void entry.rest();
        if (groups.count > 0) parts.push(groups.rows(this.query.rules));
        if (this.isDue) await this.pause();
      }
    } catch (error) {
      // Rows that the snapshot does not see have been read, and conditions tested in another order: the plain run decides.
      if (error !== TOO_MANY_GROUPS && !(error instanceof DatabaseError)) throw error;
      await this.host.recover();
      return void entry.rest();
    }
    const present = new Set(partitions.map(({ data }) => identityOf(data)));
    for (const identity of entry.summaries.keys()) if (!present.has(identity)) entry.summaries.delete(identity);
    const positions = partitions.reduce((sum, { rowCount }) => sum + rowCount, 0);
    const changes = this.totals.added + this.totals.removed;
    const scanCost = (plainRows * this.scannedRows) / (positions || 1);
    entry.account(scanCost + ROWS_PER_CHANGE * changes + positions / POSITIONS_PER_ROW + countRows(parts), plainRows);
    // The run that fills an entry saves nothing itself, and is worth what the next will save.
    if (this.totals.reused === 0 && entry.summaries.size > 0) entry.savedRows = Math.round(plainRows);
    return parts;
  }

  /** The groups of a partition's visible rows, from its summary. Undefined if that cannot be done, or not cheaply. */
  private async catchUp(
    entry: Entry,
    partition: VersionedPartition,
    index: number,
  ): Promise<PartialGroups | undefined> {
    this.host.check();
    const summary = entry.summaries.get(identityOf(partition.data));
    const most = Math.max(FEW_CHANGES, partition.rowCount / ROWS_PER_CHANGE);
    const difference = summary?.rows.differenceTo(partition, this.host.execution.settings.snapshot, most);
    if (!summary || !difference) return undefined;
    const { revision } = summary;
    const { added, removed } = difference;
    const groups = added.length + removed.length > 0 ? summary.groups.copy() : summary.groups;
    if (added.length > 0 && !(await this.fold(groups, 'add', index, added))) return undefined;
    if (removed.length > 0 && !(await this.fold(groups, 'subtract', index, removed))) return undefined;
    // Another query may have moved the summary on while this one waited.
    if (summary.revision === revision) {
      summary.rows.apply(difference);
      summary.groups = groups;
      summary.revision++;
    }
    this.totals.reused++;
    this.totals.added += added.length;
    this.totals.removed += removed.length;
    return groups;
  }

  /** The groups of a partition's visible rows, from those rows. Undefined if only the plain run can combine them. */
  private async scan(entry: Entry, partition: VersionedPartition, index: number): Promise<PartialGroups | undefined> {
    this.host.check();
    const { snapshot } = this.host.execution.settings;
    const summary: Summary = { rows: new RowSet(partition, snapshot), groups: new PartialGroups(), revision: 0 };
    if (!(await this.fold(summary.groups, 'add', index))) return undefined;
    this.host.check();
    // The scan has found the visible rows by itself. They are the set's, unless the transaction has ended meanwhile.
    if (summary.rows.differenceTo(partition, snapshot, 0)) entry.summaries.set(identityOf(partition.data), summary);
    this.totals.scanned++;
    this.scannedRows += partition.rowCount;
    return summary.groups;
  }

  /** Runs the pipeline over rows of a partition, by default its visible ones, and adds or subtracts their groups. */
  private async fold(
    groups: PartialGroups,
    step: 'add' | 'subtract',
    partition: number,
    rows?: number[],
  ): Promise<boolean> {
    const { host, query } = this;
    host.check();
    for (const part of await host.run(query.over({ partition, positions: rows && Int32Array.from(rows) }))) {
      host.check();
      if (part.count > MOST_GROUPS) throw TOO_MANY_GROUPS;
      for (const [done, group] of (await host.load(() => valueRows([part]))).entries()) {
        if (!groups[step](group, query.rules)) return false;
        if (done % GROUPS_PER_PAUSE === 0 && this.isDue) await this.pause();
      }
      if (groups.count > MOST_GROUPS) throw TOO_MANY_GROUPS;
    }
    return true;
  }

  private get isDue(): boolean {
    return performance.now() - this.sliceStart > SLICE_MILLISECONDS;
  }

  private async pause(): Promise<void> {
    await this.host.breathe();
    this.sliceStart = performance.now();
  }
}

function describe({ scan, operators, grouping }: Cacheable): string {
  const computed = operators.flatMap((own) => (own.kind === 'compute' ? own.columns : []));
  const names = new Map([...scan.columns, ...computed].map(({ id, name }) => [id, name]));
  const list = (nodes: readonly Expression[], separator = ', '): string =>
    nodes.map((node) => expressionText(node, names)).join(separator);
  const calls = grouping.aggregates.map((call) => `${functionById(call.function).name}(${list(call.args) || '*'})`);
  const where = list(
    scan.conditions.map((condition) => condition.expression),
    ' AND ',
  );
  const by = list(grouping.keys.map((key) => key.expression));
  return `${calls.join(', ')}${where && ` WHERE ${where}`}${by && ` GROUP BY ${by}`}`;
}
