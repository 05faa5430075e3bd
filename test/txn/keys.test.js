import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { SimulatedDisk } from '../support/simulated-disk.js';
import * as support from '../support/store.js';

const { begin, committedRows, deleteKey, deltaOf, inTransaction, isPending, range, storeWithTable, TINY, toCells } =
  support;
const rowsOf = (from, to) => range(from, to).map((key) => [key, key, null]);
const UNIQUE_VALUE = { id: 2, kind: 'group_key', columns: [1], unique: true };

const WRITES = {
  insert: (txn, table) => txn.insert(table, toCells(table, [5])),
  'bulk load': (txn, table) => txn.appendBulk(table, [deltaOf(table, rowsOf(2, 12))]),
};

for (const [first, second] of Object.keys(WRITES).flatMap((a) => Object.keys(WRITES).map((b) => [a, b]))) {
  for (const end of ['commit', 'rollback']) {
    test(`a key's ${second} waits for the ${end} of its ${first}`, async (t) => {
      const { store, table } = await storeWithTable(t, rowsOf(0, 2), { tuning: TINY });
      const [a, b] = [begin(store), begin(store)];
      await WRITES[first](a, table);
      const waiting = WRITES[second](b, table);
      await store.merge(table);
      for (let turn = 0; turn < 10; turn++) assert.ok(await isPending(waiting));
      a[end](true);
      await (end === 'commit' ? assert.rejects(waiting, { code: '23505', indexId: 1 }) : waiting);
    });
  }
}

test('a bulk load names its first duplicate, within itself or against earlier rows', async (t) => {
  const { store, table } = await storeWithTable(t, [[50]], { tuning: TINY });
  for (const [keys, offset] of [
    [[1, 2, 3, 2, 1, 50], 3],
    [[9, 50, 9], 1],
  ]) {
    const loading = inTransaction(store, (txn) =>
      txn.appendBulk(table, [
        deltaOf(
          table,
          keys.map((key) => [key]),
        ),
      ]),
    );
    await assert.rejects(loading, { code: '23505', offset, cells: [keys[offset], null, null] });
  }
  await inTransaction(store, (txn) => txn.appendBulk(table, [deltaOf(table, [[null], [null]]), deltaOf(table, [])]));
  assert.deepEqual(
    committedRows(store).map(([key]) => key),
    [50, null, null],
  );
});

test('bulk loads keep the order of calling, whichever is built first', async (t) => {
  const workers = new support.InlineWorkers();
  let delay = 30;
  workers.gate = async () => {
    for (let turn = (delay -= 10); turn > 0; turn--) await nextTurn();
  };
  const { store, table } = await storeWithTable(t, [], { workers, tuning: TINY });
  await inTransaction(store, (txn) =>
    Promise.all([0, 10, 20].map((key) => txn.appendBulk(table, [deltaOf(table, rowsOf(key, key + 10))]))),
  );
  assert.deepEqual(committedRows(store), rowsOf(0, 30));
});

test('a rollback at any moment of a bulk load or an index build leaves no row, index, memory or file', async () => {
  const before = bytesInUse();
  for (let turns = 0; turns < 16; turns++) {
    const files = new SimulatedDisk();
    const { store, table } = await storeWithTable({ after() {} }, rowsOf(0, 3), {
      folder: '/data',
      files,
      tuning: TINY,
    });
    for (const start of [
      (txn) => txn.appendBulk(table, [deltaOf(table, rowsOf(3, 30))]),
      (txn) => txn.addIndex(table, UNIQUE_VALUE),
    ]) {
      const txn = begin(store);
      const work = start(txn).catch((error) => assert.equal(error.code, '57014'));
      for (let turn = 0; turn < turns; turn++) await nextTurn();
      txn.rollback();
      await work;
    }
    assert.deepEqual(committedRows(store), rowsOf(0, 3));
    assert.deepEqual(table.layout.indices, [support.PRIMARY_KEY]);
    await store.close();
    assert.equal((await files.list('/data')).filter((name) => name.endsWith('.main')).length, 1);
  }
  assert.equal(bytesInUse(), before);
});

test('a unique index is refused over live duplicates in different mains, and ignores dead ones', async (t) => {
  const { store, table } = await storeWithTable(t, [...rowsOf(0, 300), [300, 7]], { tuning: TINY });
  begin(store, 'repeatable read');
  await assert.rejects(
    inTransaction(store, (txn) => txn.addIndex(table, UNIQUE_VALUE)),
    { code: '23505', indexId: 2 },
  );
  assert.ok(table.statistics().mains > 1);
  await inTransaction(store, async (txn) => {
    await deleteKey(txn, table, 300);
    await txn.addIndex(table, UNIQUE_VALUE);
  });
  const txn = begin(store);
  assert.equal(support.findAll(table, 2, [7], txn.startStatement()).length, 1, 'a newer dead duplicate hides nothing');
  assert.throws(() => txn.insert(table, toCells(table, [400, 7])), { code: '23505', indexId: 2 });
});

test('a dropped unique index is not enforced, until the drop is rolled back', async (t) => {
  const { store, table } = await storeWithTable(t, rowsOf(0, 2));
  const txn = begin(store);
  const savepoint = txn.savepoint();
  txn.dropIndex(table, 1);
  txn.insert(table, toCells(table, [1]));
  txn.rollbackTo(savepoint);
  assert.throws(() => txn.insert(table, toCells(table, [1])), { code: '23505' });
});

test('findConflict waits for an open delete, and finds rows that the snapshot does not see', async (t) => {
  const { store, table } = await storeWithTable(t, rowsOf(0, 1));
  const [a, b] = [begin(store), begin(store, 'repeatable read')];
  await deleteKey(a, table, 0);
  const inserted = a.insert(table, toCells(table, [1]));
  const waiting = b.findConflict(table, 1, [0]);
  assert.ok(await isPending(waiting));
  a.commit(true);
  await waiting;
  assert.deepEqual([b.findConflict(table, 1, [0]), b.findConflict(table, 1, [1])], [undefined, inserted]);
});
