import { pieceBytes } from '../../storage/memory/governor.js';
import { pagedSlots } from '../paging.js';
import type { Table, TableHost } from '../table.js';
import type { TransactionManager } from '../transaction-manager.js';
import type { Tuning } from '../tuning.js';
import {
  isWorthFreezing,
  type MergePlan,
  type MergeReason,
  planConversion,
  planDeltaMerge,
  planMerge,
  planRequestedMerge,
} from './merge-policy.js';
import { compactVersions, runMerge } from './run-merge.js';

export interface MergeRecord {
  readonly tableId: number;
  readonly reason: MergeReason;
  readonly startedAt: Date;
  readonly milliseconds: number;
  readonly mainRows: number;
  readonly deltaRows: number;
  readonly droppedRows: number;
  readonly resultRows: number;
  readonly resultBytes: number;
  readonly error?: string;
}

/** Since the start. */
export interface MergeTotals {
  succeeded: number;
  failed: number;
  milliseconds: number;
  rows: number;
}

const HISTORY_LENGTH = 256;
/** Writers wait while a table has this many frozen deltas. */
const MAX_FROZEN_DELTAS = 6;
const MAX_RETRY_MILLISECONDS = 30_000;
const SWEEP_SLICE_MILLISECONDS = 2;

/** Watches the tables that were written or locked, settles their versions, and merges them when the policy says so. */
export class MergeScheduler implements TableHost {
  readonly history: MergeRecord[] = [];
  readonly totals: MergeTotals = { succeeded: 0, failed: 0, milliseconds: 0, rows: 0 };
  readonly tuning: Tuning;
  /** In the order in which they get their turn. */
  private readonly watched = new Set<Table>();
  private readonly failures = new WeakMap<Table, { count: number; retryAt: number }>();
  private readonly throttled = new Map<Table, { promise: Promise<void>; resolve: () => void }>();
  private timer: NodeJS.Timeout | undefined;
  private sweepIsDue = false;
  private running = 0;
  private stopped = false;

  constructor(private readonly manager: TransactionManager) {
    this.tuning = manager.tuning;
  }

  watch(table: Table): void {
    this.watched.add(table);
    this.timer ??= setTimeout(() => this.sweep(), this.tuning.sweepMilliseconds).unref();
  }

  deltaFrozen(table: Table): void {
    this.watch(table);
    this.sweepSoon();
  }

  /** Resolves when merges have caught up with the table's writes. Undefined if they have. */
  relief(table: Table): Promise<void> | undefined {
    if (!this.isLagging(table)) return undefined;
    if (!this.throttled.has(table)) {
      let resolve!: () => void;
      const promise = new Promise<void>((settle) => (resolve = settle));
      this.throttled.set(table, { promise, resolve });
      this.watch(table);
    }
    return this.throttled.get(table)!.promise;
  }

  /** Merges all rows written so far. */
  mergeNow(table: Table): Promise<void> {
    table.freezeDelta();
    const below = table.nextRowId;
    const work = table.maintenance.run(async () => {
      for (let from = 0; ;) {
        this.settle(table);
        const plan = planRequestedMerge(table, this.sizes(table), from, below);
        if (plan === undefined) return;
        const last = plan.sources.at(-1)!;
        from = last.rowIdAt(last.rowCount - 1) + 1;
        await this.execute(table, plan);
      }
    });
    return this.manager.track(work.then(() => planConversion(table) && this.convert(table)));
  }

  /** Gives all rows written so far the form that the table's settings ask for, or does so as soon as it can. */
  convertNow(table: Table): Promise<void> {
    table.freezeDelta();
    return this.manager.track(this.convert(table));
  }

  /** The limit that memory and page-loadable columns put on the bytes that one main is made from. */
  mainBytes(table: Table): number {
    const { pageFiles } = this.manager;
    return Math.min(pageFiles && pagedSlots(table).length > 0 ? pageFiles.mainBytes : Infinity, pieceBytes());
  }

  /** Leaves no frozen delta below a row id. The caller holds the table's `maintenance`. */
  async mergeDeltas(table: Table, below: number): Promise<void> {
    for (;;) {
      this.settle(table);
      const plan = planDeltaMerge(table, this.limits(table), below);
      if (plan === undefined) return;
      await this.execute(table, { ...plan, reason: 'requested' });
    }
  }

  /** Starts no more merges of its own accord. */
  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    this.relieveWriters();
  }

  private sweepSoon(): void {
    if (this.sweepIsDue) return;
    this.sweepIsDue = true;
    setImmediate(() => this.sweep());
  }

  private sweep(): void {
    this.sweepIsDue = false;
    if (this.stopped) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    const deadline = performance.now() + SWEEP_SLICE_MILLISECONDS;
    for (const table of [...this.watched]) {
      this.watched.delete(table);
      try {
        if (this.examine(table)) this.watch(table);
      } catch (error) {
        this.noteFailure(table, error);
      }
      if (performance.now() > deadline) break;
    }
    this.relieveWriters();
    if (this.watched.size === 0) return;
    clearTimeout(this.timer);
    const delay = performance.now() > deadline ? SWEEP_SLICE_MILLISECONDS * 10 : this.tuning.sweepMilliseconds;
    this.timer = setTimeout(() => this.sweep(), delay);
    if (this.throttled.size === 0) this.timer.unref();
  }

  /** Returns whether the table needs another look even if nobody writes it. */
  private examine(table: Table): boolean {
    if (table.isFreed) return false;
    this.settle(table);
    if (table.maintenance.busy || performance.now() < (this.failures.get(table)?.retryAt ?? 0)) return true;
    if (!table.automaticMerges && !planConversion(table)) return table.frozenDeltas > 0 || isUnsettled(table);
    const last = table.partitions.at(-1);
    if (last !== undefined && table.isOpen(last) && isWorthFreezing(last, this.tuning)) table.freezeDelta();
    if (this.plan(table) !== undefined) {
      // One worker is left to queries, unless writers are already waiting.
      if (this.running < Math.max(1, this.manager.workers.threads - 1) || this.throttled.has(table)) this.start(table);
      return true;
    }
    for (const partition of table.partitions) {
      const { data, versions, rowCount } = partition;
      const wasteful = versions.spareRecords >= Math.max(rowCount / 32, this.tuning.deltaRows / 16);
      if (wasteful && data.kind === 'main' && versions.base === 0) compactVersions(table, partition);
    }
    return isUnsettled(table);
  }

  private start(table: Table): void {
    this.running++;
    const work = table.maintenance.run(async () => {
      const plan = this.plan(table);
      if (plan !== undefined) await this.execute(table, plan);
    });
    // `execute` has logged the failure and arranged the retry.
    this.manager.track(work.catch(() => undefined)).then(() => {
      this.running--;
      this.sweepSoon();
    });
  }

  private plan(table: Table): MergePlan | undefined {
    return (table.automaticMerges ? planMerge(table, this.limits(table)) : undefined) ?? planConversion(table);
  }

  /** One main at a turn, and deltas first, so that neither writers nor checkpoints wait for all of them. */
  private async convert(table: Table): Promise<void> {
    const step = async (): Promise<boolean> => {
      await this.mergeDeltas(table, table.nextRowId);
      const plan = planConversion(table);
      if (plan !== undefined) await this.execute(table, plan);
      return plan !== undefined;
    };
    while (!this.stopped && (await table.maintenance.run(step)));
  }

  private sizes(table: Table): Tuning {
    const mainBytes = this.mainBytes(table);
    return mainBytes < this.tuning.mainBytes ? { ...this.tuning, mainBytes } : this.tuning;
  }

  /** A merge may have failed for its size, so each retry takes on less. */
  private limits(table: Table): Tuning {
    const failures = this.failures.get(table)?.count ?? 0;
    const sizes = this.sizes(table);
    return failures === 0 ? sizes : { ...sizes, mainBytes: sizes.mainBytes / 8 ** failures };
  }

  private settle(table: Table): void {
    const horizon = this.manager.horizon();
    for (const { versions } of table.partitions) versions.settle(horizon, this.manager.rowLocks.isHeld);
  }

  private async execute(table: Table, { sources, reason }: MergePlan): Promise<void> {
    const rowsIn = (kind: string): number =>
      sources.reduce((sum, source) => sum + (source.data.kind === kind ? source.rowCount : 0), 0);
    const before = {
      tableId: table.id,
      reason,
      startedAt: new Date(),
      mainRows: rowsIn('main'),
      deltaRows: rowsIn('delta'),
    };
    const start = performance.now();
    const record = (outcome: Pick<MergeRecord, 'droppedRows' | 'resultRows' | 'resultBytes' | 'error'>): void => {
      const milliseconds = performance.now() - start;
      this.totals[outcome.error === undefined ? 'succeeded' : 'failed']++;
      this.totals.milliseconds += milliseconds;
      this.totals.rows += outcome.resultRows;
      this.history.push({ ...before, ...outcome, milliseconds });
      if (this.history.length > HISTORY_LENGTH) this.history.shift();
    };
    try {
      const result = await runMerge(this.manager, table, sources);
      record({ ...result, droppedRows: before.mainRows + before.deltaRows - result.resultRows });
      if (reason === 'conversion') this.manager.folder?.noteConversion(result.resultBytes);
      this.failures.delete(table);
      this.watch(table);
      this.relieveWriters();
    } catch (error) {
      record({
        droppedRows: 0,
        resultRows: 0,
        resultBytes: 0,
        error: error instanceof Error ? error.message : String(error),
      });
      this.noteFailure(table, error);
      throw error;
    }
  }

  private noteFailure(table: Table, error: unknown): void {
    const count = (this.failures.get(table)?.count ?? 0) + 1;
    const delay = Math.min(MAX_RETRY_MILLISECONDS, this.tuning.sweepMilliseconds * 2 ** (count - 1));
    this.failures.set(table, { count, retryAt: performance.now() + delay });
    this.manager.logger.error({ err: error, table: table.id }, 'a merge failed and will be retried');
    this.watch(table);
  }

  private isLagging(table: Table): boolean {
    return table.frozenDeltas >= MAX_FROZEN_DELTAS && table.automaticMerges && !this.stopped;
  }

  private relieveWriters(): void {
    for (const [table, { resolve }] of this.throttled) {
      if (this.isLagging(table)) continue;
      this.throttled.delete(table);
      resolve();
    }
  }
}

function isUnsettled(table: Table): boolean {
  return table.partitions.some(({ versions }) => versions.unsettledRows > 0 || versions.base !== 0);
}
