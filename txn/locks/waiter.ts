/**
 * Every wait for another connection, be it for a table, an advisory lock, a row or a key, is an edge in one graph:
 *
 *   A ──row──▶ B ──table──▶ C ──key──▶ A
 *
 * A cycle can only close when a wait begins, so that is when it is looked for, and the newcomer fails. A request that
 * merely queues behind another is not stuck: if a cycle runs through one, it jumps the queue instead.
 */
import { DatabaseError } from '../../storage/database-error.js';

/** What one wait is for. */
export interface Obstacle {
  /** Those who hold what is wanted. */
  holders(): Waiter[];
  /** The same for waits that have the same holders, so that a search lists them once. */
  readonly kind?: object;
  /** Those who are only ahead in a queue, and how to stop caring about them. */
  readonly queue?: { ahead(): Waiter[]; jump(): void };
  /** The wait has failed. */
  withdraw(): void;
}

export interface Wait {
  obstacle?: Obstacle;
  wake(): void;
  fail(error: unknown): void;
  /** To be called when the obstacle has other holders than before. */
  checkDeadlock(): void;
}

export class Waiter {
  /** Waits reject with its `reason`. The session replaces it after it has fired. */
  signal: AbortSignal = new AbortController().signal;
  /** Milliseconds; 0 is none. */
  lockTimeout = 0;
  /** Several only while the parts of a bulk load check their keys. */
  private readonly waits = new Set<Wait>();

  /** `enqueue` arranges for the wait to be woken when the obstacle is gone. */
  wait(enqueue: (wait: Wait) => Obstacle): Promise<void> {
    const signal = this.signal;
    if (signal.aborted) return Promise.reject(signal.reason);
    return new Promise((resolve, reject) => {
      const abort = (): void => wait.fail(signal.reason);
      const expire = (): void => wait.fail(new DatabaseError('55P03', 'canceling statement due to lock timeout'));
      const timer = this.lockTimeout > 0 ? setTimeout(expire, this.lockTimeout) : undefined;
      const finish = (): boolean => {
        clearTimeout(timer);
        signal.removeEventListener('abort', abort);
        return this.waits.delete(wait);
      };
      const wait: Wait = {
        wake: () => {
          finish();
          resolve();
        },
        fail: (error) => {
          if (!finish()) return;
          wait.obstacle!.withdraw();
          reject(error);
        },
        checkDeadlock: () => {
          if (this.isDeadlocked()) wait.fail(new DatabaseError('40P01', 'deadlock detected'));
        },
      };
      this.waits.add(wait);
      signal.addEventListener('abort', abort);
      wait.obstacle = enqueue(wait);
      wait.checkDeadlock();
    });
  }

  /** Stops waiting for background work when `signal` fires. The work itself goes on. */
  interruptible<T>(work: Promise<T>): Promise<T> {
    const signal = this.signal;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener('abort', abort);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    });
  }

  get isWaiting(): boolean {
    return this.waits.size > 0;
  }

  /** Those that it waits for, or queues behind. */
  blockers(): Waiter[] {
    return [...this.waits].flatMap(({ obstacle }) => [
      ...(obstacle?.holders() ?? []),
      ...(obstacle?.queue?.ahead() ?? []),
    ]);
  }

  failWaits(error: () => Error): void {
    if (this.waits.size > 0) for (const wait of [...this.waits]) wait.fail(error());
  }

  private isDeadlocked(): boolean {
    for (;;) {
      const cycle = this.pathTo(this, new Set(), true);
      if (cycle === undefined) return false;
      if (this.pathTo(this, new Set(), false) !== undefined) return true;
      cycle[0].jump();
    }
  }

  /** The queues on some path of waits from here to `goal`, if there is one. */
  private pathTo(goal: Waiter, seen: Set<object>, throughQueues: boolean): { jump(): void }[] | undefined {
    if (this.waits.size === 0 || seen.has(this)) return undefined;
    seen.add(this);
    for (const { obstacle } of this.waits) {
      const { kind } = obstacle!;
      const listed = kind !== undefined && seen.has(kind);
      // The goal's own list leaves the goal out, so it cannot stand for another's.
      if (kind !== undefined && this !== goal) seen.add(kind);
      for (const holder of listed ? [] : obstacle!.holders()) {
        const path = holder === goal ? [] : holder.pathTo(goal, seen, throughQueues);
        if (path !== undefined) return path;
      }
      const queue = throughQueues ? obstacle!.queue : undefined;
      for (const rival of queue?.ahead() ?? []) {
        const path = rival === goal ? [] : rival.pathTo(goal, seen, true);
        if (path !== undefined) return [queue!, ...path];
      }
    }
    return undefined;
  }
}
