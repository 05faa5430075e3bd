/**
 * Shares the query workers among sessions. Each session has a virtual clock, which its tasks advance by their time
 * over its priority, and a free worker goes to the waiting session whose clock is furthest behind. Running tasks look
 * between morsels at how long they may keep their worker, so a short report waits for milliseconds, not for a long one.
 *
 * Some work has no morsels to end at: a sort, or a join that multiplies its rows. A task that stays far beyond its slice
 * is left to run, and its place is given to a spare thread.
 */
import type { WorkerPool } from '../../../storage/workers/worker-pool.js';

/** How long a task runs while others wait, and while one waits that has had less than its share by as much. */
const SLICE_MILLISECONDS = 20;
const SHORT_SLICE_MILLISECONDS = 2;
const OVERDUE_MILLISECONDS = 200;

interface Account {
  clock: number;
}

const schedulers = new WeakMap<WorkerPool, Scheduler>();

export class Scheduler {
  static of(pool: WorkerPool): Scheduler {
    return schedulers.get(pool) ?? schedulers.set(pool, new Scheduler(pool.threads, pool.spareThreads)).get(pool)!;
  }

  /** One shared word: the milliseconds after which a task should end, or 0 while none waits. */
  readonly slice = new Int32Array(new SharedArrayBuffer(4));
  private readonly accounts = new WeakMap<object, Account>();
  private readonly waiting: { readonly account: Account; readonly start: () => void }[] = [];
  /** The furthest that a session's clock was when it was the most behind. */
  private clock = 0;

  /** The tasks that hold one of the places, by when they started. */
  private readonly running = new Set<{ readonly started: number }>();
  private waitingSince = 0;
  private watch: NodeJS.Timeout | undefined;

  private constructor(
    private free: number,
    private spare: number,
  ) {}

  async run<T>(session: object, priority: number, task: () => Promise<T>): Promise<T> {
    const account = this.accounts.get(session) ?? this.accounts.set(session, { clock: -Infinity }).get(session)!;
    // Idle time earns a head start, but no more.
    account.clock = Math.max(account.clock, this.clock - 2 * SLICE_MILLISECONDS);
    await new Promise<void>((start) => {
      if (this.waiting.push({ account, start }) === 1) this.waitingSince = performance.now();
      this.dispatch();
    });
    const turn = { started: performance.now() };
    this.running.add(turn);
    try {
      return await task();
    } finally {
      account.clock += (performance.now() - turn.started) / priority;
      if (!this.running.delete(turn)) this.spare++;
      else if (this.waiting.length === 0) this.free++;
      // The query's next task should have joined the queue before the worker is given away.
      else setImmediate(() => (this.free++, this.dispatch()));
    }
  }

  private replaceOverdue(): void {
    this.watch = undefined;
    const [oldest] = this.running;
    const isOverdue = oldest && performance.now() - Math.max(oldest.started, this.waitingSince) > OVERDUE_MILLISECONDS;
    if (isOverdue && this.waiting.length > 0 && this.spare > 0) {
      this.running.delete(oldest);
      this.spare--;
      this.free++;
    }
    this.dispatch();
  }

  private dispatch(): void {
    const { waiting } = this;
    waiting.sort((a, b) => a.account.clock - b.account.clock);
    for (; this.free > 0 && waiting.length > 0; this.free--) {
      const { account, start } = waiting.shift()!;
      this.clock = Math.max(this.clock, account.clock);
      start();
    }
    if (waiting.length > 0) this.watch ??= setTimeout(() => this.replaceOverdue(), SLICE_MILLISECONDS).unref();
    const isUrgent = waiting.length > 0 && waiting[0].account.clock < this.clock - SLICE_MILLISECONDS;
    Atomics.store(this.slice, 0, waiting.length === 0 ? 0 : isUrgent ? SHORT_SLICE_MILLISECONDS : SLICE_MILLISECONDS);
  }
}
