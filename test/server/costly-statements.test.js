import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { until } from '../support/sdk.js';
import { startTestServer } from '../support/server.js';

const server = await startTestServer();
after(() => server.close());
const [db, other] = [await server.connect(), await server.connect()];
await db.query(`
  create table t (n int primary key, s text);
  insert into t select n, 'a' from generate_series(1, 100) as n;
  create sequence counter;
  create table checked (s text check (regexp_count(s, 'a*b|a') >= 0))`);

/** Each would take minutes. */
const REGEX = "regexp_count(repeat('a', 300000), 'a*b|a')";
const CANCELED = { code: '57014' };

test('a costly call holds up nobody, and can be cancelled', async () => {
  const statements = [
    `select ${REGEX}`,
    `select count(*) from t where n = ${REGEX}`,
    'select sum(length(factorial(30000 + n % 100)::text)) from generate_series(1, 2000) as n',
    "select repeat(s, 3000000) like '%' || repeat('a_', 20000) || 'b%' from t where n = 1",
  ];
  for (const sql of statements) {
    const running = assert.rejects(db.query(sql), CANCELED, sql);
    await until(
      async () =>
        (await other.query("select from pg_stat_activity where query = $1 and state = 'active'", [sql])).rowCount,
    );
    await other.query('select pg_cancel_backend($1)', [db.processID]);
    await running;
  }
});

test('work that must stay on the coordinator ends at its timeout', async () => {
  const tables = Array.from({ length: 400 }, (_, n) => `t as t${n}`);
  const statements = [
    `select nextval('counter'), ${REGEX}`,
    "insert into checked values (repeat('a', 200000))",
    "select nextval('counter'), ln(n + 1e-1000) from generate_series(1, 10000) as n",
    'update t set s = null returning (select count(*) from generate_series(1, 1e12::int8) as m where m + n < 0)',
    `select from ${tables.join(' natural join ')}`,
  ];
  await db.query('set statement_timeout = 50');
  for (const sql of statements) await assert.rejects(db.query(sql), CANCELED, sql);
  await db.query('reset statement_timeout');
});

test('a call that moves to a worker gives the same result, and repeats no effect', async () => {
  const long = "repeat('ab', 300000)";
  const row = async (sql) => (await db.query({ text: sql, rowMode: 'array' })).rows[0].join();
  assert.equal(await row(`select length(${long}), n from t where n = 2`), '600000,2');
  assert.equal(await row(`select count(*) from t where n * 100000 <= length(${long})`), '6');
  assert.equal(await row(`select count(*) from t where case when n < 0 then (${long})::int > 0 else true end`), '100');
  await db.query("select setval('counter', 10)");
  assert.equal(await row(`select nextval('counter'), length(${long}), nextval('counter')`), '11,600000,12');
});
