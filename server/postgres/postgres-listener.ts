import { createServer, type Server } from 'node:net';
import type { Logger } from 'pino';
import type { Engine } from '../../sql/session/engine.js';
import { terminatedByAdministrator } from '../../sql/session/interrupts.js';
import type { Authenticator } from '../auth/authenticator.js';
import type { Certificate } from '../auth/certificate.js';
import { MOST_SOCKETS } from '../port-limits.js';
import { Connection, type ConnectionHost } from './connection.js';

const KEEP_ALIVE_MILLISECONDS = 60_000;

/** Accepts the clients of the PostgreSQL port, and keeps track of their connections. */
export class PostgresListener implements ConnectionHost {
  readonly server: Server;
  private readonly connections = new Set<Connection>();
  private allClosed: (() => void) | undefined;

  constructor(
    readonly engine: Engine,
    readonly logger: Logger,
    readonly authenticator: Authenticator,
    readonly certificate: Certificate | undefined,
  ) {
    const options = { noDelay: true, allowHalfOpen: true, pauseOnConnect: true, keepAlive: true };
    this.server = createServer({ ...options, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS }, (socket) =>
      this.connections.add(new Connection(socket, this)),
    );
    this.server.maxConnections = MOST_SOCKETS;
  }

  cancel(processId: number, secret: number): void {
    for (const connection of this.connections) connection.cancel(processId, secret);
  }

  closed(connection: Connection): void {
    this.connections.delete(connection);
    if (this.connections.size === 0) this.allClosed?.();
  }

  /** Stops accepting, interrupts every statement, and settles when all sessions have rolled back and gone. */
  async close(): Promise<void> {
    const socketsClosed = new Promise((resolve) => this.server.close(resolve));
    const sessionsClosed = this.connections.size > 0 && new Promise<void>((resolve) => (this.allClosed = resolve));
    for (const connection of this.connections) connection.terminate(terminatedByAdministrator());
    await Promise.all([socketsClosed, sessionsClosed]);
  }
}
