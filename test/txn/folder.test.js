import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { verifyFolder } from '#dist/txn/verify.js';
import { random } from '../support/random.js';
import { SimulatedDisk, systemError } from '../support/simulated-disk.js';
import * as support from '../support/store.js';

const { begin, committedRows, inTransaction, openStore, range, scratchFolder, storeWithTable, TINY, toCells, until } =
  support;
const rowsOf = (from, to) => range(from, to).map((key) => [key, key, `row ${key}`]);
const insert = (store, table, rows) =>
  inTransaction(store, (txn) => rows.forEach((row) => txn.insert(table, toCells(table, row))));
const fileOf = (folder, ending) =>
  join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(ending)),
  );

async function rowsIn(options) {
  const store = await openStore(options);
  const rows = committedRows(store);
  await store.close();
  return rows;
}

function copyOf(t, folder) {
  const copy = scratchFolder(t);
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** The folder of a killed server: rows 0 to 39 in a main file, and 40 to 42 in three commits of the log. */
async function killedFolder(t) {
  const folder = scratchFolder(t);
  const { store, table } = await storeWithTable(t, rowsOf(0, 40), { folder });
  await store.checkpoint();
  for (const row of rowsOf(40, 43)) await insert(store, table, [row]);
  const copy = copyOf(t, folder);
  await store.close();
  return copy;
}

function edit(path, change) {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
}

async function assertRefused(folder, path, pattern) {
  const before = bytesInUse();
  const names = (message) => message.includes(path) && pattern.test(message);
  await assert.rejects(openStore({ folder }), ({ message }) => names(message));
  assert.deepEqual((await verifyFolder(folder)).problems.map(names), [true]);
  assert.equal(bytesInUse(), before);
}

test('every kind of cell survives the log and a checkpoint', async (t) => {
  const folder = scratchFolder(t);
  const store = await openStore({ folder });
  const rows = [
    [0, -0, ''],
    [-(2 ** 31) - 1, NaN, 'é'.repeat(200_000)],
    [2n ** 63n - 1n, -Infinity, null],
    [-(2n ** 63n), 0.1, '\0'],
    [null, 3, 'x'],
  ];
  await inTransaction(store, (txn) => {
    const table = txn.createTable({
      columns: ['int', 'float', 'bytes'].map((type) => ({ type, fill: null })),
      indices: [],
    });
    txn.setEntry('table', String(table.id));
    for (const row of rows) txn.insert(table, toCells(table, row));
    txn.addColumn(table, { type: 'bytes', fill: Buffer.from('fill') });
  });
  const killed = copyOf(t, folder);
  await store.close();
  for (const each of [killed, folder])
    assert.deepEqual(
      await rowsIn({ folder: each }),
      rows.map((row) => [...row, 'fill']),
    );
});

test('a sound folder verifies, and is private', async (t) => {
  const folder = await killedFolder(t);
  const summary = 'tables: 1, main files: 1, rows in them: 40, commits in the log: 3';
  assert.deepEqual(await verifyFolder(folder), { problems: [], summary });
  assert.deepEqual(await rowsIn({ folder }), rowsOf(0, 43));
  for (const name of ['.', ...readdirSync(folder)]) assert.equal(statSync(join(folder, name)).mode & 0o077, 0, name);
});

test('a torn last write is cut off, and the log goes on from there', async (t) => {
  const folder = await killedFolder(t);
  const log = fileOf(folder, '.log');
  truncateSync(log, readFileSync(log).indexOf('row 42'));
  const store = await openStore({ folder });
  await insert(store, store.table(1), rowsOf(50, 51));
  const killed = copyOf(t, folder);
  await store.close();
  assert.deepEqual(await rowsIn({ folder: killed }), [...rowsOf(0, 42), ...rowsOf(50, 51)]);
});

test('a changed bit before the last write of the log, or anywhere in a main file, is reported by name', async (t) => {
  const folder = await killedFolder(t);
  for (const path of [fileOf(folder, '.log'), fileOf(folder, '.main')]) {
    const sound = readFileSync(path);
    const end = path.endsWith('.log') ? sound.indexOf('row 41') : sound.length;
    for (let at = end - 1; at >= 0; at -= at < 48 ? 3 : Math.ceil(end / 25)) {
      edit(path, (bytes) => (bytes[at] ^= 4));
      await assertRefused(folder, path, /is damaged|format version/);
      writeFileSync(path, sound);
    }
  }
});

const DAMAGE = {
  'a missing main file': ['.main', (path) => rmSync(path), /no such file/],
  'a shortened main file': ['.main', (path) => truncateSync(path, statSync(path).size - 1), /is damaged/],
  'a missing log': ['.log', (path) => rmSync(path), /no such file/],
  'an emptied log': ['.log', (path) => truncateSync(path), /is damaged/],
  'a missing manifest': ['.db', (path) => rmSync(path), /missing|empty/],
  'an overwritten manifest': ['.db', (path) => edit(path, (bytes) => bytes.fill(7)), /is damaged/],
  'a changed manifest': [
    '.db',
    (path) => edit(path, (bytes) => bytes.write('x', bytes.indexOf('group_key'))),
    /checksum/,
  ],
  'a newer main file': ['.main', (path) => edit(path, (bytes) => bytes.writeUInt32LE(2, 8)), /format version 2/],
  'a newer log': ['.log', (path) => edit(path, (bytes) => bytes.writeUInt32LE(2, 8)), /format version 2/],
  'a newer manifest': ['.db', (path) => new Database(path).exec('pragma user_version = 2').close(), /format version 2/],
};
for (const [name, [ending, damage, pattern]] of Object.entries(DAMAGE)) {
  test(`${name} is refused by name`, async (t) => {
    const folder = await killedFolder(t);
    const path = fileOf(folder, ending);
    damage(path);
    await assertRefused(folder, path, pattern);
  });
}

test('a segment that lost its end is damage if the log goes on', async (t) => {
  const files = new SimulatedDisk();
  const { store, table } = await storeWithTable(t, rowsOf(0, 3), { folder: '/data', files });
  files.beforeCall = (call) => assert.notEqual(call, 'switch');
  await assert.rejects(store.checkpoint());
  await insert(store, table, rowsOf(3, 4));
  const after = files.afterPowerLoss(random(1));
  assert.deepEqual(await rowsIn({ folder: '/data', files: after.afterPowerLoss(random(1)) }), rowsOf(0, 4));
  after.names.get('/data/00000001.log').bytes.fill(0, 24);
  await assert.rejects(openStore({ folder: '/data', files: after }), /00000001.log" is damaged/);
});

test('a second store on the folder is refused, and the first goes on', async (t) => {
  const folder = scratchFolder(t);
  const { store, table } = await storeWithTable(t, [], { folder });
  await assert.rejects(openStore({ folder }), { code: '55006' });
  assert.match((await verifyFolder(folder)).problems[0], /in use by another server/);
  await insert(store, table, rowsOf(0, 1));
  await store.close();
  assert.deepEqual(await rowsIn({ folder }), rowsOf(0, 1));
});

for (const [call, code, sqlState] of [
  ['write', 'ENOSPC', '53100'],
  ['sync', 'EIO', '58030'],
]) {
  test(`${code} on a ${call} of the log fails that commit and all later ones, and reads go on`, async (t) => {
    const files = new SimulatedDisk();
    const { store, table } = await storeWithTable(t, rowsOf(0, 2), { folder: '/data', files });
    files.beforeCall = (each) => {
      if (each !== call) return;
      files.beforeCall = () => {};
      throw systemError(code);
    };
    for (const key of [2, 3]) await assert.rejects(insert(store, table, rowsOf(key, key + 1)), { code: sqlState });
    const lazy = begin(store);
    lazy.insert(table, toCells(table, [2]));
    assert.throws(() => lazy.commit(false), { code: sqlState });
    assert.deepEqual(await inTransaction(store, (txn) => support.scan(txn, table)), rowsOf(0, 2));
    await store.close();
    assert.deepEqual(await rowsIn({ folder: '/data', files }), rowsOf(0, 2));
  });
}

test('a commit is invisible until it is synced; commits share syncs; reads need none', async (t) => {
  const files = new SimulatedDisk();
  const { store, table } = await storeWithTable(t, [], { folder: '/data', files });
  const visibleAtSync = [];
  files.beforeCall = (call) => call === 'sync' && visibleAtSync.push(committedRows(store).length);
  await Promise.all(rowsOf(0, 8).map((row) => insert(store, table, [row])));
  assert.equal(begin(store).commit(true), undefined);
  assert.deepEqual(visibleAtSync, [0]);

  const lazy = begin(store);
  lazy.insert(table, toCells(table, rowsOf(8, 9)[0]));
  assert.equal(lazy.commit(false), undefined);
  await until(() => visibleAtSync.length === 2);
  assert.deepEqual(visibleAtSync, [0, 9]);
});

test('commits that do not wait for the disk are lost only from the end, also around checkpoints', async (t) => {
  const files = new SimulatedDisk();
  const rng = random(1);
  const { store, table } = await storeWithTable(t, [[0, 0]], {
    folder: '/data',
    files,
    tuning: { ...TINY, checkpointBytes: 500 },
  });
  const crashes = [];
  files.beforeCall = () => crashes.push(files.afterPowerLoss(rng));
  for (let value = 1; value <= 150; value++) {
    const txn = begin(store);
    await support.setValue(txn, table, 0, value);
    txn.setEntry('value', String(value));
    await txn.commit(value % 10 === 0);
    await support.isPending();
  }
  for (const disk of crashes.slice()) {
    const recovered = await openStore({ folder: '/data', files: disk });
    assert.deepEqual(committedRows(recovered), [[0, Number(recovered.entries.get('value') ?? 0), null]]);
    await recovered.close();
  }
});

test('automatic checkpoints keep the folder small under endless updates and reloads', async (t) => {
  const files = new SimulatedDisk();
  const tuning = { ...TINY, checkpointBytes: 2000 };
  const { store, table } = await storeWithTable(t, rowsOf(0, 5), { folder: '/data', files, tuning });
  for (let value = 0; value < 600; value++) {
    await inTransaction(store, async (txn) => {
      await support.setValue(txn, table, 1, value);
      if (value % 20 > 0) return;
      const scratch = txn.createTable(support.LAYOUT);
      await txn.appendBulk(scratch, [support.deltaOf(scratch, rowsOf(0, 20))]);
      txn.dropTable(scratch);
    });
    assert.ok(files.names.size <= 8, [...files.names.keys()].join());
  }
});

for (const source of ['a folder', 'memory']) {
  test(`a backup from ${source} holds what was committed when it began`, async (t) => {
    const folder = source === 'memory' ? undefined : scratchFolder(t);
    const { store, table } = await storeWithTable(t, rowsOf(0, 50), { folder, tuning: TINY });
    const open = begin(store);
    await support.deleteKey(open, table, 3);
    await open.appendBulk(table, [support.deltaOf(table, rowsOf(50, 70))]);
    open.insert(table, toCells(table, [99]));
    const target = join(scratchFolder(t), 'new', 'backup');
    await store.backup(target);
    await open.commit(true);
    await assert.rejects(store.backup(target), /is not empty/);
    await store.close();
    assert.deepEqual((await verifyFolder(target)).problems, []);
    assert.deepEqual(await rowsIn({ folder: target }), rowsOf(0, 50));
  });
}
