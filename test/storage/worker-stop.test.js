import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';

const PROGRAM = `
  import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
  for (let delay = 0; delay < 300; delay += 20) {
    const pool = new WorkerPool(2);
    pool.preload('node:os');
    await new Promise((resolve) => setTimeout(resolve, delay));
    await pool.close();
  }`;

test('the process outlives threads that are stopped while they load', () => {
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', PROGRAM], { encoding: 'utf8' });
  assert.equal(status, 0, stderr);
});
