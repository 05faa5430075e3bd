import assert from 'node:assert/strict';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, mock, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { backup } from '#dist/server/commands/backup.js';
import { settleOptions } from '#dist/server/server-options.js';
import { verifyFolder } from '#dist/txn/verify.js';
import { Connection } from '../support/connection.js';
import { PagedServer } from '../support/paged-server.js';
import { startTestServer } from '../support/server.js';

const ROWS = 40_000;
const TOTALS = `select count(*), sum(day), sum(length(note)) filter (where id % 50 = 0) from visit`;

async function startWithTable(t, options) {
  const server = await PagedServer.start(t, { workers: 1, ...options });
  await server.rows(`create table visit (id int primary key, day int, note text) with (page_loadable = true);
    insert into visit select n * 7919 % ${ROWS}, n / 2, 'note ' || n from generate_series(0, ${ROWS - 1}) n`);
  return server;
}

async function eventually(holds) {
  for (const deadline = Date.now() + 30_000; !(await holds()); await sleep(20)) {
    assert.ok(Date.now() < deadline, `never true: ${holds}`);
  }
}

const errorOf = async (server, sql) => (await server.connection.send(sql)).find(({ name }) => name === 'error');
const pagedColumns = async (server) =>
  (await server.rows('select column_name from sys.columns where paged_bytes > 0')).join();

describe('a page-loadable table', () => {
  test('loads no page to start or plan, none that is pruned, and none on the coordinator in person', async (t) => {
    const server = await startWithTable(t, { pagePool: '4MB' });
    await server.restart();
    const loads = () => server.number('select loads from sys.page_pool');
    await server.rows(`explain select * from visit a join visit b using (id) where a.note like '%7%' and b.day < 9`);
    assert.equal(await server.number('select count(*) from visit where day < 0'), 0);
    assert.equal(await loads(), 0);
    const plan = await server.rows('explain analyze select count(*) from visit where day between 3000 and 3010');
    assert.match(plan.join('\n'), /Pages: hits=\d+ loads=1 evictions=0/);
    assert.equal(await loads(), 1);

    // Workers have an `fs` of their own.
    const readSync = mock.method(fs, 'readSync');
    syncBuiltinESMExports();
    t.after(() => (readSync.mock.restore(), syncBuiltinESMExports()));
    for (const sql of [
      'select * from visit where id = 17',
      'select * from visit where id between 20000 and 20010',
      `select * from visit where note = 'note 31000'`,
      'select (select note from visit where day = 9000 limit 1)',
      'select * from visit order by id desc limit 3',
      'select min(note), max(id) from visit',
      'update visit set day = 0 where id = 31000',
      'delete from visit where id = 9000 returning *',
      `insert into visit values (25000, 1, '') on conflict (id) do update set day = 2`,
      'insert into visit values (5000)',
    ]) {
      // A new file has no page in the pool.
      await server.rows('alter table visit set (page_loadable = off); alter table visit set (page_loadable = on)');
      const before = await loads();
      assert.equal((await errorOf(server, sql))?.code, sql.endsWith('(5000)') ? '23505' : undefined);
      assert.ok((await loads()) > before, sql);
      assert.equal(readSync.mock.callCount(), 0, sql);
    }
  });

  test('is converted while others write, back by a rollback, and leaves no file behind', async (t) => {
    const server = await startWithTable(t, { pagePool: '4MB' });
    const totals = await server.rows(TOTALS);
    const other = await Connection.open(server.running.url);
    await other.rows('begin; update visit set day = day where id < 10');
    await server.rows('alter table visit alter note set (page_loadable = off)');
    assert.equal(await pagedColumns(server), 'id,day');
    await server.rows('begin; alter table visit reset (page_loadable)');
    assert.equal(await pagedColumns(server), '');
    await other.rows('update visit set day = day where id < 20; commit');
    await other.close();
    await server.rows('rollback');
    await eventually(async () => (await pagedColumns(server)) === 'id,day');
    await server.rows('alter table visit alter column note reset (page_loadable)');
    assert.equal(await pagedColumns(server), 'id,day,note');
    assert.deepEqual(await server.rows(TOTALS), totals);

    await server.rows('create index on visit (note)');
    await eventually(async () => (await server.number('select main_bytes - paged_bytes from sys.tables')) < 20_000);
    await eventually(async () => {
      await server.rows('checkpoint');
      return server.pageFiles().length === (await server.number('select mains from sys.tables'));
    });
    await server.rows(`truncate visit; insert into visit select n from generate_series(1, 20000) n`);
    assert.equal(await pagedColumns(server), 'id,day,note');
    await server.rows('drop table visit');
    await server.rows('checkpoint');
    await eventually(() => server.pageFiles().length === 0);
    assert.equal(await server.number('select pages from sys.page_pool'), 0);
  });

  test('commits rows that were paged out before the commit, and holds no pin after a cancel', async (t) => {
    const server = await startWithTable(t);
    await server.rows(`begin; insert into visit select n, 1, md5(n::text) from generate_series(50001, 50900) n;
      alter table visit alter day set (page_loadable = false); ${TOTALS}; commit`);
    const totals = await server.rows(TOTALS);
    const loads = await server.number('select loads from sys.page_pool');
    const other = await Connection.open(server.running.url);
    const endless = other.send('select count(*) from visit a, visit b where length(a.note || b.note) = b.id + a.id');
    await eventually(async () => (await server.number('select loads from sys.page_pool')) > loads + 20);
    await other.cancel();
    assert.ok((await endless).some(({ code }) => code === '57014'));
    await other.close();
    await eventually(async () => (await server.number('select pins from sys.page_pool')) === 0);

    // What a kill would leave: the rows are in the log alone.
    const copy = join(server.root, 'copy');
    fs.cpSync(server.data, copy, { recursive: true, filter: (path) => !path.endsWith('control') });
    server.data = copy;
    await server.restart();
    assert.deepEqual(await server.rows(TOTALS), totals);
  });

  test('is backed up with its pages, and a damaged one fails its own column, verify and backup', async (t) => {
    const server = await startWithTable(t);
    const totals = await server.rows(TOTALS);
    t.mock.method(console, 'log', () => {});
    await backup(server.data, join(server.root, 'backup'));
    await server.stop();
    assert.deepEqual((await verifyFolder(server.data)).problems, []);

    const [file] = server.pageFiles();
    const bytes = fs.readFileSync(file);
    bytes[bytes.indexOf('note 1')] ^= 1;
    fs.writeFileSync(file, bytes);
    assert.match((await verifyFolder(server.data)).problems.join(), /\.pages" is damaged: the page at byte \d+ fails/);
    await server.restart();
    await server.rows('alter table visit rename note to remark');
    for (const sql of ['select * from visit where id = 0', `select count(*) from visit where remark like '%x'`]) {
      const { code, message, table, column, detail } = await errorOf(server, sql);
      assert.deepEqual([code, table, column], ['XX001', 'visit', 'remark']);
      assert.equal(message, 'damaged page in the dictionary of column "remark" of table "visit"');
      assert.ok(detail.includes(file));
    }
    assert.equal(await server.number('select sum(day) from visit'), Number(totals[0][1]));
    await assert.rejects(backup(server.data, join(server.root, 'broken')), /is damaged/);
    fs.truncateSync(file, 100);
    assert.equal((await errorOf(server, 'select day from visit where id = 30000')).code, 'XX001');
    await assert.rejects(server.restart(), /has 100 bytes instead of/);
    bytes.writeUInt32LE(2, 8);
    fs.writeFileSync(file, bytes);
    await assert.rejects(server.restart(), /format version 2/);

    server.data = join(server.root, 'backup');
    await server.restart();
    assert.deepEqual(await server.rows(TOTALS), totals);
  });

  test('stays resident without a data folder, and says so; bad settings are refused', async (t) => {
    const running = await startTestServer();
    t.after(() => running.close());
    const connection = await Connection.open(running.url);
    const reply = await connection.send(`create table t with (page_loadable) as select generate_series(1, 20000) n`);
    assert.match(reply.find(({ name }) => name === 'notice').message, /stay resident/);
    assert.deepEqual(await connection.rows('select page_loadable, paged_bytes from sys.columns'), [['t', '0']]);
    for (const [sql, code] of [
      ['alter table t set (page_loadable = maybe)', '22023'],
      ['alter table t alter n set (fillfactor = 50)', '22023'],
      ['alter table t alter n set (n_distinct = 5)', '0A000'],
      ['alter table t alter m set (page_loadable = true)', '42703'],
      ['create index on t (n) with (page_loadable = true)', '22023'],
    ]) {
      assert.equal((await errorOf({ connection }, sql)).code, code, sql);
    }
    await connection.close();
    const sizes = [undefined, '1.5 GB', '512kb', 1e6].map((pagePool) => settleOptions({ pagePool }).pagePool);
    assert.deepEqual(sizes, [256 << 20, 1536 << 20, 512 << 10, 1e6]);
    for (const pagePool of ['', 'lots', '256', '-1MB', '9TB', NaN]) {
      assert.throws(() => settleOptions({ pagePool }), /the page pool must be/);
    }
  });
});
