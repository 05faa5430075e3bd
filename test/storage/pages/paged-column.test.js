import assert from 'node:assert/strict';
import { test } from 'node:test';
import { storedParts } from '#dist/index/main-partition.js';
import { BlockFilter } from '#dist/storage/kernels/block-filter.js';
import { MainColumn } from '#dist/storage/main/main-column.js';
import { Region } from '#dist/storage/memory/region.js';
import { PageFile } from '#dist/storage/pages/page-file.js';
import { keeperOf, pagedCopy } from '../../support/pages.js';
import { SHAPES, assertSameCell, columnOf, found, mainOf, randomRange } from '../../support/partitions.js';
import { random } from '../../support/random.js';

/** Lengths around those of a separator, of the part on the page, and of a page, with long shared beginnings. */
const large = ({ int, pick }) => {
  const shared = pick([0, 126, 127, 128, 1022, 1023, 1024, 1025, 3000]);
  return Buffer.from('p'.repeat(shared) + pick(['', int(3), int(900)]) + 's'.repeat(pick([0, 0, 0, 0, 1, 900, 17000])));
};
const CASES = {
  ...Object.fromEntries(Object.entries(SHAPES).map(([name, shape]) => [name, { ...shape, rows: 14_000 }])),
  large: { type: 'bytes', cell: large, rows: 700 },
  'NULL only': { type: 'bytes', cell: () => null, rows: 10 },
  'one large': { type: 'bytes', cell: () => Buffer.alloc(200_000, 1), rows: 3 },
};

function both(t, resident) {
  const keeper = keeperOf(t, 4);
  const paged = pagedCopy(resident, keeper);
  t.after(() => [resident, paged].forEach((main) => main.free()));
  return { resident, paged, keeper };
}

function assertSameBlocks(actual, expected, { int }) {
  for (let block = 0; block * 2048 < expected.rowCount; block++) {
    const count = Math.min(2048, expected.rowCount - block * 2048);
    const from = int(expected.dictionary.size + 1);
    const to = from + int(expected.dictionary.size + 1);
    const rows = Int32Array.from({ length: 1 + int(block % 2 ? 2048 : 100) }, () => int(count));
    const read = (column) => {
      const [kept, ids, numbers] = [new Int32Array(2048), new Int32Array(2048), new Float64Array(2048)];
      const filter = BlockFilter.for(column);
      filter.reset(count);
      filter.keepRange(column, block, from, to);
      filter.rows(kept);
      column.gatherIds(block, rows, rows.length, ids);
      if (column.dictionary.fitsDoubles) column.dictionary.gatherNumbers(ids, rows.length, numbers);
      return { kept, ids, numbers };
    };
    assert.deepEqual(read(actual), read(expected));
  }
}

for (const [name, { type, cell, rows }] of Object.entries(CASES)) {
  test(`a page-loadable column of ${name} values reads as a resident one, in a pool of four frames`, (t) => {
    const generator = random(5);
    const cells = Array.from({ length: rows }, (_, row) => (row % 11 === 10 ? null : cell(generator, row)));
    const { resident, paged } = both(t, columnOf(type, cells));
    const [expected, actual] = [resident.column(0), paged.column(0)];
    assertSameBlocks(actual, expected, generator);
    for (let id = 0; id <= expected.dictionary.size; id++) {
      const value = actual.dictionary.cellAt(id);
      if (value !== null) assert.equal(actual.dictionary.search(value), id);
      assertSameCell(value, expected.dictionary.cellAt(id));
    }
    for (let round = 0; round < 200; round++) {
      const position = generator.int(rows);
      assertSameCell(actual.cellAt(position), cells[position]);
      const range = randomRange(generator, type, () => cell(generator, generator.int(2 * rows)));
      assert.deepEqual(actual.dictionary.idRange(range), expected.dictionary.idRange(range));
    }
    if (type !== 'bytes') return;
    let next = generator.int(expected.dictionary.size);
    actual.dictionary.forEachBytes(next, expected.dictionary.size, (id, bytes, start, end) => {
      actual.idAt(generator.int(rows));
      assertSameCell(bytes.subarray(start, end), expected.dictionary.cellAt(next++));
      assert.equal(id, next - 1);
    });
    assert.equal(next, expected.dictionary.size);
  });
}

test('kernels read a column whose resident parts lie in another arena than the pool', (t) => {
  const generator = random(6);
  const cells = Array.from({ length: 30_000 }, () => generator.int(5000));
  const { resident, paged } = both(t, columnOf('int', cells));
  const [stored] = storedParts(paged.handle).columns;
  const segments = stored.segments.with(0, { address: Region.allocateWorkArea(1, 16), bytes: 0 });
  const { pages } = paged.handle;
  const column = new MainColumn({ ...stored, segments }, cells.length, {
    file: new PageFile(pages, pages.access),
    slot: 0,
  });
  assert.equal(column.arena, 1);
  assertSameBlocks(column, resident.column(0), generator);
});

test('a lookup loads one page of the dictionary, and a large string only when it is wanted', (t) => {
  const cells = Array.from({ length: 400 }, (_, row) => Buffer.from(`${1000 + row}`.padEnd(20_000, 'x')));
  const { paged, keeper } = both(t, columnOf('bytes', cells));
  const { dictionary } = paged.column(0);
  assert.ok(paged.bytes - paged.pagedBytes < 1000);
  assert.deepEqual([dictionary.search(Buffer.from('0')), dictionary.search(Buffer.from('2'))], [~0, ~400]);
  assert.equal(keeper.statistics().loads, 0);
  assert.equal(dictionary.search(Buffer.from('1200y')), ~201);
  assert.equal(keeper.statistics().loads, 1);
  assertSameCell(dictionary.cellAt(200), cells[200]);
  assert.ok(keeper.statistics().loads <= 4);
});

test('every kind of index finds in pages what it finds in memory', (t) => {
  const generator = random(7);
  const shapes = [SHAPES.few, SHAPES.narrow, SHAPES.sparse, SHAPES.words, SHAPES.steps];
  const keys = [[0], [1], [2], [0, 3], [4, 3, 0], [1, 3], [2, 1, 4]];
  const indices = keys.map((columns, id) => {
    return { id, kind: columns.length > 1 ? 'composite_group_key' : 'group_key', columns, unique: false };
  });
  indices.push({ id: 99, kind: 'paged', columns: [1], unique: false, pageRows: 512 });
  const rowOf = () => shapes.map(({ cell }) => (generator.int(20) === 0 ? null : cell(generator)));
  const rows = Array.from({ length: 20_000 }, rowOf);
  const columns = shapes.map(({ type }) => ({ type, fill: null }));
  const { resident, paged } = both(t, mainOf({ columns, indices }, rows));
  assert.ok(paged.bytes - paged.pagedBytes < paged.bytes / 20);
  for (let round = 0; round < 15; round++) {
    const row = round % 3 ? generator.pick(rows) : rowOf();
    keys.forEach((slots, id) => {
      const length = generator.int(slots.length + 1);
      const next = shapes[slots[length]];
      const range = next && randomRange(generator, next.type, () => next.cell(generator));
      const key = { prefix: slots.slice(0, length).map((slot) => row[slot]), range };
      assert.deepEqual(found(paged.index(id), key), found(resident.index(id), key));
    });
    const wanted = [{ prefix: [row[1]] }];
    assert.deepEqual(paged.pagedIndex(99).blocksWith(wanted), resident.pagedIndex(99).blocksWith(wanted));
  }
});
