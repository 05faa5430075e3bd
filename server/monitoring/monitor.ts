import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Engine } from '../../sql/session/engine.js';
import type { Authenticator } from '../auth/authenticator.js';

/** Answers those who watch the server: an orchestrator's probes, and Prometheus. */
export class Monitor {
  isStopping = false;

  constructor(
    private readonly engine: Engine,
    private readonly authenticator: Authenticator,
  ) {}

  /** The process is alive and has recovered its data. */
  health(response: ServerResponse): void {
    response.end('ok\n');
  }

  /** Clients can connect and commit. */
  readiness(response: ServerResponse): void {
    const obstacle = this.obstacle();
    response.writeHead(obstacle === undefined ? 200 : 503).end(`${obstacle ?? 'ok'}\n`);
  }

  async metrics(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!(await this.authenticator.admits(request))) {
      response.writeHead(401, { 'www-authenticate': 'Basic realm="Alluvium", charset="UTF-8"' });
      return void response.end('the metrics need the name and password of a role that may monitor\n');
    }
    const { metricsPage } = await import('./metrics-page.js');
    // The tables may be gone by now.
    if (this.isStopping) return this.readiness(response);
    const { type, text } = await metricsPage(this.engine, this.obstacle() === undefined);
    response.writeHead(200, { 'content-type': type }).end(text);
  }

  private obstacle(): string | undefined {
    if (this.isStopping) return 'shutting down';
    return this.engine.store.logHasFailed ? 'the log cannot be written, so commits are refused' : undefined;
  }
}
