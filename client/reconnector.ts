import { canceled, DatabaseError, failure } from './database-error.js';
import { Link, type LinkOptions } from './link.js';

const CONNECT_MILLISECONDS = 10_000;
const FIRST_DELAY_MILLISECONDS = 50;
const LONGEST_DELAY_MILLISECONDS = 2000;

export type ConnectionState = 'connected' | 'reconnecting' | 'closed';

export interface ReconnectorOptions extends LinkOptions {
  onStateChange?(state: ConnectionState): void;
}

/** Keeps a link to the server: when one ends, it opens another, until it is closed. */
export class Reconnector {
  /** Called with each new link, and without one at the close. */
  readonly watchers = new Set<(link: Link | undefined) => void>();
  private link!: Link;
  private lastFailure: unknown;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly closer = new AbortController();
  private readonly timeout: number;

  constructor(
    private readonly url: string,
    private readonly options: ReconnectorOptions,
  ) {
    this.timeout = options.connectTimeout ?? CONNECT_MILLISECONDS;
  }

  async open(): Promise<void> {
    const link = await Link.open(this.url, this.options, this.timeout, this.closer.signal);
    if (this.closer.signal.aborted) return link.end(closed());
    this.link = link;
    link.onEnd = () => {
      if (this.closer.signal.aborted) return;
      this.lastFailure = link.ended;
      this.retry(FIRST_DELAY_MILLISECONDS);
      this.announce('reconnecting');
    };
    for (const watcher of [...this.watchers]) watcher(link);
    this.announce('connected');
  }

  /** The link, once there is one that works. */
  async ready(signal?: AbortSignal): Promise<Link> {
    if (this.closer.signal.aborted) throw closed();
    if (signal?.aborted) throw canceled(signal);
    if (!this.link.ended) return this.link;
    return new Promise((resolve, reject) => {
      const settle = (link: Link | undefined, error = closed()): void => {
        clearTimeout(timer);
        this.watchers.delete(settle);
        signal?.removeEventListener('abort', abort);
        if (link) resolve(link);
        else reject(error);
      };
      const abort = (): void => settle(undefined, canceled(signal!));
      const expire = (): void =>
        settle(
          undefined,
          isRefusal(this.lastFailure)
            ? this.lastFailure
            : failure('08001', `could not reconnect to ${this.url} in time`, this.lastFailure),
        );
      const timer = setTimeout(expire, this.timeout);
      this.watchers.add(settle);
      signal?.addEventListener('abort', abort);
    });
  }

  close(): void {
    if (this.closer.signal.aborted) return;
    this.closer.abort();
    clearTimeout(this.timer);
    this.link.end(closed());
    for (const watcher of [...this.watchers]) watcher(undefined);
    this.announce('closed');
  }

  /** The delay is spread, so that the clients of a server that restarts do not all return at once. */
  private retry(delay: number): void {
    const failed = (error: unknown): void => {
      this.lastFailure = error;
      if (!this.closer.signal.aborted) this.retry(Math.min(2 * delay, LONGEST_DELAY_MILLISECONDS));
    };
    this.timer = setTimeout(() => void this.open().catch(failed), delay * (0.5 + Math.random() / 2));
  }

  private announce(state: ConnectionState): void {
    queueMicrotask(() => this.options.onStateChange?.(state));
  }
}

/** The server is there, but no longer takes these credentials. */
function isRefusal(error: unknown): error is DatabaseError {
  return error instanceof DatabaseError && error.code.startsWith('28');
}

function closed(): DatabaseError {
  return failure('08003', 'the connection has been closed');
}
