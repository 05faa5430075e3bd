import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { random } from '../support/random.js';
import * as support from '../support/store.js';
import { dieAfterTask, sumValuesTask } from '../support/txn-tasks.js';

const { begin, committedRows, deltaOf, InlineWorkers, inTransaction, isPending, range, setValue, storeWithTable } =
  support;
const { TINY, toCells, until } = support;
const rowsOf = (from, to) => range(from, to).map((key) => [key, 1, null]);
const load = (store, table, rows) => inTransaction(store, (txn) => txn.appendBulk(table, [deltaOf(table, rows)]));

test('workers see one consistent snapshot while transfers commit and merges switch', async (t) => {
  const workers = new WorkerPool(2);
  const { store, table } = await storeWithTable(t, [], {
    workers,
    tuning: { ...TINY, deltaRows: 512, mainRows: 8000 },
  });
  t.after(() => workers.close());
  await load(store, table, rowsOf(0, 7000));
  const rng = random(1);
  const add = (txn, key, amount) => setValue(txn, table, key, table.read(support.findKey(txn, table, key))[1] + amount);
  let reading = true;
  const write = async () => {
    while (reading) {
      const txn = begin(store);
      await add(txn, rng.int(7000), -5);
      await nextTurn();
      await add(txn, rng.int(7000), 5);
      if (rng.int(4) > 0) txn.commit(true);
      txn.client.close();
    }
  };
  const read = async () => {
    for (let round = 0; round < 20 || store.merges.length < 10; round++) {
      const txn = begin(store);
      const snapshot = txn.startStatement();
      const view = table.view();
      assert.deepEqual(await workers.run(sumValuesTask, { handle: view.handle(), snapshot }), {
        count: 7000,
        sum: 7000,
      });
      view.release();
      txn.client.close();
    }
  };
  await Promise.all([write(), read().finally(() => (reading = false))]);
});

test('a merge whose worker dies changes nothing, is logged, leaks nothing and is retried', async () => {
  const before = bytesInUse();
  const pool = new WorkerPool(1);
  let deaths = 1;
  const run = (task, input) =>
    deaths-- > 0 ? pool.run(dieAfterTask, { module: task.module, name: task.name, input }) : pool.run(task, input);
  const logged = [];
  const logger = { error: (_, message) => logged.push(message) };
  const { store, table } = await storeWithTable({ after() {} }, rowsOf(0, 16), {
    workers: { threads: 1, run },
    logger,
    tuning: TINY,
  });
  await until(() => table.statistics().deltaRows === 0);
  assert.deepEqual(
    store.merges.map((merge) => [merge.error !== undefined, merge.resultRows]),
    [
      [true, 0],
      [false, 16],
    ],
  );
  assert.deepEqual(logged, ['a merge failed and will be retried']);
  assert.deepEqual(committedRows(store), rowsOf(0, 16));
  await store.close();
  await pool.close();
  assert.equal(bytesInUse(), before);
});

test('writers wait while merges lag, can be cancelled, and go on afterwards', async (t) => {
  const workers = new InlineWorkers();
  let resume;
  const stalled = new Promise((resolve) => (resume = resolve));
  workers.gate = () => stalled;
  const { store, table } = await storeWithTable(t, [], { workers, tuning: TINY });
  const txn = begin(store);
  let key = 0;
  let throttled;
  for (; (throttled = txn.throttle(table)) === undefined && key < 1000; key++) txn.insert(table, toCells(table, [key]));
  assert.equal(key, 6 * TINY.deltaRows);
  assert.ok(await isPending(throttled));
  const other = begin(store);
  other.client.signal = AbortSignal.abort(new Error('cancelled'));
  await assert.rejects(other.throttle(table), /cancelled/);
  resume();
  await throttled;
  assert.equal(txn.throttle(table), undefined);
});

test('without automatic merges rows stay in the delta until a merge is asked for', async (t) => {
  const { store, table } = await storeWithTable(t, [], { tuning: TINY });
  table.automaticMerges = false;
  await inTransaction(store, async (txn) => {
    for (const row of rowsOf(0, 200)) {
      txn.insert(table, row);
      assert.equal(txn.throttle(table), undefined);
      await nextTurn();
    }
  });
  assert.equal(table.statistics().deltaRows, 200);
  await store.merge(table);
  assert.deepEqual([table.statistics().deltaRows, table.statistics().mains], [0, 2]);
});

test('a growing table keeps few mains, none too large, and copies each row a few times', async (t) => {
  const tuning = { ...TINY, deltaRows: 64, mainRows: 2048 };
  const { store, table } = await storeWithTable(t, [], { tuning });
  for (let key = 0; key < 6400; key += 64) {
    await inTransaction(store, (txn) => rowsOf(key, key + 64).forEach((row) => txn.insert(table, row)));
    await until(() => table.statistics().deltaRows === 0);
  }
  assert.ok(table.statistics().mains <= 10);
  assert.ok(store.merges.every((merge) => merge.resultRows <= tuning.mainRows));
  assert.ok(store.merges.reduce((sum, merge) => sum + merge.resultRows, 0) <= 6400 * 5);
  assert.deepEqual(committedRows(store), rowsOf(0, 6400));
});

test('a full main is rewritten only when enough of it is dead, and its versions and ids stay small', async (t) => {
  const { store, table } = await storeWithTable(t, [], { tuning: { ...TINY, deltaRows: 1024, mainRows: 40_000 } });
  await load(store, table, rowsOf(0, 40_000));
  const loaded = table.statistics().mainBytes;
  const deleteEvery = (step, start) =>
    inTransaction(store, async (txn) => {
      for (let key = start; key < 40_000; key += step) await support.deleteKey(txn, table, key);
    });
  await deleteEvery(20, 0);
  await until(() => table.statistics().mainBytes < loaded + 40_000 / 2);
  assert.deepEqual([store.merges.length, table.statistics().deadRows], [0, 2000]);
  await store.merge(table);
  assert.equal(table.statistics().deadRows, 0);
  assert.ok(table.partitions[0].bytes - table.partitions[0].data.bytes < 40_000, 'under a byte a row for ids');
  await deleteEvery(4, 1);
  await until(() => table.statistics().mainRows === 28_000);
  assert.equal(store.merges.at(-1).reason, 'dead versions');
});

test('an idle READ COMMITTED transaction keeps no dead versions, but its cursor does', async (t) => {
  const { store, table } = await storeWithTable(t, rowsOf(0, 1));
  const idle = begin(store);
  const release = idle.retain(idle.startStatement());
  idle.endStatement();
  await inTransaction(store, (txn) => setValue(txn, table, 0, 2));
  await store.merge(table);
  assert.equal(table.statistics().deadRows, 1);
  release();
  await store.merge(table);
  assert.equal(table.statistics().deadRows, 0);
});

test('the dead versions of a hot key are not walked, present or deleted, in delta or main', async (t) => {
  const { store, table } = await storeWithTable(t, rowsOf(0, 1));
  begin(store, 'repeatable read');
  for (let value = 0; value < 1000; value++) await inTransaction(store, (txn) => setValue(txn, table, 0, value));
  const versionsVisited = (work) => {
    let visited = 0;
    for (const { data } of table.partitions) {
      const index = data.index(1);
      const find = index.find.bind(index);
      t.mock.method(index, 'find', (key, visit) => find(key, (position) => (visited++, visit(position))));
    }
    const txn = begin(store);
    work(txn);
    txn.rollback();
    t.mock.restoreAll();
    return visited;
  };
  assert.equal(
    versionsVisited((txn) => support.findKey(txn, table, 0)),
    1,
  );
  await inTransaction(store, (txn) => support.deleteKey(txn, table, 0));
  await store.merge(table);
  assert.equal(
    versionsVisited((txn) => support.findKey(txn, table, 0)),
    1,
  );
  assert.equal(
    versionsVisited((txn) => txn.insert(table, toCells(table, [0]))),
    1,
  );
});
