import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import type { Engine } from '../sql/session/engine.js';
import type { AccessPolicy } from './access-policy.js';
import type { Authenticator } from './auth/authenticator.js';
import type { Certificate } from './auth/certificate.js';
import { isConsolePath, serveConsole } from './console/serve-console.js';
import { Monitor } from './monitoring/monitor.js';
import { GREETING_MILLISECONDS, MOST_SOCKETS } from './port-limits.js';
import { WebSocketListener } from './websocket/websocket-listener.js';

const GOODBYE_MILLISECONDS = 1000;
const TIMEOUTS = {
  handshakeTimeout: GREETING_MILLISECONDS,
  headersTimeout: GREETING_MILLISECONDS,
  requestTimeout: GREETING_MILLISECONDS,
  connectionsCheckingInterval: 5000,
};

type Page = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

/** Serves the HTTP port: the WebSocket protocol, the console, the probes and the metrics. */
export class HttpListener {
  readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private readonly webSockets: WebSocketListener;
  private readonly monitor: Monitor;

  constructor(
    engine: Engine,
    private readonly logger: Logger,
    private readonly policy: AccessPolicy,
    private readonly authenticator: Authenticator,
    certificate: Certificate | undefined,
  ) {
    this.server = certificate ? createSecureServer({ ...certificate.options, ...TIMEOUTS }) : createServer(TIMEOUTS);
    this.server.maxConnections = MOST_SOCKETS;
    this.server.timeout = GREETING_MILLISECONDS;
    this.server.on('request', (request, response) => this.respond(request, response));
    this.server.on('connection', (socket) => this.sockets.add(socket.once('close', () => this.sockets.delete(socket))));
    this.webSockets = new WebSocketListener(engine, logger, policy, authenticator);
    this.monitor = new Monitor(engine, authenticator);
    this.server.on('upgrade', (request, socket, head) => this.webSockets.upgrade(request, socket as Socket, head));
  }

  /** Ends all sessions and takes no more. The probes are answered until `close`. */
  endSessions(): Promise<void> {
    this.monitor.isStopping = true;
    return this.webSockets.close();
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    // Those that are still in their TLS handshake are unknown to the HTTP server.
    const timer = setTimeout(() => this.sockets.forEach((socket) => socket.destroy()), GOODBYE_MILLISECONDS);
    await closed;
    clearTimeout(timer);
  }

  private respond(request: IncomingMessage, response: ServerResponse): void {
    const [path] = request.url!.split('?');
    const page = this.pageAt(path);
    const refusal = this.takesAnyName(path) ? undefined : this.policy.refusal(request);
    response.setHeader('content-type', 'text/plain; charset=utf-8');
    response.setHeader('cache-control', 'no-store');
    response.setHeader('x-content-type-options', 'nosniff');
    if (refusal !== undefined) {
      response.writeHead(403).end(`${refusal}\n`);
    } else if (page === undefined) {
      response.writeHead(404).end('not found\n');
    } else if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.writeHead(405, { allow: 'GET, HEAD' }).end('method not allowed\n');
    } else {
      page(request, response)?.catch((error: unknown) => {
        this.logger.error({ err: error, path }, 'could not answer an HTTP request');
        response.writeHead(500).end('internal error\n');
      });
    }
  }

  /** Watchers come under whatever name the machine has. A probe tells nothing, and a password guards better than a name. */
  private takesAnyName(path: string): boolean {
    return path === '/healthz' || path === '/readyz' || (path === '/metrics' && this.authenticator.wantsPasswords);
  }

  private pageAt(path: string): Page | undefined {
    if (path === '/healthz') return (_, response) => this.monitor.health(response);
    if (path === '/readyz') return (_, response) => this.monitor.readiness(response);
    if (path === '/metrics') return (request, response) => this.monitor.metrics(request, response);
    return isConsolePath(path) ? (_, response) => serveConsole(path, response) : undefined;
  }
}
