import { canceled, DatabaseError, failure } from './database-error.js';
import type { Link, ReplyHandler } from './link.js';
import type { QueryMessage, Reply, TransactionStatus } from './protocol.js';

/** More batches than any result has. */
const UNLIMITED = 2 ** 31 - 1;

/** One query on its way. Its replies wait here until they are read. */
export class Exchange implements ReplyHandler {
  private readonly id: number;
  private readonly replies: Reply[] = [];
  private hasEnded = false;
  private error: DatabaseError | undefined;
  private isLimited: boolean;
  private isDiscarded = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly link: Link,
    message: Omit<QueryMessage, 'id'>,
    private readonly signal: AbortSignal | undefined,
    /** The status is absent if the connection was lost. */
    private readonly onEnd: (status: TransactionStatus | undefined) => void,
  ) {
    if (signal?.aborted) throw canceled(signal);
    this.isLimited = message.credit !== undefined;
    this.id = link.request(message, this);
    signal?.addEventListener('abort', this.cancel);
  }

  /** The next reply, or undefined at the end. Throws the query's error after the replies that came before it. */
  async next(): Promise<Reply | undefined> {
    while (this.replies.length === 0 && !this.hasEnded) await new Promise<void>((resolve) => (this.wake = resolve));
    const reply = this.replies.shift();
    if (reply === undefined && this.error) throw this.error;
    if (reply?.type === 'batch' && this.isLimited) this.grant(1);
    return reply;
  }

  /** The server decides the outcome: a statement that has already committed still succeeds. */
  readonly cancel = (): void => {
    if (!this.hasEnded) this.link.send({ type: 'cancel', id: this.id });
  };

  /** Lets the server send all of the result, whether or not it is read. */
  liftLimit(): void {
    if (this.isLimited) this.grant(UNLIMITED);
    this.isLimited = false;
  }

  /** Lets the query run to its end unread. */
  discard(): void {
    this.isDiscarded = true;
    this.liftLimit();
  }

  sendData(bytes: Uint8Array | null): void {
    if (!this.hasEnded) this.link.send({ type: 'data', id: this.id, bytes });
  }

  reply(reply: Reply): void {
    if (reply.type === 'done') {
      const cause = reply.error?.code === '57014' && this.signal?.aborted ? { cause: this.signal.reason } : undefined;
      return this.end(reply.status, reply.error && new DatabaseError(reply.error, cause));
    }
    if (!this.isDiscarded) this.replies.push(reply);
    this.wake?.();
  }

  lost(reason: DatabaseError): void {
    this.end(undefined, failure('08007', `the outcome of the statement is unknown: ${reason.message}`, reason));
  }

  private grant(count: number): void {
    if (!this.hasEnded) this.link.send({ type: 'credit', id: this.id, count });
  }

  private end(status: TransactionStatus | undefined, error: DatabaseError | undefined): void {
    this.hasEnded = true;
    this.error = error;
    this.signal?.removeEventListener('abort', this.cancel);
    this.onEnd(status);
    this.wake?.();
  }
}
