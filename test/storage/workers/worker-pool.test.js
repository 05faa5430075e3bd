import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DatabaseError } from '#dist/storage/database-error.js';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { failTask, sleepTask } from '../../support/storage-tasks.js';

test('errors keep their SQLSTATE, and a dead worker is replaced', async () => {
  const pool = new WorkerPool(1);
  await assert.rejects(pool.run(failTask, 'exit'));
  const error = await pool.run(failTask, 'error').catch((thrown) => thrown);
  assert.ok(error instanceof DatabaseError);
  assert.deepEqual(error.report(), { code: '22012', message: 'division by zero', fields: { hint: 'Do not.' } });
  await assert.rejects(pool.run(failTask, 'fault'), { code: 'XX000', stack: /TypeError: broken/ });
  await pool.close();
});

test('closing fails running, waiting and later tasks', async () => {
  const pool = new WorkerPool(1);
  await pool.run(sleepTask, 0);
  const refused = [1, 2].map(() => assert.rejects(pool.run(sleepTask, 60_000), { code: '57P01' }));
  await pool.close();
  await Promise.all(refused);
  await assert.rejects(pool.run(sleepTask, 0), { code: '57P01' });
});

test('a task that ignores its signal loses its thread, and the next one runs', async () => {
  const pool = new WorkerPool(1);
  const controller = new AbortController();
  const [stuck, next] = [pool.run(sleepTask, 60_000, controller.signal), pool.run(sleepTask, 0)];
  controller.abort(new DatabaseError('57014', 'canceled'));
  await assert.rejects(stuck, { code: '57014' });
  await next;
  await pool.close();
});
