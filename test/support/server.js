import pg from 'pg';
import { startServer } from '#dist/server/index.js';

/**
 * Starts a silent server on free ports, in memory unless `options.data` names a folder. Gives the server's own
 * fields, `connect(config)` for node-postgres clients, and a `close` that ends those clients first.
 */
export async function startTestServer(options = {}) {
  const server = await startServer({ port: 0, httpPort: 0, workers: 2, logLevel: 'silent', ...options });
  const clients = [];
  return {
    ...server,
    async connect(config = {}) {
      const client = new pg.Client({
        host: '127.0.0.1',
        port: server.port,
        user: 'postgres',
        database: 'postgres',
        ...config,
      });
      // A lost connection also fails the client's queries, which is where tests look for it.
      client.on('error', () => {});
      await client.connect();
      clients.push(client);
      return client;
    },
    async close() {
      await Promise.all(clients.splice(0).map((client) => client.end()));
      await server.close();
    },
  };
}
