import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { after, test } from 'node:test';
import { connectFor, rawClient, until } from '../../support/sdk.js';
import { startTestServer } from '../../support/server.js';

const server = await startTestServer({ allowOrigins: ['https://shop.example/'], allowHosts: ['db.example'] });
after(() => server.close());

test('the upgrade needs a known Host, and an Origin that is absent, its own or allowed', async () => {
  const own = `localhost:${server.httpPort}`;
  const accepted = [
    {},
    { origin: server.httpUrl },
    { host: own, origin: `http://${own}` },
    { host: '[::1]:1' },
    { origin: 'https://shop.example' },
    { host: 'DB.example', origin: 'https://db.example' },
  ];
  for (const headers of accepted) await (await rawClient(server, { headers })).first('welcome');
  const refused = [
    ...['null', 'http://shop.example', 'https://shop.example.other.example', 'http://127.0.0.1:1'].map((origin) => ({
      origin,
    })),
    { host: 'other.example', origin: 'http://other.example' },
    ...['localhost.other.example', '127.0.0.1.other.example', 'other.example@localhost'].map((host) => ({ host })),
  ];
  for (const headers of refused) await assert.rejects(rawClient(server, { headers }), /403/);
  for (const [path, status] of [
    ['/', 403],
    ['/healthz', 200],
  ]) {
    const [response] = await once(get(server.httpUrl + path, { headers: { host: 'other.example' } }), 'response');
    assert.equal(response.resume().statusCode, status);
  }
  await assert.rejects(startTestServer({ allowOrigins: ['*'] }), /allowed origin/);
});

test('a wrong version, a malformed message and an oversized one end the connection', async () => {
  const newer = await rawClient(server, { hello: { version: 2 } });
  assert.equal((await newer.first('fatal')).error.code, '0A000');
  const query = { type: 'query', id: 1, sql: 'select pg_sleep(100)' };
  const mistakes = [
    (client) => client.socket.send('text'),
    (client) => client.send({ type: 'hello', version: 1 }),
    (client) => client.send({ ...query, parameters: [1] }),
    (client) => client.send({ type: 'constructor' }),
    (client) => [query, query].forEach(client.send),
    (client) => [query, { type: 'data', id: 1, bytes: Buffer.from('x') }].forEach(client.send),
  ];
  for (const mistake of mistakes) {
    const client = await rawClient(server);
    mistake(client);
    await client.closed;
    assert.equal(client.all('fatal')[0].error.code, '08P01');
  }
  const client = await rawClient(server);
  client.socket.send(Buffer.alloc((await client.first('welcome')).maxMessageBytes + 1));
  assert.equal(await client.closed, 1009);
});

test('batches wait for credit, without holding up other sessions', async () => {
  const client = await rawClient(server);
  client.send({ type: 'query', id: 1, sql: 'select * from generate_series(1, 100000)', credit: 2 });
  await until(() => client.all('batch', 1).length === 2);
  client.send({ type: 'query', id: 2, session: 1, sql: 'begin; select pg_sleep(0.05)' });
  assert.deepEqual(await client.first('done', 2), { type: 'done', id: 2, status: 'open' });
  assert.equal(client.all('batch', 1).length, 2);
  client.send({ type: 'credit', id: 1, count: 1 });
  await until(() => client.all('batch', 1).length === 3);
  client.send({ type: 'cancel', id: 1 });
  assert.equal((await client.first('done', 1)).error.code, '57014');
});

test('a client that does not read holds its query back, and loses its locks when it goes', async (t) => {
  const db = await connectFor(t, server.httpUrl);
  await db.query('create table wide as select n, repeat(n::text, 100) as note from generate_series(1, 100000) as n');
  const client = await rawClient(server);
  const sql = 'begin; select * from wide';
  await client.first('welcome');
  client.socket.pause();
  client.send({ type: 'query', id: 1, sql });
  const state = async () =>
    (await db.query('select state from pg_stat_activity where query = $1', [sql])).rows[0]?.state;
  await until(state);
  await db.query('select * from wide');
  assert.equal(await state(), 'active');
  client.socket.terminate();
  await db.query('drop table wide');
});

test('a shutdown tells its clients why', async () => {
  const own = await startTestServer();
  const client = await rawClient(own);
  client.send({ type: 'subscribe', id: 1, sql: 'select pg_sleep(100)' });
  client.send({ type: 'query', id: 2, sql: 'select 1; select pg_sleep(100)' });
  await client.first('complete', 2);
  await own.close();
  assert.equal((await client.first('fatal')).error.code, '57P01');
});
