import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { brotliDecompressSync } from 'node:zlib';
import { MainPartition } from '#dist/index/partition.js';
import { assertSameCell, columnOf, found, mainOf } from '../support/partitions.js';

const GROUP_KEY = [{ id: 1, kind: 'group_key', columns: [0], unique: false }];
const ROWS = 2 ** 14 - 1;

test('a Group-Key index stores only the lists that say something', () => {
  const bitsPerRow = (cellAt) => {
    const main = columnOf('int', [...Array(ROWS).keys()].map(cellAt), GROUP_KEY);
    const { bytes } = main.index(1);
    main.free();
    return Math.round((8 * bytes) / ROWS);
  };
  const sorted = (row) => row;
  const unique = (row) => -row;
  const pairs = (row) => -row >> 1;
  assert.deepEqual([sorted, unique, pairs].map(bitsPerRow), [0, 14, 14 + 7]);
});

test('key identifiers take 8, 16, 32 or 64 bits, or more', () => {
  const columns = Array(10).fill({ type: 'int', fill: null });
  const widths = [1, 2, 3, 4, 5, 8, 10];
  const indices = widths.map((id) => ({ id, kind: 'composite_group_key', columns: [...Array(id).keys()] }));
  const rows = Array.from({ length: 256 }, (_, row) => Array(10).fill(row));
  const main = mainOf({ columns, indices }, rows);
  const bits = widths.map((id) => (8 * main.index(id).bytes) / 256);
  assert.deepEqual(bits, [8, 16, 32, 32, 64, 64, 96]);
  for (const id of widths) assert.deepEqual(found(main.index(id), { prefix: Array(id).fill(255) }), [255]);
  main.free();
});

// main-format-1.json is an image of these rows. It stands for the files that users have, so it never changes.
const formatRow = (row) => [
  row % 9 === 0 ? null : 1000 - 2 * (row % 300),
  row * row,
  2n ** 62n + BigInt(row % 3),
  [-0, 0.5, NaN][row % 3],
  Buffer.from(`name ${row % 40}`),
];

test('an image of format 1 is still read', async () => {
  const { description, segments } = JSON.parse(readFileSync(new URL('main-format-1.json', import.meta.url), 'utf8'));
  const main = await MainPartition.restore(JSON.stringify(description), async (views) => {
    const bytes = brotliDecompressSync(Buffer.from(segments, 'base64'));
    views.reduce((at, view) => at + bytes.copy(view, 0, at), 0);
  });
  const forms = description.columns.map(({ dictionary }) => dictionary.form);
  assert.deepEqual(forms, ['dense', 'frames', 'int64', 'doubles', 'prefixed']);
  const rows = [...Array(main.rowCount).keys()].map(formatRow);
  for (const [position, row] of rows.entries()) {
    row.forEach((cell, slot) => assertSameCell(main.column(slot).cellAt(position), cell));
  }
  const matches = [...rows.keys()].filter((position) => rows[position][0] === 998).reverse();
  assert.deepEqual(found(main.index(1), { prefix: [998] }), matches);
  assert.deepEqual(found(main.index(2), { prefix: [Buffer.from('name 2'), 42 * 42] }), [42]);
  main.free();
});
