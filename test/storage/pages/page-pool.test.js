import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { keeperOf, pagedCopy } from '../../support/pages.js';
import { columnOf } from '../../support/partitions.js';
import { range, until } from '../../support/store.js';

const taskNamed = (name) => ({ module: import.meta.resolve('../../support/pages.js'), name });

/** A file of any number of pages. Each call is one reader, and returns how many pages it had to load. */
function readerOf({ pool }, file) {
  const hints = new Map();
  return async (pages) => {
    let loads = 0;
    for (const page of pages) {
      if (pool.tryPin(hints.get(page) ?? 0, file, page)) continue;
      hints.set(
        page,
        pool.load(file, page, 1, () => loads++),
      );
    }
    await nextTurn();
    return loads;
  };
}

test('scans of any length, and in any order, leave the pages that are in use', async (t) => {
  const keeper = keeperOf(t, 100);
  const [lookUp, scan] = [readerOf(keeper, 1), readerOf(keeper, 2)];
  assert.deepEqual([await lookUp(range(0, 50)), await lookUp(range(0, 50))], [50, 0]);
  for (let round = 0; round < 3; round++) await scan(range(0, 2000).flatMap((page) => [page, page >> 1, page]));
  assert.equal(await lookUp(range(0, 50)), 0);
});

test('pages that were once in use give way to those that are now', async (t) => {
  const keeper = keeperOf(t, 100);
  const [before, now] = [readerOf(keeper, 1), readerOf(keeper, 2)];
  for (let round = 0; round < 5; round++) await before(range(0, 100));
  for (let round = 0; round < 10; round++) for (const step of range(0, 120)) await now([step >> 1]);
  assert.equal(await now(range(0, 60)), 0);
});

test('a full pool evicts as it loads, and is then trimmed to its lower limit', async (t) => {
  const keeper = keeperOf(t, 100);
  const reading = readerOf(keeper, 1)(range(0, 130));
  const full = keeper.statistics();
  assert.deepEqual([full.pages, full.evictions, full.proactiveEvictions], [100, 30, 0]);
  await reading;
  await until(() => keeper.statistics().usedBytes <= full.upperLimitBytes);
  const trimmed = keeper.statistics();
  assert.deepEqual([trimmed.usedBytes, trimmed.evictions, trimmed.proactiveEvictions], [full.lowerLimitBytes, 50, 20]);
});

test('a pinned page is not evicted, and a failed load keeps neither frame nor pin', async (t) => {
  const { pool } = keeperOf(t, 4);
  const frame = pool.load(1, 7, 1, () => {});
  assert.equal(pool.trim(4), 0);
  assert.ok(pool.tryPin(frame, 1, 7));
  assert.throws(() => pool.load(1, 8, 1, () => assert.fail('unreadable')), /unreadable/);
  await nextTurn();
  assert.deepEqual([pool.recount().pages, pool.totals().pins], [1, 0]);
});

test("threads that evict each other's pages read the right ones, and a dead thread keeps nothing", async (t) => {
  const workers = new WorkerPool(2);
  const keeper = keeperOf(t, 4);
  const resident = columnOf(
    'float',
    range(0, 9000).map((row) => Math.sin(row)),
  );
  const paged = pagedCopy(resident, keeper);
  try {
    const input = (seed) => ({ resident: resident.handle, paged: paged.handle, seed, reads: 10_000 });
    await Promise.all([1, 2].map((seed) => workers.run(taskNamed('compareAtRandom'), input(seed))));
    assert.ok(keeper.statistics().evictions > 1000);
    assert.equal(keeper.statistics().pins, 0);

    await assert.rejects(workers.run(taskNamed('dieWhileLoading'), keeper.pool.handle));
    await until(() => keeper.statistics().pins === 0);
    for (let heat = 0; heat < 3; heat++) keeper.pool.coolAll();
    keeper.pool.trim(4);
    assert.equal(keeper.statistics().pages, 0);
  } finally {
    await workers.close();
    paged.free();
    resident.free();
  }
});
