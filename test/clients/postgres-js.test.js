import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import postgres from 'postgres';
import { databasePerTest, using } from '../support/client-database.js';

describe('postgres.js', () => {
  const database = databasePerTest();
  const test = (name, work, max = 1) =>
    it(name, () => using(postgres(database.url, { max, onnotice() {} }), 'end', work));

  test('serializes parameters by the types that the server infers', async (sql) => {
    await sql`create table t (
      id int generated always as identity, flag bool, big int8, price numeric(6, 2), at timestamptz, data bytea,
      doc jsonb, tags text[], grid int[], moments timestamptz[])`;
    const at = new Date('2024-02-29T12:34:56.789Z');
    const row = {
      flag: false,
      big: '9007199254740993',
      price: '12.50',
      at,
      data: Buffer.from([1, 0, 255]),
      doc: { a: [1, 'é'] },
      tags: ['a,b', '"', ''],
      grid: [[1], [2]],
      moments: [at.toISOString()],
    };
    const [stored] = await sql`insert into t ${sql(row)} returning *`;
    assert.deepEqual(stored, { ...row, id: 1, moments: [at] });
    const found = await sql`
      select id from t
      where doc @> ${{ a: [1] }} and tags && ${['"']} and at < ${new Date()} and id in ${sql([1, 2])} limit ${5}`;
    assert.deepEqual([...found], [{ id: 1 }]);
  });

  test('describes a statement without running it', async (sql) => {
    await sql`create table t (id int8, name varchar(9))`;
    const { types, columns } = await sql`update t set name = ${''} where id = ${0} returning id`.describe();
    assert.deepEqual([types, columns.map(({ type }) => type)], [[1043, 20], [20]]);
  });

  test('pipelines queries, of which one fails', async (sql) => {
    await sql`create table t (id int primary key)`;
    const results = await Promise.allSettled([1, 2, 2, 3].map((id) => sql`insert into t values (${id})`));
    assert.deepEqual(
      results.map(({ value, reason }) => value?.count ?? reason.constraint_name),
      [1, 1, 't_pkey', 1],
    );
  });

  test('nests savepoints in a transaction', async (sql) => {
    await sql`create table t (id int primary key)`;
    await sql.begin('isolation level serializable', async (sql) => {
      await sql`insert into t ${sql([{ id: 1 }, { id: 2 }])}`;
      const twice = sql.savepoint((sql) => [sql`insert into t values (3)`, sql`insert into t values (1)`]);
      await assert.rejects(twice, { code: '23505' });
      await sql.savepoint((sql) => sql`insert into t values (4)`);
    });
    await assert.rejects(
      sql.begin('read only', (sql) => sql`delete from t`),
      { code: '25006' },
    );
    assert.deepEqual((await sql`select id from t order by id`.values()).flat(), [1, 2, 4]);
  });

  test('prepares again by itself when a table changes', async (sql) => {
    await sql`create table t as select 1 as a`;
    const all = async () => [...(await sql`select * from t`)];
    assert.deepEqual(await all(), [{ a: 1 }]);
    await sql`alter table t add b text default 'new'`;
    assert.deepEqual(await all(), [{ a: 1, b: 'new' }]);
  });

  test('iterates over a cursor and streams COPY', async (sql) => {
    await sql`create table t (id int, name text)`;
    await pipeline(Readable.from(['1\tone\n2\t', '\\N\n3\tthree\n']), await sql`copy t from stdin`.writable());
    const batches = [];
    for await (const rows of sql`select id from t order by id`.cursor(2)) batches.push(rows.map(({ id }) => id));
    assert.deepEqual(batches, [[1, 2], [3]]);
    const out = await sql`copy (select name from t order by id) to stdout`.readable();
    assert.equal(await text(out), 'one\n\\N\nthree\n');
  });

  test('listens', async (sql) => {
    let hear;
    const heard = new Promise((resolve) => (hear = resolve));
    await sql.listen('News.Flash', hear);
    await sql.notify('News.Flash', 'é');
    assert.equal(await heard, 'é');
  });

  test('cancels a query', async (sql) => {
    const query = sql`select pg_sleep(60)`.execute();
    const outcome = assert.rejects(query, { code: '57014' });
    const running = () => sql`select from pg_stat_activity
      where datname = current_database() and state = 'active' and query like 'select pg_sleep%'`;
    while ((await running()).length === 0) await sleep(10);
    query.cancel();
    await outcome;
  }, 2);
});
