import type { Transaction } from '../transaction.js';
import type { Obstacle, Wait, Waiter } from './waiter.js';

/**
 * A wait for other transactions to let go of a row or a key. `retry` runs in the very tick in which the first of them
 * does, so no newcomer can slip in, and those who lose again move on to the winner in their order, without waking.
 */
export class TransactionWait implements Obstacle {
  private rivals: readonly Transaction[] = [];
  private epochs: readonly number[] = [];
  private withdrawn = false;

  constructor(
    private readonly wait: Wait,
    rivals: readonly Transaction[],
    /** Returns those who are in the way now, if any. */
    private readonly retry?: () => readonly Transaction[] | undefined,
  ) {
    this.enqueue(rivals);
  }

  holders(): Waiter[] {
    return this.rivals.filter((rival, index) => rival.epoch === this.epochs[index]).map((rival) => rival.client);
  }

  withdraw(): void {
    this.withdrawn = true;
    const first = this.rivals[0];
    first.waiters = first.waiters?.filter((other) => other !== this);
  }

  resume(): void {
    if (this.withdrawn) return;
    try {
      const rivals = this.retry?.();
      if (rivals === undefined) return this.wait.wake();
      this.enqueue(rivals);
      if (rivals.some((rival) => rival.client.isWaiting)) this.wait.checkDeadlock();
    } catch (error) {
      this.wait.fail(error);
    }
  }

  private enqueue(rivals: readonly Transaction[]): void {
    this.rivals = rivals;
    this.epochs = rivals.map((rival) => rival.epoch);
    (rivals[0].waiters ??= []).push(this);
  }
}
