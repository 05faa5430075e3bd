/**
 * One client of PostgreSQL's protocol, version 3.0.
 *
 *   socket ─> MessageReader ─> Connection ─> Session ─> WireFrontEnd ─> MessageBuffer ─> socket
 *
 * When bytes arrive, `drain` handles every whole message among them and then writes all the replies at once. Most
 * messages are answered on the spot. One that has to wait returns a promise; the connection is then `busy`, input only
 * gathers, and draining goes on when the promise settles. So a session never sees two calls at once, and it is closed
 * only between calls: to end a busy connection is to interrupt its statement first.
 */
import { randomInt } from 'node:crypto';
import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import type { Engine } from '../../sql/session/engine.js';
import { Session, type SessionOptions } from '../../sql/session/session.js';
import type { Encoding } from '../../sql/types/encodings.js';
import { DatabaseError, toDatabaseError, unsupported } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import type { Authenticator } from '../auth/authenticator.js';
import type { Certificate } from '../auth/certificate.js';
import { ScramExchange } from '../auth/scram-exchange.js';
import { GREETING_MILLISECONDS } from '../port-limits.js';
import { Backend, writeFields, writeReport } from './backend-messages.js';
import { ExtendedQuery } from './extended-query.js';
import { Login } from './login.js';
import { Frontend, ProtocolViolation } from './message-reader.js';
import { readInPlace } from './read-in-place.js';
import { PROTOCOL_VERSION, readStartupPacket, type StartupPacket } from './startup.js';
import { Transport } from './transport.js';
import { type Conversation, WireFrontEnd } from './wire-front-end.js';

/** A client may send its last requests and a Terminate, and hang up without waiting. They get this long to finish. */
const GOODBYE_MILLISECONDS = 1000;
const DECLINED = Buffer.from('N');
const ACCEPTED = Buffer.from('S');
const STATUS_BYTES = { idle: 0x49, implicit: 0x49, 'in block': 0x54, failed: 0x45 };

/** What a connection needs of the listener that accepted it. */
export interface ConnectionHost {
  readonly engine: Engine;
  readonly logger: Logger;
  readonly authenticator: Authenticator;
  readonly certificate: Certificate | undefined;
  cancel(processId: number, secret: number): void;
  closed(connection: Connection): void;
}

export class Connection implements Conversation {
  private readonly transport: Transport;
  private readonly frontEnd: WireFrontEnd;
  private readonly secret = randomInt(2 ** 32) | 0;
  private session: Session | undefined;
  private steps!: ExtendedQuery;
  /** The requests for encryption that have had their answer. */
  private readonly answered = new Set<string>();
  private certificateHash: Buffer | undefined;
  private login: Login | undefined;
  private draining = false;
  private busy = false;
  /** The client may be waiting for something in the output, so it is written before any wait. */
  private owed = false;
  /** A step of the extended protocol has failed, so all up to the next Sync are ignored. */
  private skipping = false;
  /** Whether the message in progress ends with ReadyForQuery, also if it fails. */
  private endsRequest = false;
  private inputEnded = false;
  private ending: DatabaseError | undefined;
  private readonly ender = new AbortController();
  /** Fires with `ending`. Unlike the session's signal it ignores a cancel, which is for the next statement to report. */
  private readonly lifetime = this.ender.signal;
  private closed = false;
  private deadline: NodeJS.Timeout;

  constructor(
    accepted: Socket,
    private readonly host: ConnectionHost,
  ) {
    const socket = readInPlace(accepted, (chunk) => this.receive(chunk));
    this.transport = new Transport(socket);
    this.frontEnd = new WireFrontEnd(this.transport, this);
    this.deadline = setTimeout(() => this.close(), GREETING_MILLISECONDS);
    this.watch(socket);
  }

  get signal(): AbortSignal {
    return this.session!.signal;
  }

  get encoding(): Encoding | undefined {
    return this.session?.encoding;
  }

  /** Cancels the statement in progress, if the key is this connection's. */
  cancel(processId: number, secret: number): void {
    if (this.busy && this.session?.processId === processId && this.secret === secret) this.session.cancel();
  }

  sendSoon(): void {
    if (this.draining) this.owed = true;
    else this.transport.flushSoon();
  }

  terminate(reason: DatabaseError): void {
    if (this.closed || this.ending !== undefined) return;
    this.ending = reason;
    this.ender.abort(reason);
    this.session?.abandon(reason);
    if (!this.busy && !this.draining) this.close();
  }

  private watch(socket: Socket): void {
    socket.on('end', () => this.endInput());
    socket.on('error', (error) => this.host.logger.debug({ err: error }, 'connection lost'));
    socket.on('close', () => this.lose());
  }

  private receive(chunk: Buffer): void {
    if (this.closed) return;
    this.transport.receive(chunk, this.busy);
    if (!this.busy) this.drain();
    this.transport.input.giveBack(chunk);
  }

  private drain(): void {
    const { transport } = this;
    let waiting: Eventually<void> = undefined;
    this.draining = true;
    while (waiting === undefined && this.ending === undefined) {
      try {
        if (this.session === undefined) {
          if (!this.greet()) break;
        } else if (transport.input.buffered === 0) {
          break;
        } else if ((waiting = this.pause()) === undefined) {
          if (!transport.input.next()) break;
          waiting = this.dispatch(this.session, transport.input.type);
        }
      } catch (error) {
        this.fail(error);
      }
    }
    this.draining = false;
    if (waiting !== undefined) return this.wait(waiting);
    if (this.ending !== undefined || this.inputEnded) return this.close();
    this.owed = false;
    transport.flush();
    transport.wantInput();
  }

  /** Between messages: a pipeline waits for a client that is behind with reading, and takes turns with the others. */
  private pause(): Promise<void> | undefined {
    const { transport, lifetime } = this;
    return transport.congested ? transport.yieldTurn(lifetime) : transport.pace(lifetime);
  }

  private wait(waiting: Promise<void>): void {
    this.busy = true;
    if (this.owed) this.transport.flush();
    this.owed = false;
    waiting.then(this.resume, this.resumeAfterFailure);
  }

  private readonly resume = (): void => {
    this.busy = false;
    this.frontEnd.stopCopyIn();
    this.drain();
  };

  private readonly resumeAfterFailure = (error: unknown): void => {
    this.draining = true;
    this.fail(error);
    this.resume();
  };

  private dispatch(session: Session, type: number): Eventually<void> {
    if (this.skipping && type !== Frontend.sync && type !== Frontend.terminate) return undefined;
    const { input } = this.transport;
    input.encoding = session.encoding;
    this.endsRequest = type === Frontend.query || type === Frontend.sync || type === Frontend.functionCall;
    switch (type) {
      case Frontend.query: {
        const text = input.string();
        input.finish();
        return this.readyAfter(session.query(text));
      }
      case Frontend.parse:
        return this.steps.parse();
      case Frontend.bind:
        return this.steps.bind();
      case Frontend.describe:
        return this.steps.describe();
      case Frontend.execute:
        return this.steps.execute();
      case Frontend.close:
        return this.steps.close();
      case Frontend.sync:
        input.finish();
        this.skipping = false;
        return this.readyAfter(session.sync());
      case Frontend.flush:
        input.finish();
        return this.sendSoon();
      case Frontend.terminate:
        return this.lose();
      case Frontend.functionCall:
        throw unsupported('the function call protocol');
      case Frontend.password:
        throw new ProtocolViolation(`invalid frontend message type ${type}`);
      default:
        // The rest of the data of a COPY that has failed.
        return undefined;
    }
  }

  private readyAfter(request: Eventually<void>): Eventually<void> {
    return request instanceof Promise ? request.then(this.ready) : this.ready();
  }

  private readonly ready = (): void => {
    const { output } = this.transport;
    const status = STATUS_BYTES[this.session!.ready()];
    output.begin(Backend.readyForQuery);
    output.byte(status);
    output.finish();
    this.owed = true;
  };

  /** Takes one message of those before the session, if it has arrived. */
  private greet(): boolean {
    const { input } = this.transport;
    if (!(this.login ? input.nextPassword() : input.nextStartupPacket())) return false;
    if (!this.login) this.start(readStartupPacket(input));
    else if (input.type === Frontend.terminate) this.lose();
    else {
      const options = this.login.answer(input);
      if (options) this.open(options);
    }
    return true;
  }

  private start(packet: StartupPacket): void {
    const { output } = this.transport;
    if (packet.kind === 'cancel') {
      this.host.cancel(packet.processId, packet.secret);
      return this.lose();
    }
    if (packet.kind !== 'session') return this.negotiateEncryption(packet.kind);
    const { options, declined } = packet;
    if (declined) writeFields(output, Backend.negotiateProtocolVersion, [PROTOCOL_VERSION, declined.length], declined);
    const { authenticator } = this.host;
    if (!authenticator.wantsPasswords) return this.open(options);
    this.login = new Login(
      options,
      new ScramExchange(authenticator.account(options.user), this.certificateHash),
      output,
    );
  }

  private negotiateEncryption(kind: 'ssl' | 'gss'): void {
    const { transport, answered } = this;
    const { certificate } = this.host;
    if (answered.has(kind)) throw new ProtocolViolation('encryption has already been negotiated');
    answered.add(kind);
    if (kind === 'gss' || !certificate) return transport.output.append(DECLINED);
    // Anybody on the way could have put them there, and they would pass for the client's encrypted words.
    if (transport.input.buffered > 0) throw new ProtocolViolation('received unencrypted data after SSL request');
    answered.add('gss');
    transport.output.append(ACCEPTED);
    this.certificateHash = certificate.hash;
    this.watch(transport.encrypt((plain) => certificate.secure(plain)).on('data', (chunk) => this.receive(chunk)));
  }

  private open(options: SessionOptions): void {
    const { output } = this.transport;
    this.host.engine.admit();
    writeFields(output, Backend.authentication, [0]);
    this.session = new Session(this.host.engine, this.frontEnd, options);
    this.steps = new ExtendedQuery(this.session, this.frontEnd, this.transport);
    clearTimeout(this.deadline);
    writeFields(output, Backend.backendKeyData, [this.session.processId, this.secret]);
    this.ready();
  }

  private fail(thrown: unknown): void {
    const error = this.logged(thrown);
    if (this.session === undefined || error instanceof ProtocolViolation) return this.terminate(error);
    if (this.ending !== undefined) return;
    try {
      this.session.fail(error);
    } catch (fault) {
      return this.terminate(this.logged(fault));
    }
    writeReport(this.transport.output, Backend.error, 'ERROR', error, this.encoding);
    this.owed = true;
    if (this.endsRequest) this.ready();
    else this.skipping = true;
  }

  private logged(thrown: unknown): DatabaseError {
    const error = toDatabaseError(thrown);
    const { logger } = this.host;
    const processId = this.session?.processId;
    if (/^(XX|58)/.test(error.code)) logger.error({ err: error.cause ?? error, processId }, error.message);
    else if (error instanceof ProtocolViolation) logger.warn({ processId }, `protocol violation: ${error.message}`);
    else if (error.code === '28P01') logger.warn({ address: this.transport.peer?.address }, error.message);
    return error;
  }

  private endInput(): void {
    if (this.closed) return;
    this.inputEnded = true;
    if (!this.busy || !this.transport.input.endsWithTerminate) return this.lose();
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.lose(), GOODBYE_MILLISECONDS);
  }

  /** The client has gone, or is going. */
  private lose(): void {
    this.terminate(new ClientGone());
  }

  private close(): void {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.deadline);
    const { ending, transport } = this;
    if (ending && !(ending instanceof ClientGone))
      writeReport(transport.output, Backend.error, 'FATAL', ending, this.encoding);
    try {
      this.session?.close();
    } catch (fault) {
      this.logged(fault);
    }
    transport.close();
    this.host.closed(this);
  }
}

class ClientGone extends DatabaseError {
  constructor() {
    super('08006', 'connection to client lost');
  }
}
