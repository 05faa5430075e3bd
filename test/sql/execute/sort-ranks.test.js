import assert from 'node:assert/strict';
import { test } from 'node:test';
import { random } from '../../support/random.js';
import { startTestServer } from '../../support/server.js';

test('texts and large integers sort in one order across main and delta', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const client = await server.connect();
  const { int, pick } = random(11);
  const text = (letters) => Array.from({ length: int(4) }, () => pick(letters)).join('');
  const rows = [];
  await client.query('create table t (id int, s text, n bigint)');
  for (const letters of [
    ['b', 'é', '\uffee'],
    ['a', 'b', 'c', 'é', '𝄞'],
  ]) {
    await client.query('vacuum t');
    const added = Array.from({ length: 600 }, (_, row) => ({
      id: rows.length + row,
      s: int(9) === 0 ? null : text(letters),
      n: int(9) === 0 ? null : BigInt(int(60 * letters.length) - 100) * 2n ** 54n,
    }));
    const columns = ['id', 's', 'n'].map((name) => added.map((row) => row[name]));
    await client.query('insert into t select * from unnest($1::int[], $2::text[], $3::bigint[])', columns);
    rows.push(...added);
  }
  const orders = { s: (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)), n: (a, b) => Number(a - b) };
  for (const [name, order] of Object.entries(orders)) {
    for (const sign of [1, -1]) {
      const compare = (a, b) => (a === null || b === null ? (a === null) - (b === null) : order(a, b));
      const sorted = await client.query(`select id from t order by ${name} ${sign > 0 ? 'asc' : 'desc'}, id`);
      assert.deepEqual(
        sorted.rows.map((row) => row.id),
        rows.toSorted((a, b) => sign * compare(a[name], b[name]) || a.id - b.id).map((row) => row.id),
      );
    }
  }
});
