import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { arenas } from '#dist/storage/memory/arenas.js';
import { atomically, readWord, writeWord } from '#dist/storage/memory/heap-words.js';
import { giveBackFreeMemory } from '#dist/storage/memory/system-memory.js';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { Region } from '#dist/storage/memory/region.js';
import { arenaOf, bytesAt } from '#dist/storage/memory/views.js';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { churn, churnTask, dieWithScratchTask, fillTask } from '../../support/storage-tasks.js';

const pool = new WorkerPool(2);
after(() => pool.close());

test('threads allocate and free together without overlap, leak or creep', async () => {
  const shared = Region.create();
  const input = (seed) => ({ seed, steps: 20_000, shared: shared.handle });
  await Promise.all([1, 2].map((seed) => pool.run(churnTask, { ...input(seed), steps: 1 })));
  const running = [1, 2].map((seed) => pool.run(churnTask, input(seed)));
  const highest = Math.max(churn(input(3)), ...(await Promise.all(running)));
  shared.free();
  assert.equal(bytesInUse(), 0);
  assert.ok(highest < 8 * 2 ** 20, `65 MB passed through ${highest} bytes`);
});

test('freed neighbours join into one chunk', () => {
  const regions = Array.from({ length: 100 }, () => Region.create());
  const addresses = regions.map((region) => region.allocate(100_000));
  const fence = Region.create();
  fence.allocate(100_000);
  for (const parity of [0, 1]) regions.filter((_, i) => i % 2 === parity).forEach((region) => region.free());
  assert.ok(fence.allocate(9_000_000) <= addresses[1]);
  fence.free();
});

test('memory that a worker grew is visible here', async () => {
  const region = Region.create();
  const bytes = 200 * 2 ** 20;
  const address = await pool.run(fillTask, { region: region.handle, bytes, mark: 7 });
  assert.equal(bytesAt(address, bytes)[bytes - 1], 7);
  assert.ok(region.bytes >= bytes);
  region.free();
  assert.equal(bytesInUse(), 0);
});

test('a region spills into further arenas, unless it is bound to one', () => {
  const [free, bound] = [Region.create(), Region.create({ oneArena: true })];
  const addresses = [1, 2, 3, 4].map(() => free.allocate(1.2 * 2 ** 30));
  assert.deepEqual(addresses.map(arenaOf), [0, 0, 1, 1]);
  assert.ok(bytesInUse() > 4.8 * 2 ** 30);
  const high = bound.allocate(1000_000);
  assert.ok(high > 2 ** 31 && arenaOf(high) === 0);
  assert.equal(bytesAt(high, 8).fill(9)[7], 9);
  assert.throws(() => bound.allocate(2 ** 31), { code: '53200' });
  assert.throws(() => free.allocate(2 ** 33), { code: '53200' });
  free.free();
  bound.free();
  assert.equal(bytesInUse(), 0);
});

test('a stale handle cannot touch the region that took its place', () => {
  const old = Region.create();
  old.free();
  const successor = Region.create();
  assert.ok(successor.bytes <= 512);
  assert.throws(() => Region.open(old.handle).allocate(8), /freed/);
  old.free();
  assert.equal(bytesInUse(), successor.bytes);
  successor.free();
});

test('the half-made change of a thread that died with the lock is undone', () => {
  const before = readWord(0, 0);
  const dieHalfway = () => {
    writeWord(0, 0, before + 12345);
    // Under another's ticket the lock is not released.
    new Int32Array(arenas.control)[0] = 2;
  };
  atomically(dieHalfway);
  assert.equal(bytesInUse(), 0);
  assert.equal(readWord(0, 0), before);
});

test('the scratch memory of a worker that died goes with its region', async () => {
  const region = Region.create();
  await assert.rejects(pool.run(dieWithScratchTask, region.handle));
  assert.ok(bytesInUse() > 1_000_000);
  region.free();
  assert.equal(bytesInUse(), 0);
});

test('a large allocation can be freed ahead of its region', () => {
  const region = Region.create();
  const [first, second, third] = [1, 2, 3].map(() => region.allocate(2 ** 20));
  const small = region.allocate(100);
  const before = region.bytes;
  region.release(small, 100);
  assert.equal(region.bytes, before);
  for (const address of [second, third, first]) region.release(address, 2 ** 20);
  assert.ok(region.bytes <= before - 3 * 2 ** 20);
  region.free();
});

test('giving free memory back to the system leaves what is in use', () => {
  const regions = Array.from({ length: 40 }, () => Region.create());
  const arrays = regions.map((region, n) => bytesAt(region.allocate(70_000 + 4999 * n), 70_000 + 4999 * n).fill(n + 1));
  regions.forEach((region, n) => n % 3 > 0 && region.free());
  const before = bytesInUse();
  if (giveBackFreeMemory()) assert.equal(arrays[1][40_000], 0);
  arrays.forEach((array, n) => assert.ok(n % 3 > 0 || array.every((byte) => byte === n + 1)));
  assert.equal(bytesInUse(), before);
  const again = Region.create();
  bytesAt(again.allocate(150_000), 150_000).fill(0xff);
  for (const region of [again, ...regions]) region.free();
});
