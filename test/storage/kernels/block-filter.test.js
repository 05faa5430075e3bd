import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BLOCK_ROWS } from '#dist/storage/cell.js';
import { BlockFilter } from '#dist/storage/kernels/block-filter.js';
import { MainColumn, storeColumn } from '#dist/storage/main/main-column.js';
import { storeDense } from '#dist/storage/main/number-dictionary.js';
import { Region } from '#dist/storage/memory/region.js';
import { random } from '../../support/random.js';

const LENGTHS = [1, 3, 31, 33, 127, 128, 129, 1000, 2047, 2048, 2049, 4096 + 517];
const BASE = -(2 ** 40);

/** Runs every kernel on a column of the given width, against scalar code over `ids`. */
function checkKernels(region, bits, length, { int, next, pick }) {
  const limit = 2 ** bits;
  const hasNulls = bits > 0 && int(3) === 0;
  const size = hasNulls ? limit - 1 : limit;
  const ids = Array.from({ length }, () => (int(8) === 0 ? pick([0, limit - 1]) : int(limit)));
  ids[int(length)] = limit - 1;
  const written = Int32Array.from(ids, (id) => (id === size ? -1 : id));
  const column = new MainColumn(storeColumn(region, 'int', storeDense(BASE, size, size), written), length);
  assert.equal(column.bits, bits);
  assert.ok(ids.every((id, position) => column.idAt(position) === id));
  for (const count of [3, 100, BLOCK_ROWS]) {
    const first = int(length);
    const [anywhere, picked] = [Int32Array.from({ length: count }, () => int(length - first)), new Int32Array(count)];
    column.pickIds(first, anywhere, count, -7, picked);
    assert.ok(anywhere.every((row, i) => picked[i] === ids[first + row] - 7));
  }
  const members = new Uint8Array(size + 1);
  for (const id of ids) members[id] = int(2);
  const filter = BlockFilter.for(column);
  const [rows, gathered, numbers] = [new Int32Array(BLOCK_ROWS), new Int32Array(3000), new Float64Array(3000)];

  for (let block = 0; block * BLOCK_ROWS < length; block++) {
    const own = ids.slice(block * BLOCK_ROWS, (block + 1) * BLOCK_ROWS);
    assert.deepEqual([...column.unpack(block).subarray(0, own.length)], own);
    assert.deepEqual([column.blockMin[block], column.blockMax[block]], [Math.min(...own), Math.max(...own)]);
    for (const share of [1, 0.5, 0.02]) {
      const bound = () => pick([0, pick(own), pick(own), pick(own) + 1, limit, size + 1]);
      const [from, to] = [bound(), bound()].sort((a, b) => a - b);
      const check = (keep, keeps) => {
        filter.reset(own.length);
        const expected = [];
        own.forEach((id, row) => {
          if (next() >= share) filter.bitmap[row >> 5] &= ~(1 << row);
          else if (keeps(id)) expected.push(row);
        });
        assert.equal(keep(), expected.length > 0);
        assert.deepEqual([...rows.subarray(0, filter.rows(rows))], expected);
      };
      check(
        () => filter.keepRange(column, block, from, to),
        (id) => id >= from && id < to,
      );
      check(
        () => filter.keepSet(column, block, members),
        (id) => members[id] === 1,
      );
    }
    const wanted = Int32Array.from({ length: pick([0, 1, 50, 131, 2048, 2999]) }, () => int(own.length));
    column.gatherIds(block, wanted, wanted.length, gathered);
    column.dictionary.gatherNumbers(gathered, wanted.length, numbers);
    assert.ok(wanted.every((row, i) => gathered[i] === own[row]));
    assert.ok(wanted.every((row, i) => numbers[i] === (own[row] === size ? 0 : BASE + own[row])));
  }
}

test('kernels agree with scalar code at every width and ragged length', () => {
  const generator = random(1);
  for (let bits = 0; bits <= 30; bits++) {
    const region = Region.create({ oneArena: true });
    for (const length of LENGTHS) checkKernels(region, bits, length, generator);
    region.free();
  }
});

test('kernels work above 2 GiB and in a later arena', () => {
  const [ballast, high] = [Region.create({ oneArena: true }), Region.create({ oneArena: true })];
  ballast.allocate(3.2 * 2 ** 30);
  const later = Region.create({ oneArena: true });
  assert.ok(high.allocate(1000) > 2 ** 31 && later.allocate(1000) > 2 ** 32);
  for (const region of [high, later]) for (const bits of [5, 13]) checkKernels(region, bits, 5000, random(2));
  for (const region of [ballast, high, later]) region.free();
});
