import { canceled, DatabaseError, failure } from './database-error.js';
import type { Link } from './link.js';
import type { Reply, Statement } from './protocol.js';
import type { Reconnector } from './reconnector.js';
import { appendRows, type QueryResult, type RowMode } from './results.js';

export interface LiveOptions {
  /** Closes the feed. */
  readonly signal?: AbortSignal;
  readonly rowMode?: RowMode;
  /** Gets the errors of later runs, and what the callback throws. The feed goes on. Default: `console.error`. */
  onError?(error: unknown): void;
}

/** If it returns a promise, the next result waits for it, and is then the latest. */
export type LiveCallback<R> = (result: QueryResult<R>) => unknown;

export interface LiveFeed {
  /** No callback starts after this call. */
  close(): Promise<void>;
}

type Result = Extract<Reply, { type: 'result' }>;

const RESUBSCRIBE_MILLISECONDS = 1000;
const PERMISSION_DENIED = '42501';

/** A subscription that outlasts connections. */
export class Feed<R> implements LiveFeed {
  private current: { readonly link: Link; readonly id: number } | undefined;
  /** Until the first result. */
  private opening: { resolve(): void; reject(error: unknown): void } | undefined;
  private delivering = Promise.resolve();
  private last: Result | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isClosed = false;

  constructor(
    private readonly reconnector: Reconnector,
    private readonly statement: Statement,
    private readonly callback: LiveCallback<R>,
    private readonly options: LiveOptions,
  ) {}

  /** Settles when the callback has been called with the first result. */
  async open(): Promise<void> {
    const link = await this.reconnector.ready(this.options.signal);
    await new Promise<void>((resolve, reject) => {
      this.opening = { resolve, reject };
      this.reconnector.watchers.add(this.subscribe);
      this.options.signal?.addEventListener('abort', this.abort);
      if (this.options.signal?.aborted) this.abort();
      else this.subscribe(link);
    });
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.reconnector.watchers.delete(this.subscribe);
    this.options.signal?.removeEventListener('abort', this.abort);
    this.current?.link.send({ type: 'cancel', id: this.current.id });
    this.current = undefined;
    return Promise.resolve();
  }

  private readonly abort = (): void => {
    this.opening?.reject(canceled(this.options.signal!));
    void this.close();
  };

  private readonly subscribe = (link: Link | undefined): void => {
    clearTimeout(this.timer);
    if (link === undefined) {
      this.opening?.reject(failure('08003', 'the connection has been closed'));
      return void this.close();
    }
    let isFirst = true;
    const reply = (message: Reply): void => {
      if (this.isClosed) return;
      if (message.type === 'done') {
        if (message.error!.code === PERMISSION_DENIED) void this.close();
        else this.timer = setTimeout(() => link.ended ?? this.subscribe(link), RESUBSCRIBE_MILLISECONDS);
        return this.fail(new DatabaseError(message.error!));
      }
      if (message.type !== 'result') return;
      // The server does not know what an earlier subscription has delivered.
      const isKnown = isFirst && this.last !== undefined && isSame(this.last, message);
      [isFirst, this.last] = [false, message];
      this.delivering = this.delivering.then(async () => {
        if (!isKnown) await this.deliver(message);
        link.send({ type: 'credit', id: message.id, count: 1 });
      });
    };
    const lost = (reason: DatabaseError): void => this.opening && this.fail(reason);
    try {
      this.current = { link, id: link.request({ type: 'subscribe', ...this.statement }, { reply, lost }) };
    } catch (error) {
      this.fail(error);
    }
  };

  private async deliver({ columns, batches, error }: Result): Promise<void> {
    if (this.isClosed) return;
    if (error) return this.fail(new DatabaseError(error));
    try {
      const rows = batches.reduce((all: R[], batch) => appendRows(all, columns, batch, this.options.rowMode), []);
      const working = this.callback({ columns, rows, rowCount: rows.length, tag: `SELECT ${rows.length}` });
      this.opening?.resolve();
      this.opening = undefined;
      await working;
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private fail(error: unknown): void {
    if (this.opening === undefined) return queueMicrotask(() => (this.options.onError ?? console.error)(error));
    this.opening.reject(error);
    void this.close();
  }
}

function isSame(a: Result, b: Result): boolean {
  const summary = ({ columns, error, batches }: Result): string =>
    JSON.stringify([columns, error, batches.map((batch) => batch.length)]);
  const isSameBatch = (batch: Uint8Array, index: number): boolean =>
    batch.every((byte, at) => byte === b.batches[index][at]);
  return summary(a) === summary(b) && a.batches.every(isSameBatch);
}
