import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import type { Engine } from '../sql/session/engine.js';
import type { AccessPolicy } from './access-policy.js';
import { isConsolePath, serveConsole } from './console/serve-console.js';
import { WebSocketListener } from './websocket/websocket-listener.js';

/** Serves the HTTP port: the WebSocket protocol, the console and `/healthz`. */
export class HttpListener {
  readonly server: Server = createServer((request, response) => this.respond(request, response));
  private readonly webSockets: WebSocketListener;

  constructor(
    engine: Engine,
    logger: Logger,
    private readonly policy: AccessPolicy,
  ) {
    this.webSockets = new WebSocketListener(engine, logger, policy);
    this.server.on('upgrade', (request, socket, head) => this.webSockets.upgrade(request, socket as Socket, head));
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await Promise.all([closed, this.webSockets.close()]);
  }

  private respond(request: IncomingMessage, response: ServerResponse): void {
    const [path] = request.url!.split('?');
    // A health check tells nothing, and comes under whatever name the machine has.
    const refusal = path === '/healthz' ? undefined : this.policy.refusal(request);
    response.setHeader('content-type', 'text/plain; charset=utf-8');
    response.setHeader('cache-control', 'no-store');
    response.setHeader('x-content-type-options', 'nosniff');
    if (refusal !== undefined) {
      response.writeHead(403).end(`${refusal}\n`);
    } else if (path !== '/healthz' && !isConsolePath(path)) {
      response.writeHead(404).end('not found\n');
    } else if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.writeHead(405, { allow: 'GET, HEAD' }).end('method not allowed\n');
    } else if (path === '/healthz') {
      response.end('ok\n');
    } else {
      void serveConsole(path, response);
    }
  }
}
