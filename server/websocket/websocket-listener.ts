import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import { WebSocketServer } from 'ws';
import { LiveQueries } from '../../sql/live/live-queries.js';
import type { Engine } from '../../sql/session/engine.js';
import { terminatedByAdministrator } from '../../sql/session/interrupts.js';
import type { AccessPolicy } from '../access-policy.js';
import type { Authenticator } from '../auth/authenticator.js';
import { Connection, type ConnectionHost, MOST_MESSAGE_BYTES } from './connection.js';
import { startHeartbeat } from './heartbeat.js';
import { Output } from './output.js';

/** Takes the upgrade requests of the HTTP port, and keeps track of their connections. */
export class WebSocketListener implements ConnectionHost {
  readonly liveQueries: LiveQueries;
  private readonly server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MOST_MESSAGE_BYTES,
  });
  private readonly connections = new Set<Connection>();

  constructor(
    readonly engine: Engine,
    readonly logger: Logger,
    private readonly policy: AccessPolicy,
    readonly authenticator: Authenticator,
  ) {
    this.liveQueries = new LiveQueries(engine);
  }

  upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const refusal = this.policy.refusal(request);
    if (refusal !== undefined) {
      this.logger.warn({ host: request.headers.host, origin: request.headers.origin }, refusal);
      return refuse(socket, '403 Forbidden', refusal);
    }
    if (request.url?.split('?')[0] !== '/') return refuse(socket, '404 Not Found', 'not found');
    this.server.handleUpgrade(request, socket, head, (webSocket) => {
      startHeartbeat(webSocket, socket);
      const connection = new Connection(new Output(webSocket, socket), this);
      this.connections.add(connection);
      webSocket.on('message', (data, isBinary) => connection.receive(isBinary ? (data as Buffer) : undefined));
      // After the library's own listener, which has by then passed on the messages that the chunk completes.
      socket.on('data', (chunk: Buffer) => connection.countInput(chunk.length));
      webSocket.on('error', (error) => this.logger.debug({ err: error }, 'WebSocket connection lost'));
      webSocket.on('close', () => void connection.close().then(() => this.connections.delete(connection)));
    });
  }

  /** Interrupts every statement, and settles when all sessions have rolled back and gone. */
  async close(): Promise<void> {
    this.server.close();
    await Promise.all([...this.connections].map((connection) => connection.close(terminatedByAdministrator())));
    await this.liveQueries.settled();
  }
}

function refuse(socket: Socket, status: string, text: string): void {
  const headers = `connection: close\r\ncontent-type: text/plain\r\ncontent-length: ${text.length + 1}`;
  socket.on('error', () => socket.destroy());
  socket.end(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${text}\n`, () => socket.destroy());
}
