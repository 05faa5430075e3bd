/**
 * A row lock is a number in the row's version record, so it moves with the row and costs no heap.
 *
 *   holder * 4 + mode    one holder: a transaction between two savepoints
 *   -group               several of those, in `groups`
 *
 * Holders are never numbered twice. Releasing one forgets its number, which voids all its locks without visiting them.
 */
import { DatabaseError } from '../../storage/database-error.js';
import { isCommitted, type RowId, slotOf } from '../snapshot.js';
import type { Table } from '../table.js';
import type { Transaction } from '../transaction.js';
import { END, LOCK, MOVED_OUT, NEXT } from '../versions/row-versions.js';

export type RowLockMode = 'key share' | 'share' | 'no key update' | 'update';

/** Two modes conflict when their numbers add up to `update` or more. */
export const ROW_MODES = { 'key share': 0, share: 1, 'no key update': 2, update: 3 } as const;
const NOBODY: readonly number[] = [];

export interface Contention {
  readonly rivals: Transaction[];
  /** The version to ask for next time. */
  readonly rowId: RowId;
}

export class RowLocks {
  private readonly holders = new Map<number, Transaction>();
  private readonly groups = new Map<number, readonly number[]>();
  /** Many rows that the same holders share need one group. */
  private readonly groupsByMembers = new Map<string, number>();
  private readonly groupsByHolder = new Map<number, number[]>();
  private lastNumber = 0;

  createHolder(transaction: Transaction): number {
    this.holders.set(++this.lastNumber, transaction);
    return this.lastNumber;
  }

  releaseHolder(holder: number): void {
    this.holders.delete(holder);
    if (this.groupsByHolder.size === 0) return;
    for (const group of this.groupsByHolder.get(holder) ?? NOBODY) {
      if (this.isHeld(-group)) continue;
      this.groupsByMembers.delete(this.groups.get(group)!.join());
      this.groups.delete(group);
    }
    this.groupsByHolder.delete(holder);
  }

  readonly isHeld = (lock: number): boolean => this.members(lock).length > 0;

  /** Locks a version or the newest of its successors, or returns the transactions that are in the way. */
  tryLock(transaction: Transaction, table: Table, asked: RowId, mode: number): RowId | 'gone' | 'changed' | Contention {
    const followsUpdates = transaction.isolation === 'read committed';
    for (let rowId = asked; ;) {
      const partition = table.partitionOf(rowId);
      const position = partition.positionOf(rowId);
      const versions = partition.versions;
      const end = versions.get(position, END);
      const result = followsUpdates ? rowId : asked;
      if (end === 0) {
        const lock = versions.get(position, LOCK);
        const rivals = this.rivals(lock, transaction, mode);
        if (rivals !== undefined) return { rivals, rowId: result };
        versions.set(position, LOCK, this.including(lock, transaction, mode));
        return result;
      }
      if (!isCommitted(end)) {
        if (slotOf(end) === transaction.slot) return 'changed';
        const rivals = this.tryLockChain(transaction, table, rowId, mode);
        return rivals === undefined ? result : { rivals, rowId: result };
      }
      const next = versions.get(position, NEXT);
      const keepsKey = mode === ROW_MODES['key share'] && next > 0;
      if (!followsUpdates && !keepsKey) {
        throw new DatabaseError('40001', `could not serialize access due to concurrent ${next ? 'update' : 'delete'}`);
      }
      if (next === 0) return 'gone';
      if (next === MOVED_OUT) {
        throw new DatabaseError(
          '40001',
          'tuple to be locked was already moved to another partition due to concurrent update',
        );
      }
      rowId = Math.abs(next) as RowId;
    }
  }

  /** The other transactions whose part in `lock` conflicts with `mode`, if any. */
  rivals(lock: number, transaction: Transaction, mode: number): Transaction[] | undefined {
    if (lock >= 0) {
      const owner = lock === 0 ? undefined : this.ownerOf(lock);
      return owner !== undefined && owner !== transaction && (lock % 4) + mode >= ROW_MODES.update
        ? [owner]
        : undefined;
    }
    const rivals = this.members(lock)
      .filter((member) => this.ownerOf(member) !== transaction && (member % 4) + mode >= ROW_MODES.update)
      .map((member) => this.ownerOf(member)!);
    return rivals.length > 0 ? rivals : undefined;
  }

  /** `lock` with the transaction as a holder in at least this mode. */
  including(lock: number, transaction: Transaction, mode: number): number {
    if (lock > 0 && lock % 4 >= mode && this.ownerOf(lock) === transaction) return lock;
    const members = this.members(lock);
    const holder = transaction.rowLockHolder();
    if (members.length === 0) return holder * 4 + mode;
    if (members.some((member) => member % 4 >= mode && this.ownerOf(member) === transaction)) return lock;
    return this.encode([...members.filter((member) => Math.floor(member / 4) !== holder), holder * 4 + mode]);
  }

  /** What a new version inherits from `lock`: the key shares of other transactions. */
  inherited(lock: number, transaction: Transaction): number {
    return lock >= 0 ? 0 : this.encode(this.members(lock).filter((member) => this.ownerOf(member) !== transaction));
  }

  /** An open transaction has ended this version. A key share can join it, and must hold whichever version stays. */
  private tryLockChain(transaction: Transaction, table: Table, first: RowId, mode: number): Transaction[] | undefined {
    const chain = [];
    for (let rowId = first; rowId !== 0;) {
      const { partition, position } = table.locate(rowId);
      const lock = partition.versions.get(position, LOCK);
      const rivals = this.rivals(lock, transaction, mode);
      if (rivals !== undefined) return rivals;
      chain.push({ versions: partition.versions, position, lock });
      rowId = Math.abs(partition.versions.get(position, NEXT)) as RowId;
    }
    for (const { versions, position, lock } of chain) {
      versions.set(position, LOCK, this.including(lock, transaction, mode));
    }
    return undefined;
  }

  private ownerOf(member: number): Transaction | undefined {
    return this.holders.get(Math.floor(member / 4));
  }

  private members(lock: number): readonly number[] {
    if (lock >= 0) return lock === 0 || this.ownerOf(lock) === undefined ? NOBODY : [lock];
    return this.groups.get(-lock)?.filter((member) => this.ownerOf(member) !== undefined) ?? NOBODY;
  }

  private encode(members: readonly number[]): number {
    if (members.length <= 1) return members[0] ?? 0;
    const key = members.join();
    let group = this.groupsByMembers.get(key);
    if (group === undefined) {
      group = ++this.lastNumber;
      this.groups.set(group, members);
      this.groupsByMembers.set(key, group);
      for (const member of members) {
        const holder = Math.floor(member / 4);
        const groups = this.groupsByHolder.get(holder) ?? [];
        groups.push(group);
        this.groupsByHolder.set(holder, groups);
      }
    }
    return -group;
  }
}
