import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { startServer } from 'alluvium';
import { startTestServer } from '../support/server.js';
import { send, WireClient } from '../support/wire-client.js';

test('the HTTP port answers /healthz, and refuses other paths and methods', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const status = async (path, method) => (await fetch(`http://127.0.0.1:${server.httpPort}${path}`, { method })).status;
  assert.deepEqual(
    [await status('/healthz'), await status('/nothing'), await status('/healthz', 'POST')],
    [200, 404, 405],
  );
});

test('close tells clients why, keeps what was committed, and frees the folder', async (t) => {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-'));
  t.after(() => rmSync(data, { recursive: true }));
  const first = await startTestServer({ data });
  const client = await WireClient.open(first.port);
  await client.query('create table t (n int); insert into t values (1)');
  client.write(send.query('begin; insert into t values (2)'), send.query('select pg_sleep(100)'));
  await client.until();
  await Promise.all([first.close(), first.close()]);
  assert.equal(await client.until(), 'F(57P01) closed');

  const second = await startTestServer({ data });
  const { rows } = await (await second.connect()).query('select n from t');
  await second.close();
  assert.deepEqual(rows, [{ n: 1 }]);
});

test('nothing keeps the process alive after close, or after a failed start', async () => {
  const program = `
    const { startServer } = await import('alluvium');
    const { Client } = await import('pg');
    const server = await startServer({ port: 0, httpPort: 0, logLevel: 'silent' });
    await startServer({ port: 0, httpPort: server.port, logLevel: 'silent' }).catch((error) => console.log(error.message));
    const client = new Client(server.url).on('error', () => {});
    await client.connect();
    await client.query("set idle_session_timeout = '1h'; create table t as select generate_series(1, 100000)");
    await client.query('vacuum');
    await server.close();`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program]);
  assert.match(stdout, /already in use/);
});

test('options that make no sense are refused', async () => {
  for (const options of [{ port: 65536 }, { httpPort: 1.5 }, { workers: 0 }, { host: '' }, { logLevel: 'loud' }]) {
    await assert.rejects(startServer(options), /must/);
  }
});
