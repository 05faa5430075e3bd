import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startTestServer } from '../support/server.js';

/** A server with a data folder, which pages need, and a pool so small that they are evicted. */
export async function startPagingServer(options = {}) {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-differential-'));
  const server = await startTestServer({ data, pagePool: '1MB', ...options });
  return { ...server, close: () => server.close().finally(() => rmSync(data, { recursive: true })) };
}
