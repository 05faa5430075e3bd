/**
 * The SDK, from the outside in:
 *
 *   Database ─> Session ─> Exchange ─┐
 *           └─> Feed ────────────────┴─> Link (one WebSocket) <─ Reconnector (the next one)
 *
 * When a link ends, feeds subscribe again on the next one. Statements never do: one that was on its way fails with
 * 08007, because only the application can know whether it is safe to repeat.
 */
import type { InsertRows } from './copy-data.js';
import { DatabaseError, failure } from './database-error.js';
import { Feed, type LiveCallback, type LiveFeed, type LiveOptions } from './live-feed.js';
import { Reconnector, type ReconnectorOptions } from './reconnector.js';
import type { Row } from './results.js';
import { type InsertOptions, type StreamOptions, Session } from './session.js';
import { splitArguments, type StatementAnd } from './sql.js';

export type ConnectOptions = ReconnectorOptions;

const ISOLATION_LEVELS = ['read committed', 'repeatable read', 'serializable'] as const;
const RETRIED_CODES = ['40001', '40P01'];
const LONGEST_PAUSE_MILLISECONDS = 200;

export interface TransactionOptions {
  readonly isolation?: (typeof ISOLATION_LEVELS)[number];
  readonly readOnly?: boolean;
  /** How many times to run the function again after a serialization failure or a deadlock. Default: 0. */
  readonly retries?: number;
}

/** Connects to a server's HTTP port, such as `ws://127.0.0.1:5441`. The URL may hold a user and a password. */
export async function connect(url: string | URL, options: ConnectOptions = {}): Promise<Database> {
  // Errors name the address, so it must not keep them.
  const [, scheme = '', user, password, rest] = /^(\w+:\/\/)?(?:([^:/]*)(?::([^/]*))?@)?(.*)$/s.exec(String(url))!;
  const reconnector = new Reconnector(scheme.replace(/^http/, 'ws') + rest, {
    ...options,
    user: options.user ?? (user ? decodeURIComponent(user) : undefined),
    password: options.password ?? (password ? decodeURIComponent(password) : undefined),
  });
  await reconnector.open();
  return new Database(reconnector, 0);
}

/** A connection and its main session. */
export class Database extends Session {
  private lastSession = 0;

  /** Another session on the same connection, whose statements run beside those of this one. Close it after use. */
  session(): Session {
    return new Session(this.reconnector, ++this.lastSession);
  }

  /** In a session of its own, so that other statements need not wait for its reader, unless BEGIN has been run. */
  override async *stream<R = Row>(...call: StatementAnd<[options?: StreamOptions]>): AsyncGenerator<R, void> {
    if (this.status !== 'idle') return yield* super.stream<R>(...call);
    const session = this.session();
    try {
      yield* session.stream<R>(...call);
    } finally {
      await session.close();
    }
  }

  /** From an async source it loads in a session of its own, so that the source may query, unless BEGIN has been run. */
  override async insert(table: string, rows: InsertRows, options?: InsertOptions): Promise<number> {
    if (this.status !== 'idle' || !(Symbol.asyncIterator in rows)) return super.insert(table, rows, options);
    const session = this.session();
    return session.insert(table, rows, options).finally(() => session.close());
  }

  /** Runs `work` in a session of its own. Commits if it returns, and rolls back if it throws. */
  async transaction<T>(work: (session: Session) => T | Promise<T>, options: TransactionOptions = {}): Promise<T> {
    const { isolation, readOnly, retries = 0 } = options;
    if (isolation && !ISOLATION_LEVELS.includes(isolation)) throw new TypeError(`unknown isolation "${isolation}"`);
    const begin = `begin${isolation ? ` isolation level ${isolation}` : ''}${readOnly ? ' read only' : ''}`;
    for (let attempt = 0; ; attempt++) {
      const session = this.session();
      try {
        await session.query(begin);
        const result = await work(session);
        if ((await session.query('commit')).tag === 'COMMIT') return result;
        throw failure('25P02', 'the transaction was rolled back, because one of its statements failed');
      } catch (error) {
        if (attempt >= retries || !(error instanceof DatabaseError) || !RETRIED_CODES.includes(error.code)) throw error;
      } finally {
        await session.close();
      }
      const pause = Math.random() * Math.min(2 ** attempt, LONGEST_PAUSE_MILLISECONDS);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  /** Calls back with the result of a SELECT now, and again after each commit that changes it. */
  async live<R = Row>(...call: StatementAnd<[callback: LiveCallback<R>, options?: LiveOptions]>): Promise<LiveFeed> {
    const [statement, callback, options = {}] = splitArguments<[LiveCallback<R>, LiveOptions?]>(call);
    const feed = new Feed(this.reconnector, statement, callback, options);
    await feed.open();
    return feed;
  }

  /** Ends the connection, with all of its sessions and feeds. */
  override close(): Promise<void> {
    this.reconnector.close();
    return Promise.resolve();
  }
}
