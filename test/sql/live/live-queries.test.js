import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { connect } from 'alluvium/client';
import { random } from '../../support/random.js';
import { connectFor, until } from '../../support/sdk.js';
import { startTestServer } from '../../support/server.js';

const server = await startTestServer();
const db = await connect(server.httpUrl);
const wire = await server.connect();
after(() => db.close().then(() => server.close()));

/** `seen` has each result as text, and each error as its code. */
async function watch(t, sql, parameters = [], from = db) {
  const seen = [];
  const options = { rowMode: 'array', onError: (error) => seen.push(error.code) };
  const feed = await from.live(sql, parameters, ({ rows }) => seen.push(rows.join(' ')), options);
  t.after(() => feed.close());
  return { seen, feed, reaches: (text) => until(() => seen.at(-1) === text) };
}

/** A new subscription's first result comes from a new run, which is over for the earlier subscribers too. */
async function rerun(sql, parameters = []) {
  await (await db.live(sql, parameters, () => {})).close();
}

test('only a commit that changes the result calls back', async (t) => {
  await db.query(
    `create table sale (id int primary key, region text, cents int); insert into sale values (1, 'north', 1), (2, 'north', 2)`,
  );
  const query = ['select cents from sale where region = $1', ['north']];
  const { seen, reaches, feed } = await watch(t, ...query);
  const unchanging = [
    `begin; insert into sale values (3, 'north', 100)`,
    'rollback',
    `insert into sale values (3, 'south', 5)`,
    'update sale set cents = cents where id = 1',
    'vacuum sale',
    'create index on sale (region)',
  ];
  for (const sql of unchanging) await wire.query(sql).then(() => rerun(...query));
  await wire.query('delete from sale where id = 1');
  await reaches('2');
  await feed.close();
  await wire.query('delete from sale where id = 2');
  await rerun(...query);
  assert.deepEqual(seen, ['1 2', '2']);
});

test('a new order is a change where the query sorts', async (t) => {
  await db.query(`create table rank (name text, score int); insert into rank values ('a', 1), ('b', 2)`);
  const { reaches } = await watch(t, 'with r as (table rank) select name from r order by score limit 5');
  await db.query('update rank set score = -score');
  await reaches('b a');
});

test('it follows views, subqueries, key lookups, COPY, TRUNCATE and other DDL, and outlasts errors', async (t) => {
  await db.query(
    `create table base (id int primary key); create table other (n int); create view v as select * from base`,
  );
  const { reaches } = await watch(t, 'select v.*, (select count(*) from other) from v order by 1');
  const lookup = await watch(t, 'select id from base where id = $1', [1]);
  await db.insert('base', [[1]]);
  await Promise.all([reaches('1,0'), lookup.reaches('1')]);
  const steps = [
    ['insert into other values (0)', '1,1'],
    ['truncate base', ''],
    ['insert into base values (2)', '2,1'],
    ['create or replace view v as select id, 7 as more from base', '2,7,1'],
    ['drop view v', '42P01'],
    ['create view v as select 6 / n from other', '22012'],
    ['update other set n = 2', '3,1'],
  ];
  for (const [sql, expected] of steps) await wire.query(sql).then(() => reaches(expected));
});

test('it runs again for rows that enter or leave its conditions, also those that depend on the time', async (t) => {
  await db.query(`create table shop (id int, at timestamptz); insert into shop values (1, now())`);
  const keyed = await watch(t, 'select count(*) from shop where id = $1', [2]);
  const timed = await watch(t, 'select count(*) from shop where at <= now() + $1::interval', ['1 millisecond']);
  const chance = await watch(t, 'select random() from shop where id = 1 union all select 0 from shop where id = 9');
  await db.query('insert into shop values (3, null)');
  await db.query('update shop set id = 2 where id = 3');
  await keyed.reaches('1');
  await db.query('update shop set id = 4 where id = 2');
  await keyed.reaches('0');
  await db.query('insert into shop values (5, now())');
  await timed.reaches('2');
  assert.equal(chance.seen.length, 1);
});

test('it follows the partitions of a table', async (t) => {
  await db.query(`create table whole (n int) partition by range (n);
    create table low partition of whole for values from (0) to (10)`);
  const { reaches } = await watch(t, 'select sum(n) from whole where n > 1');
  const steps = [
    ['insert into low values (2)', '2'],
    ['create table high partition of whole for values from (10) to (20); insert into whole values (11)', '13'],
    ['update whole set n = 12 where n = 2', '23'],
    ['alter table whole detach partition high', ''],
  ];
  for (const [sql, expected] of steps) await wire.query(sql).then(() => reaches(expected));
});

test('system tables are followed without a commit', async (t) => {
  await db.query('create table grows (n int); insert into grows values (1)');
  const { reaches } = await watch(t, `select main_rows from sys.tables where table_name = 'grows'`);
  await db.query('vacuum grows');
  await reaches('1');
});

test('only a SELECT that writes nothing can be live', async () => {
  await db.query('create table kept (n int); create sequence s');
  const refused = {
    'insert into kept values (1) returning n': '42809',
    'select 1 into made': '42809',
    'declare c cursor for select 1': '42809',
    '': '42809',
    'with w as (insert into kept values (1) returning n) table w': '25006',
    'select * from kept for update': '25006',
    "select nextval('s')": '25006',
    'select 1; select 2': '42601',
    'select * from nothing': '42P01',
  };
  for (const [sql, code] of Object.entries(refused)) await assert.rejects(db.live(sql, assert.fail), { code });
  assert.equal((await db.query('table kept')).rowCount, 0);
});

test('identical subscriptions share a session, and a slow one gets only the latest result', async (t) => {
  await db.query('create table tick as select 0 as n');
  const sql = 'select n from tick';
  const sessions = async () => (await db.query('select from pg_stat_activity where query = $1', [sql])).rowCount;
  const slowSeen = [];
  let release;
  const stopper = new AbortController();
  const slowly = ({ rows }) => (slowSeen.push(rows[0].n), new Promise((resolve) => (release = resolve)));
  await db.live(sql, slowly, { signal: stopper.signal });
  const other = await connectFor(t, server.httpUrl);
  const quick = await watch(t, sql, [], other);
  assert.equal(await sessions(), 1);
  for (let n = 1; n <= 5; n++) await wire.query(`update tick set n = ${n}`).then(() => quick.reaches(`${n}`));
  release();
  await until(() => slowSeen.length > 1);
  assert.deepEqual(slowSeen, [0, 5]);
  stopper.abort();
  await other.close();
  await until(async () => (await sessions()) === 0);
});

test('under random writes, rollbacks and merges, the results are committed states, in order, up to the last', async (t) => {
  const { int, pick } = random(3);
  await db.query(`create table item (id int primary key, kind int, amount numeric(9, 2));
    insert into item select n, n % 5, n from generate_series(1, 30000) as n;
    create table kind as select generate_series(0, 3) as kind`);
  const queries = [
    'select kind, count(*), sum(amount), max(amount) from item group by kind order by kind',
    'select sum(amount) from item join kind using (kind)',
    'select id, amount from item order by amount desc, id limit 3',
    'select amount from item where id = 7',
  ];
  const watched = await Promise.all(queries.map((sql) => watch(t, sql)));
  const states = watched.map(({ seen }) => [...seen]);
  const write = () =>
    pick([
      `insert into item values (${int(40)}, ${int(6)}, ${int(50000)}) on conflict (id) do update set amount = excluded.amount`,
      `update item set amount = amount + 0.25, kind = ${int(6)} where id % 500 = ${int(10)}`,
      `delete from item where id = ${pick([int(12), 30000 - int(9)])}`,
      `update kind set kind = (kind + 1) % 6`,
    ]);
  for (let step = 0; step < 80; step++) {
    const client = pick([db, wire]);
    await client.query('begin');
    for (let writes = 1 + int(3); writes > 0; writes--) await client.query(write()).then(() => int(4) || sleep(5));
    await client.query(int(4) === 0 ? 'rollback' : 'commit');
    if (int(10) === 0) await client.query('vacuum item');
    for (const [index, sql] of queries.entries()) {
      states[index].push((await db.query(sql, { rowMode: 'array' })).rows.join(' '));
    }
    if (int(8) === 0)
      await until(() =>
        isDeepStrictEqual(...[watched.map(({ seen }) => seen), states].map((all) => all.map((list) => list.at(-1)))),
      );
  }
  for (const [index, { seen, reaches }] of watched.entries()) {
    await reaches(states[index].at(-1));
    assert.ok(seen.length > 2);
    seen.reduce((from, result, place) => {
      assert.notEqual(result, seen[place - 1]);
      const found = states[index].indexOf(result, from);
      assert.ok(found >= 0, `${queries[index]} gave ${result}`);
      return found;
    }, 0);
  }
});
