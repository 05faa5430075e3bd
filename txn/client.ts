import { DatabaseError } from '../storage/database-error.js';
import { Claims, type LockMode, modeNumber } from './locks/named-locks.js';
import { Waiter } from './locks/waiter.js';
import type { TransactionManager } from './transaction-manager.js';
import { type Eventually, Transaction } from './transaction.js';

/** One connection, as the holder of locks. Every wait of its transactions obeys `signal` and `lockTimeout`. */
export class Client extends Waiter {
  readonly claims: Claims;
  /** The mode of each hold that outlives transactions. */
  private readonly sessionLocks = new Map<string, number[]>();

  constructor(private readonly manager: TransactionManager) {
    super();
    this.claims = new Claims(manager.namedLocks, this);
  }

  begin(): Transaction {
    return new Transaction(this.manager, this);
  }

  /** A counted lock that outlives transactions. False if `wait` is false and it is taken. */
  lock(name: string, mode: LockMode, wait: boolean): Eventually<boolean> {
    const claim = this.claims.on(name);
    const number = modeNumber(mode);
    const record = (): void => {
      const modes = this.sessionLocks.get(name) ?? [];
      modes.push(number);
      this.sessionLocks.set(name, modes);
    };
    if (claim.tryAcquire(number)) {
      record();
      return true;
    }
    if (wait) return claim.acquire(number, record).then(() => true);
    claim.retire();
    return false;
  }

  unlock(name: string, mode: LockMode): boolean {
    const modes = this.sessionLocks.get(name) ?? [];
    const index = modes.lastIndexOf(modeNumber(mode));
    if (index < 0) return false;
    this.claims.on(name).release(modes.splice(index, 1)[0]);
    if (modes.length === 0) this.sessionLocks.delete(name);
    return true;
  }

  unlockAll(): void {
    for (const [name, modes] of this.sessionLocks) for (const mode of modes) this.claims.on(name).release(mode);
    this.sessionLocks.clear();
  }

  /** Rolls back and lets go of everything. A commit that is on its way to the disk goes on. */
  close(): void {
    this.failWaits(() => new DatabaseError('08006', 'connection to client lost'));
    for (const transaction of this.manager.slots) if (transaction?.client === this) transaction.rollback();
    this.unlockAll();
    this.claims.close();
  }
}
