import type { ColumnLayout, IndexLayout, TableLayout } from '../index/layout.js';
import type { DeltaHandle } from '../index/partition.js';
import type { Cell } from '../storage/cell.js';
import { DatabaseError } from '../storage/database-error.js';
import { claimOneMore } from '../storage/memory/budget.js';
import { requireRoomInTables } from '../storage/memory/governor.js';
import { buildIndex } from './build-index.js';
import { loadBulk } from './bulk-load.js';
import type { Client } from './client.js';
import { type Claim, type LockMode, modeNumber } from './locks/named-locks.js';
import { type Contention, ROW_MODES, type RowLockMode } from './locks/row-locks.js';
import { TransactionWait } from './locks/transaction-wait.js';
import type { Paging } from './paging.js';
import { preloadRow, withKeysLoaded } from './preload.js';
import { deleteRow, findConflict, insertRow, moveRowOut, updateRow } from './row-writes.js';
import type { Participant, RowPredicate } from './serializable.js';
import { type CommitId, firstStampOf, type RowId, type Snapshot } from './snapshot.js';
import type { Table } from './table.js';
import type { TransactionManager } from './transaction-manager.js';
import { NO_WRITES, type WriteMark, WriteSet } from './write-set.js';

export type { Client } from './client.js';
export { DuplicateKey } from './keys/duplicate-key.js';
export type { LockMode } from './locks/named-locks.js';
export type { RowLockMode } from './locks/row-locks.js';

export type IsolationLevel = 'read committed' | 'repeatable read' | 'serializable';
export type WaitPolicy = 'wait' | 'nowait' | 'skip';

/** A result that is only a promise when there was something to wait for. */
export type Eventually<T> = T | Promise<T>;

/**
 * The version that is now locked: the one asked for or, in READ COMMITTED, its newest successor, which the caller
 * must recheck. `gone`: deleted by another transaction. `changed`: this statement has already updated or deleted it.
 */
export type RowLockResult = RowId | 'gone' | 'changed' | 'skipped';

export interface Savepoint {
  readonly writes: WriteMark;
  readonly claims: number;
  readonly rowLockHolders: number;
}

/** A transaction that has added fewer rows is the last to be refused memory. */
const SMALL_ROWS = 100;
/** A catalog entry is kept as text, and also parsed. */
const ENTRY_BYTES_PER_CHARACTER = 4;
const BETWEEN_STATEMENTS = Infinity as CommitId;
const START: Savepoint = { writes: NO_WRITES, claims: 0, rowLockHolders: 0 };

/** The members after `rollback` are for this layer only. */
export class Transaction {
  readonly id: number;
  /** May be set until the first snapshot. */
  isolation: IsolationLevel = 'read committed';
  /** A promise, made before the first snapshot, not to write. It spares SERIALIZABLE some failures. */
  readOnly = false;
  /** It has taken a value from a counter, which must not be given out again once its commit is acknowledged. */
  reliesOnCounters = false;
  readonly slot: number;
  /** Marks what the current statement writes. */
  stamp: number;
  participant: Participant | undefined;
  /** Settles when the bulk loads asked for so far have their place in their tables. */
  bulkOrder: Promise<unknown> | undefined;
  /** Counts rollbacks and the end, after which earlier waits and background work mean nothing. */
  epoch = 0;
  /** In the order of their arrival. */
  waiters: TransactionWait[] | undefined;
  private state: 'open' | 'committing' | 'ended' = 'open';
  private commitId: CommitId | undefined;
  private retained: Set<{ commitId: CommitId }> | undefined;
  private writeSet: WriteSet | undefined;
  private entries: ReadonlyMap<string, string | undefined> | undefined;
  private readonly claims: Claim[] = [];
  private readonly claimModes: number[] = [];
  private readonly rowLockHolders: number[] = [];
  private currentHolder = 0;
  private addedRows = 0;

  constructor(
    readonly manager: TransactionManager,
    readonly client: Client,
  ) {
    this.id = ++manager.lastTransactionId;
    this.slot = manager.occupySlot(this);
    this.stamp = firstStampOf(this.slot);
  }

  get hasEnded(): boolean {
    return this.state === 'ended';
  }

  /** Its next statement will see rows as they were before the catalog last changed. */
  get predatesCatalog(): boolean {
    return this.isolation !== 'read committed' && (this.commitId ?? Infinity) < this.manager.entriesCommitId;
  }

  get hasSnapshot(): boolean {
    return this.commitId !== undefined;
  }

  /**
   * Starts a statement: later writes are invisible to the snapshot returned, earlier ones visible. What it sees is
   * kept until the next call, `endStatement` or the transaction's end, or longer through `retain`.
   */
  startStatement(): Snapshot {
    if (this.commitId === undefined || this.isolation === 'read committed') this.takeSnapshot();
    return { commitId: this.commitId!, ownFrom: firstStampOf(this.slot), ownTo: ++this.stamp };
  }

  /** For SERIALIZABLE READ ONLY DEFERRABLE: waits for a snapshot that no anomaly can involve, and so needs no checks. */
  async takeSafeSnapshot(signal: AbortSignal): Promise<void> {
    const { serialization } = this.manager;
    for (let isSafe = false; !isSafe;) {
      this.takeSnapshot();
      const participant = this.participant!;
      try {
        isSafe = await serialization.provesSafe(participant, signal);
      } finally {
        serialization.leave(participant, false);
        this.participant = undefined;
        if (!isSafe) this.commitId = undefined;
      }
    }
  }

  /** Lets go of the last statement's snapshot, so that an idle READ COMMITTED transaction keeps no dead versions. */
  endStatement(): void {
    if (this.isolation === 'read committed' && this.commitId !== undefined) this.commitId = BETWEEN_STATEMENTS;
  }

  /** For a cursor. Returns the function that lets go; the transaction's end does too. */
  retain(snapshot: Snapshot): () => void {
    const hold = { commitId: snapshot.commitId };
    (this.retained ??= new Set()).add(hold);
    return () => void this.retained!.delete(hold);
  }

  /** The newest committed state and all own writes, whatever the isolation level: for constraint checks. */
  latestSnapshot(): Snapshot {
    if (this.commitId === undefined || this.commitId === BETWEEN_STATEMENTS) this.takeSnapshot();
    return { commitId: this.manager.lastCommitId, ownFrom: firstStampOf(this.slot), ownTo: this.stamp + 1 };
  }

  /** Held to the transaction's end. A number is a catalog object's oid; a string is any other name. */
  lock(name: number | string, mode: LockMode, wait: boolean): Eventually<boolean> {
    this.requireOpen();
    const claim = this.client.claims.on(name);
    const number = modeNumber(mode);
    if (claim.transactionId === this.id && (claim.transactionModes >> number) & 1) return true;
    if (claim.tryAcquire(number)) {
      this.recordClaim(claim, number);
      return true;
    }
    if (wait) return claim.acquire(number, () => this.recordClaim(claim, number)).then(() => true);
    claim.retire();
    return false;
  }

  /** Throws 40001 above READ COMMITTED if the row has changed, 55P03 for `nowait`, 40P01 on a deadlock. */
  lockRow(table: Table, rowId: RowId, mode: RowLockMode, policy: WaitPolicy): Eventually<RowLockResult> {
    this.requireOpen();
    this.manager.merges.watch(table);
    const result = this.manager.rowLocks.tryLock(this, table, rowId, ROW_MODES[mode]);
    if (typeof result !== 'object') return result;
    if (policy === 'skip') return 'skipped';
    if (policy === 'nowait') throw new DatabaseError('55P03', 'could not obtain lock on row');
    return this.waitForRow(table, result, ROW_MODES[mode]);
  }

  /** A promise if a version that is locked lies in pages that must be loaded. Await it before `Table.read`. */
  preloadRow(table: Table, rowId: RowId): Promise<void> | undefined {
    return table.hasPages ? preloadRow(table, rowId, this.guard()) : undefined;
  }

  /** The same for the keys of the row `cells`, before `findConflict`. */
  preloadKeys(table: Table, cells: readonly Cell[]): Promise<void> | undefined {
    return table.hasPages ? withKeysLoaded(this, table, cells, () => undefined) : undefined;
  }

  /** Checks unique indices, waiting for open transactions that hold the key. Throws `DuplicateKey`. */
  insert(table: Table, cells: readonly Cell[]): Eventually<RowId> {
    requireRoomInTables(++this.addedRows < SMALL_ROWS);
    if (!table.hasPages) return insertRow(this, table, cells);
    return withKeysLoaded(this, table, cells, (kept) => insertRow(this, table, kept));
  }

  /** The row must be locked. Checks only the unique indices whose cells change. */
  update(table: Table, rowId: RowId, cells: readonly Cell[]): Eventually<RowId> {
    requireRoomInTables(++this.addedRows < SMALL_ROWS);
    if (!table.hasPages) return updateRow(this, table, rowId, cells);
    return withKeysLoaded(this, table, cells, (kept) => updateRow(this, table, rowId, kept));
  }

  /** The row must be locked. */
  delete(table: Table, rowId: RowId): void {
    deleteRow(this, table, rowId);
  }

  /** As `delete`, for a row that lives on in another table. Those who wait for it cannot follow, and fail. */
  moveOut(table: Table, rowId: RowId): void {
    moveRowOut(this, table, rowId);
  }

  /**
   * For ON CONFLICT: the live version with the same key as the row `cells`, visible or not. A promise means that
   * an open transaction decides it: await it and ask again. After `undefined`, insert before any `await`.
   */
  findConflict(table: Table, indexId: number, cells: readonly Cell[]): RowId | undefined | Promise<void> {
    return findConflict(this, table, indexId, cells);
  }

  /**
   * Builds a main from deltas without indices on a worker, checks its keys and appends it. Frees the deltas. Several
   * calls may be under way, and their rows keep the order of calling. All must have settled before a commit.
   */
  appendBulk(table: Table, deltas: readonly DeltaHandle[]): Promise<void> {
    return this.client.interruptible(loadBulk(this, table, deltas));
  }

  /** A promise while the table's writes have outrun its merges. Await it between slices of a write. */
  throttle(table: Table): Promise<void> | undefined {
    const relief = this.manager.merges.relief(table);
    return relief && this.client.interruptible(relief);
  }

  /**
   * SERIALIZABLE only: the rows for which `matches` holds (it may err toward true) were read. Absent: all.
   * `matches` is called until well after the statement has ended. Throws 40001.
   */
  noteRead(table: Table, matches?: RowPredicate): void {
    if (this.participant !== undefined) this.manager.serialization.noteRead(this.participant, table, matches);
  }

  /** The caller holds a lock that keeps other writers out of a table that it alters. All of these roll back. */
  createTable(layout: TableLayout): Table {
    const writes = this.writes;
    const table = this.manager.createTable(layout);
    writes.on(table);
    writes.schemaChanges.push({ kind: 'create table', table });
    for (const index of layout.indices) writes.schemaChanges.push({ kind: 'add index', table, index });
    return table;
  }

  dropTable(table: Table): void {
    if (!this.writes.drops(table)) this.writes.schemaChanges.push({ kind: 'drop table', table });
  }

  /** Instant. Returns the slot. After a rollback the slot may remain, unused: writers fill all slots of `layout`. */
  addColumn(table: Table, column: ColumnLayout): number {
    this.writes.on(table);
    return table.addColumn(column);
  }

  /** Builds on workers. Throws `DuplicateKey`. */
  addIndex(table: Table, index: IndexLayout): Promise<void> {
    return this.client.interruptible(buildIndex(this, table, index));
  }

  /** The index is no longer enforced, and stays in `layout` until the commit. */
  dropIndex(table: Table, indexId: number): void {
    const uniqueFrom = table.uniqueFrom.get(indexId);
    this.writes.schemaChanges.push({ kind: 'drop index', table, index: table.index(indexId), uniqueFrom });
    table.uniqueFrom.delete(indexId);
  }

  /** Takes effect at once, since it changes no row. It is not logged: the catalog sets it again at each start. */
  setPaging(table: Table, paging: Paging): void {
    this.writes.schemaChanges.push({ kind: 'set paging', table, before: table.paging });
    this.manager.setPaging(table, paging);
  }

  /** Settles once the table's rows lie in mains of the form that `setPaging` asked for. Others read and write on. */
  convert(table: Table): Promise<void> {
    return this.client.interruptible(this.manager.merges.convertNow(table));
  }

  /** Sets or deletes a catalog entry, which this layer stores without reading. */
  setEntry(key: string, value: string | undefined): void {
    const { entries } = this.manager;
    const isNew = value !== undefined && !entries.has(key);
    if (isNew) claimOneMore(entries.size + this.writes.entries.length, ENTRY_BYTES_PER_CHARACTER * value.length);
    this.writes.entries.push([key, value]);
    this.entries = undefined;
  }

  /** This transaction's uncommitted entries. A new map after every change or rollback; undefined if none. */
  get changedEntries(): ReadonlyMap<string, string | undefined> | undefined {
    if (this.writeSet === undefined || this.writeSet.entries.length === 0) return undefined;
    return (this.entries ??= new Map(this.writeSet.entries));
  }

  savepoint(): Savepoint {
    this.currentHolder = 0;
    const writes = this.writeSet?.mark() ?? NO_WRITES;
    return { writes, claims: this.claims.length, rowLockHolders: this.rowLockHolders.length };
  }

  /** Undoes writes and releases locks since then. The savepoint stays usable. */
  rollbackTo(savepoint: Savepoint): void {
    this.requireOpen();
    this.undo(savepoint);
    this.releaseLocks(savepoint);
  }

  /** Settles once the commit is on disk (unless `synchronous` is false) and visible. A failure has rolled back. */
  commit(synchronous: boolean): Eventually<void> {
    this.requireOpen();
    this.state = 'committing';
    return this.manager.committer.commit(this, this.writeSet, synchronous);
  }

  /** Does nothing once a commit has begun. */
  rollback(): void {
    if (this.state === 'open') this.end(false);
  }

  get writes(): WriteSet {
    this.requireOpen();
    return (this.writeSet ??= new WriteSet());
  }

  /** The oldest commit whose state this transaction may still read. */
  get oldestCommitId(): number {
    let oldest = this.commitId ?? Infinity;
    for (const { commitId } of this.retained ?? []) oldest = Math.min(oldest, commitId);
    return oldest;
  }

  rowLockHolder(): number {
    if (this.currentHolder === 0) {
      this.currentHolder = this.manager.rowLocks.createHolder(this);
      this.rowLockHolders.push(this.currentHolder);
    }
    return this.currentHolder;
  }

  /** Waits until the first of `others` ends or rolls something back. */
  waitFor(others: readonly Transaction[]): Promise<void> {
    return this.client.wait((wait) => new TransactionWait(wait, others));
  }

  /** Returns a function that throws once the current statement has been given up. Call it after each `await`. */
  guard(): () => void {
    const { epoch } = this;
    const { signal } = this.client;
    return () => {
      signal.throwIfAborted();
      if (this.epoch !== epoch || this.state !== 'open') throw abandoned();
    };
  }

  end(committed: boolean): void {
    if (!committed) this.undo(START);
    this.state = 'ended';
    this.writeSet = undefined;
    if (this.participant !== undefined) this.manager.serialization.leave(this.participant, committed);
    this.participant = undefined;
    this.manager.vacateSlot(this.slot);
    this.releaseLocks(START);
  }

  private async waitForRow(table: Table, contention: Contention, mode: number): Promise<RowLockResult> {
    let locked!: RowLockResult;
    const retry = (): Transaction[] | undefined => {
      const result = this.manager.rowLocks.tryLock(this, table, contention.rowId, mode);
      if (typeof result === 'object') return (contention = result).rivals;
      locked = result;
      return undefined;
    };
    await this.client.wait((wait) => new TransactionWait(wait, contention.rivals, retry));
    return locked;
  }

  private takeSnapshot(): void {
    this.requireOpen();
    this.commitId = this.manager.lastCommitId;
    if (this.isolation === 'serializable') this.participant = this.manager.serialization.join(this.readOnly);
  }

  private requireOpen(): void {
    if (this.state !== 'open') throw abandoned();
  }

  private recordClaim(claim: Claim, mode: number): void {
    if (claim.transactionId !== this.id) claim.transactionModes = 0;
    claim.transactionId = this.id;
    claim.transactionModes |= 1 << mode;
    this.claims.push(claim);
    this.claimModes.push(mode);
  }

  private undo(savepoint: Savepoint): void {
    this.client.failWaits(abandoned);
    if (this.writeSet !== undefined) this.manager.undo(this.writeSet, savepoint.writes);
    this.entries = undefined;
  }

  private releaseLocks(savepoint: Savepoint): void {
    this.epoch++;
    this.currentHolder = 0;
    while (this.rowLockHolders.length > savepoint.rowLockHolders) {
      this.manager.rowLocks.releaseHolder(this.rowLockHolders.pop()!);
    }
    while (this.claims.length > savepoint.claims) {
      const claim = this.claims.pop()!;
      const mode = this.claimModes.pop()!;
      if (claim.transactionId === this.id) claim.transactionModes &= ~(1 << mode);
      claim.release(mode);
    }
    const waiters = this.waiters;
    this.waiters = undefined;
    if (waiters !== undefined) for (const waiter of waiters) waiter.resume();
  }
}

function abandoned(): DatabaseError {
  return new DatabaseError('57014', 'canceling statement because its transaction has ended or rolled back');
}
