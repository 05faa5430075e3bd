import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { random } from '../support/random.js';
import { SimulatedDisk } from '../support/simulated-disk.js';
import { begin, findKey, range, setValue, storeWithTable, TINY, toCells } from '../support/store.js';

const ROWS = [
  [1, 10],
  [2, 20],
  [3, 30],
];
const FAILURE = { code: '40001' };
const serializable = (store, count) => range(0, count).map(() => begin(store, 'serializable'));

function read(txn, table, key) {
  const rowId = findKey(txn, table, key);
  txn.noteRead(table, (cellAt) => cellAt(0) === key);
  return rowId && table.read(rowId)[1];
}

test('of two transactions in write skew, the first to commit wins', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b] = serializable(store, 2);
  read(a, table, 1);
  read(b, table, 9);
  a.insert(table, toCells(table, [9, 0]));
  await setValue(b, table, 1, 0);
  a.commit(true);
  await store.merge(table);
  assert.throws(() => b.commit(true), FAILURE);
  assert.equal(read(begin(store), table, 1), 10);
});

test('one dependency, or a chain whose far end commits last, is no failure', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, b, c] = serializable(store, 3);
  read(a, table, 2);
  read(b, table, 3);
  await Promise.all([a, b, c].map((txn, index) => setValue(txn, table, index + 1, 0)));
  for (const txn of [b, c, a]) txn.commit(true);
  assert.deepEqual(
    [1, 2, 3].map((key) => read(begin(store), table, key)),
    [0, 0, 0],
  );
});

for (const readerStarts of ['before', 'after']) {
  test(`a reader that starts ${readerStarts} the far end commits ${readerStarts === 'after' ? 'dooms' : 'spares'} the pivot`, async (t) => {
    const { store, table } = await storeWithTable(t, ROWS);
    const [pivot, writer, early] = serializable(store, 3);
    read(pivot, table, 2);
    await setValue(writer, table, 2, 25);
    writer.commit(true);
    const reader = readerStarts === 'before' ? early : begin(store, 'serializable');
    read(reader, table, 1);
    read(reader, table, 2);
    reader.commit(true);
    const finishing = setValue(pivot, table, 1, 0).then(() => pivot.commit(true));
    await (readerStarts === 'after' ? assert.rejects(finishing, FAILURE) : assert.doesNotReject(finishing));
  });
}

for (const others of [0, 2500]) {
  test(`a reader fails for good if the pivot committed ${others} commits ago`, async (t) => {
    const { store, table } = await storeWithTable(t, ROWS);
    const [pivot, writer] = serializable(store, 2);
    read(pivot, table, 2);
    await setValue(writer, table, 2, 25);
    writer.commit(true);
    const reader = begin(store, 'serializable');
    await setValue(pivot, table, 1, 0);
    pivot.commit(true);
    for (let count = 0; count < others; count++) begin(store, 'serializable').commit(true);
    const savepoint = reader.savepoint();
    assert.throws(() => reader.noteRead(table), FAILURE);
    reader.rollbackTo(savepoint);
    assert.throws(() => reader.noteRead(table), FAILURE);
    assert.throws(() => reader.commit(true), FAILURE);
  });
}

test('inserting a key that was seen to be free is a serialization failure, not a duplicate', async (t) => {
  const { store, table } = await storeWithTable(t, ROWS);
  const [a, looked, blind] = serializable(store, 3);
  read(looked, table, 9);
  a.insert(table, toCells(table, [9]));
  a.commit(true);
  assert.throws(() => looked.insert(table, toCells(table, [9])), FAILURE);
  assert.throws(() => blind.insert(table, toCells(table, [9])), { code: '23505' });
});

/** Every value is the number of the transaction that wrote it, so the dependencies can be read off the history. */
function hasCycle(history) {
  const edges = new Map([[0, []], ...history.map(({ id }) => [id, []])]);
  const successors = new Map(history.flatMap(({ id, overwrote }) => overwrote.map((version) => [version.join(), id])));
  for (const { id, saw, overwrote } of history) {
    for (const version of [...saw, ...overwrote]) {
      edges.get(version[1]).push(id);
      const successor = successors.get(version.join());
      if (successor !== undefined && successor !== id) edges.get(id).push(successor);
    }
  }
  const state = new Map();
  const visit = (id) => {
    if (state.has(id)) return state.get(id) === 'open';
    state.set(id, 'open');
    const found = edges.get(id).some(visit);
    state.set(id, 'done');
    return found;
  };
  return [...edges.keys()].some(visit);
}

async function randomHistory(t, seed, isolation) {
  const rng = random(seed);
  const options = { folder: '/data', files: new SimulatedDisk(), tuning: TINY };
  const { store, table } = await storeWithTable(
    t,
    range(0, 6).map((key) => [key, 0]),
    options,
  );
  const history = [];
  const client = async () => {
    for (let count = 0; count < 120; count++) {
      const txn = begin(store, isolation);
      const record = { id: txn.id, saw: [], overwrote: [] };
      try {
        for (const key of new Set(range(0, 1 + rng.int(3)).map(() => rng.int(6)))) {
          for (let turn = rng.int(3); turn > 0; turn--) await nextTurn();
          const writes = rng.int(3) === 0;
          record[writes ? 'overwrote' : 'saw'].push([key, read(txn, table, key)]);
          if (writes) await setValue(txn, table, key, txn.id);
        }
        await txn.commit(rng.int(2) === 0);
        history.push(record);
      } catch (error) {
        assert.match(error.code, /^40(001|P01)$/);
      }
      txn.client.close();
    }
  };
  await Promise.all(range(0, 5).map(client));
  assert.ok(history.length > 300, 'most transactions commit');
  return history;
}

test('random histories have no cycle of dependencies, which under REPEATABLE READ they do', async (t) => {
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 3); seed++) {
    assert.equal(hasCycle(await randomHistory(t, seed, 'serializable')), false, `seed ${seed}`);
  }
  assert.equal(hasCycle(await randomHistory(t, 1, 'repeatable read')), true);
});
