// Which files SQL can reach. Everything "outside" is a folder that this test makes.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { startFileServer } from '../../support/files.js';
import { startTestServer } from '../../support/server.js';

const files = await startFileServer((base) => ({ data: join(base, 'files', 'data') }));
after(() => files.close());
const { base, folder, rows, value } = files;
const outside = join(base, 'files-outside');
mkdirSync(outside);
await rows('create table t (n int, note text)');
await files.write('../files-outside/secret.parquet', `select 7 as n, 'secret' as note`);
writeFileSync(join(outside, 'secret.csv'), '7,secret\n');

const usesOf = (name) => [
  `select * from read_parquet('${name}')`,
  `copy t from '${name}' (format parquet)`,
  `copy t from '${name}' (format csv)`,
  `copy t to '${name}' (format parquet)`,
  `copy t to '${name}'`,
];

async function assertRefused(names, run = rows) {
  for (const sql of names.flatMap(usesOf)) await assert.rejects(run(sql), { code: '42501' }, sql);
}

test('without the option, no file is reached', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const client = await server.connect();
  await client.query('create table t (n int, note text)');
  await assertRefused(['a.parquet', join(outside, 'secret.parquet')], (sql) => client.query(sql));
  await assert.rejects(rows(`copy t to program 'true'`), { code: '42501' });
});

test('nothing outside the folder is reached, by name or by link, whether or not it exists', async () => {
  symlinkSync(outside, join(folder, 'door'));
  symlinkSync(join(outside, 'secret.parquet'), join(folder, 'link.parquet'));
  symlinkSync('../files-outside/new.parquet', join(folder, 'dangling.parquet'));
  symlinkSync('circle', join(folder, 'circle'));
  await assertRefused([join(outside, 'secret.parquet'), join(outside, 'secret.csv'), join(outside, 'none/none')]);
  await assertRefused(['../files-outside/secret.parquet', 'none/../../files-outside/secret.csv', '..']);
  await assertRefused(['door/secret.parquet', 'door/new.parquet', 'link.parquet', 'dangling.parquet', 'circle']);
  for (const pattern of ['l*.parquet', 'door/*', 'do*/secret.parquet', '../*/secret.parquet', `${outside}/*`]) {
    await assert.rejects(rows(`select * from read_parquet('${pattern}')`), { code: '42501' }, pattern);
  }
  assert.deepEqual(readdirSync(outside), ['secret.csv', 'secret.parquet']);
  assert.equal(await value('select count(*) from t'), '0');
});

test('a prepared statement and a view are checked again when a link has moved', async () => {
  mkdirSync(join(folder, 'inner'));
  await files.write('inner/secret.parquet', `select 1 as n, 'open' as note`);
  symlinkSync('inner', join(folder, 'moving'));
  await rows(`create view moving as select * from read_parquet('moving/secret.parquet')`);
  await rows('prepare moving as table moving');
  assert.deepEqual(await rows('execute moving'), [['1', 'open']]);
  rmSync(join(folder, 'moving'));
  symlinkSync(outside, join(folder, 'moving'));
  for (const sql of ['execute moving', 'table moving']) await assert.rejects(rows(sql), { code: '42501' });
});

test('files take their roles, also behind a view', async () => {
  await rows(`copy (select 1 as n) to 'role.parquet' (format parquet)`);
  await rows(`create role reader; create view behind as select * from read_parquet('role.parquet')`);
  await rows('grant all on behind, t to reader; prepare before as table behind; set role reader');
  await assertRefused(['role.parquet']);
  for (const sql of ['table behind', 'execute before']) await assert.rejects(rows(sql), { code: '42501' });
  await rows('reset role; grant pg_read_server_files to reader; set role reader');
  assert.equal(await value('execute before'), '1');
  await assert.rejects(rows(`copy t to 'role.parquet'`), { code: '42501' });
  await rows('reset role');
});

test('the data folder is out of reach, also within the files folder', async () => {
  symlinkSync('data', join(folder, 'to-data'));
  const [own] = readdirSync(join(folder, 'data'));
  await assertRefused([`data/${own}`, `to-data/${own}`, 'data/new.parquet', 'data/*', 'data']);
  await assert.rejects(rows(`select * from read_parquet('**/${own}')`), { code: '58P01' });
  for (const options of [{ files: join(base, 'none') }, { files: '' }, { files: outside, data: outside }]) {
    await assert.rejects(startTestServer(options), /the files folder/);
  }
});

test('patterns match in the order of names, and pass over hidden files', async () => {
  const names = [
    '2023/a.parquet',
    '2024/a.parquet',
    '2024/b.parquet',
    '2024/deep/c.parquet',
    '2024/.d.parquet',
    '[x].parquet',
  ];
  mkdirSync(join(folder, 'sales/2024/deep'), { recursive: true });
  mkdirSync(join(folder, 'sales/2023'));
  for (const [n, name] of names.entries()) await rows(`copy (select ${n} as n) to 'sales/${name}' (format parquet)`);
  symlinkSync('sales/2023', join(folder, 'last-year'));
  const found = async (pattern) => (await rows(`select n from read_parquet('${pattern}')`)).join();
  assert.equal(await found('sales/*/*.parquet'), '0,1,2');
  assert.equal(await found(`${folder}/sales/202?/[!b].parquet`), '0,1');
  assert.equal(await found('sales/**/[a-c].parquet'), '0,1,2,3');
  assert.equal(await found('sales/2024/**'), '1,2,3');
  assert.equal(await found('sales/2024/.*'), '4');
  assert.equal(await found('sales/[x].parquet'), '5');
  assert.equal(await found('last-year/*'), '0');
  await assert.rejects(found('sales/*.none'), { code: '58P01' });
  await assert.rejects(found('sales/none.parquet'), { code: '58P01', message: /"sales\/none.parquet"/ });
  await assert.rejects(found('sales'), { code: '42809' });
});

test('text, CSV and binary go to a file and back', async () => {
  await rows(`insert into t select n, nullif(repeat(e'é,"\\n', n % 9), '') from generate_series(1, 20000) as n`);
  await rows('create table back (like t)');
  for (const options of ['format text', `format csv, header, encoding 'latin1'`, 'format binary']) {
    assert.equal((await files.client.query(`copy t to 'dump' (${options})`)).rowCount, 20000);
    await rows('truncate back');
    await rows(`copy back from '${join(folder, 'dump')}' (${options})`);
    assert.equal(await value('select count(*) from (table t intersect all table back) as same'), '20000');
  }
  writeFileSync(join(folder, 'bad.csv'), '1,a\nx,b\n');
  await assert.rejects(rows(`copy back from 'bad.csv' csv`), {
    code: '22P02',
    where: 'COPY back, line 2, column n: "x"',
  });
  await assert.rejects(rows(`copy back from 'none.csv'`), { code: '58P01' });
  await assert.rejects(rows(`copy back to 'none/new.csv'`), { code: '58P01' });
  await assert.rejects(rows(`copy back to 'sales'`), { code: '42809' });
});

test('a COPY TO that fails leaves no file, and the old one as it was', async () => {
  mkdirSync(join(folder, 'out'));
  const old = join(folder, 'out/old');
  writeFileSync(old, 'old', { mode: 0o600 });
  const failing = 'select 1 / (30000 - n) as n, 1.5 as surveyed from generate_series(1, 30000) as n';
  for (const options of ['format csv', 'format parquet, row_group_size 5000']) {
    for (const name of ['old', 'new']) {
      await assert.rejects(rows(`copy (${failing}) to 'out/${name}' (${options})`), { code: '22012' });
    }
  }
  await rows(`set statement_timeout = '30ms'`);
  const endless = `copy (select generate_series from generate_series(1, 2000000000)) to 'out/new' (format parquet)`;
  await assert.rejects(rows(endless), { code: '57014' });
  await rows('reset statement_timeout');
  assert.deepEqual(readdirSync(join(folder, 'out')), ['old']);
  assert.equal(readFileSync(old, 'utf8'), 'old');
  await rows(`copy (select 1) to 'out/old'`);
  assert.deepEqual([readFileSync(old, 'utf8'), statSync(old).mode & 0o777], ['1\n', 0o600]);
});
