import assert from 'node:assert/strict';
import { after, beforeEach, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from '../../support/connection.js';
import { startTestServer } from '../../support/server.js';

const server = await startTestServer();
const [session, other] = await Promise.all(
  [0, 1].map(() => Connection.open(server.url, { aggregate_cache_min_rows: '1' })),
);
after(() => Promise.all([session.close(), other.close()]).then(() => server.close()));

beforeEach(() =>
  session.rows(`reset all; drop table if exists t; create table t (id int, g int, n int, loose numeric, at timestamptz);
    insert into t select i, i % 2, i, 1, '2024-01-01 20:00+00' from generate_series(1, 5000) as i`),
);

const SUMS = 'select g, count(*), sum(n) from t group by g order by g';
const text = async (sql, by = session) => (await by.rows(sql)).map((row) => row.join(' ')).join(', ');

async function note(sql, explain = 'explain analyze') {
  return /Aggregate Cache: (.*)/.exec((await session.rows(`${explain} ${sql}`)).join('\n'))?.[1];
}

async function warm(sql) {
  for (let run = 0; run < 2; run++) await session.rows(sql);
}

test('a query is admitted when it comes again, and then reads only what has changed', async () => {
  assert.equal(await note(SUMS, 'explain'), 'eligible');
  assert.equal(await note(SUMS), 'miss, not admitted');
  assert.equal(await note(SUMS), 'miss, partitions reused=0 scanned=1, rows added=0 removed=0');
  assert.equal(await note(SUMS), 'hit, partitions reused=1 scanned=0, rows added=0 removed=0');
  await session.rows('update t set n = 0 where id <= 3');
  assert.equal(await note(SUMS), 'hit, partitions reused=1 scanned=0, rows added=3 removed=3');
  await session.rows('insert into t values (0, 2, 7)');
  assert.equal(await note(SUMS), 'hit, partitions reused=1 scanned=0, rows added=1 removed=0');
  assert.equal(await text(SUMS), '0 2500 6252498, 1 2500 6249996, 2 1 7');
  await session.rows('vacuum t');
  assert.equal(await note(SUMS), 'miss, partitions reused=0 scanned=1, rows added=0 removed=0');
  assert.equal(
    await text('select table_name, aggregate, partitions, partial_groups, hits, misses from sys.aggregate_cache'),
    't count(*), sum(n) GROUP BY g 1 3 4 3',
  );
});

test('it stays out when it is off, and for small tables', async () => {
  for (const setting of ['aggregate_cache = off', 'aggregate_cache_min_rows = 100000']) {
    await session.rows(`reset all; set ${setting}`);
    await warm(SUMS);
    assert.equal(await note(SUMS), undefined);
    assert.equal(await note(SUMS, 'explain'), undefined);
  }
  assert.equal(await text('select count(*) from sys.aggregate_cache'), '0');
});

test('what could differ for the same rows is never cached', async () => {
  for (const sql of [
    'select count(*) from t where random() < 0.5',
    'select sum(n * random()) from t',
    'select max(clock_timestamp()) from t',
    'select max(age(at)) from t',
    `select max((case when n > 0 then 'now' end)::timestamptz) from t`,
    `select max(current_setting('timezone') || n) from t`,
    'select count(*) from t as a join t as b using (id)',
    `select string_agg(n::text, '') from t`,
  ]) {
    await warm(sql);
    assert.equal(await note(sql), undefined, sql);
  }
});

test('the clock, the zone and subqueries count by their values', async () => {
  const latest = "select max(now() + n * interval '0') = now() from t";
  await warm(latest);
  assert.equal(await text(latest), 't');
  const days = 'select at::date, count(*) from t where at < current_date group by 1';
  await warm(days);
  assert.match(await note(days), /^hit/);
  assert.equal(await text(`set timezone = 'Asia/Tokyo'; ${days}`), '2024-01-02 5000');
  await session.rows('create temp table bar as select 4000 as n');
  const above = 'select count(*) from t where n > (select n from bar)';
  await warm(above);
  assert.equal(await text(`update bar set n = 4990; ${above}`), '10');
});

test('a row that goes takes its decimals, its spelling and its extreme with it', async () => {
  await session.rows('insert into t values (-1, 2, -1, 2.500), (-2, 2, null, 2.5), (-3, 2, 9, 2.5)');
  const steps = [
    ['select sum(loose) from t where g = 2', '7.500', '5.0'],
    ['select loose, count(*) from t where g = 2 group by loose', '2.500 3', '2.5 2'],
    ['select min(n) from t', '-1', '1'],
    ['select sum(n), count(*) from t where id in (-1, -2)', '-1 2', ' 1'],
    ['select g, count(*) from t where id = -1 group by g', '2 1', ''],
  ];
  for (const [sql] of steps) await warm(sql);
  await session.rows('begin; delete from t where id = -1');
  for (const [sql, before, afterwards] of steps) {
    assert.equal(await text(sql), afterwards, sql);
    assert.equal(await text(sql, other), before, sql);
  }
  await session.rows('rollback');
});

test('a block that has settled is compared again when it changes', async () => {
  await warm(SUMS);
  for (let left = 4999; left > 4996; left--) {
    await session.rows(`delete from t where id = ${5000 - left}`);
    await sleep(250);
    for (let run = 0; run < 2; run++) assert.equal(await text(`select sum(count) from (${SUMS}) as s`), `${left}`);
  }
});

test('each arm of a union is cached by itself', async () => {
  await session.rows('create temp table u (n int); insert into u values (1), (2)');
  const sql = 'select count(*), sum(n) from (select n from t union all values (5) union all select n from u) as s';
  await warm(sql);
  await session.rows('insert into t (n) values (10); delete from u where n = 1');
  assert.match(await note(sql), /^hit.*added=1 removed=0; /);
  assert.equal(await text(sql), '5003 12502517');
});

test('each leaf of a partitioned table is cached by itself', async () => {
  await session.rows(`create table p (g int, n int) partition by list (g); create table p0 partition of p for values in (0);
    create table p1 (n int, g int); alter table p attach partition p1 for values in (1); insert into p select g, n from t`);
  const sql = 'select count(*), sum(n) from (select n from p union all values (5)) as s';
  await warm(sql);
  await session.rows('update p set g = 0, n = 0 where n = 1');
  assert.match(await note(sql), /^hit.*added=1 removed=0; hit.*added=0 removed=1$/);
  assert.equal(await text(sql), '5001 12502504');
  await session.rows('prepare one(int) as select count(*) from p where g = $1');
  for (let run = 0; run < 3; run++)
    assert.equal(await text('execute one(0); execute one(1); execute one(2)'), '2501, 2499, 0');
  await session.rows('drop table p');
});

test('keys and extremes of any type are those of a plain run', async () => {
  const keys = [
    ...['row(g, loose)', 'array[loose]', 'g > 0', 'g::text::char(3)', 'g::text::bpchar', 'g::text::bytea', 'null'],
    ...[`g * interval '1 day'`, 'to_jsonb(loose)', 'g::real', `md5(g::text)::uuid`, `g::oid::regclass`],
  ];
  const queries = keys.map(
    (key) => `select k, count(*), max(array[n]) from (select ${key} as k, n from t) as s group by k order by k`,
  );
  for (const sql of queries) await warm(sql);
  await session.rows('delete from t where id = 1; insert into t values (0, 3, 0, 1.0), (0, null, 0, null)');
  for (const sql of queries) {
    assert.equal(await text(sql), await text(`set aggregate_cache = off; ${sql}; reset aggregate_cache`), sql);
  }
});

test('columns may pass through several subqueries', async () => {
  const sql = `select g, sum(m), count(*) from (select g, m from (select g, loose * 2 as m from t
    union all select g, loose from t) as a where m > 0) as b full join (select 1 as k where false) as c on g = k group by g order by g`;
  await warm(sql);
  await session.rows('begin; insert into t (g, loose) values (0, 0.25)');
  assert.equal(await text(sql), '0 7500.75 5002, 1 7500 5000');
  assert.equal(await text(sql, other), '0 7500 5000, 1 7500 5000');
  await session.rows('rollback');
});

test('an error belongs to the snapshots that see its row', async () => {
  const sql = 'select sum(5000 / n) from t';
  await warm(sql);
  const expected = await text(sql);
  await session.rows('begin; insert into t values (0, 0, 0)');
  await assert.rejects(session.rows(sql), /22012/);
  assert.equal(await text(sql, other), expected);
  await session.rows('rollback');
  assert.equal(await text(sql), expected);
});

test('a query that keeps losing its summaries rests, and one with too many groups is not admitted', async () => {
  const sql = 'select max(n) from t';
  const notes = [];
  for (let top = 5000; top > 4992; top--) {
    await session.rows(`delete from t where n = ${top}`);
    notes.push(await note(sql));
  }
  assert.match(notes[2], /scanned=1/);
  assert.equal(notes.at(-1), 'miss, not admitted');
  await session.rows('insert into t select i from generate_series(5001, 30000) as i');
  await warm('select id, count(*) from t group by id offset 30000');
  assert.equal(await note('select id, count(*) from t group by id offset 30000'), 'miss, not admitted');
});

test('memory and entries are bounded, and the most profitable query stays', async () => {
  await warm(SUMS);
  for (let width = 0; width < 8; width++) {
    await warm(
      `select count(*) from (select repeat('x', ${40_000 + width}) || id::text from t where id <= 60 group by 1) as s`,
    );
  }
  const [[bytes, held]] = await session.rows(
    'select sum(bytes), count(*) filter (where partitions > 0) from sys.aggregate_cache',
  );
  assert.ok(bytes > 40 * 2 ** 20 && bytes <= 64 * 2 ** 20, bytes);
  assert.ok(held < 9);
  for (let limit = 0; limit < 300; limit++) await session.rows(`select count(*) from t where n > ${limit}`);
  assert.ok((await text('select count(*) from sys.aggregate_cache')) <= 256);
  assert.match(await note(SUMS), /^hit/);
});
