import assert from 'node:assert/strict';
import { test } from 'node:test';
import { codecOf } from '#dist/sql/types/column-codec.js';
import { definitionOf, typeName } from '#dist/sql/types/registry.js';
import { compareCells } from '#dist/storage/cell.js';
import { random } from '../../support/random.js';
import { anyValue, ENVIRONMENT, SAMPLE_TYPES, storedValue } from '../../support/sample-values.js';

for (const type of SAMPLE_TYPES) {
  test(`cells of ${typeName(type)} keep the values, their order and their equality`, () => {
    const rng = random(type.oid);
    const { compare, key, format } = definitionOf(type);
    const codec = codecOf(type);
    const order = (a, b) => Math.sign(compareCells(codec.physical, a, b)) + 0;
    const show = (value) => format(value, ENVIRONMENT);
    const values = Array.from({ length: 40 }, () => storedValue(type, rng));
    const probes = [...values, ...Array.from({ length: 20 }, () => anyValue(type, rng))];
    for (const value of values) {
      const cell = codec.encode(value);
      assert.equal(show(codec.decode(cell)), show(value));
      for (const [index, probe] of probes.entries()) {
        const expected = Math.sign(compare(value, probe)) + 0;
        const pair = `${show(value)} and ${show(probe)}`;
        const { low, high } = codec.equalCells(probe);
        assert.deepEqual([order(cell, low) < 0, order(cell, high) > 0], [expected < 0, expected > 0], pair);
        assert.equal(new Set([key(value), key(probe)]).size === 1, expected === 0, pair);
        if (index >= values.length) continue;
        assert.equal(order(codec.canonical(value), codec.canonical(probe)), expected, pair);
        if (expected !== 0 || codec.exact) assert.equal(order(cell, codec.encode(probe)), expected, pair);
      }
    }
  });
}
