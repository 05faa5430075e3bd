import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { startTestServer } from '../../support/server.js';

const SCHEMA = `
  create table owner (id int primary key);
  create table t (a int, b int, owner int references owner on delete cascade, unique (a, b)) partition by range (a, b);
  create table cold partition of t for values from (minvalue, minvalue) to (2, 3) with (page_loadable = true);
  create table warm partition of t for values from (2, 3) to (4, maxvalue) partition by list (b);
  create table warm_low partition of warm for values in (0, 1, 2);
  create table warm_rest partition of warm default;
  create table hot partition of t for values from (6, 2) to (7, 1);
  create table rest partition of t default;
  insert into owner values (1), (2);
  create table plain as select nullif(a, 8) a, nullif(b, 5) b from generate_series(0, 8) a, generate_series(0, 5) b;
  insert into t select *, 1 from plain`;

test('pruning drops no row, and partitions and foreign keys survive a restart', async (t) => {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-partitions-'));
  let server = await startTestServer({ data });
  t.after(() => server.close().then(() => rmSync(data, { recursive: true })));
  await (await server.connect()).query(SCHEMA);
  await server.close();
  server = await startTestServer({ data });
  const client = await server.connect();
  const rows = async (text, values) => (await client.query({ text, values, rowMode: 'array' })).rows;

  const conditions = [
    'a = $1 and b = $2',
    'a = $1 and b > $2',
    'a <= $1 and b <> $2',
    'a > $1 or b is null and a = $2',
  ];
  for (const condition of conditions) {
    for (const values of [
      [2, 2],
      [2, 3],
      [4, 0],
      [6, 1],
      [7, 0],
    ]) {
      const query = (table) => `select a, b from ${table} where ${condition} order by a, b`;
      const expected = await rows(query('plain'), values);
      assert.deepEqual(await rows(query('t'), values), expected, `${condition} with ${values}`);
      assert.deepEqual(await rows(query('t').replace(/\$(\d)/g, (_, n) => values[n - 1])), expected);
    }
  }
  const scanned = async (condition, values) =>
    (await rows(`explain select * from t where ${condition}`, values)).join().match(/(?<= on )\w+/g);
  assert.deepEqual(await scanned('a = 3 and b in (1, 2)'), ['warm_low']);
  assert.deepEqual(await scanned('a = $1 and b >= $2', [6, 2]), ['hot']);

  await assert.rejects(rows('insert into t values (20, 20, 3)'), { code: '23503' });
  await rows('delete from owner where id = 1');
  assert.deepEqual(await rows('select count(*)::int from t'), [[0]]);
});
