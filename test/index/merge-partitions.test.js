import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildIndex, forEachRepeatedKey, mergeTask } from '#dist/index/merge-partitions.js';
import { MainPartition, openPartition } from '#dist/index/partition.js';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { Region } from '#dist/storage/memory/region.js';
import { WorkerPool } from '#dist/storage/workers/worker-pool.js';
import { SHAPES, assertSameCell, deltaOf, found, inRange, merged, order, randomRange } from '../support/partitions.js';
import { random } from '../support/random.js';

/** A table that gains columns and indices, and whose partitions are merged at random. */
class Model {
  shapes = [];
  layout = { columns: [], indices: [] };
  /** Each with its `partition` and plain `rows`. */
  parts = [];
  rowsMade = 0;

  constructor(seed) {
    this.generator = random(seed);
    this.mostRows = this.generator.pick([3, 40, 40, 300, 300, 4500]);
    for (let count = 0; count < 3; count++) this.addColumn();
    this.addIndex();
  }

  cell(slot, row = this.generator.int(this.rowsMade + 1)) {
    const { cell, nullShare } = this.shapes[slot];
    return this.generator.next() < nullShare ? null : cell(this.generator, row);
  }

  addColumn() {
    const { pick } = this.generator;
    const shape = pick(Object.values(SHAPES));
    this.shapes.push({ ...shape, nullShare: pick([0, 0, 0, 0.01, 0.4, 0.4, 1]) });
    const column = { type: shape.type, fill: this.cell(this.shapes.length - 1) };
    this.layout = { ...this.layout, columns: [...this.layout.columns, column] };
    for (const { rows } of this.parts) for (const row of rows) row.push(column.fill);
  }

  addIndex() {
    const { int, pick } = this.generator;
    const columns = Array.from({ length: pick([1, 1, 1, 2, 3, 8]) }, () => int(this.shapes.length));
    const kind = columns.length === 1 && int(8) > 0 ? pick(['group_key', 'paged']) : 'composite_group_key';
    const pageRows = kind === 'paged' ? pick([1, 7, 64, 1000, 2048]) : undefined;
    const index = { id: this.layout.indices.length + 1, kind, columns, unique: false, pageRows };
    const layout = (this.layout = { ...this.layout, indices: [...this.layout.indices, index] });
    for (const { partition } of this.parts.filter(() => int(4) > 0)) {
      if (partition.kind === 'delta') partition.addIndex(index, layout);
      else partition.attachIndex(structuredClone(buildIndex({ main: partition.handle, layout, index })));
    }
  }

  addDelta() {
    const { int } = this.generator;
    const rows = Array.from({ length: int(this.mostRows) }, () => {
      this.rowsMade++;
      return this.shapes.map((_, slot) => this.cell(slot, this.rowsMade));
    });
    this.parts.push({ partition: deltaOf(int(3) ? this.layout : { ...this.layout, indices: [] }, rows), rows });
  }

  merge() {
    const { int, next, pick } = this.generator;
    const first = int(2) * int(this.parts.length);
    const sources = this.parts.slice(first, first + 1 + int(5)).map(({ partition, rows }) => {
      const share = pick([1, 1, 0.99, 0.5, 0.02, 0]);
      if (share === 1) return { partition, rows };
      // The bits beyond the last row stay set.
      const keep = new Int32Array(Math.ceil(rows.length / 32)).fill(-1);
      for (let row = 0; row < rows.length; row++) if (next() >= share) keep[row >> 5] &= ~(1 << row);
      return { partition, keep, rows: rows.filter((_, row) => keep[row >> 5] & (1 << row)) };
    });
    const part = { partition: merged(this.layout, sources), rows: sources.flatMap(({ rows }) => rows) };
    for (const { partition } of this.parts.splice(first, sources.length, part)) partition.free();
    assert.ok(this.layout.indices.every(({ id }) => part.partition.index(id) ?? part.partition.pagedIndex(id)));
    this.check(part);
  }

  async restore(part) {
    const { description, segments } = part.partition.image();
    const file = segments.map((segment) => segment.slice());
    part.partition.free();
    part.partition = await MainPartition.restore(description, async (views) => {
      assert.equal(views.length, file.length);
      views.forEach((view, index) => view.set(file[index]));
    });
    assert.equal(part.partition.image().description, description);
  }

  check({ partition, rows }) {
    assert.equal(partition.rowCount, rows.length);
    this.shapes.forEach((_, slot) => {
      const column = partition.column(slot);
      if (!column) return;
      rows.forEach((row, position) => assertSameCell(column.cellAt(position), row[slot]));
      if (partition.kind === 'delta') return;
      const values = rows.map((row) => row[slot]).filter((cell) => cell !== null);
      assert.equal(column.nullCount, rows.length - values.length);
      const distinct = values.sort(order).filter((cell, i) => i === 0 || order(values[i - 1], cell) !== 0);
      assert.equal(column.dictionary.distinct, distinct.length);
      assertSameCell(column.dictionary.cellAt(0), distinct[0] ?? null);
      if (distinct.length > 0) assertSameCell(column.dictionary.cellAt(column.dictionary.size - 1), distinct.at(-1));
    });
    for (const index of this.layout.indices) if (partition.index(index.id)) this.checkIndex(partition, rows, index);
    if (partition.kind === 'delta') return;
    for (const index of this.layout.indices) if (partition.pagedIndex(index.id)) this.checkPages(partition, index);
  }

  /** However many merges have carried it along, a Paged index has the bits of one that is built from the rows. */
  checkPages(partition, index) {
    const rebuilt = openPartition(partition.handle);
    rebuilt.attachIndex(buildIndex({ main: partition.handle, layout: this.layout, index }));
    assert.deepEqual(partition.pagedIndex(index.id).words, rebuilt.pagedIndex(index.id).words);
  }

  checkIndex(partition, rows, { id, columns }) {
    const { int, pick } = this.generator;
    const index = partition.index(id);
    const byKey = (a, b) => columns.reduce((result, slot) => result || order(rows[a][slot], rows[b][slot]), 0);
    const sorted = rows.map((_, position) => position).sort((a, b) => byKey(a, b) || b - a);
    assert.deepEqual(found(index, { prefix: [] }), sorted);
    for (let round = 0; round < 12; round++) {
      const like = (row, slot) => (row && int(6) > 0 ? row[slot] : this.cell(slot));
      const row = pick(rows);
      const prefix = columns.slice(0, int(columns.length + 1)).map((slot) => like(row, slot));
      const next = columns[prefix.length];
      const hasRange = next !== undefined && int(4) > 0;
      const range = hasRange
        ? randomRange(this.generator, this.shapes[next].type, () => like(pick(rows), next))
        : undefined;
      const expected = sorted
        .filter((position) => prefix.every((cell, i) => order(rows[position][columns[i]], cell) === 0))
        .filter((position) => !range || inRange(rows[position][next], range));
      assert.deepEqual(found(index, { prefix, range }), expected);
      for (const descending of [false, true]) {
        const walked = [];
        index.walk({ prefix, range }, descending, (position) => walked.push(position) < 0);
        assert.deepEqual(
          walked,
          descending ? expected.toReversed() : expected.toSorted((a, b) => byKey(a, b) || a - b),
        );
      }
      let visits = 0;
      const stopped = index.find({ prefix, range }, () => ++visits === 2);
      assert.deepEqual([stopped, visits], [expected.length >= 2, Math.min(2, expected.length)]);
      if (partition.kind === 'main') assert.equal(index.count({ prefix, range }), expected.length);
    }
    if (partition.kind === 'delta') return;
    const groups = [];
    sorted.forEach((position, i) => {
      if (i === 0 || byKey(sorted[i - 1], position) !== 0) groups.push([]);
      groups.at(-1).push(position);
    });
    const repeated = [];
    forEachRepeatedKey(partition.handle, id, (positions) => repeated.push(positions.reverse()) < 0);
    const hasNoNull = (group) => columns.every((slot) => rows[group[0]][slot] !== null);
    const expected = groups.filter((group) => group.length > 1 && hasNoNull(group));
    assert.deepEqual(repeated, expected);
  }
}

test('deltas, merges, index builds and restores agree with plain rows', async () => {
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 40); seed++) {
    const model = new Model(seed);
    try {
      for (let step = 0; step < 14; step++) {
        model[model.generator.pick(['addDelta', 'addDelta', 'addDelta', 'merge', 'merge', 'addColumn', 'addIndex'])]();
      }
      for (const part of model.parts) {
        if (part.partition.kind === 'main') await model.restore(part);
        model.check(part);
        part.partition.free();
      }
      assert.equal(bytesInUse(), 0);
    } catch (error) {
      throw new Error(`seed ${seed}`, { cause: error });
    }
  }
});

const ONE_KEY = {
  columns: [{ type: 'int', fill: null }],
  indices: [{ id: 1, kind: 'group_key', columns: [0], unique: true }],
};

test('a worker merges a delta, and reads its tree', async () => {
  const pool = new WorkerPool(1);
  const delta = deltaOf(ONE_KEY, [[30], [10], [null], [10]]);
  const region = Region.create({ oneArena: true }).handle;
  const handle = await pool.run(mergeTask, { layout: ONE_KEY, sources: [{ partition: delta.handle }], region });
  const main = openPartition(handle);
  assert.deepEqual(found(main.index(1), { prefix: [10] }), [3, 1]);
  delta.free();
  main.free();
  await pool.close();
  assert.equal(bytesInUse(), 0);
});

test('a restore that fails keeps no memory, and a newer format is refused', async () => {
  const main = merged(ONE_KEY, []);
  const { description } = main.image();
  main.free();
  const unreadable = () => Promise.reject(new Error('unreadable'));
  await assert.rejects(MainPartition.restore(description, unreadable), /unreadable/);
  await assert.rejects(MainPartition.restore(description.replace('"format":1', '"format":2'), unreadable), /format 2/);
  assert.equal(bytesInUse(), 0);
});
