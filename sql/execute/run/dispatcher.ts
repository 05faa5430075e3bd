import { setMaxListeners } from 'node:events';
import type { WorkerPool } from '../../../storage/workers/worker-pool.js';
import type { TableView } from '../../../txn/table.js';
import type { Binding } from '../../evaluate/compile-scalar.js';
import type { SessionAccess } from '../../functions/definition.js';
import type { ColumnId } from '../../plan/logical.js';
import { identityOf } from '../scan/partition-cache.js';
import type { Execution } from './execution.js';
import { Scheduler } from './scheduler.js';
import type { SharedArray } from './scratch.js';
import { pack, type Packed } from './sharing.js';
import { queryTask, type Job, type Jobs, type Setup } from './worker-task.js';

let executionCount = 0;

function newController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

/** Sends one execution's tasks to workers, and stops them all when one fails or the statement is cancelled. */
export class Dispatcher {
  private readonly id = ++executionCount;
  private readonly setup: Packed<Setup>;
  private readonly stopFlag: Int32Array;
  private readonly stopHandle: SharedArray;
  private readonly bindings = new Map<ColumnId, Packed<Binding>>();
  private readonly running = new Set<Promise<unknown>>();
  private readonly priority: number;
  private failure: unknown;
  /** Ends the threads of tasks that do not get round to the stop flag. */
  private force = newController();

  constructor(
    private readonly pool: WorkerPool,
    private readonly execution: Execution,
    private readonly session: SessionAccess,
    views: ReadonlyMap<number, TableView>,
  ) {
    const { scratch, settings } = execution;
    const handles = new Map([...views].map(([id, view]) => [id, view.handle()]));
    const identities = new Map(
      [...views].map(([id, view]) => [id, view.partitions.map(({ data }) => identityOf(data))]),
    );
    this.setup = pack({ settings, views: handles, identities, region: scratch.region.handle }, scratch);
    this.stopFlag = scratch.shared.int32s(1).fill(0);
    this.stopHandle = scratch.share(this.stopFlag);
    this.priority = Number(session.setting('query_priority'));
  }

  /** Gives workers the value of a subquery. */
  bind(column: ColumnId, binding: Binding): void {
    this.bindings.set(column, pack(binding, this.execution.scratch));
  }

  run<Kind extends keyof Jobs>(job: Job & { kind: Kind }): Promise<Jobs[Kind]['result']> {
    const running = this.send(job);
    const settled: Promise<unknown> = running.catch(() => {}).then(() => this.running.delete(settled));
    this.running.add(settled);
    return running as Promise<Jobs[Kind]['result']>;
  }

  private async send(job: Job): Promise<unknown> {
    const { execution, pool } = this;
    const scheduler = Scheduler.of(pool);
    const { signal } = this.session;
    signal.throwIfAborted();
    if (this.failure) throw this.failure;
    const cancel = (): void => this.stop(signal.reason);
    signal.addEventListener('abort', cancel);
    try {
      const input = {
        execution: this.id,
        setup: this.setup,
        stop: this.stopHandle,
        slice: scheduler.slice,
        results: new Map(execution.shareResults()),
        bindings: new Map(this.bindings),
        profiles: execution.profile !== undefined,
        job,
      };
      const { result, counters, indexRows } = await scheduler.run(this.session, this.priority, () =>
        pool.run(queryTask, input, this.force.signal),
      );
      if (result === undefined || this.failure) throw this.failure;
      if (counters) execution.profile?.add(counters);
      indexRows?.forEach((rows, index) => execution.noteIndexUse(index, rows));
      return result;
    } catch (error) {
      this.stop(error);
      throw this.failure;
    } finally {
      signal.removeEventListener('abort', cancel);
    }
  }

  stop(reason: unknown): void {
    this.failure ??= reason;
    Atomics.store(this.stopFlag, 0, 1);
    if (this.running.size > 0) this.force.abort(reason);
  }

  /** Settles once no task touches the execution's memory. */
  async idle(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }

  /** Lets tasks run again after a failure that the query can outlive. No task may be running. */
  resume(): void {
    this.failure = undefined;
    this.force = newController();
    Atomics.store(this.stopFlag, 0, 0);
  }
}
