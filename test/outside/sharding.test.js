// The set-up in docker/sharding, with Debian's PostgreSQL and two servers on loopback. The tests build on each other.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { startPostgres } from '#dist/bench/systems/postgres.js';
import { runPsql } from '../support/client-programs.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { startTestServer } from '../support/server.js';

const password = "it's a secret";
const setUp = (file) => readFileSync(new URL(`../../docker/sharding/${file}`, import.meta.url), 'utf8');
const ORDERS = `
  select n % 500, n, (array['north', 'south', 'öst', 'West'])[1 + n % 7 % 4],
         timestamptz '2025-01-01' + n * interval '1 hour', n * 37 % 1000
  from generate_series(1, 20000) n`;

describe('shards behind postgres_fdw', () => {
  const shards = [];
  let postgres, db;

  async function startShard(number, { data = scratchFolder(), port = 0 } = {}) {
    const server = await startTestServer({ data, port, password });
    shards[number] = { ...server, data, client: await server.connect({ password }) };
    return shards[number];
  }

  async function connect() {
    const client = new pg.Client(postgres.url);
    await client.connect();
    return client;
  }

  const rows = async (sql, client = db) => (await client.query({ text: sql, rowMode: 'array' })).rows;
  const planOf = async (sql) => (await rows(`explain (verbose, costs off) ${sql}`)).join('\n');
  const onBoth = (plan, pattern) => assert.equal(plan.match(new RegExp(pattern, 'g'))?.length, 2, plan);

  /** `plain` is an ordinary table that has had the same writes. */
  async function assertSame(sql) {
    const [sharded, plain] = [await db.query(sql), await db.query(sql.replace(/\borders\b/g, 'plain'))];
    assert.ok(plain.rowCount > 0, sql);
    assert.deepEqual([sharded.rowCount, sharded.rows], [plain.rowCount, plain.rows], sql);
  }

  async function assertSameWrite(sql) {
    await assertSame(sql);
    await assertSame(`select count(*), md5(string_agg(o::text, '' order by id)) from orders o`);
  }

  before(async () => {
    [postgres] = await Promise.all([
      startPostgres({ fsync: 'off', shared_buffers: '64MB' }),
      startShard(0),
      startShard(1),
    ]);
    for (const { client } of shards) await client.query(setUp('shard.sql'));
    process.env.SHARDS = shards.map(({ port }) => `127.0.0.1:${port}`).join();
    process.env.SHARD_PASSWORD = password;
    await runPsql(postgres.url, setUp('coordinator.sql'));
    db = await connect();
    await db.query('create table plain (like orders)');
  });

  after(async () => {
    await db?.end();
    await Promise.all([postgres.stop(), ...shards.map((shard) => shard.close())]);
  });

  it('spreads inserts over the shards, in batches', async () => {
    await assertSameWrite(`insert into orders ${ORDERS}`);
    const counts = await Promise.all(shards.map(({ client }) => rows('select count(*)::int from orders', client)));
    assert.ok(counts.flat(2).every((count) => count > 8000));
    const metrics = await fetch(`${shards[0].httpUrl}/metrics`, {
      headers: { authorization: `Basic ${btoa(`postgres:${password}`)}` },
    });
    assert.ok(Number(/^alluvium_queries_total (\d+)/m.exec(await metrics.text())[1]) < 100);
    await assertSameWrite(`insert into orders values (7, -1, e'a''\\\\b', 'infinity', 5) returning *`);
    await assert.rejects(db.query(`insert into orders values (7, -1, '', now(), 0)`), { code: '23505' });
    await assertSame(`select count(*) from orders`);
    assert.equal(
      (await db.query(`insert into orders values (7, -1, '', now(), 0) on conflict do nothing`)).rowCount,
      0,
    );
  });

  it('analyzes the shards, and plans with their estimates', async () => {
    await db.query('analyze orders');
    assert.deepEqual(await rows(`select reltuples from pg_class where relname = 'orders'`), [[20001]]);
    const [[[{ Plan: plan }]]] = await rows(`explain (format json) select * from orders where region = 'north'`);
    assert.ok(plan['Plan Rows'] > 4000 && plan['Plan Rows'] < 8000, JSON.stringify(plan));
  });

  it('pushes filters down, and prunes shards', async () => {
    const query = `select id, placed_at from orders where cents > 990 and region like 'n%'`;
    onBoth(await planOf(query), 'Async Foreign Scan[^]*?Remote SQL: .* WHERE .*cents > 990.*~~');
    await assertSame(`${query} order by id`);
    await assertSame('select * from orders order by region desc, id limit 20');
    await assertSame(
      'select o.* from (values (3, 3), (4, 504)) v (c, i) join orders o on (customer_id, id) = (c, i) order by id',
    );
    assert.equal((await planOf('select * from orders where customer_id = 7')).match(/Remote SQL/g).length, 1);
  });

  it('has both shards at work before either has answered', { timeout: 60_000 }, async () => {
    await db.query('create table gated (shard int) partition by list (shard)');
    for (const [number, { client }] of shards.entries()) {
      await client.query(
        `create view gate as select ${number} as shard where pg_advisory_xact_lock_shared(1) is not null`,
      );
      await client.query('select pg_advisory_lock(1)');
      await db.query(`
        create foreign table gate_${number} partition of gated for values in (${number})
          server shard_${number} options (table_name 'gate', use_remote_estimate 'false')`);
    }
    const answer = rows('select * from gated');
    const waiting = `select 1 from pg_stat_activity where wait_event = 'advisory'`;
    for (const { client } of shards) while ((await rows(waiting, client)).length === 0) await sleep(10);
    for (const { client } of shards) await client.query('select pg_advisory_unlock(1)');
    assert.deepEqual((await answer).flat().sort(), [0, 1]);
  });

  it('pushes aggregates and joins down', async () => {
    const byKey = `select customer_id, count(*), sum(cents), avg(cents), max(placed_at), count(distinct region)
                   from orders group by customer_id having sum(cents) > 10000`;
    onBoth(await planOf(byKey), 'Async Foreign Scan[^]*?Remote SQL: .* GROUP BY 1 HAVING');
    await assertSame(`${byKey} order by 1`);

    onBoth(await planOf('select * from region_totals'), 'Async Foreign Scan[^]*?Remote SQL: .* GROUP BY 1');
    assert.deepEqual(
      await rows('select * from region_totals order by 1'),
      await rows('select region, count(*), sum(cents) from plain group by 1 order by 1'),
    );

    const join = `select a.id, b.id as next from orders a join orders b using (customer_id)
                  where b.id = a.id + 500 and a.cents + b.cents < 520`;
    onBoth(await planOf(join), 'Remote SQL: .* INNER JOIN');
    await assertSame(`${join} order by 1`);
  });

  it('updates and deletes in whole statements', async () => {
    const update = `update orders set cents = cents + 1 where region = 'south'`;
    onBoth(await planOf(update), 'Remote SQL: UPDATE .* WHERE .*south');
    await assertSameWrite(update);
    await assertSameWrite('delete from orders where cents < 10');
    await assertSameWrite('update orders set cents = 0 where customer_id = 42 and id = 542 returning *');
    await assert.rejects(db.query('update orders set customer_id = 1 where id = 542'), { code: '0A000' });
  });

  it('updates and deletes by ctid what it cannot send whole, also after a merge', async () => {
    await db.query('create table refund as select n * 97 as id, n as cents from generate_series(1, 200) n');
    const update = 'update orders o set cents = o.cents - r.cents from refund r where r.id = o.id';
    onBoth(await planOf(update), 'Remote SQL: UPDATE .* WHERE ctid = \\$1');
    await assertSameWrite(update);
    await shards[0].client.query('vacuum orders');
    await assertSameWrite(`update orders set region = to_char(placed_at, 'Day') where id = 77 returning *`);
    await assertSameWrite('delete from orders o using refund r where r.id = o.id and r.cents % 2 = 0');
  });

  it('does not meet its own writes in a cursor that is still open', async () => {
    for (const name of ['orders_0', 'orders_1'])
      await db.query(`alter foreign table ${name} options (fetch_size '50')`);
    await assertSameWrite(
      'insert into orders select customer_id, id + 1e6, region, placed_at, cents from orders where cents < 60',
    );
    await assertSameWrite(`update orders set region = to_char(placed_at, 'Mon') where cents < 30`);
    for (const name of ['orders_0', 'orders_1'])
      await db.query(`alter foreign table ${name} options (drop fetch_size)`);
  });

  it('stops the work of a shard when its statement is cancelled', async () => {
    await shards[0].client.query('select pg_advisory_lock(1)');
    await assert.rejects(db.query(`set local statement_timeout = 200; select * from gate_0`), { code: '57014' });
    // PostgreSQL reports the error before it cancels, so this waits for that.
    await assertSame('select count(*) from orders');
    assert.deepEqual(await rows(`select 1 from pg_stat_activity where wait_event = 'advisory'`, shards[0].client), []);
    await shards[0].client.query('select pg_advisory_unlock(1)');
  });

  it('rolls back on all shards, also to a savepoint', async () => {
    await db.query('begin');
    await assertSameWrite('delete from orders where id < 100');
    await db.query('savepoint s; delete from orders; rollback to s');
    await assertSame('select count(*) from orders');
    await db.query('rollback');
    await assertSame('select count(*), min(id) from orders');
  });

  it('fails the second of two writers of a row', async (t) => {
    const other = await connect();
    t.after(() => other.end());
    const update = 'update orders set cents = cents where customer_id = 11 and id = 11';
    await other.query('begin; select count(*) from orders');
    await db.query(update);
    await assert.rejects(other.query(update), { code: '40001' });
  });

  it('imports the tables of a shard, and splits a table by range', async () => {
    for (const { client } of shards) {
      await client.query(`
        create schema log;
        create table log.event (day date not null, tags text[], amount numeric(8, 2) default 1, body jsonb, code varchar(3))`);
    }
    await db.query(
      'create table event (day date not null, tags text[], amount numeric(8, 2), body jsonb, code varchar(3)) partition by range (day)',
    );
    for (const number of [0, 1]) {
      await db.query(`
        create schema year_${number};
        import foreign schema log from server shard_${number} into year_${number} options (import_default 'true');
        alter table event attach partition year_${number}.event
          for values from ('${2024 + number}-01-01') to ('${2025 + number}-01-01')`);
    }
    await runPsql(
      postgres.url,
      'copy event from stdin;\n2024-05-01\t{a,b}\t1.5\t{"k": 1}\tx\n2025-05-01\t\\N\t2\t[]\ty\n\\.\n',
    );
    assert.deepEqual(await rows('select tags, amount, body from log.event', shards[0].client), [
      [['a', 'b'], '1.50', { k: 1 }],
    ]);
    assert.deepEqual(await rows(`select code from event where day >= '2025-01-01'`), [['y']]);
    await db.query('truncate event');
    assert.deepEqual(await rows('select * from log.event', shards[1].client), []);
  });

  it('with one shard down, serves the keys of the other and fails the rest whole', async () => {
    const [[near], [far]] = await Promise.all(
      shards.map(async ({ client }) => (await rows('select min(customer_id) from orders', client))[0]),
    );
    await shards[1].close();
    await assertSame(`update orders set cents = 1 where customer_id = ${near}`);
    await assertSame(`select * from orders where customer_id = ${near} order by id`);
    for (const sql of [`select * from orders where customer_id = ${far}`, 'select count(*) from orders']) {
      await assert.rejects(db.query(sql), { code: '08001' });
    }
    const both = `insert into orders values (${near}, -2, '', now(), 0), (${far}, -2, '', now(), 0)`;
    await assert.rejects(db.query(both), { code: '08001' });
    await startShard(1, shards[1]);
    await assertSameWrite('delete from orders where id = 1001');
  });
});
