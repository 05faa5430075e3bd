import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';

/** Serves the HTTP port. */
export class HttpListener {
  readonly server: Server = createServer(respond);

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }
}

function respond(request: IncomingMessage, response: ServerResponse): void {
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  response.setHeader('cache-control', 'no-store');
  if (request.url?.split('?')[0] !== '/healthz') {
    response.writeHead(404).end('not found\n');
  } else if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.writeHead(405, { allow: 'GET, HEAD' }).end('method not allowed\n');
  } else {
    response.end('ok\n');
  }
}
