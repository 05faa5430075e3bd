import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { startTestServer } from '../../support/server.js';

let server;
let db;
before(async () => {
  server = await startTestServer();
  db = await server.connect();
});
after(() => server.close());

test('a prepared statement follows DDL, unless its result would change', async () => {
  const read = async () => (await db.query({ name: 'read', text: 'select * from t where id = $1', values: [1] })).rows;
  const write = () => db.query({ name: 'write', text: 'insert into t (id) values ($1)', values: [1] });
  await db.query('create table t (id int primary key, n int default 1)');
  await write();
  assert.deepEqual(await read(), [{ id: 1, n: 1 }]);
  await db.query('begin; drop table t; create table t (id int, n int default 2)');
  await write();
  assert.deepEqual(await read(), [{ id: 1, n: 2 }]);
  await db.query('rollback');
  assert.deepEqual(await read(), [{ id: 1, n: 1 }]);
  await db.query('truncate t; alter table t add extra text');
  await write();
  await assert.rejects(read(), { code: '0A000', message: 'cached plan must not change result type' });
});

test('EXPLAIN runs a write only with ANALYZE', async () => {
  await db.query('create table e (id int primary key); insert into e values (1), (2)');
  const firstLine = async (sql) => (await db.query(sql)).rows[0]['QUERY PLAN'];
  assert.match(await firstLine('explain delete from e where id = 1'), /^Delete on e {2}\(cost=[^)]*\)$/);
  assert.equal((await db.query('table e')).rowCount, 2);
  assert.match(await firstLine('explain analyze delete from e where id = 1'), /^Delete on e .* \(rows=1\)$/);
  assert.equal((await db.query('table e')).rowCount, 1);
});

test('a long write lets others in, and can be cancelled', async () => {
  await db.query('create table long as select i from generate_series(1, 300000) i');
  await db.query('set statement_timeout = 20');
  await assert.rejects(db.query('update long set i = -i'), { code: '57014' });
  await db.query('reset statement_timeout');
  assert.deepEqual((await db.query('select min(i) from long')).rows, [{ min: 1 }]);
});
