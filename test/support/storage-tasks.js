// Tasks that the storage tests run on workers.
import assert from 'node:assert/strict';
import { openPartition } from '#dist/index/partition.js';
import { DatabaseError } from '#dist/storage/database-error.js';
import { Region } from '#dist/storage/memory/region.js';
import { bytesAt } from '#dist/storage/memory/views.js';
import { task } from '#dist/storage/workers/worker-pool.js';
import { random } from './random.js';

/** Fills allocations with marks and checks that nobody else wrote over them. Returns the highest address seen. */
export function churn({ seed, steps, shared }) {
  const { int } = random(seed);
  const live = [];
  let highest = 0;
  const release = ({ region, pieces }) => {
    for (const { view, mark } of pieces) assert.ok(view.every((byte) => byte === mark));
    if (region.handle !== shared) region.free();
  };
  const common = { region: Region.open(shared), pieces: [] };
  for (let step = 0; step < steps; step++) {
    if (live.length < 20) live.push({ region: Region.create({ oneArena: int(2) === 0 }), pieces: [] });
    const owner = int(50) === 0 ? common : live[int(live.length)];
    const bytes = int(2 ** int(owner === common ? 8 : 15));
    const address = owner.region.allocate(bytes);
    assert.equal(address % 16, 0);
    highest = Math.max(highest, address);
    const mark = int(256);
    owner.pieces.push({ view: bytesAt(address, bytes).fill(mark), mark });
    if (int(8) === 0) release(live.splice(int(live.length), 1)[0]);
  }
  [...live, common].forEach(release);
  return highest;
}

export function fill({ region, bytes, mark }) {
  const address = Region.open(region).allocate(bytes);
  bytesAt(address + bytes - 16, 16).fill(mark);
  return address;
}

export function fail(how) {
  if (how === 'exit') process.exit(1);
  throw how === 'fault' ? new TypeError('broken') : new DatabaseError('22012', 'division by zero', { hint: 'Do not.' });
}

export function sleep(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export const churnTask = task(import.meta.url, churn);
export const fillTask = task(import.meta.url, fill);
export const failTask = task(import.meta.url, fail);
export const sleepTask = task(import.meta.url, sleep);

/** Reads a delta whose row n holds n, and n as text unless n is a multiple of 7. Returns the rows read. */
export function readDelta(handle) {
  const delta = openPartition(handle);
  for (let row = 0; row < delta.rowCount; row++) {
    assert.equal(delta.column(0).cellAt(row), row);
    const text = delta.column(1).cellAt(row);
    assert.equal(text && Buffer.from(text).toString(), row % 7 === 0 ? null : `${row}`);
  }
  return delta.rowCount;
}

export function dieWithScratch(region) {
  Region.open(region).withScratch((scratch) => {
    scratch.allocate(1_000_000);
    process.exit(1);
  });
}

export const readDeltaTask = task(import.meta.url, readDelta);
export const dieWithScratchTask = task(import.meta.url, dieWithScratch);
