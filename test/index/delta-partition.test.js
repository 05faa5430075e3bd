import assert from 'node:assert/strict';
import { mock, test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { DeltaPartition, openPartition } from '#dist/index/partition.js';
import { DatabaseError } from '#dist/storage/database-error.js';
import { Region } from '#dist/storage/memory/region.js';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { deltaOf, found } from '../support/partitions.js';
import { random } from '../support/random.js';
import { readDelta, readDeltaTask } from '../support/storage-tasks.js';

const LAYOUT = {
  columns: [
    { type: 'int', fill: null },
    { type: 'bytes', fill: null },
  ],
  indices: [
    { id: 1, kind: 'group_key', columns: [0], unique: true },
    { id: 2, kind: 'composite_group_key', columns: [1, 0], unique: false },
  ],
};
const rowAt = (row) => [row, row % 7 === 0 ? null : Buffer.from(`${row}`)];

test('a worker reads the rows of its handle while more are appended', async () => {
  const pool = new WorkerPool(1);
  const delta = DeltaPartition.create(LAYOUT);
  const reads = [];
  for (const rowCount of [0, 1, 31, 33, 500, 2048, 2049, 9000, 30_000, 60_000]) {
    while (delta.rowCount < rowCount) delta.append(rowAt(delta.rowCount));
    reads.push(pool.run(readDeltaTask, delta.handle).then((read) => assert.equal(read, rowCount)));
    await (rowCount === 0 ? reads[0] : setImmediate());
  }
  await Promise.all(reads);
  assert.equal(openPartition(delta.handle).index(1), undefined);
  await pool.close();
  delta.free();
});

test('a row is appended whole or not at all, whenever memory runs out', () => {
  const { int } = random(5);
  const delta = DeltaPartition.create(LAYOUT);
  const { allocate } = Region.prototype;
  mock.method(Region.prototype, 'allocate', function (bytes) {
    if (int(2) === 0) throw new DatabaseError('53200', 'out of memory');
    return allocate.call(this, bytes);
  });
  let failures = 0;
  while (delta.rowCount < 7000) {
    try {
      delta.append(rowAt(delta.rowCount));
    } catch (error) {
      assert.equal(error.code, '53200');
      failures++;
    }
  }
  mock.restoreAll();
  assert.ok(failures > 20);
  for (const wrong of [[1.5, null], [2n ** 63n, null], [1, 'text'], [1]]) assert.throws(() => delta.append(wrong));
  assert.equal(readDelta(delta.handle), 7000);
  assert.deepEqual(found(delta.index(1), { prefix: [] }), [...Array(7000).keys()]);
  assert.equal(found(delta.index(2), { prefix: [] }).length, 7000);
  delta.free();
});

test('a visitor may search the index that is calling it', () => {
  const delta = deltaOf(LAYOUT, [...Array(200).keys()].map(rowAt));
  const between = (low, high) => ({ prefix: [], range: { low, lowInclusive: true, high, highInclusive: false } });
  const pairs = [];
  delta
    .index(1)
    .find(between(10, 100), (row) => pairs.push([row, ...found(delta.index(1), between(row, row + 1))]) < 0);
  const expected = Array.from({ length: 90 }, (_, i) => [10 + i, 10 + i]);
  assert.deepEqual(pairs, expected);
  delta.free();
});

test('columns know their NULLs and bounds, and a small delta is small', () => {
  const delta = DeltaPartition.create(LAYOUT);
  assert.ok(delta.bytes <= 512);
  for (const number of [-5, null, 2 ** 40]) delta.append([number, null]);
  assert.ok(delta.bytes < 4096);
  const column = openPartition(delta.handle).column(0);
  assert.deepEqual([column.hasNulls, column.fitsDoubles, column.min, column.max], [true, true, -5, 2 ** 40]);
  const [numbers, nulls] = [new Float64Array(3), new Uint8Array(3)];
  column.gatherNumbers(0, Int32Array.of(2, 1, 0), 3, numbers);
  column.gatherNulls(0, Int32Array.of(2, 1, 0), 3, nulls);
  assert.deepEqual([...numbers, ...nulls], [2 ** 40, 0, -5, 0, 1, 0]);
  delta.append([2n ** 53n, null]);
  assert.equal(delta.column(0).fitsDoubles, false);
  delta.free();
});
