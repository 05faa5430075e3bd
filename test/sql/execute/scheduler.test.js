import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MorselLanes } from '#dist/sql/execute/run/morsel-lanes.js';
import { Scheduler } from '#dist/sql/execute/run/scheduler.js';
import { random } from '../../support/random.js';

test('sessions that always have a task get the workers in proportion to their priorities', async (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  const scheduler = Scheduler.of({ threads: 1, spareThreads: 0 });
  const turns = [0, 0];
  const keepBusy = async (priority, index) => {
    const session = {};
    while (turns[0] + turns[1] < 200) {
      await scheduler.run(session, priority, async () => {
        await nextTurn();
        now += 20;
        turns[index]++;
      });
    }
  };
  await Promise.all([1, 4].map(keepBusy));
  assert.ok(Math.abs(turns[0] - 40) <= 3, `turns were ${turns}`);
});

test('a newcomer asks running tasks to end early, and goes ahead of a busy session', async (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  const scheduler = Scheduler.of({ threads: 1, spareThreads: 0 });
  const [busy, newcomer, order] = [{}, {}, []];
  await scheduler.run(busy, 1, async () => (now += 1000));
  let finish;
  const running = scheduler.run(busy, 1, () => new Promise((resolve) => (finish = resolve)));
  await nextTurn();
  assert.equal(scheduler.slice[0], 0);
  const queued = [scheduler.run(busy, 1, async () => order.push('busy'))];
  const usualSlice = scheduler.slice[0];
  queued.push(scheduler.run(newcomer, 1, async () => order.push('newcomer')));
  assert.ok(scheduler.slice[0] > 0 && scheduler.slice[0] < usualSlice);
  finish();
  await Promise.all([running, ...queued]);
  assert.deepEqual(order, ['newcomer', 'busy']);
});

test('lanes hand out every morsel once, whoever asks', () => {
  const { int } = random(1);
  for (let round = 0; round < 200; round++) {
    const [count, morsels] = [1 + int(6), int(40)];
    const lanes = new MorselLanes(new Int32Array(count), morsels);
    const taken = [];
    while (!lanes.isDone) taken.push(lanes.take(int(count)));
    assert.equal(lanes.take(0), Infinity);
    assert.deepEqual(
      taken.sort((a, b) => a - b),
      [...Array(morsels).keys()],
    );
  }
});
