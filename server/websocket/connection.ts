/**
 * One client of the WebSocket protocol.
 *
 *                           ┌─> SessionLane 0 ─> Session ─┐
 *   message ─> Connection ──┼─> SessionLane n ─> Session ─┼─> Output ─> socket
 *                           └─> Subscription <─ LiveQuery ┘
 *
 * The client numbers its requests, and every reply names its request. Queries of one session run in order; sessions
 * and subscriptions run side by side. Session 0 lasts as long as the connection, and the others start with its
 * settings. A failed statement ends its request, and a malformed message the connection.
 */
import type { Logger } from 'pino';
import type { ClientMessage, Hello, QueryMessage, Report, SubscribeMessage } from '../../client/protocol.js';
import type { LiveQueries } from '../../sql/live/live-queries.js';
import type { Engine } from '../../sql/session/engine.js';
import type { SessionOptions } from '../../sql/session/session.js';
import { DatabaseError, toDatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';
import type { Authenticator } from '../auth/authenticator.js';
import { GREETING_MILLISECONDS } from '../port-limits.js';
import { type Output, reportOf } from './output.js';
import { checkTexts, readMessage, violation } from './read-message.js';
import { QueryRequest, SessionLane } from './session-lane.js';
import { Subscription } from './subscription.js';

const VERSION = 1;
export const MOST_MESSAGE_BYTES = 16 * 2 ** 20;
/** What a client may send before it is welcome. */
const MOST_GREETING_BYTES = 64 * 1024;
const MOST_SUBSCRIPTIONS = 20_000;
/** Of the requests that have not ended. Each counts as its message and `REQUEST_BYTES` more. */
const MOST_OPEN_BYTES = 128 * 2 ** 20;
const REQUEST_BYTES = 1024;

export interface ConnectionHost {
  readonly engine: Engine;
  readonly logger: Logger;
  readonly liveQueries: LiveQueries;
  readonly authenticator: Authenticator;
}

/** What a session's lane and a subscription need of their connection. */
export interface Conversation {
  readonly output: Output;
  /** The request has had its last reply. */
  forget(id: number): void;
  /** Also logs a fault of the server. */
  report(error: unknown): Report;
  close(reason: DatabaseError): Promise<void>;
}

export class Connection implements Conversation {
  private options: SessionOptions | undefined;
  private isCheckingPassword = false;
  private readonly lanes = new Map<number, SessionLane>();
  /** Lanes that the client has released, until their sessions have closed. */
  private readonly released = new Set<Promise<void>>();
  private readonly requests = new Map<number, { request: QueryRequest | Subscription; bytes: number }>();
  private openBytes = 0;
  private subscriptions = 0;
  /** About how much has come since the last message of a client that is welcome, or since the start. */
  private arrivedBytes = 0;
  private closing: Promise<void> | undefined;
  private readonly deadline = setTimeout(() => void this.close(violation('no hello was sent')), GREETING_MILLISECONDS);

  constructor(
    readonly output: Output,
    private readonly host: ConnectionHost,
  ) {
    output.onDrain = () => {
      for (const lane of this.lanes.values()) lane.wake();
      for (const { request } of this.requests.values()) if (request instanceof Subscription) request.offer();
    };
  }

  /** The library gathers a message out of sight, so its memory is accounted for by what the socket reads. */
  countInput(bytes: number): void {
    if (this.closing) return;
    this.arrivedBytes += bytes;
    try {
      if (this.options) claimMemory(bytes, 2 * this.arrivedBytes);
      else if (this.arrivedBytes > MOST_GREETING_BYTES) throw violation('too much was sent before the welcome');
    } catch (error) {
      void this.close(toDatabaseError(error));
      this.output.stopReading();
    }
  }

  /** `bytes` is undefined for a text frame. */
  receive(bytes: Buffer | undefined): void {
    if (this.closing) return;
    if (this.options) this.arrivedBytes = 0;
    try {
      if (bytes === undefined) throw violation('messages must be binary frames of MessagePack');
      this.dispatch(readMessage(bytes), bytes.length + REQUEST_BYTES);
    } catch (error) {
      void this.close(toDatabaseError(error));
    }
  }

  forget(id: number): void {
    const open = this.requests.get(id);
    this.openBytes -= open?.bytes ?? 0;
    if (open?.request instanceof Subscription) this.subscriptions--;
    this.requests.delete(id);
  }

  report(thrown: unknown): Report {
    const error = toDatabaseError(thrown);
    if (/^(XX|58)/.test(error.code)) this.host.logger.error({ err: error.cause ?? error }, error.message);
    return reportOf(error);
  }

  /** Without a reason, the client has gone. Settles when all sessions have rolled back. */
  close(reason?: DatabaseError): Promise<void> {
    return (this.closing ??= this.shutDown(reason));
  }

  private async shutDown(reason: DatabaseError | undefined): Promise<void> {
    clearTimeout(this.deadline);
    if (reason) this.output.send({ type: 'fatal', error: this.report(reason) });
    this.output.close();
    const cause = reason ?? new DatabaseError('08006', 'connection to client lost');
    for (const { request } of this.requests.values()) if (request instanceof Subscription) request.cancel();
    await Promise.all([...this.released, ...[...this.lanes.values()].map((lane) => lane.close(cause))]);
  }

  private dispatch(message: ClientMessage, bytes: number): void {
    if (this.isCheckingPassword) throw violation('after a password, wait for the welcome');
    if ((message.type === 'hello') !== (this.options === undefined)) throw violation('hello must come first, and once');
    if (message.type === 'hello') return this.greet(message);
    if (message.type === 'release') return this.release(message.session);
    if (message.type === 'query' || message.type === 'subscribe') return this.start(message, bytes);
    // The request may have ended while this message was on its way.
    const request = this.requests.get(message.id)?.request;
    if (message.type === 'cancel') request?.cancel();
    else if (message.type === 'credit') request?.grant(message.count);
    else if (request instanceof QueryRequest) request.supply(message.bytes);
  }

  private greet({ version, user = 'postgres', password, database = user, settings = {} }: Hello): void {
    if (version !== VERSION) {
      throw new DatabaseError('0A000', `unsupported protocol version ${version}: the server speaks ${VERSION}`);
    }
    checkTexts([user, database, ...Object.entries(settings).flat()]);
    const options = { user, database, settings: Object.entries(settings) };
    const { authenticator, logger } = this.host;
    if (!authenticator.wantsPasswords) return this.welcome(options);
    if (!password) throw new DatabaseError('28P01', 'the server requires a password');
    this.isCheckingPassword = true;
    authenticator
      .checkPassword(user, password)
      .then((roleOid) => this.closing ?? this.welcome({ ...options, roleOid }))
      .catch((thrown: unknown) => {
        const error = toDatabaseError(thrown);
        if (error.code === '28P01') logger.warn({ address: this.output.peer.address }, error.message);
        return this.close(error);
      });
  }

  private welcome(options: SessionOptions): void {
    this.isCheckingPassword = false;
    this.options = options;
    this.lane(0);
    clearTimeout(this.deadline);
    this.output.send({ type: 'welcome', version: VERSION, maxMessageBytes: MOST_MESSAGE_BYTES });
  }

  private start(message: QueryMessage | SubscribeMessage, bytes: number): void {
    const { id } = message;
    if (this.requests.has(id)) throw violation(`request ${id} has not ended`);
    if (this.openBytes + bytes > MOST_OPEN_BYTES) {
      throw new DatabaseError('54000', `the open requests of a connection can take at most ${MOST_OPEN_BYTES} bytes`);
    }
    try {
      claimMemory(bytes, this.openBytes);
      const request =
        message.type === 'query' ? this.lane(message.session ?? 0).enqueue(message) : this.subscribe(message);
      this.requests.set(id, { request, bytes });
      this.openBytes += bytes;
      if (request instanceof Subscription) this.subscriptions++;
    } catch (error) {
      this.output.send({ type: 'done', id, status: 'idle', error: this.report(error) });
    }
  }

  private subscribe({ id, sql, parameters = [] }: SubscribeMessage): Subscription {
    checkTexts([sql, ...parameters]);
    if (this.subscriptions >= MOST_SUBSCRIPTIONS) {
      throw new DatabaseError('54000', `a connection can have at most ${MOST_SUBSCRIPTIONS} subscriptions`);
    }
    return new Subscription(id, this, this.host.liveQueries, { sql, parameters, options: this.newSessionOptions() });
  }

  private lane(number: number): SessionLane {
    const lane = this.lanes.get(number) ?? new SessionLane(this.host.engine, this.newSessionOptions(), this, !number);
    this.lanes.set(number, lane);
    return lane;
  }

  private newSessionOptions(): SessionOptions {
    this.host.engine.admit();
    const options = this.options!;
    return { ...options, settings: [...options.settings, ...(this.lanes.get(0)?.session.changedSettings ?? [])] };
  }

  private release(number: number): void {
    const lane = this.lanes.get(number);
    if (lane === undefined) return;
    this.lanes.delete(number);
    const closed = lane.close(new DatabaseError('57014', 'canceling statement because its session was released'));
    this.released.add(closed);
    void closed.then(() => this.released.delete(closed));
  }
}
