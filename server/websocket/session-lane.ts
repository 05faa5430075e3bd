import { setImmediate as nextTurn } from 'node:timers/promises';
import type { QueryMessage, Report, TransactionStatus } from '../../client/protocol.js';
import { encodeRows } from '../../sql/execute/column-batch.js';
import type { EncodedRows, Row, RowFormat } from '../../sql/execute/query.js';
import { bindTexts } from '../../sql/session/bind-texts.js';
import type { Engine } from '../../sql/session/engine.js';
import type { FrontEnd, NoticeSeverity, Peer, ResultShape } from '../../sql/session/front-end.js';
import { Session, type SessionOptions } from '../../sql/session/session.js';
import type { Environment } from '../../sql/types/value.js';
import { DatabaseError, type ErrorFields, toDatabaseError, unsupported } from '../../storage/database-error.js';
import type { Conversation } from './connection.js';
import { describeColumns, reportOf } from './output.js';
import { checkTexts, violation } from './read-message.js';

const STATUSES = { idle: 'idle', implicit: 'idle', 'in block': 'open', failed: 'failed' } as const;
const TURN_MILLISECONDS = 2;
/** How many `data` messages a COPY asks for ahead of need. */
const COPY_CREDIT = 4;
const UNREAD_NOTIFICATION_BYTES = 64 * 2 ** 20;

/** A query, from its message to its `done`. */
export class QueryRequest {
  /** How many more batches the client will take. */
  credit: number;
  /** What the client has sent for COPY, where null is the end, and how many more messages it may send. */
  readonly data: (Uint8Array | null)[] = [];
  dataCredit = 0;

  constructor(
    readonly message: QueryMessage,
    private readonly lane: SessionLane,
  ) {
    this.credit = message.credit ?? Infinity;
  }

  grant(count: number): void {
    this.credit += count;
    this.lane.wake();
  }

  supply(bytes: Uint8Array | null): void {
    if (this.dataCredit-- <= 0) throw violation('data was sent without credit');
    this.data.push(bytes);
    this.lane.wake();
  }

  cancel(): void {
    this.lane.cancel(this);
  }
}

/** One session of a connection: runs its queries in order, and writes what it has to say as messages. */
export class SessionLane implements FrontEnd {
  readonly peer: Peer;
  readonly session: Session;
  /** In order of arrival. */
  private readonly waiting = new Set<QueryRequest>();
  private current: QueryRequest | undefined;
  private working: Promise<void> | undefined;
  private status: TransactionStatus = 'idle';
  private turnEnd = 0;
  private waker: (() => void) | undefined;
  private ending: DatabaseError | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    engine: Engine,
    options: SessionOptions,
    private readonly conversation: Conversation,
    /** Whether the connection ends with it. */
    private readonly isMain: boolean,
  ) {
    this.peer = conversation.output.peer;
    this.session = new Session(engine, this, options);
    this.session.ready();
  }

  /** Throws if the session has been terminated, so that the rest of a transaction cannot run outside of it. */
  enqueue(message: QueryMessage): QueryRequest {
    if (this.ending) throw this.ending;
    const request = new QueryRequest(message, this);
    this.waiting.add(request);
    this.working ??= this.work().catch((fault: unknown) => void this.conversation.close(toDatabaseError(fault)));
    return request;
  }

  cancel(request: QueryRequest): void {
    if (request === this.current) return this.session.cancel();
    this.waiting.delete(request);
    this.finish(request, reportOf(new DatabaseError('57014', 'canceling statement due to user request')));
  }

  /** Something that the running query may be waiting for has happened. */
  readonly wake = (): void => this.waker?.();

  close(reason: DatabaseError): Promise<void> {
    this.ending ??= reason;
    this.session.abandon(reason);
    return (this.closing ??= Promise.resolve(this.working)
      .then(() => this.session.close())
      .catch((fault: unknown) => void this.conversation.report(fault)));
  }

  terminate(reason: DatabaseError): void {
    void (this.isMain ? this.conversation.close(reason) : this.close(reason));
  }

  rowFormat(): RowFormat {
    return 'column batch';
  }

  describe({ columns = [] }: ResultShape): void {
    this.conversation.output.send({ type: 'columns', id: this.id, columns: describeColumns(columns) });
  }

  async rows({ columns }: ResultShape, rows: Row[] | EncodedRows, environment: Environment): Promise<void> {
    const request = this.current!;
    const { output } = this.conversation;
    await this.until(() => request.credit > 0 && !output.isCongested);
    const types = columns!.map((column) => column.type);
    const batch = Array.isArray(rows) ? encodeRows(types, rows, environment) : rows.bytes;
    request.credit--;
    output.send({ type: 'batch', id: this.id, batch });
    await this.pace();
  }

  complete(tag = ''): void {
    this.conversation.output.send({ type: 'complete', id: this.id, tag });
  }

  pace(): Promise<void> | undefined {
    if (performance.now() < this.turnEnd) return undefined;
    return nextTurn().then(() => void (this.turnEnd = performance.now() + TURN_MILLISECONDS));
  }

  notice(severity: NoticeSeverity, code: string, message: string, fields: ErrorFields = {}): void {
    const notice = { severity, ...reportOf({ code, message, fields }) };
    if (this.current) this.conversation.output.send({ type: 'notice', id: this.id, notice });
  }

  notification(processId: number, channel: string, payload: string): void {
    const { output } = this.conversation;
    if (output.unsent > UNREAD_NOTIFICATION_BYTES) {
      return this.terminate(new DatabaseError('54000', 'the client does not read its notifications'));
    }
    output.send({ type: 'notification', notification: { channel, payload, processId } });
  }

  async *copyIn(): AsyncGenerator<Buffer> {
    const request = this.current!;
    for (let count = COPY_CREDIT; request === this.current; count = 1) {
      request.dataCredit += count;
      this.conversation.output.send({ type: 'credit', id: request.message.id, count });
      await this.until(() => request.data.length > 0 || request !== this.current);
      const bytes = request.data.shift();
      if (!bytes) return;
      yield Buffer.from(bytes);
    }
  }

  copyOut(): never {
    throw unsupported('COPY TO STDOUT over WebSocket', { hint: 'Stream a SELECT instead.' });
  }

  suspend(): void {}
  settingChanged(): void {}

  private get id(): number {
    return this.current!.message.id;
  }

  private async work(): Promise<void> {
    // The connection has yet to record the first request, and `working` to be set.
    await undefined;
    this.turnEnd = performance.now() + TURN_MILLISECONDS;
    for (const request of this.waiting) {
      this.waiting.delete(request);
      this.current = request;
      const error = await this.run(request.message);
      this.current = undefined;
      this.wake();
      this.finish(request, error);
      await this.pace();
    }
    this.working = undefined;
  }

  private async run({ sql, parameters = [] }: QueryMessage): Promise<Report | undefined> {
    const { session, conversation } = this;
    try {
      if (this.ending) throw this.ending;
      checkTexts([sql, ...parameters]);
      if (conversation.output.isCongested) await this.until(() => !conversation.output.isCongested);
      if (parameters.length === 0) {
        await session.query(sql);
      } else {
        const portal = await bindTexts(session, sql, parameters);
        if (portal.columns) this.describe(portal);
        await session.execute(portal, Infinity);
        await session.sync();
      }
      return undefined;
    } catch (error) {
      session.fail(toDatabaseError(error));
      return conversation.report(error);
    } finally {
      this.status = STATUSES[session.ready()];
    }
  }

  private finish({ message: { id } }: QueryRequest, error: Report | undefined): void {
    this.conversation.forget(id);
    this.conversation.output.send({ type: 'done', id, status: this.status, error });
  }

  /** Waits for the client, unless the statement is interrupted. */
  private async until(holds: () => boolean): Promise<void> {
    const { signal } = this.session;
    while (!holds()) {
      signal.throwIfAborted();
      signal.addEventListener('abort', this.wake);
      await new Promise<void>((resolve) => (this.waker = resolve));
      signal.removeEventListener('abort', this.wake);
    }
  }
}
