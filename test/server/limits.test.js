import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { after, afterEach, test } from 'node:test';
import { rawClient, until } from '../support/sdk.js';
import { startTestServer } from '../support/server.js';
import { send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());
const db = await server.connect();
afterEach(async () => assert.equal((await db.query('select 1 as one')).rows[0].one, 1));

const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, n) => item(n)).join(separator);
const nested = (depth, before, core, behind) => before.repeat(depth) + core + behind.repeat(depth);

test('nesting that is too deep gets 54001, and what users write does not', async () => {
  const shapes = [
    (depth) => `select ${nested(depth, '(', '1', ')')}`,
    (depth) => `select ${list(depth, () => 'n', ' + ')} from generate_series(1, 2) as n`,
    (depth) => `select ${nested(depth, 'not ', 'true', '')}`,
    (depth) => nested(depth, 'select * from (', 'select 1', ') as s'),
    (depth) => `select '${nested(depth, '[', '1', ']')}'::jsonb`,
    (depth) => `select '${nested(depth, '(', '$', ')')}'::jsonpath`,
    (depth) => `select 'a' ~ '${nested(depth, '(', 'a', ')')}'`,
  ];
  for (const shape of shapes) {
    await db.query(shape(60));
    await assert.rejects(db.query(shape(20_000)), { code: '54001' }, shape(2));
  }
  await assert.rejects(db.query(`select '${nested(20_000, '{', '1', '}')}'::int[]`), { code: '54000' });
  // Only the parser's stack limits a list of unions, and how deep that goes depends on the version of Node.
  const unions = (count) => db.query(list(count, () => 'select 1', ' union all '));
  assert.equal((await unions(60)).rowCount, 60);
  const outcome = await unions(20_000).catch((error) => error);
  assert.ok(outcome.rowCount === 20_000 || outcome.code === '54001', outcome.message);
});

test('columns and values have limits', async () => {
  await db.query(`create table widest (${list(1600, (n) => `c${n} int`)})`);
  const refusals = [
    ['alter table widest add more int', '54011'],
    [`create table wider (${list(1601, (n) => `c${n} int`)})`, '54011'],
    [`create table wider as select ${list(1601, (n) => `1 as c${n}`)}`, '54011'],
    [`select ${list(1665, () => '1')}`, '54011'],
    [`create index on widest (${list(33, (n) => `c${n}`)})`, '54011'],
    ["select repeat('x', 300000000)", '54000'],
    ["select replace(repeat('x', 100000), 'x', repeat('y', 5000))", '54000'],
    ['select array_fill(0, array[20000000])', '54000'],
  ];
  for (const [sql, code] of refusals) await assert.rejects(db.query(sql), { code }, sql.slice(0, 40));
});

test('prepared statements and cursors have limits, and closing one makes room', async () => {
  const client = await WireClient.open(server.port);
  const many = (count, make) =>
    client.request(Buffer.concat(Array.from({ length: count }, (_, n) => make(`n${n}`))), send.sync());
  assert.match(
    (await many(100_001, (name) => send.parse({ name, text: 'select 1' }))).slice(-30),
    /Complete E\(54000\)/,
  );
  assert.match(await client.query('deallocate n1; prepare one as select 1; begin'), /C\(BEGIN\)/);
  assert.match(
    (await many(10_001, (portal) => send.bind({ portal, statement: 'one' }))).slice(-30),
    /Complete E\(54000\)/,
  );
  client.close();
});

test('the sessions of both ports count together', async () => {
  const client = await rawClient(server);
  for (let id = 1; id <= 5000; id++) client.send({ type: 'query', id, session: id, sql: '' });
  assert.equal((await client.first('done', 5000)).error.code, '53300');
  await assert.rejects(server.connect(), { code: '53300' });
  client.socket.close();
  await until(() => server.connect().catch(() => false));
});

test('the subscriptions of a connection have a limit', async () => {
  const client = await rawClient(server);
  for (let id = 0; id <= 20_000; id++) client.send({ type: 'subscribe', id, sql: 'select 1' });
  assert.equal((await client.first('done', 20_000)).error.code, '54000');
  client.send({ type: 'cancel', id: 0 });
  client.send({ type: 'subscribe', id: 20_001, sql: 'select 1' });
  await client.first('result', 20_001);
  client.socket.close();
});

test('a client that is not yet known may send little', async () => {
  const wire = await WireClient.open(server.port, null);
  assert.equal(await wire.request(Buffer.from([0, 0, 0x27, 0x11])), 'F(08P01) closed');
  const web = await rawClient(server, { hello: null });
  web.socket.send(Buffer.alloc(200_000), { fin: false });
  assert.match((await web.first('fatal')).error.message, /before the welcome/);
  const response = await fetch(server.httpUrl, { headers: { long: 'x'.repeat(20_000) } });
  assert.equal(response.status, 431);
});

test('a short message cannot announce huge lists', async () => {
  const client = await rawClient(server, { hello: null });
  client.socket.send(Buffer.from('dd01e00000'.repeat(1000), 'hex'));
  assert.match((await client.first('fatal')).error.message, /must hold 1 to/);
});

test('a client that does not say who it is, or a peer that has died, is dropped', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout', 'setInterval'] });
  const silent = connect(server.port, '127.0.0.1').resume();
  const [shy, dead, alive] = await Promise.all(
    [{ hello: null }, { autoPong: false }, {}].map((options) => rawClient(server, options)),
  );
  const isAnswered = (client, id) => (client.send({ type: 'query', id, sql: '' }), once(client.socket, 'message'));
  await isAnswered(dead, 1);
  await db.query('select 1');
  for (let beat = 0; beat < 5; beat++) {
    const pinged = once(alive.socket, 'ping');
    t.mock.timers.tick(30_000);
    await pinged;
    await db.query('select 1');
    await db.query('select 1');
  }
  await Promise.all([shy.closed, dead.closed, silent.closed || once(silent, 'close')]);
  assert.equal(shy.all('fatal')[0].error.code, '08P01');
  await isAnswered(alive, 1);
  t.mock.timers.reset();
  alive.socket.close();
});
