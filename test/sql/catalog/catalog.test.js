import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import pino from 'pino';
import { Catalog } from '#dist/sql/catalog/catalog.js';
import { checkFormat } from '#dist/sql/catalog/entries.js';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { Store } from '#dist/txn/store.js';
import { startTestServer } from '../../support/server.js';

const rows = async (db, text) => (await db.query({ text, rowMode: 'array' })).rows;

test('a newer format is refused', () => {
  assert.throws(() => checkFormat('3'), /format version 3/);
});

test('automatic merges follow the committed autovacuum_enabled', async (t) => {
  const workers = new WorkerPool(1);
  const store = await Store.open({ workers, logger: pino({ level: 'silent' }) });
  t.after(() => store.close().finally(() => workers.close()));
  const catalog = await Catalog.open(store);
  const client = store.connect();
  let transaction = client.begin();
  const stored = transaction.createTable({ columns: [], indices: [] });
  const table = { oid: 16384, schema: 'public', name: 't', storageId: stored.id, columns: [], indices: [], checks: [] };
  for (const [setting, commits, expected] of [
    ['false', true, false],
    ['true', false, false],
    ['true', true, true],
  ]) {
    catalog.save(transaction, 5, { ...table, kind: 'table', options: { autovacuum_enabled: setting } });
    await (commits ? transaction.commit(true) : transaction.rollback());
    transaction = client.begin();
    catalog.view(transaction);
    assert.equal(stored.automaticMerges, expected);
  }
  client.close();
});

test('definitions survive a restart, and oids are not used again', async (t) => {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-catalog-'));
  let server = await startTestServer({ data });
  t.after(() => server.close().finally(() => rmSync(data, { recursive: true })));
  await (await server.connect()).query('create database shop');
  let db = await server.connect({ database: 'shop' });
  await db.query(`create table t (n numeric primary key check (n > 0), gone int); insert into t values (1.5, 1);
    alter table t drop gone, add note text default 'old'; alter table t rename n to amount; create table last (a int)`);
  const oidOf = async (table) => (await db.query(`select * from ${table}`)).fields[0].tableID;
  const lastOid = await oidOf('last');
  await db.query('drop table last');
  await server.close();

  server = await startTestServer({ data });
  db = await server.connect({ database: 'shop' });
  assert.deepEqual(await rows(db, 'select * from t'), [['1.5', 'old']]);
  await assert.rejects(db.query('insert into t values (1.50)'), { constraint: 't_pkey' });
  await assert.rejects(db.query('insert into t values (0)'), { constraint: 't_n_check' });
  await db.query('create table last (a int)');
  assert.ok((await oidOf('last')) > lastOid);
  await assert.rejects((await server.connect()).query('select * from t'), { code: '42P01' });
});

test('a database is dropped once its sessions have left or been ended', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const db = await server.connect();
  await db.query('create database busy');
  const inside = await server.connect({ database: 'busy' });
  await inside.query('create table t (a int)');
  await assert.rejects(inside.query('drop database busy'), { code: '55006' });
  await inside.query('begin; insert into t values (1)');
  await db.query('drop database busy with (force)');
  await assert.rejects(inside.query('commit'));
  await assert.rejects(server.connect({ database: 'busy' }), { code: '3D000' });
  await db.query('create database busy');
  assert.deepEqual(await rows(await server.connect({ database: 'busy' }), 'select * from sys.tables'), []);
});

test('the sys tables follow rows from delta to main', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const db = await server.connect();
  await db.query(`create table t (id int primary key, tag text); create index by_both on t (tag, id);
    insert into t select 101 - i, 'tag ' || i % 3 from generate_series(1, 100) i; delete from t where id > 90`);
  const sizes = 'select table_name, main_rows::int, delta_rows::int, main_bytes > 0 from sys.tables';
  assert.deepEqual(await rows(db, sizes), [['t', 0, 100, false]]);
  await db.query('vacuum t');
  assert.deepEqual(await rows(db, sizes), [['t', 90, 0, true]]);
  assert.deepEqual(
    await rows(db, 'select column_name, dictionary_size::int, bit_width between 2 and 8 from sys.columns'),
    [
      ['id', 90, true],
      ['tag', 3, true],
    ],
  );
  assert.deepEqual(await rows(db, 'select index_name, table_name, kind, bytes > 0 from sys.indexes'), [
    ['t_pkey', 't', 'group_key', true],
    ['by_both', 't', 'composite_group_key', true],
  ]);
  assert.deepEqual(await rows(db, 'select table_name, reason, dropped_rows::int, result_rows::int from sys.merges'), [
    ['t', 'requested', 10, 90],
  ]);
});
