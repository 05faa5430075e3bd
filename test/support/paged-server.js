import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Connection } from './connection.js';
import { startTestServer } from './server.js';

/** A server on a folder with a tiny page pool, which a test can stop and start again. */
export class PagedServer {
  root = mkdtempSync(join(tmpdir(), 'alluvium-paging-'));
  data = join(this.root, 'data');

  static async start(t, options = {}) {
    const server = Object.assign(new PagedServer(), { options });
    t.after(async () => {
      await server.stop();
      rmSync(server.root, { recursive: true, force: true });
    });
    await server.restart();
    return server;
  }

  async stop() {
    await this.connection?.close();
    await this.running?.close();
  }

  async restart() {
    await this.stop();
    this.running = await startTestServer({ data: this.data, pagePool: '128kB', ...this.options });
    this.connection = await Connection.open(this.running.url);
  }

  rows(sql) {
    return this.connection.rows(sql);
  }

  /** One column of the first row. */
  async number(sql) {
    return Number((await this.rows(sql))[0][0]);
  }

  pageFiles() {
    return readdirSync(this.data)
      .filter((name) => name.endsWith('.pages'))
      .map((name) => join(this.data, name));
  }
}
