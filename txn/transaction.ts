import type { ColumnLayout, IndexLayout, TableLayout } from '../index/layout.js';
import type { DeltaHandle } from '../index/partition.js';
import type { Cell } from '../storage/cell.js';
import { DatabaseError } from '../storage/database-error.js';
import type { RowId, Snapshot } from './snapshot.js';
import type { Table } from './table.js';

export type IsolationLevel = 'read committed' | 'repeatable read' | 'serializable';
export type LockMode =
  | 'access share'
  | 'row share'
  | 'row exclusive'
  | 'share update exclusive'
  | 'share'
  | 'share row exclusive'
  | 'exclusive'
  | 'access exclusive';
export type RowLockMode = 'key share' | 'share' | 'no key update' | 'update';
export type WaitPolicy = 'wait' | 'nowait' | 'skip';

/** A result that is only a promise when there was something to wait for. */
export type Eventually<T> = T | Promise<T>;

/**
 * The version that is now locked: the one asked for or, in READ COMMITTED, its newest successor, which the caller
 * must recheck. `gone`: deleted by another transaction. `changed`: this statement has already updated or deleted it.
 */
export type RowLockResult = RowId | 'gone' | 'changed' | 'skipped';

/** 23505 without names, which only the SQL layer knows. `offset` counts rows of a bulk load. */
export declare class DuplicateKey extends DatabaseError {
  readonly indexId: number;
  readonly cells: readonly Cell[];
  readonly offset: number | undefined;
}

/** One connection, as the holder of locks. Every wait of its transactions obeys `signal` and `lockTimeout`. */
export declare class Client {
  /** Waits reject with its `reason`. The session replaces it after it has fired. */
  signal: AbortSignal;
  /** Milliseconds; 0 is none. */
  lockTimeout: number;
  begin(): Transaction;
  /** A counted lock that outlives transactions. False if `wait` is false and it is taken. */
  lock(name: string, mode: LockMode, wait: boolean): Eventually<boolean>;
  unlock(name: string, mode: LockMode): boolean;
  unlockAll(): void;
  close(): void;
}

export type Savepoint = { readonly brand: 'Savepoint' };

export declare class Transaction {
  readonly id: number;
  /** May be set until the first snapshot. */
  isolation: IsolationLevel;
  get hasSnapshot(): boolean;

  /**
   * Starts a statement: later writes are invisible to the snapshot returned, earlier ones visible. What it sees is
   * kept until the next call or the transaction's end, or longer through `retain`.
   */
  startStatement(): Snapshot;
  /** For a cursor. Returns the function that lets go; the transaction's end does too. */
  retain(snapshot: Snapshot): () => void;
  /** The newest committed state and all own writes, whatever the isolation level: for constraint checks. */
  latestSnapshot(): Snapshot;

  /** Held to the transaction's end. A number is a catalog object's oid; a string is any other name. */
  lock(name: number | string, mode: LockMode, wait: boolean): Eventually<boolean>;
  /** Throws 40001 above READ COMMITTED if the row has changed, 55P03 for `nowait`, 40P01 on a deadlock. */
  lockRow(table: Table, rowId: RowId, mode: RowLockMode, policy: WaitPolicy): Eventually<RowLockResult>;

  /** Checks unique indices, waiting for open transactions that hold the key. Throws `DuplicateKey`. */
  insert(table: Table, cells: readonly Cell[]): Eventually<RowId>;
  /** The row must be locked. Checks only the unique indices whose cells change. */
  update(table: Table, rowId: RowId, cells: readonly Cell[]): Eventually<RowId>;
  /** The row must be locked. */
  delete(table: Table, rowId: RowId): void;
  /**
   * For ON CONFLICT: the live version with the same key as the row `cells`, visible or not. A promise means that
   * an open transaction decides it: await it and ask again. After `undefined`, insert before any `await`.
   */
  findConflict(table: Table, indexId: number, cells: readonly Cell[]): RowId | undefined | Promise<void>;
  /** Builds a main from deltas without indices on a worker, checks its keys and appends it. Frees the deltas. */
  appendBulk(table: Table, deltas: readonly DeltaHandle[]): Promise<void>;
  /** A promise while the table's writes have outrun its merges. Await it between slices of a write. */
  throttle(table: Table): Promise<void> | undefined;
  /** SERIALIZABLE only: the rows for which `matches` holds (it may err toward true) were read. Absent: all. */
  noteRead(table: Table, matches?: (cellAt: (slot: number) => Cell) => boolean): void;

  /** The caller holds a lock that keeps other writers out of a table that it alters. All of these roll back. */
  createTable(layout: TableLayout): Table;
  dropTable(table: Table): void;
  /** Instant. Returns the slot. After a rollback the slot may remain, unused: writers fill all slots of `layout`. */
  addColumn(table: Table, column: ColumnLayout): number;
  /** Builds on workers. Throws `DuplicateKey`. */
  addIndex(table: Table, index: IndexLayout): Promise<void>;
  dropIndex(table: Table, indexId: number): void;
  /** Sets or deletes a catalog entry, which this layer stores without reading. */
  setEntry(key: string, value: string | undefined): void;
  /** This transaction's uncommitted entries. A new map after every change or rollback; undefined if none. */
  get changedEntries(): ReadonlyMap<string, string | undefined> | undefined;

  savepoint(): Savepoint;
  /** Undoes writes and releases locks since then. The savepoint stays usable. */
  rollbackTo(savepoint: Savepoint): void;
  /** Settles once the commit is on disk (unless `synchronous` is false) and visible. A failure has rolled back. */
  commit(synchronous: boolean): Eventually<void>;
  rollback(): void;
}
