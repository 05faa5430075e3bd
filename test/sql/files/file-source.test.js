// Files as tables: skipping, synopses, estimates, and what happens when a file changes.
import assert from 'node:assert/strict';
import { rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { FileCatalog } from '#dist/sql/files/file-catalog.js';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { startFileServer } from '../../support/files.js';
import { connectFor, until } from '../../support/sdk.js';

const files = await startFileServer();
after(() => files.close());
const { folder, rows, value, write } = files;

const plan = async (sql) => (await rows(`explain ${sql}`)).join('\n');

/** What EXPLAIN ANALYZE says of the first file scan, in rows. */
async function scanned(sql) {
  const text = await plan(`analyze ${sql}`);
  const skipped = [.../Rows Skipped: (.*)/.exec(text)[1].matchAll(/(\w+)=([1-9]\d*)/g)];
  const counts = skipped.map(([, reason, count]) => [reason, Number(count)]);
  return { read: Number(/Rows Read: (\d+)/.exec(text)[1]), ...Object.fromEntries(counts) };
}

/** A file that says nothing about its values. */
function writeBare(name, columns, options) {
  const columnData = Object.entries(columns).map(([own, data]) => ({ name: own, data }));
  const bytes = parquetWriteBuffer({ columnData, statistics: false, rowGroupSize: 10240, ...options });
  writeFileSync(join(folder, name), new Uint8Array(bytes));
}

const numbers = (length, make) => Int32Array.from({ length }, (_value, n) => make(n));

test('statistics, Bloom filters and the page index each skip rows', async () => {
  await write(
    'a.parquet',
    `select n, 'k' || (n % 7 * 4 + n // 10240) as k from range(40960) t(n)`,
    'row_group_size 10240',
  );
  const from = `from read_parquet('a.parquet')`;
  assert.deepEqual(await scanned(`select n ${from} where k = 'k13'`), { read: 10240, bloom: 30720 });
  await write('a.parquet', `select n from range(40960) t(n)`, 'row_group_size 10240');
  assert.deepEqual(await scanned(`select n ${from} where n between 11000 and 12000`), {
    read: 10240,
    statistics: 30720,
  });
  await rows(`copy (select n::bigint from generate_series(0, 49999) as n) to 'a.parquet' (format parquet)`);
  const { read, pages } = await scanned(`select n ${from} where n = 20000`);
  assert.ok(read < 17000 && read + pages === 50000, `${read} rows`);
  assert.match(await plan(`analyze select count(*) ${from} where n < 0`), /Row Groups: read=0 skipped=1/);
  await rows('set file_pruning = off');
  assert.deepEqual(await scanned(`select n ${from} where n = 20000`), { read: 50000 });
  await rows('reset file_pruning');
});

test('the first scan leaves synopses and statistics for later ones, until the file changes', async () => {
  const columns = { n: numbers(40960, (n) => n), kind: numbers(40960, (n) => n % 50) };
  const names = Array.from(columns.n, (n) => `name ${10000 + n}`);
  writeBare('bare.parquet', { ...columns, name: names });
  const from = `from read_parquet('bare.parquet')`;
  const estimate = async (sql) => Number(/rows=(\d+)/.exec(await plan(sql))[1]);
  const [few, groups] = [`select n ${from} where n < 2000`, `select kind ${from} group by kind`];
  assert.ok((await estimate(few)) > 10000 && (await estimate(groups)) > 10000);
  for (const sql of [`select kind ${from} where n = 30000`, `select n ${from} where name like 'name 2000%'`]) {
    assert.deepEqual(await scanned(sql), { read: 40960 });
    assert.deepEqual(await scanned(sql), { read: 2048, synopses: 38912 });
  }
  await rows(groups);
  assert.ok(Math.abs((await estimate(few)) - 2000) < 200 && Math.abs((await estimate(groups)) - 50) < 6);
  await rows('create table wanted as select 5000 as n');
  assert.equal((await scanned(`select name ${from} join wanted using (n)`)).read, 2048);
  assert.ok((await scanned(`select name ${from} order by n limit 3`)).synopses > 0);
  assert.match(await plan(`select name ${from} where n = 1`), /Columns: n, name\n/);

  // The same size and the same time of change, and other values.
  const path = join(folder, 'bare.parquet');
  writeBare('bare.parquet', columns, { codec: 'UNCOMPRESSED' });
  utimesSync(path, 1000, 1000);
  const { size } = statSync(path);
  await rows(`prepare first(int) as select count(*), min(kind) ${from} where n = $1`);
  for (let round = 0; round < 2; round++) assert.deepEqual(await rows('execute first(0)'), [['1', '0']]);
  writeBare('bare.parquet', { ...columns, n: columns.n.toReversed() }, { codec: 'UNCOMPRESSED' });
  utimesSync(path, 1000, 1000);
  assert.equal(statSync(path).size, size);
  assert.deepEqual(await rows('execute first(0)'), [['1', '9']]);
});

test('no cache, prepared statement or live query gives an old answer', async (t) => {
  await rows('set aggregate_cache_min_rows = 1');
  await rows('create table fixed as select generate_series(1, 9) as n');
  const from = `read_parquet('part-*.parquet')`;
  const sums = [
    `select sum(n) from ${from}`,
    `select sum(n) from fixed where n in (select n from ${from})`,
    `select sum(n) from fixed join ${from} using (n)`,
    `select sum(n) from fixed where n = any (array(select n from ${from}))`,
  ];
  const assertSums = async (expected) => {
    for (const [place, text] of sums.entries()) {
      assert.deepEqual(await rows(text), [[expected]]);
      assert.equal((await files.client.query({ text, name: `sum ${place}` })).rows[0].sum, expected);
    }
    await until(() => seen.at(-1) === expected);
  };
  await write('part-1.parquet', 'select 1 as n');
  const seen = [];
  const db = await connectFor(t, files.server.httpUrl);
  await db.live(`select sum(n)::text from ${from}`, (result) => seen.push(result.rows[0].sum));
  await assertSums('1');
  await write('part-2.parquet', 'select 2 as n');
  await assertSums('3');
  rmSync(join(folder, 'part-1.parquet'));
  await write('part-2.parquet', 'select 5 as n');
  await assertSums('5');
});

test('other columns are taken up by a new statement, and refused by a prepared one or a view', async () => {
  await write('shape.parquet', 'select 1 as a, 2 as b');
  const text = `select * from read_parquet('shape.parquet') where a = $1`;
  await rows(`create view shaped as select * from read_parquet('shape.parquet')`);
  await files.client.query({ text, values: [1], name: 'shape' });
  await write('shape.parquet', `select 'new' as c, 3::smallint as b, 1 as a`);
  assert.deepEqual(await rows(text, [1]), [['new', '3', '1']]);
  await assert.rejects(files.client.query({ text, values: [1], name: 'shape' }), { code: '0A000' });
  assert.deepEqual(await rows('table shaped'), [['1', '3']]);
  await write('shape.parquet', `select 'text' as a`);
  await assert.rejects(rows('select a from shaped'), { code: '42804' });
  await assert.rejects(rows('select b from shaped'), { code: '42703' });
  rmSync(join(folder, 'shape.parquet'));
  assert.match(await value(`select pg_get_viewdef('shaped')`), /read_parquet\('shape.parquet'\)/);
});

test('the files of a pattern are matched by column name, and types are widened', async () => {
  await write('mix-1.parquet', 'select 1::smallint as n, 1.5::decimal(3, 1) as d');
  await write('mix-2.parquet', `select 2.25::decimal(9, 2) as d, 'more' as extra, 5000000000 as n`);
  const sql = `select n, d, pg_typeof(n) from read_parquet('mix-*.parquet') where n > 0 and d > 1`;
  assert.equal((await rows(sql)).join(' '), '1,1.5,bigint 5000000000,2.25,bigint');
  await write('mix-3.parquet', `select 'x' as n, 1 as d`);
  await assert.rejects(rows(sql), { code: '42804', message: /column "n" of file "mix-3.parquet"/ });
});

test('NULL is a group of its own among the codes of a dictionary', async () => {
  await write('nulls.parquet', `select nullif('v' || n % 3, 'v1') as v from range(9000) t(n)`);
  const groups = await rows(`select v, count(*) from read_parquet('nulls.parquet') group by v order by v`);
  assert.equal(groups.join(' '), 'v0,3000 v2,3000 ,3000');
});

test('a file serves wherever a table does', async () => {
  await write('any.parquet', `select n::int as n, 'v' || n % 3 as v from range(9000) t(n)`);
  const from = `read_parquet('any' || '.parquet')`;
  await rows('create table target (id serial, n int, v text)');
  await rows(`insert into target (n, v) select * from ${from}`);
  assert.equal(await value('select count(*) from target where id = n + 1'), '9000');
  await rows(`update target set v = f.v || '!' from ${from} as f where f.n = target.n and f.n < 2`);
  await rows(`create materialized view kept as select v, count(*) from ${from} group by v`);
  await rows('refresh materialized view kept');
  assert.equal(await value(`delete from target where n = 1 returning (select max(n) from ${from}) || v`), '8999v1!');
  assert.equal((await rows('table kept order by v')).join(' '), 'v0,3000 v1,3000 v2,3000');
  assert.equal(
    await value(`select sum((select y from ${from} as f(y) where y = x)) from generate_series(1, 4) x`),
    '10',
  );
  assert.equal(await value(`with f as (select * from ${from}) select count(*) from f a join f b using (n, v)`), '9000');
  assert.equal(await value(`select f from ${from} as f offset 4000 limit 1`), '(4000,v1)');
  await assert.rejects(rows('select * from read_parquet($1)', ['any.parquet']), { code: '0A000' });
  await assert.rejects(rows(`select * from read_parquet('any.parquet', size => 1)`), { code: '42883' });
});

test('a file that is replaced under a cursor fails it', async () => {
  await write('long.parquet', 'select * from range(16384)', 'row_group_size 2048');
  await rows(`begin; declare c cursor for select * from read_parquet('long.parquet'); fetch 1 from c`);
  await write('long.parquet', 'select 1 as range');
  await assert.rejects(rows('fetch all from c'), { code: '40001' });
  await rows('rollback');
});

test('what is kept about files stays within its bound', () => {
  const [catalog, before] = [new FileCatalog(200_000), bytesInUse()];
  const known = Array.from({ length: 12 }, (_value, n) => {
    const path = join(folder, `kept-${n}.parquet`);
    writeBare(`kept-${n}.parquet`, { n: numbers(1, () => n) });
    const file = catalog.find({ name: path, path }, 'read_parquet', {});
    catalog.setParts(file, { parts: [{ rows: 1e9, place: [0, 0] }] });
    assert.notEqual(catalog.synopsisFor(file, file.description.columns[0]), undefined);
    return file;
  });
  assert.equal(known.filter((file) => file.synopsisOf(file.description.columns[0]) !== undefined).length, 2);
  assert.ok(bytesInUse() - before < 250_000);
  catalog.close();
});
