import type { WorkerPool } from '../../storage/workers/worker-pool.js';
import type { Snapshot } from '../../txn/snapshot.js';
import type { Store } from '../../txn/store.js';
import type { Eventually, Transaction } from '../../txn/transaction.js';
import type { SessionAccess } from '../functions/definition.js';
import type { Environment, Value } from '../types/value.js';

export type Row = Value[];

/** One execution of a statement. */
export interface QueryContext {
  readonly store: Store;
  /** The query pool. */
  readonly workers: WorkerPool;
  readonly transaction: Transaction;
  readonly snapshot: Snapshot;
  readonly environment: Environment;
  readonly session: SessionAccess;
  readonly parameters: readonly Value[];
  /** The rows of each `input` node. */
  readonly inputs: readonly (readonly Row[])[];
}

/** How workers may encode rows: as DataRow messages, with whether each column is binary, or as a column batch. */
export type RowFormat = readonly boolean[] | 'column batch';

/** Rows that a worker has already written in a `RowFormat`. */
export interface EncodedRows {
  /** DataRow messages are only lent, until their cursor is next read or is closed. */
  readonly bytes: Uint8Array;
  readonly count: number;
}

/** Results, computed as they are asked for. Must be closed, also after an error. */
export interface Cursor<Chunk = Row[]> {
  /** Some rows, at most a few thousand, or undefined at the end. */
  next(): Eventually<Chunk | undefined>;
  close(): void;
}
