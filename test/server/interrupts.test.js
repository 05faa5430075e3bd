import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startTestServer } from '../support/server.js';
import { send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());
const open = () => WireClient.open(server.port);
const main = await open();
await main.query('create table t (n int primary key); create table u (n int); insert into t values (1)');

const ENDLESS =
  'select count(*) from generate_series(1, 100000) a, generate_series(1, 100000) b where a + b < a * b % 7';

/** Settles once the server is busy with `text`. */
async function start(client, text) {
  client.write(send.query(''), send.query(text));
  await client.until();
}

test('a cancel request stops a sleep, a wait, a computation and a COPY', async () => {
  const client = await open();
  await main.query('begin; delete from t');
  for (const text of ['select pg_sleep(100)', 'delete from t', ENDLESS, 'copy u from stdin']) {
    await start(client, text);
    await client.cancel();
    assert.match(await client.until(), /E\(57014\) Z\(I\)$/, text);
    assert.equal(await client.query('select 1'), 'T(23) D(1) C(SELECT 1) Z(I)');
  }
  await main.query('rollback');
});

test('a cancel request with the wrong key, or for an idle session, does nothing', async () => {
  const client = await open();
  await client.cancel();
  await main.query('select pg_advisory_lock(1)');
  await start(client, 'select pg_advisory_xact_lock(1)');
  await client.cancel(client.key.secretKey ^ 1);
  await main.query('select pg_advisory_unlock(1)');
  assert.match(await client.until(), /C\(SELECT 1\) Z\(I\)$/);
});

test('statement_timeout limits each statement, in both protocols', async () => {
  const client = await open();
  await client.query('set statement_timeout = 20');
  assert.match(await client.query(ENDLESS), /E\(57014\) Z\(I\)$/);
  assert.match(client.lastError.message, /statement timeout/);
  const steps = [send.parse({ text: 'select pg_sleep(100)' }), send.bind(), send.execute(), send.sync()];
  assert.match(await client.request(...steps), /E\(57014\) Z\(I\)$/);
  assert.match(await client.query('set statement_timeout = 0; select pg_sleep(0.05)'), /C\(SELECT 1\) Z\(I\)$/);
});

test('idle sessions are ended as their settings say', async () => {
  const client = await open();
  await client.query('set idle_in_transaction_session_timeout = 20');
  await main.query('select pg_sleep(0.05)');
  assert.match(await client.query('begin; delete from t; select pg_sleep(0.05)'), /Z\(T\)$/);
  assert.equal(await client.until(), 'F(25P03) closed');
  assert.match(await main.query('select * from t for update nowait'), /D\(1\)/);

  const idle = await open();
  await idle.query('set idle_session_timeout = 20');
  assert.equal(await idle.until(), 'F(57P05) closed');
});

test('a dropped connection frees its locks, whatever it is doing', async () => {
  await main.query('select pg_advisory_lock(2)');
  const activities = ['', 'select pg_advisory_lock(2)', ENDLESS, 'copy u from stdin', 'select generate_series(1, 1e9)'];
  for (const text of activities) {
    const client = await open();
    await client.query('begin; delete from t');
    await start(client, text);
    client.close();
    assert.match(await main.query('select * from t for update'), /D\(1\)/, text);
  }
});

test('requests sent before a Terminate are carried out', async () => {
  const client = await open();
  client.socket.end(
    Buffer.concat([send.query('select pg_sleep(0.01)'), send.query('insert into u values (1)'), send.end()]),
  );
  await client.until('never');
  assert.match(await main.query('select count(*) from u'), /D\(1\)/);
});

test('DROP DATABASE WITH (FORCE) ends the sessions in it', async () => {
  await main.query('create database doomed');
  const client = await WireClient.open(server.port, { user: 'postgres', database: 'doomed' });
  await start(client, 'select pg_sleep(100)');
  assert.equal(await main.query('drop database doomed with (force)'), 'C(DROP DATABASE) Z(I)');
  assert.equal(await client.until(), 'F(57P01) closed');
});
