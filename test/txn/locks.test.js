import assert from 'node:assert/strict';
import { test } from 'node:test';
import { begin, deleteKey, findKey, isPending, setValue, storeWithTable, toCells } from '../support/store.js';

const ROWS = [
  [1, 10],
  [2, 20],
];

// From the chapter on explicit locking of PostgreSQL's manual: X marks a conflict.
const TABLE_CONFLICTS = {
  'access share': '.......X',
  'row share': '......XX',
  'row exclusive': '....XXXX',
  'share update exclusive': '...XXXXX',
  share: '..XX.XXX',
  'share row exclusive': '..XXXXXX',
  exclusive: '.XXXXXXX',
  'access exclusive': 'XXXXXXXX',
};
const ROW_CONFLICTS = { 'key share': '...X', share: '..XX', 'no key update': '.XXX', update: 'XXXX' };

function checkConflicts(store, conflicts, tryLock) {
  for (const [held, expected] of Object.entries(conflicts)) {
    const marks = Object.keys(conflicts).map((wanted) => {
      const [a, b] = [begin(store), begin(store)];
      assert.ok(tryLock(a, held));
      const granted = tryLock(b, wanted);
      b.rollback();
      assert.ok(tryLock(a, wanted), 'a transaction never conflicts with itself');
      a.rollback();
      return granted ? '.' : 'X';
    });
    assert.equal(marks.join(''), expected, held);
  }
}

test('lock modes conflict as in PostgreSQL', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  checkConflicts(store, TABLE_CONFLICTS, (txn, mode) => txn.lock(7, mode, false));
  checkConflicts(
    store,
    ROW_CONFLICTS,
    (txn, mode) => txn.lockRow(table, findKey(txn, table, 1), mode, 'skip') !== 'skipped',
  );
});

test('readers queue behind a waiting exclusive lock, and go on when it gives up', async (t) => {
  const { store } = await storeWithTable(t);
  const [reader, writer, late] = [begin(store), begin(store), begin(store)];
  const cancel = new AbortController();
  writer.client.signal = cancel.signal;
  reader.lock(7, 'access share', true);
  const writing = writer.lock(7, 'access exclusive', true);
  const reading = late.lock(7, 'access share', true);
  assert.ok(await isPending(reading));
  assert.equal(await reader.lock(7, 'row exclusive', true), true, 'a holder passes those who wait for it');
  cancel.abort(new Error('cancelled'));
  await assert.rejects(writing, /cancelled/);
  assert.equal(await reading, true);
});

test('a cycle through a queue is resolved without a victim', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b, c] = [begin(store), begin(store), begin(store)];
  a.lock(7, 'access share', true);
  await setValue(c, table, 1, 11);
  const exclusive = b.lock(7, 'access exclusive', true);
  const queued = c.lock(7, 'access share', true);
  const row = setValue(a, table, 1, 12);
  assert.equal(await queued, true);
  await c.commit(true);
  await row;
  await a.commit(true);
  assert.equal(await exclusive, true);
});

test('a deadlock over a row, a key and an advisory lock fails the one who closes it', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b, c] = [begin(store), begin(store), begin(store)];
  a.client.lock('advisory', 'exclusive', true);
  await setValue(b, table, 1, 11);
  c.insert(table, toCells(table, [3]));
  const waits = [setValue(a, table, 1, 12), b.insert(table, toCells(table, [3]))];
  await assert.rejects(c.lock('advisory', 'share', true), { code: '40P01' });
  c.rollback();
  await waits[1];
  await b.commit(true);
  await waits[0];
});

test('two sharers of a row that both want to update it deadlock', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const sharers = [begin(store), begin(store), begin(store)];
  for (const txn of sharers) txn.lockRow(table, findKey(txn, table, 1), 'share', 'wait');
  const waiting = setValue(sharers[1], table, 1, 11);
  await assert.rejects(setValue(sharers[2], table, 1, 12), { code: '40P01' });
  sharers[2].rollback();
  assert.ok(await isPending(waiting));
  sharers[0].rollback();
  await waiting;
});

test('waits end by lock timeout, by nowait and by a closed connection', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b] = [begin(store), begin(store)];
  await setValue(a, table, 1, 11);
  a.lock(7, 'exclusive', true);
  b.client.lockTimeout = 5;
  await assert.rejects(setValue(b, table, 1, 12), { code: '55P03' });
  await assert.rejects(b.lock(7, 'share', true), { code: '55P03' });
  assert.throws(() => b.lockRow(table, findKey(b, table, 1), 'share', 'nowait'), { code: '55P03' });
  b.client.lockTimeout = 0;
  const waiting = b.lock(7, 'share', true);
  b.client.close();
  await assert.rejects(waiting, { code: '08006' });
  a.client.close();
  assert.equal(begin(store).lock(7, 'access exclusive', false), true);
});

test('session locks are counted and outlive transactions', async (t) => {
  const { store } = await storeWithTable(t);
  const [a, b] = [store.connect(), store.connect()];
  a.lock('x', 'exclusive', true);
  a.lock('x', 'exclusive', true);
  const txn = a.begin();
  txn.lock('x', 'exclusive', true);
  txn.rollback();
  assert.equal(a.unlock('x', 'share'), false);
  assert.equal(a.unlock('x', 'exclusive'), true);
  assert.equal(b.lock('x', 'share', false), false);
  const waiting = b.lock('x', 'share', true);
  a.unlockAll();
  assert.equal(await waiting, true);
  assert.equal(a.unlock('x', 'exclusive'), false);
});

test('a rollback to a savepoint releases later locks and keeps earlier ones', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b] = [begin(store), begin(store)];
  const rowId = findKey(a, table, 1);
  a.lockRow(table, rowId, 'key share', 'wait');
  a.lock(7, 'row share', true);
  const savepoint = a.savepoint();
  await deleteKey(a, table, 1);
  a.lock(7, 'row share', true);
  a.lock(7, 'access exclusive', true);
  const waiting = b.lockRow(table, rowId, 'no key update', 'wait');
  a.rollbackTo(savepoint);
  assert.equal(await waiting, rowId);
  assert.equal(b.lockRow(table, rowId, 'update', 'skip'), 'skipped');
  assert.equal(b.lock(7, 'share', false), true);
  assert.equal(b.lock(7, 'exclusive', false), false);
});

for (const order of ['before', 'during', 'after']) {
  test(`a key share taken ${order} an update of other columns protects the new version, across a merge`, async (t) => {
    const { store, table } = await storeWithTable(t, ROWS);
    const [sharer, updater, deleter] = [begin(store, 'repeatable read'), begin(store), begin(store)];
    const rowId = findKey(sharer, table, 1);
    const shareIf = (when) =>
      when === order && assert.equal(sharer.lockRow(table, rowId, 'key share', 'nowait'), rowId);
    shareIf('before');
    await setValue(updater, table, 1, 11);
    shareIf('during');
    await updater.commit(true);
    shareIf('after');
    await store.merge(table);
    const deleting = deleteKey(deleter, table, 1);
    assert.ok(await isPending(deleting));
    sharer.rollback();
    await deleting;
  });
}

test('waiters for a row get it in order, each on the newest version, with merges in between', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const seen = [];
  const increment = async (txn) => {
    const rowId = await txn.lockRow(table, findKey(txn, table, 1), 'no key update', 'wait');
    const cells = table.read(rowId);
    seen.push([txn.id, cells[1]]);
    txn.update(table, rowId, cells.with(1, cells[1] + 1));
    assert.equal(txn.lockRow(table, rowId, 'update', 'wait'), 'changed');
    await store.merge(table);
    await txn.commit(true);
  };
  const txns = [0, 1, 2, 3].map(() => begin(store));
  await Promise.all(txns.map(increment));
  assert.deepEqual(
    seen,
    txns.map((txn, index) => [txn.id, 10 + index]),
  );
});

test('a row that was deleted meanwhile is gone, or a serialization failure', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b, c] = [begin(store), begin(store), begin(store, 'repeatable read')];
  await deleteKey(a, table, 1);
  const waits = [b, c].map((txn) => txn.lockRow(table, findKey(txn, table, 1), 'share', 'wait'));
  await a.commit(true);
  assert.equal(await waits[0], 'gone');
  await assert.rejects(waits[1], { code: '40001' });
});
