// Enough groups that workers empty their tables into runs, and enough distinct floats that a main keeps plain values.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { startTestServer } from '../../support/server.js';

const ROWS = 600_000;
let data, server, client;
const one = async (sql) => Object.values((await client.query(sql)).rows[0]).map(Number);

before(async () => {
  data = mkdtempSync(join(tmpdir(), 'alluvium-groups-'));
  server = await startTestServer({ data });
  client = await server.connect();
  await client.query(`set aggregate_cache = off;
    create table t as select n, case when n % 1000 > 0 then (n * 77773::bigint % 1000003)::float8 / 8 end as f,
      'k' || n % 1000 as s from generate_series(1, ${ROWS}) as n`);
  await client.query('vacuum t');
  // Values that no main has, which each worker numbers for itself.
  await client.query(
    `insert into t select n, null, 'fresh' || n % 1000 from generate_series(${ROWS + 1}, ${ROWS + 4000}) n`,
  );
});
after(() => server.close().finally(() => rmSync(data, { recursive: true })));

const all = Array.from({ length: ROWS + 4000 }, (_, row) => row + 1);

for (const [name, keys, keyOf] of [
  ['far-apart integers', 'n % 250000 * 1000003::bigint', (n) => n % 250_000],
  ['groups that keep coming back', 'n % 70001 * 1000003::bigint', (n) => n % 70_001],
  ['integers beyond 2^53 among others', 'n % 140000 * 100000000000::bigint', (n) => n % 140_000],
  ['floats with NULL', 'nullif(n % 200000, 5) / 4::float8', (n) => n % 200_000],
  ['text and a number', 's, n % 201 * 1000003::bigint', (n) => (n % 1000) + (n > ROWS ? 1000 : 0) + 2000 * (n % 201)],
]) {
  test(`grouping by ${name}`, async () => {
    const groups = new Map();
    for (const n of all) {
      const group = groups.get(keyOf(n)) ?? groups.set(keyOf(n), { rows: 0, odd: null, last: 0 }).get(keyOf(n));
      group.rows++;
      group.last = n;
      if (n % 3 > 0) group.odd += n;
    }
    const total = (term) => [...groups.values()].reduce((sum, group) => sum + term(group), 0);
    assert.deepEqual(
      await one(`select count(*) as a, sum(c * c) as b, count(o) as c, sum(o % 1009) as d, sum(m) as e
        from (select count(*) c, sum(case when n % 3 > 0 then n end) o, max(n) m from t group by ${keys}) g`),
      [
        groups.size,
        total(({ rows }) => rows * rows),
        total(({ odd }) => +(odd !== null)),
        total(({ odd }) => odd % 1009),
        total(({ last }) => last),
      ],
    );
  });
}

test('ordered aggregates keep their rows through runs and threads', async () => {
  const { rows } = await client.query(`select count(*) as groups, count(*) filter (where k < 50 and list <> array(
      select generate_series(k + (${ROWS / 3 - 1} - k) / 90001 * 90001, k, -90001))::int[]) as wrong, sum(list[1]) as last
    from (select min(n) as k, array_agg(n order by n desc) as list from t where n < ${ROWS / 3}
          group by n % 90001 * 1000003::bigint) g`);
  const last = all.slice(ROWS / 3 - 1 - 90_001, ROWS / 3 - 1).reduce((sum, n) => sum + n);
  assert.deepEqual(rows, [{ groups: '90001', wrong: '0', last: String(last) }]);
});

async function checkFloats() {
  const valueOf = (n) => (n % 1000 > 0 && n <= ROWS ? ((n * 77773) % 1000003) / 8 : null);
  for (const [condition, passes] of [
    ['true', () => true],
    ['n % 3 = 0', (n) => n % 3 === 0],
    [`s in ('k0', 'k7')`, (n) => n % 1000 === 7],
  ]) {
    const values = all.filter(passes).flatMap((n) => valueOf(n) ?? []);
    assert.deepEqual(await one(`select count(f) as a, sum(f) as b from t where ${condition}`), [
      values.length,
      values.reduce((sum, value) => sum + value),
    ]);
  }
  const [bytes] = await one(`select main_bytes from sys.tables where table_name = 't'`);
  assert.ok(bytes > 16 * ROWS, 'the dictionary and the copy are both there');
}

test('scattered floats read the same from their plain copy, also after a restart', async () => {
  await checkFloats();
  await server.close();
  server = await startTestServer({ data });
  client = await server.connect();
  await checkFloats();
});
