// Whatever happens to a table, an aggregate from the cache is the one that a plain run gives at the same snapshot.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { Connection } from '../../support/connection.js';
import { random } from '../../support/random.js';
import { startTestServer } from '../../support/server.js';

const CREATE = `create table t (id int primary key, g int, name text, n int, big bigint, price numeric(10, 2),
  loose numeric, f float8, at timestamptz)`;

/** Rows of `n`, with few values each, some of them rare: groups vanish, and sums lose their last value or decimals. */
const cells = (
  n,
) => `${n} % 7, case when ${n} % 997 = 0 then 'rare' || ${n} % 3 when ${n} % 5 > 0 then 'n' || ${n} % 5 end,
  case when ${n} % 7 < 6 or ${n} % 1009 = 0 then ${n} * 37 % 10007 - 5000 end, (${n} % 100) * 90000000000000000,
  case when ${n} % 4001 = 0 then 'NaN' else ${n} % 1000 * 0.01 end,
  case when ${n} % 499 = 0 then 1.500 when ${n} % 3 = 0 then 1.5 when ${n} % 3 = 1 then 2 end,
  (${n} % 64 - 8) * 0.25::float8, timestamptz '2024-01-01 00:00+00' + ${n} % 200 * interval '1 hour'`;

const QUERIES = [
  () => 'select count(*) from t',
  () => 'select g, count(*), count(n), sum(n), avg(n), sum(big) from t group by g',
  () => 'select name, g, sum(price), sum(price * (1 - price)), avg(price) from t group by name, g',
  () => 'select name, min(n), max(n), min(at), max(name) from t group by name',
  () => 'select name, sum(loose), sum(case when g = 1 then price else 0 end) from t group by name',
  () => 'select g, sum(f), avg(f) from t group by g',
  () => 'select f, count(*) from t group by f',
  () => 'select loose::float8, count(*), min(loose)::float8 from t group by loose',
  () => 'select count(distinct name), sum(n) from t',
  () => 'select distinct name from t',
  () => `select g, sum(n) filter (where name like 'rare%'), count(*) filter (where n > 0) from t group by g`,
  () => `select date_trunc('day', at), extract(day from at), at::date, count(*) from t group by 1, 2, 3`,
  () => 'select sum(100 / n), count(*) from t where n <> 0',
  () => 'select g, count(*) from t where n > (select min(n) / 2 from t) group by g having count(*) > 1',
  () => 'select k, sum(m) from (select g + 1 as k, n * 2 as m from t) as s where k + m > 0 group by k',
  (int) => `select g, sum(n), max(id) from t where n > ${int(3) * 2000} and name <> 'n${int(2)}' group by g`,
  (int) => `select sum(n), min(n), count(*) from t where name = 'rare${int(4)}'`,
  (int) => `select g, sum(price * ${['1.5', '1.50'][int(2)]}) from t where g = any('{1,2,${int(2)}}') group by g`,
];

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

async function compare(connection, sql) {
  const cached = await connection.rows(sql);
  const plain = await connection.rows(`set aggregate_cache = off; ${sql}; set aggregate_cache = on`);
  assert.deepEqual(sorted(cached), sorted(plain), sql);
}

function writes({ int, pick }, rows) {
  let next = rows + 1;
  const some = () => {
    const from = int(next);
    return pick([`id = ${from}`, `id between ${from} and ${from + int(40)}`, `id % 997 = 0 and id > ${from}`]);
  };
  const insert = (count) =>
    `insert into t (id, g, name, n, big, price, loose, f, at)
      select i, ${cells('i')} from generate_series(${next}, ${(next += count) - 1}) as i`;
  return () =>
    pick([
      () => insert(1 + int(int(10) === 0 ? 3000 : 20)),
      () => `delete from t where ${some()}`,
      () => `update t set (g, name, n, big, price, loose, f, at) = (${cells(`(id + ${int(5000)})`)}) where ${some()}`,
      () => `update t set n = n + 1 where ${some()}`,
    ])();
}

const bytesBefore = bytesInUse();
const server = await startTestServer();

async function withTable(rows, work) {
  const settings = { aggregate_cache_min_rows: '1', lock_timeout: '1' };
  const sessions = await Promise.all([0, 1, 2].map(() => Connection.open(server.url, settings)));
  try {
    await sessions[0].rows('set lock_timeout = 0; drop table if exists t; reset lock_timeout');
    await sessions[0].rows(`${CREATE}; insert into t select i, ${cells('i')} from generate_series(1, ${rows}) as i`);
    await work(sessions);
  } finally {
    await Promise.all(sessions.map((session) => session.close()));
  }
}

async function hits(session) {
  return Number((await session.rows('select coalesce(sum(hits), 0) from sys.aggregate_cache'))[0][0]);
}

const FIRST_SEED = Number(process.env.SEED ?? 1);

// Only the second table is large enough for the workers.
for (const [seed, rows, steps, queries] of [
  [FIRST_SEED, 5000, 330, QUERIES],
  [FIRST_SEED + 1, 36_000, 60, QUERIES.slice(1, 5)],
]) {
  test(`seed ${seed}: ${rows} rows under writes, savepoints, old snapshots, merges and DDL`, (t) =>
    withTable(rows, async (sessions) => {
      const source = random(seed);
      const { int, pick } = source;
      const write = writes(source, rows);
      const open = new Set();
      let [compared, mostHits, extra] = [0, 0, undefined];
      const run = async (session, sql) => {
        const error = (await session.send(sql)).find(({ name }) => name === 'error');
        if (!error) return true;
        assert.match(error.code, /^(55P03|40001)$/, `${sql}: ${error.message}`);
        await session.rows('rollback');
        return open.delete(session) && false;
      };
      const change = async () => {
        for (const session of open) await run(session, 'commit');
        open.clear();
        mostHits = Math.max(mostHits, await hits(sessions[0]));
        const column = `drop column if exists extra, add column extra int default ${int(100)}`;
        const ddl = pick([column, column, 'alter column price type numeric(12, 3)', 'alter column n type bigint']);
        if ((await run(sessions[0], `alter table t ${ddl}`)) && ddl === column)
          extra = 'select g, sum(extra) from t group by g';
      };
      for (let step = 0; step < steps; step++) {
        const [session, dice] = [pick(sessions), int(200)];
        if (dice < 60) await run(session, write());
        else if (dice < 80 && !open.has(session)) {
          open.add(session);
          const level = pick(['read committed', 'repeatable read', 'repeatable read']);
          await run(session, `begin isolation level ${level}; select 1; savepoint s`);
        } else if (dice < 80) {
          const sql = pick(['savepoint s', 'rollback to s', 'rollback to s', 'commit', 'rollback']);
          if (!sql.endsWith(' s')) open.delete(session);
          await run(session, sql);
        } else if (dice < 86 && !open.has(session)) await run(session, 'vacuum t');
        else if (dice === 86) await change();
        else if (dice === 87) await sleep(210);
        else if (dice < 90) await run(session, `set timezone = '${pick(['UTC', 'Asia/Tokyo'])}'`);
        else {
          await compare(session, extra && dice < 100 ? extra : pick(queries)(int));
          compared++;
        }
      }
      for (const session of open) await run(session, 'commit');
      mostHits = Math.max(mostHits, await hits(sessions[0]));
      t.diagnostic(`${mostHits} hits in ${compared} queries`);
      assert.ok(mostHits > compared / 10, `${mostHits} hits in ${compared} queries`);
    }));
}

test('readers at different snapshots move one summary at once, while a writer goes on', () =>
  withTable(36_000, async ([writer, ...readers]) => {
    const source = random(FIRST_SEED);
    const write = writes(source, 36_000);
    let reading = true;
    const writing = (async () => {
      for (let step = 1; reading; step++) await writer.rows(step % 100 === 0 ? 'vacuum t' : write());
    })();
    const read = async (reader) => {
      for (let round = 0; round < 5; round++) {
        await reader.rows('begin isolation level repeatable read');
        for (const query of [1, 2, 3]) await compare(reader, QUERIES[query]());
        await reader.rows('commit');
      }
    };
    await Promise.all(readers.map(read)).finally(() => (reading = false));
    await writing;
    assert.ok((await hits(writer)) > 3);
  }));

test('all of that has left nothing in the arenas', async () => {
  await server.close();
  assert.equal(bytesInUse(), bytesBefore);
});
