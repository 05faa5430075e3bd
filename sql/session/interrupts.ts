import { setMaxListeners } from 'node:events';
import { DatabaseError } from '../../storage/database-error.js';
import { checkMemory, HEAP_BYTES_PER_MILLISECOND } from '../../storage/memory/budget.js';
import type { Client } from '../../txn/transaction.js';

const LONGEST_TURN_MILLISECONDS = 10_000;

export function terminatedByAdministrator(): DatabaseError {
  return new DatabaseError('57P01', 'terminating connection due to administrator command');
}

/**
 * Stops a session's work: on a cancel request, at its timeout, or for good when the session ends. One signal serves
 * every statement until it fires, as making one for each would cost more than a key lookup.
 */
export class Interrupts {
  signal!: AbortSignal;
  private controller!: AbortController;
  /** `signal.reason` once it has fired, kept here because that getter is slow. */
  private reason: DatabaseError | undefined;
  private ending: DatabaseError | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** When the statement was first seen to keep the coordinator in this turn of the event loop, or 0. */
  private keptSince = 0;
  /** When its timer is due. */
  private deadline = Infinity;

  constructor(private readonly client: Client) {
    this.renew();
  }

  check(): void {
    if (this.reason !== undefined) throw this.reason;
  }

  cancel(cause: 'user request' | 'statement timeout'): void {
    this.fire(new DatabaseError('57014', `canceling statement due to ${cause}`));
  }

  /** Fails the running statement and every later one. */
  end(reason: DatabaseError): void {
    this.ending = reason;
    this.fire(reason);
  }

  /** Forgets an interrupt, once the work that it was meant for is over. */
  clear(): void {
    this.stopTimer();
    if (this.reason === undefined) return;
    if (this.ending === undefined) this.renew();
  }

  /** Does nothing for 0 milliseconds. */
  limitStatement(milliseconds: number): void {
    this.keptSince = 0;
    if (milliseconds <= 0) return this.stopTimer();
    this.startTimer(milliseconds, () => this.cancel('statement timeout'));
    this.deadline = performance.now() + milliseconds;
  }

  /** For work that gives the timer no chance to fire. `timeout` counts where none is set yet, as in planning. */
  patience(timeout: number): number {
    const now = performance.now();
    if (this.keptSince === 0) {
      this.keptSince = now;
      setImmediate(() => (this.keptSince = 0));
    }
    checkMemory((now - this.keptSince) * HEAP_BYTES_PER_MILLISECOND);
    const untilTimeout = Math.min(this.deadline, this.keptSince + (timeout || Infinity)) - now;
    if (untilTimeout <= 0) throw new DatabaseError('57014', 'canceling statement due to statement timeout');
    const untilLimit = this.keptSince + LONGEST_TURN_MILLISECONDS - now;
    if (untilLimit > 0) return Math.min(untilTimeout, untilLimit);
    throw new DatabaseError('54001', 'statement is too complex', {
      detail: `It has kept all other clients waiting for ${LONGEST_TURN_MILLISECONDS / 1000} seconds.`,
    });
  }

  /** There is one timer, as a session either works or is idle. */
  startTimer(milliseconds: number, expire: () => void): void {
    this.stopTimer();
    this.timer = setTimeout(expire, milliseconds);
  }

  stopTimer(): void {
    if (this.timer === undefined) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.deadline = Infinity;
  }

  private fire(reason: DatabaseError): void {
    this.reason ??= reason;
    this.controller.abort(reason);
  }

  private renew(): void {
    this.reason = undefined;
    this.controller = new AbortController();
    this.client.signal = this.signal = this.controller.signal;
    // Every open cursor may listen.
    setMaxListeners(0, this.signal);
  }
}
