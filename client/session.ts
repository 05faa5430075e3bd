import { CopyData, type InsertRows } from './copy-data.js';
import { canceled, failure } from './database-error.js';
import { Exchange } from './exchange.js';
import type { Link } from './link.js';
import type { Column, Statement, TransactionStatus } from './protocol.js';
import type { Reconnector } from './reconnector.js';
import {
  appendRows,
  type ColumnsResult,
  joinColumns,
  outcomeOf,
  type QueryResult,
  type Row,
  type RowMode,
} from './results.js';
import { quoted, splitArguments, type StatementAnd } from './sql.js';

export interface QueryOptions {
  /** Cancels the statement, which then fails with 57014. */
  readonly signal?: AbortSignal;
  /** Default: `object`. */
  readonly rowMode?: RowMode;
  /** Rows beyond so many are dropped as they arrive. The statement still runs to its end. */
  readonly maxRows?: number;
}

export type StreamOptions = Omit<QueryOptions, 'maxRows'>;

export interface InsertOptions extends Pick<QueryOptions, 'signal'> {
  readonly schema?: string;
  /** Default: the keys of the first row, or for arrays all columns of the table. */
  readonly columns?: readonly string[];
}

/** How many batches a stream may be ahead of its reader. */
const STREAM_CREDIT = 8;
const ENDS_TRANSACTION = /^\s*(rollback|abort)(\s+(work|transaction))?[\s;]*$/i;

/** A session of the server. Its statements run one after the other, in the order of the calls. */
export class Session {
  protected status: TransactionStatus = 'idle';
  /** The link that it was last used on. Its state on the server ends with that link. */
  private link: Link | undefined;
  private latest: Exchange | undefined;
  /** Settles when the calls so far have been sent. */
  private sending: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    protected readonly reconnector: Reconnector,
    private readonly number: number,
  ) {}

  /** Without parameters the text may hold several statements, and the result is the last one's. */
  async query<R = Row>(...call: StatementAnd<[options?: QueryOptions]>): Promise<QueryResult<R>> {
    const [statement, { signal, rowMode, maxRows = Infinity } = {}] = splitArguments<[QueryOptions?]>(call);
    const exchange = await this.send(statement, signal);
    const { columns, parts, tag } = await lastResult<R>(exchange, (rows, ...batch) =>
      rows.length < maxRows ? appendRows(rows, ...batch, rowMode) : undefined,
    );
    parts.length = Math.min(parts.length, maxRows);
    return { ...outcomeOf(tag, parts.length), columns, rows: parts };
  }

  /** As `query`, with one array for each column and no object for each row. */
  async columns(...call: StatementAnd<[options?: Pick<QueryOptions, 'signal'>]>): Promise<ColumnsResult> {
    const [statement, { signal } = {}] = splitArguments<[QueryOptions?]>(call);
    const exchange = await this.send(statement, signal);
    const { columns, parts, tag } = await lastResult<Uint8Array>(exchange, (all, _columns, batch) => all.push(batch));
    const joined = joinColumns(columns, parts);
    return { ...outcomeOf(tag, joined[0]?.values.length), columns: joined };
  }

  /** The rows one by one. The server computes them only as fast as they are read. */
  async *stream<R = Row>(...call: StatementAnd<[options?: StreamOptions]>): AsyncGenerator<R, void> {
    const [statement, { signal, rowMode } = {}] = splitArguments<[QueryOptions?]>(call);
    const exchange = await this.send(statement, signal, STREAM_CREDIT);
    let columns: readonly Column[] = [];
    try {
      for (let reply; (reply = await exchange.next());) {
        if (reply.type === 'columns') columns = reply.columns;
        else if (reply.type === 'credit') exchange.cancel();
        if (reply.type !== 'batch') continue;
        for (const row of appendRows<R>([], columns, reply.batch, rowMode)) {
          if (signal?.aborted) throw canceled(signal);
          yield row;
        }
      }
    } finally {
      // To cancel inside a transaction would fail it.
      if (this.status === 'idle') exchange.cancel();
      else exchange.discard();
    }
  }

  /** Loads any number of rows with COPY, all or none of them. Returns how many. */
  async insert(table: string, rows: InsertRows, { schema, columns, signal }: InsertOptions = {}): Promise<number> {
    const data = new CopyData(columns);
    const pieces = data.pieces(rows);
    let piece: Uint8Array | null | undefined;
    const statement = pieces.next().then(({ value }) => {
      piece = value ?? null;
      const name = (schema === undefined ? [table] : [schema, table]).map(quoted).join('.');
      return { sql: `copy ${name} ${data.columns ? `(${data.columns.map(quoted).join(', ')})` : ''} from stdin` };
    });
    let exchange: Exchange | undefined;
    let count = 0;
    try {
      // A source that streams from this session must have its turn first.
      exchange = await this.send(Symbol.asyncIterator in rows ? await statement : statement, signal);
      for (let reply, isSent = false; (reply = await exchange.next());) {
        if (reply.type === 'complete') count = outcomeOf(reply.tag).rowCount;
        for (let credit = reply.type === 'credit' ? reply.count : 0; credit > 0 && !isSent; credit--) {
          if (piece === undefined) piece = (await pieces.next()).value ?? null;
          exchange.sendData(piece);
          [isSent, piece] = [piece === null, undefined];
        }
      }
      return count;
    } finally {
      exchange?.cancel();
      await pieces.return(undefined);
    }
  }

  /** Cancels what is running, and rolls back an open transaction. */
  close(): Promise<void> {
    if (!this.isClosed) this.link?.send({ type: 'release', session: this.number });
    this.isClosed = true;
    return Promise.resolve();
  }

  private send(statement: Statement | Promise<Statement>, signal?: AbortSignal, credit?: number): Promise<Exchange> {
    const sent = Promise.all([statement, this.sending]).then(async ([{ sql, parameters }]) => {
      // The rest of a transaction whose session is gone must not run as statements that commit by themselves.
      const isBroken = (): boolean => this.link?.ended !== undefined && this.status !== 'idle';
      const link = isBroken() && !ENDS_TRANSACTION.test(sql) ? undefined : await this.reconnector.ready(signal);
      if (this.isClosed) throw failure('08003', 'the session has been closed');
      if (!link || (isBroken() && !ENDS_TRANSACTION.test(sql))) {
        throw failure('08006', 'the connection was lost inside a transaction, which must now be rolled back');
      }
      if (link !== this.link) this.status = 'idle';
      this.link = link;
      // A stream that waited for its reader would hold up this statement, which its reader may be waiting for.
      this.latest?.liftLimit();
      const message = { type: 'query', session: this.number, sql, parameters, credit } as const;
      return (this.latest = new Exchange(link, message, signal, (status) => (this.status = status ?? this.status)));
    });
    this.sending = Promise.allSettled([sent, this.sending]).then(() => {});
    return sent;
  }
}

async function lastResult<Part>(
  exchange: Exchange,
  add: (parts: Part[], columns: readonly Column[], batch: Uint8Array) => void,
): Promise<{ columns: readonly Column[]; parts: Part[]; tag: string }> {
  const empty = (): Awaited<ReturnType<typeof lastResult<Part>>> => ({ columns: [], parts: [], tag: '' });
  let [last, current] = [empty(), empty()];
  for (let reply; (reply = await exchange.next());) {
    if (reply.type === 'columns') current.columns = reply.columns;
    else if (reply.type === 'batch') add(current.parts, current.columns, reply.batch);
    else if (reply.type === 'complete') [last, current] = [{ ...current, tag: reply.tag }, empty()];
    else if (reply.type === 'credit') {
      exchange.cancel();
      throw failure('0A000', 'COPY FROM STDIN is not supported as a query; use insert');
    }
  }
  return last;
}
