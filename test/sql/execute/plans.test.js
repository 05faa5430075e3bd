import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { startTestServer } from '../../support/server.js';

let server;
let db;

before(async () => {
  server = await startTestServer();
  db = await server.connect();
  await db.query(`
    create table shop (id int primary key, town text not null);
    create table sale (id int primary key, shop int not null, day int not null, cents int not null) with (autovacuum_enabled = false);
    insert into shop select n, 'town ' || n % 10 from generate_series(1, 1000) n;
    insert into sale select n, 1 + n % 1000, n / 1000, n % 777 from generate_series(1, 100000) n`);
  await db.query('vacuum');
  await db.query('insert into sale select n, 1, 50, 1 from generate_series(100001, 100010) n');
});

after(() => server.close());

async function explain(sql) {
  const { rows } = await db.query({ text: `explain ${sql}`, rowMode: 'array' });
  return rows.join('\n');
}

test('EXPLAIN ANALYZE shows rows, time, main against delta, and skipped blocks', async () => {
  const plan = await explain('analyze select cents from sale where day = 50');
  assert.match(plan, /Column Scan on sale .*actual rows=1010 time=\d+\.\d+ ms/);
  assert.match(plan, /Rows: main=1000 delta=10/);
  assert.match(plan, /Blocks: read=2 skipped=48/);
});

test('a whole key is a lookup, and a narrow range of keys uses the index', async () => {
  assert.match(await explain('select cents from sale where id = 7'), /Index Lookup using sale_pkey/);
  assert.match(
    await explain('analyze select cents from sale where id between 7 and 20'),
    /Index: sale_pkey \(group_key\)/,
  );
  assert.match(await explain('analyze select count(*) from sale where id between 7 and 90000'), /Blocks: read=44/);
});

test('the smaller side is hashed, and its keys filter the scan of the larger', async () => {
  const plan = await explain("analyze select sum(cents) from sale, shop where shop = shop.id and town = 'town 3'");
  assert.match(plan, /Column Scan on shop[^]*Column Scan on sale .*actual rows=10000 [^]*Join Filter Keys: shop/);
});

test('correlated subqueries become joins', async () => {
  const expected = {
    'select id from shop where exists (select from sale where shop = shop.id and cents > 700)': /Hash Semi Join/,
    'select id from shop where id not in (select shop from sale)': /Hash Anti Join/,
    'select id, (select sum(cents) from sale where shop = shop.id) from shop': /Hash Left Join[^]*Group Key: shop/,
    'select (select town from shop where shop.id = shop) from sale': /Hash Single Join/,
  };
  for (const [sql, pattern] of Object.entries(expected)) {
    const plan = await explain(sql);
    assert.match(plan, pattern);
    assert.doesNotMatch(plan, /SubPlan/);
  }
});

test('other sessions are served while a long query runs, and a cancelled one leaves no memory behind', async () => {
  const [slow, other] = [await server.connect(), await server.connect()];
  const used = bytesInUse();
  const running = slow
    .query('select count(*) from sale a, sale b, sale c where a.cents + b.cents > c.cents')
    .catch((error) => error);
  for (let round = 0; round < 5; round++) {
    assert.equal((await other.query('select cents from sale where id = 778')).rows[0].cents, 1);
    assert.equal((await other.query('select count(distinct shop) from sale')).rows[0].count, '1000');
  }
  await other.query('select pg_cancel_backend($1)', [slow.processID]);
  assert.equal((await running).code, '57014');
  // The error is sent when the first worker has stopped, and the memory goes when the last has.
  for (let tries = 0; tries < 100 && bytesInUse() - used >= 1 << 18; tries++) await slow.query('select pg_sleep(0.05)');
  assert.ok(bytesInUse() - used < 1 << 18);
});

test('a long query that needs the session can still be cancelled', async () => {
  const [slow, other] = [await server.connect(), await server.connect()];
  await slow.query('create sequence numbers');
  const running = slow
    .query("select sum(nextval('numbers')) from generate_series(1, 10000000000)")
    .catch((error) => error);
  while (!(await other.query('select is_called from numbers')).rows[0].is_called);
  await other.query('select pg_cancel_backend($1)', [slow.processID]);
  assert.equal((await running).code, '57014');
});
