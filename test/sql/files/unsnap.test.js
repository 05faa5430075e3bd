import assert from 'node:assert/strict';
import { test } from 'node:test';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { unsnap } from '#dist/sql/files/parquet/unsnap.js';
import { random } from '../../support/random.js';

test('what was compressed comes back, and nothing is written beyond it', () => {
  const rng = random(2);
  for (let round = 0; round < 300; round++) {
    const plain = Buffer.alloc(rng.pick([1, 5, 70, 300, 5000, round % 50 === 0 ? 70_000 : 9]));
    const [period, noise] = [1 + rng.int(rng.pick([9, 3000])), rng.pick([0, 0.02, 1])];
    plain.forEach((_byte, at) => (plain[at] = at < period || rng.next() < noise ? rng.int(256) : plain[at - period]));
    const [packed, room] = [snappyCompress(plain), Buffer.alloc(plain.length + 8, 7)];
    assert.ok(unsnap(packed, room.subarray(0, plain.length)));
    assert.deepEqual(room, Buffer.concat([plain, Buffer.alloc(8, 7)]));
  }
});

test('a copy with a four-byte distance is read, and one from before the start or a short stream is refused', () => {
  const output = Buffer.alloc(4);
  assert.ok(unsnap(Uint8Array.of(4, 4, 1, 2, 7, 2, 0, 0, 0), output));
  assert.deepEqual([...output], [1, 2, 1, 2]);
  assert.ok(!unsnap(Uint8Array.of(4, 4, 1, 2, 7, 3, 0, 0, 0), output));
  assert.ok(!unsnap(Uint8Array.of(4, 4, 1, 2), output));
});
