import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CsbTree, NO_ROW } from '#dist/storage/delta/csb-tree.js';
import { TreeKey } from '#dist/storage/delta/tree-key.js';
import { Region } from '#dist/storage/memory/region.js';
import { random } from '../../support/random.js';

function keyOf(number, padding) {
  const key = new TreeKey();
  if (padding > 0) key.add('bytes', new Uint8Array(padding));
  key.add('int', number);
  return key;
}

const ROWS = 30_000;
const ORDERS = {
  ascending: (row) => row,
  descending: (row) => -row,
  random: (_, { int }) => int(ROWS) - 500,
  'ascending in ten places': (row) => (row % 10) * 2 ** 40 + row,
  'one hot key': (row, { int }) => (int(10) === 0 ? row : 77),
};

for (const [name, numberAt] of Object.entries(ORDERS)) {
  test(`the tree agrees with a map: ${name}`, () => {
    // With padding, keys differ only beyond the bytes that a node holds.
    for (const padding of [0, 5]) {
      const generator = random(padding);
      const region = Region.create();
      const writer = new CsbTree(region);
      const model = new Map();
      for (let row = 0; row < ROWS; row++) {
        const number = numberAt(row, generator);
        const key = keyOf(number, padding);
        writer.reserve(key);
        writer.insert(key);
        assert.equal(writer.previous(row), model.get(number) ?? NO_ROW);
        model.set(number, row);
      }
      const tree = new CsbTree(region, writer.handle);
      const numbers = [...model.keys()].sort((a, b) => a - b);
      for (const number of numbers) {
        assert.equal(tree.newest(keyOf(number, padding)), model.get(number));
        if (!model.has(number + 1)) assert.equal(tree.newest(keyOf(number + 1, padding)), NO_ROW);
      }
      for (let round = 0; round < 6; round++) {
        const [from, to] = [generator.pick(numbers), generator.pick(numbers) + generator.int(2)];
        const rows = [];
        tree.scan(keyOf(from, padding), keyOf(to, padding), (row) => rows.push(row) < 0);
        const expected = numbers.filter((number) => number >= from && number < to).map((number) => model.get(number));
        assert.deepEqual(rows, expected);
      }
      region.free();
    }
  });
}
