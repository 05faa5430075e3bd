import type { WorkerPool } from '../../storage/workers/worker-pool.js';
import type { RowId, Snapshot } from '../../txn/snapshot.js';
import type { Store } from '../../txn/store.js';
import type { Eventually, Transaction } from '../../txn/transaction.js';
import type { SessionAccess } from '../functions/definition.js';
import type { Column, ColumnId, Expression, Relation } from '../plan/logical.js';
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

/** Rows that a worker has already written as consecutive DataRow messages. */
export interface EncodedRows {
  readonly bytes: Uint8Array;
  readonly count: number;
}

/** Results, computed as they are asked for. Must be closed, also after an error. */
export interface Cursor<Chunk = Row[]> {
  /** Some rows, at most a few thousand, or undefined at the end. */
  next(): Eventually<Chunk | undefined>;
  close(): void;
}

/** A planned relation, which can run any number of times. It picks its own way: inline or on workers. */
export declare class Query {
  static plan(relation: Relation, store: Store): Query;
  /** True when the plan is the same for all constants: a lookup by key, or VALUES. */
  readonly isSimple: boolean;
  /** True once its tables have grown or shrunk enough to plan again. */
  isStale(): boolean;
  open(context: QueryContext): Cursor;
  /** As `open`, but may encode on workers. `binary` has each column's format. */
  openEncoded(context: QueryContext, binary: readonly boolean[]): Cursor<Row[] | EncodedRows>;
  /** The first row that results when each scan with one of these `rowId` columns sees only that version. */
  recheck(context: QueryContext, versions: ReadonlyMap<ColumnId, RowId>): Eventually<Row | undefined>;
  /** The lines of EXPLAIN. */
  explain(): string[];
  /** As `open`; after the last row, `explain` gives the lines of EXPLAIN ANALYZE. */
  openAnalyzed(context: QueryContext): Cursor & { explain(): string[] };
}

/** Compiles expressions over one row, for RETURNING, CHECK and the like. They may hold subqueries. */
export declare function compileRow(
  over: readonly Column[],
  expressions: readonly Expression[],
  store: Store,
): (row: readonly Value[], context: QueryContext) => Row;
