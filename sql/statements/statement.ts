import type { WorkerPool } from '../../storage/workers/worker-pool.js';
import type { ErrorFields } from '../../storage/database-error.js';
import type { Store } from '../../txn/store.js';
import type { Eventually, Transaction } from '../../txn/transaction.js';
import type { Authority } from '../access/authority.js';
import type { ResultColumn } from '../bind/bound-statement.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Cursor, EncodedRows, Row, RowFormat } from '../execute/query.js';
import type { ServerFiles } from '../files/server-files.js';
import type { SessionAccess } from '../functions/definition.js';
import type { SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import type { KeyEvents } from './foreign-keys/key-events.js';

/** What a statement gets from its session. */
export interface StatementContext {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly workers: { readonly query: WorkerPool; readonly background: WorkerPool };
  /** Only for `serverFiles`, which checks that they may be used. */
  readonly files: ServerFiles | undefined;
  readonly session: SessionAccess;
  readonly databaseOid: number;
  /** What the current role may do, by the catalog as it is now. It must be asked for again after a wait. */
  readonly authority: Authority;
  /** With the schemas that are searched without being named. */
  readonly searchPath: readonly string[];
  readonly transaction: Transaction;
  readonly keyEvents: KeyEvents;
  /** True after BEGIN, and among several statements of one query string. */
  readonly inTransactionBlock: boolean;
  readonly readOnly: boolean;
  readonly environment: Environment;
  /** The name of the session's temporary schema, which from now on is searched, and dropped at the end. */
  useTemporarySchema(): string;
  notice(severity: 'NOTICE' | 'WARNING' | 'INFO', code: string, message: string, fields?: ErrorFields): void;
  /** Starts COPY FROM STDIN. The data ends with CopyDone; CopyFail throws. Not reading holds the client back. */
  copyIn(columns: number, binary: boolean): AsyncIterable<Buffer>;
  /** Runs COPY TO STDOUT, heeding back-pressure. Each element is CopyData messages, lent until the next is asked for. */
  copyOut(columns: number, binary: boolean, messages: AsyncIterable<Uint8Array>): Promise<void>;
}

export interface StatementResult {
  /** Present if the statement has `columns`. The session closes it. */
  readonly rows?: Cursor<Row[] | EncodedRows>;
  /** The command tag, given the number of rows that were sent. */
  tag(rowsSent: number): string;
}

/** A statement that can run many times. It binds and plans again by itself when the catalog or its tables change. */
export interface Statement {
  readonly parameterTypes: readonly SqlType[];
  readonly columns: readonly ResultColumn[] | undefined;
  /** True when its plan would be the same for any constants, so that one plan can serve texts that differ in them. */
  readonly isSimple: boolean;
  /** Its columns may then change while the catalog does not, so its text must be prepared anew each time. */
  readonly readsFiles?: boolean;
  /**
   * Takes table locks, then the snapshot, then runs. All writes are done when it returns. After an error the session
   * rolls back. With a `format`, rows may come encoded.
   */
  execute(context: StatementContext, parameters: readonly Value[], format?: RowFormat): Eventually<StatementResult>;
}
