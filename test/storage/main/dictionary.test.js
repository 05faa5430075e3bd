import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SHAPES, assertSameCell, columnOf, inRange, order, randomRange } from '../../support/partitions.js';
import { random } from '../../support/random.js';

const FORMS = {
  constant: 'dense',
  few: 'dense',
  steps: 'doubles',
  narrow: 'dense',
  ascending: 'dense',
  sparse: 'frames',
  safe: 'doubles',
  nearUnsafe: 'int64',
  wide: 'int64',
  float: 'doubles',
  words: 'prefixed',
  binary: 'prefixed',
  long: 'prefixed',
};

for (const [name, { type, cell }] of Object.entries(SHAPES)) {
  test(`a dictionary of ${name} values is ${FORMS[name]}, sorted and searchable`, () => {
    const generator = random(3);
    const cells = Array.from({ length: 6000 }, (_, row) => cell(generator, row));
    const main = columnOf(type, cells);
    const column = main.column(0);
    const { dictionary } = column;
    assert.equal(JSON.parse(main.image().description).columns[0].dictionary.form, FORMS[name]);
    const copy = (value) => (type === 'bytes' ? value.slice() : value);
    const values = Array.from({ length: dictionary.size }, (_, id) => copy(dictionary.cellAt(id)));
    values.forEach((value, id) => {
      assert.ok(id === 0 || order(values[id - 1], value) < 0);
      assert.equal(dictionary.search(dictionary.cellAt(id)), id);
    });
    assert.equal(dictionary.cellAt(dictionary.size), null);
    cells.forEach((value, row) => assertSameCell(column.cellAt(row), value));

    for (let round = 0; round < 30; round++) {
      const range = randomRange(generator, type, () => cell(generator, generator.int(7000)));
      const [from, to] = dictionary.idRange(range);
      assert.ok(from <= to && values.every((value, id) => inRange(value, range) === (id >= from && id < to)));
      if (type !== 'bytes') continue;
      let next = from;
      dictionary.forEachBytes(from, to, (id, bytes, start, end) => {
        assert.equal(id, next++);
        assertSameCell(bytes.subarray(start, end), values[id]);
      });
      assert.equal(next, to);
    }

    assert.equal(dictionary.fitsDoubles, FORMS[name] !== 'int64' && type !== 'bytes');
    if (dictionary.fitsDoubles) {
      const out = new Float64Array(2048);
      dictionary.gatherNumbers(Int32Array.of(dictionary.size - 1, dictionary.size), 2, out);
      assert.deepEqual([out[0], out[1]], [values.at(-1), 0]);
      for (const count of [5, 2047]) {
        const rows = Int32Array.from({ length: count }, () => generator.int(2048));
        const ids = new Int32Array(count);
        column.gatherIds(1, rows, count, ids);
        dictionary.gatherNumbers(ids, count, out);
        rows.forEach((row, i) => assertSameCell(out[i], cells[2048 + row]));
      }
    }
    main.free();
  });
}

test('more distinct strings than the hash table holds, with and without repeats', () => {
  const { int } = random(4);
  for (const numberAt of [() => int(1e6), (row) => (row % 3 ? 5 : row)]) {
    const texts = Array.from({ length: 220_000 }, (_, row) => `key ${numberAt(row)}`);
    const cells = texts.map((text) => Buffer.from(text));
    const main = columnOf('bytes', cells);
    const sorted = [...new Set(texts)].sort();
    assert.equal(main.column(0).dictionary.size, sorted.length);
    assert.ok(texts.every((text, row) => sorted[main.column(0).idAt(row)] === text));
    main.free();
  }
});

test('a constant column takes no bits', () => {
  for (const [type, value] of [
    ['int', 2n ** 60n],
    ['bytes', Buffer.from('same')],
    ['float', null],
  ]) {
    const main = columnOf(type, Array(10_000).fill(value));
    assert.equal(main.column(0).bits, 0);
    assert.ok(main.bytes < 128);
    main.free();
  }
});
