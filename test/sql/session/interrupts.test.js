import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Interrupts } from '#dist/sql/session/interrupts.js';

test('without a timeout, a statement may keep the coordinator for ten seconds at a time', async (t) => {
  let now = 1;
  t.mock.method(performance, 'now', () => now);
  const interrupts = new Interrupts({});
  assert.equal(interrupts.patience(0), 10_000);
  now += 9000;
  assert.equal(interrupts.patience(0), 1000);
  await nextTurn();
  assert.equal(interrupts.patience(0), 10_000);
  now += 10_000;
  assert.throws(() => interrupts.patience(0), { code: '54001' });
});
