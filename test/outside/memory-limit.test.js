import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { from } from 'pg-copy-streams';
import { assertFailsAlone, LIMIT, series, withinLimit } from '../support/hogs.js';
import { launchLimited } from '../support/limited-server.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { connectFor, rawClient, until } from '../support/sdk.js';
import { send, WireClient } from '../support/wire-client.js';

const OUT_OF_MEMORY = { code: '53200' };
const wide = (n) => `repeat(md5(${n}::text), 150)`;
const memoryOf = async (db) => (await db.query('table sys.memory')).rows[0];

const HOGS = {
  'GROUP BY': `select count(*) from (select n * 7 from ${series(3e8)} n group by 1) as groups`,
  'GROUP BY text': `select count(*) from (select ${wide('n')} from ${series(1e8)} n group by 1) as groups`,
  DISTINCT: `select count(distinct n) from ${series(3e8)} n`,
  'a sort': `select * from ${series(4e8)} n order by -n offset 399999999`,
  'a window': `select max(rank) from (select rank() over (order by -n) from ${series(3e8)} n) as ranks`,
  'a widening recursion': `with recursive r as (select 1 union all select 1 from r, ${series(2)}) select count(*) from r`,
  'a doubling text': `with recursive r(s) as (select 'x' union all select s || s from r) select max(length(s)) from r`,
  string_agg: `select length(string_agg(repeat('x', 1000000), '')) from ${series(500)}`,
  array_agg: `select cardinality(array_agg(${wide('n')})) from ${series(1e8)} n`,
  json_agg: `select json_agg(${wide('n')}) from ${series(1e8)} n`,
  lpad: `select lpad(n::text, 200000000) from ${series(20)} n`,
  array_fill: `select array_fill(n, array[16000000]) from ${series(100)} n order by 1`,
  string_to_array: `select string_to_array(repeat('x,', 20000000), ',')`,
  'a JSON tree': `select ('[' || repeat('[[[[]]]],', 3000000) || '1]')::jsonb`,
  'nested quoting': `select ${'row('.repeat(40)}'"'${')'.repeat(40)}::text`,
  'a scroll cursor': `begin; declare c scroll cursor for select ${wide('n')} from ${series(1e8)} n; move last in c`,
  'a held cursor': `declare c cursor with hold for select ${wide('n')} from ${series(1e8)} n`,
  'work that needs the session': `select array_agg(repeat(current_setting('timezone' || left('', n)), 1500) || n) from ${series(1e8)} n`,
};

test('a statement that needs too much fails alone', async (t) => {
  const server = await launchLimited(t, LIMIT);
  for (const [name, sql] of Object.entries(HOGS)) await t.test(name, () => assertFailsAlone(server, sql));
});

test('clients that send too much, or do not read, hold no more than there is', async (t) => {
  const server = await launchLimited(t, LIMIT);
  await t.test('large parameters on many connections', () =>
    withinLimit(server, async () => {
      const value = Buffer.alloc(30 * 2 ** 20);
      const clients = await Promise.all(Array.from({ length: 12 }, server.connect));
      const outcomes = await Promise.allSettled(
        clients.map((db) => db.query('select length($1::bytea), pg_sleep(1)', [value])),
      );
      assert.deepEqual(new Set(outcomes.map(({ reason }) => reason?.code)), new Set(['53200', undefined]));
      for (const db of clients) await db.query('select 1').then(() => db.end());
    }),
  );
  await t.test('a statement of ten million constants', () =>
    assertFailsAlone(server, `select 1 in (${'1,'.repeat(1e7)}1)`),
  );
  await t.test('endless results that nobody reads', () =>
    withinLimit(server, async () => {
      const sql = `select md5(n::text) from ${series(1e9)} n`;
      const sockets = [];
      for (let count = 0; count < 5; count++) {
        const [wire, web] = [await WireClient.open(server.port), await rawClient(server)];
        await web.first('welcome');
        for (const socket of [wire.socket, web.socket]) socket.pause();
        wire.write(send.query(sql));
        web.send({ type: 'query', id: 1, sql });
        sockets.push(() => (wire.close(), web.socket.terminate()));
      }
      await sleep(2000);
      for (const close of sockets) close();
    }),
  );
  await t.test('a huge value and large live results over WebSocket', () =>
    withinLimit(server, async () => {
      const db = await connectFor(t, server.httpUrl);
      await assert.rejects(db.query(`select repeat('x', 1000000) from ${series(2000)}`), OUT_OF_MEMORY);
      const client = await rawClient(server);
      for (let id = 0; id < 20; id++) {
        client.send({ type: 'subscribe', id, sql: `select repeat('x', 10000) || ${id} from ${series(4000)}` });
      }
      await until(() => client.received.some(({ error }) => error?.code === '53200'));
      client.socket.terminate();
    }),
  );
});

test('full tables refuse writes, and can be read, emptied and recovered', async (t) => {
  const data = scratchFolder();
  let server = await launchLimited(t, LIMIT, data);
  let db = await server.connect();
  const note = (n) => `repeat(md5(${n}::text), 300)`;
  await db.query('create table big (n int primary key, note text); create table small as select 1 as n');
  await assertFailsAlone(server, `insert into big select n, ${note('n')} from ${series(1e8)} n`);
  await withinLimit(server, async () => {
    const lines = function* () {
      for (let n = 0; n < 1e6; n++) yield `${n}\t${`${n}`.padEnd(10_000)}\n`;
    };
    for (const pieces of [lines(), Array(600).fill('x'.repeat(2 ** 20))]) {
      await assert.rejects(pipeline(Readable.from(pieces), db.query(from('copy big from stdin'))), OUT_OF_MEMORY);
    }
  });

  let rows = 0;
  await withinLimit(server, () =>
    assert.rejects(async () => {
      for (; rows < 1e6; rows += 500)
        await db.query(`insert into big select ${rows} + n, ${note(`(${rows} + n)`)} from ${series(500)} n`);
    }, OUT_OF_MEMORY),
  );
  const memory = await memoryOf(db);
  assert.ok(memory.table_bytes > 0.7 * memory.table_limit_bytes, JSON.stringify(memory));
  await assertFailsAlone(server, `begin; ${"update big set note = note || 'x';".repeat(3)}`);
  await db.query('checkpoint; insert into small values (2)');

  // The tables are now beyond what the smaller limit allows them.
  server.launched.child.kill('SIGKILL');
  await server.launched.exit;
  server = await launchLimited(t, '256MB', data);
  db = await server.connect();
  assert.equal(Number((await db.query('select count(*) from big')).rows[0].count), rows);
  await assert.rejects(db.query('insert into small values (3)'), OUT_OF_MEMORY);
  await db.query('truncate small');
  await db.query('delete from big where n % 10 > 0');
  await db.query('vacuum big');
  await db.query('insert into small values (3)');
  await db.query('drop table big');
});

test('pages and caches are evicted before a statement fails', async (t) => {
  const server = await launchLimited(t, LIMIT);
  const db = await server.connect();
  await db.query(`create table cold (note text) with (page_loadable = true)`);
  await db.query(`insert into cold select ${wide('n')} from ${series(8000)} n`);
  const digest = async () => (await db.query('select sum(hashtext(note)) from cold')).rows[0].sum;
  const before = await digest();
  assert.ok((await memoryOf(db)).page_pool_bytes > 20 * 2 ** 20);
  await assertFailsAlone(server, HOGS['a sort']);
  assert.ok((await memoryOf(db)).page_pool_bytes < 2 ** 20);
  assert.equal(await digest(), before);
});
