import { DatabaseError, failure } from './database-error.js';
import { pack, unpack } from './packing.js';
import type {
  ClientMessage,
  Hello,
  Notice,
  Notification,
  QueryMessage,
  Reply,
  ServerMessage,
  SubscribeMessage,
} from './protocol.js';

const VERSION = 1;

export interface LinkOptions extends Pick<Hello, 'user' | 'password' | 'database' | 'settings'> {
  /** In Node: the certificates to trust for `wss://` in place of the usual ones, in PEM. */
  readonly ca?: string;
  /** How many milliseconds to wait for a connection, at first and when it has been lost. Default: 10,000. */
  readonly connectTimeout?: number;
  onNotice?(notice: Notice): void;
  /** For the channels of LISTEN. */
  onNotification?(notification: Notification): void;
}

export interface ReplyHandler {
  reply(reply: Reply): void;
  /** The connection ended before the request did. */
  lost(reason: DatabaseError): void;
}

/** One WebSocket, from its handshake to its end. It routes replies to their requests, and never sends anything twice. */
export class Link {
  /** Why it has ended. */
  ended: DatabaseError | undefined;
  /** Called when it ends, before the requests hear of it. */
  onEnd: () => void = () => {};
  private readonly handlers = new Map<number, ReplyHandler>();
  private lastId = 0;
  private maxMessageBytes = Infinity;
  private onWelcome: () => void = () => {};

  static async open(url: string, options: LinkOptions, timeout: number, signal: AbortSignal): Promise<Link> {
    const link = new Link(await openSocket(url, options.ca), options);
    const giveUp = (): void => link.end(failure('08001', `could not connect to ${url} in time`));
    const timer = setTimeout(giveUp, timeout);
    signal.addEventListener('abort', giveUp);
    if (signal.aborted) giveUp();
    await new Promise<void>((resolve) => (link.ended ? resolve() : (link.onWelcome = link.onEnd = resolve)));
    clearTimeout(timer);
    signal.removeEventListener('abort', giveUp);
    if (link.ended?.code === '08006') throw failure('08001', `could not connect to ${url}: ${link.ended.message}`);
    if (link.ended) throw link.ended;
    return link;
  }

  private constructor(
    private readonly socket: WebSocket,
    private readonly options: LinkOptions,
  ) {
    const { user, password, database, settings } = options;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => this.send({ type: 'hello', version: VERSION, user, password, database, settings });
    socket.onmessage = ({ data }) => this.receive(unpack(new Uint8Array(data as ArrayBuffer)));
    socket.onerror = (event) => this.end(failure('08006', (event as ErrorEvent).message || 'the connection failed'));
    socket.onclose = () => this.end(failure('08006', 'the connection was closed'));
  }

  /** Returns the request's id. If it throws, nothing was sent. */
  request(message: Omit<QueryMessage, 'id'> | Omit<SubscribeMessage, 'id'>, handler: ReplyHandler): number {
    if (this.ended) throw failure('08006', `the connection was lost: ${this.ended.message}`, this.ended);
    const id = ++this.lastId;
    this.send({ ...message, id });
    this.handlers.set(id, handler);
    return id;
  }

  send(message: ClientMessage): void {
    if (this.ended) return;
    const bytes = pack(message);
    if (bytes.length > this.maxMessageBytes) {
      throw failure('54000', `a message can have at most ${this.maxMessageBytes} bytes, and this has ${bytes.length}`);
    }
    this.socket.send(bytes);
  }

  end(reason: DatabaseError): void {
    if (this.ended) return;
    this.ended = reason;
    this.socket.close();
    this.onEnd();
    for (const handler of this.handlers.values()) handler.lost(reason);
    this.handlers.clear();
  }

  private receive(message: ServerMessage): void {
    if (this.ended) return;
    switch (message.type) {
      case 'welcome':
        this.maxMessageBytes = message.maxMessageBytes;
        return this.onWelcome();
      case 'fatal':
        return this.end(new DatabaseError(message.error));
      // The application's code runs apart, so that what it throws cannot break the socket's reader.
      case 'notice':
        return queueMicrotask(() => this.options.onNotice?.(message.notice));
      case 'notification':
        return queueMicrotask(() => this.options.onNotification?.(message.notification));
    }
    const handler = this.handlers.get(message.id);
    if (message.type === 'done') this.handlers.delete(message.id);
    handler?.reply(message);
  }
}

/** Node 20 has no WebSocket of its own, and that of later ones takes no certificates. */
async function openSocket(url: string, ca: string | undefined): Promise<WebSocket> {
  if (typeof WebSocket !== 'undefined' && ca === undefined) return new WebSocket(url);
  const { default: NodeWebSocket } = await import('ws');
  return new NodeWebSocket(url, { maxPayload: 0, perMessageDeflate: false, ca }) as unknown as WebSocket;
}
