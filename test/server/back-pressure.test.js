import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startTestServer } from '../support/server.js';
import { send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());
const open = () => WireClient.open(server.port);
const main = await open();

/** Far more than the kernel buffers for a socket. */
const MEGABYTES = 24;
const WIDE = "select repeat('x', 1024) from generate_series(1, 1024 * $n)";
const isFree = async (key) => (await main.query(`select pg_try_advisory_xact_lock(${key})`)).includes('D(t)');

/** Sends `requests` and then takes a lock, without reading. The server must get to the lock only once it is read. */
async function assertHeldBack(key, ...requests) {
  const client = await open();
  client.socket.removeAllListeners('data').pause();
  client.write(...requests.map(send.query), send.query(`select pg_advisory_lock(${key})`));
  await sleep(500);
  assert.ok(await isFree(key));
  let received = 0;
  client.socket.on('data', (chunk) => (received += chunk.length)).resume();
  while ((await isFree(key)) || received < MEGABYTES * 2 ** 20) await sleep(10);
  client.close();
}

test('a result waits for its reader', () => assertHeldBack(1, WIDE.replace('$n', MEGABYTES)));

test('COPY TO waits for its reader', () => assertHeldBack(2, `copy (${WIDE.replace('$n', MEGABYTES)}) to stdout`));

test('a pipeline waits for its reader', () =>
  assertHeldBack(3, ...Array(MEGABYTES * 32).fill("select repeat('x', 32768)")));

test('a client that does not read can still be timed out, and loses its locks', async () => {
  const client = await open();
  await client.query('set statement_timeout = 300; begin; select pg_advisory_xact_lock(4)');
  client.socket.pause();
  client.write(send.query(WIDE.replace('$n', 1000)));
  assert.match(await main.query('select pg_advisory_xact_lock(4)'), /C\(SELECT 1\)/);
  client.close();
});

test('input is not read far ahead of a statement that waits', async () => {
  const client = await open();
  await main.query('select pg_advisory_lock(5)');
  client.write(send.query('select pg_advisory_xact_lock(5)'));
  const ignored = send.copyData(Buffer.alloc(2 ** 20));
  for (let count = 0; count < MEGABYTES; count++) client.socket.write(ignored);
  await sleep(200);
  assert.ok(client.socket.writableLength > 0);
  await main.query('select pg_advisory_unlock(5)');
  await client.until();
  assert.match(await client.query('select 1'), /D\(1\)/);
});

test('a long pipeline takes turns with other clients', async () => {
  const client = await open();
  await main.query('create table t (n int primary key)');
  const inserts = Array.from({ length: 1500 }, (_, n) => send.query(`insert into t values (${n})`));
  client.write(...inserts, send.query('show timezone'));
  assert.match(await main.query('select n from t where n = 1499'), /SELECT 0/);
  await client.until('C(SHOW)');
  assert.match(await main.query('select n from t where n = 1499'), /SELECT 1/);
});
