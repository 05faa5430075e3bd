import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addTogether } from '#dist/sql/execute/aggregate/add-together.js';
import { loopFor } from '#dist/sql/execute/expressions/arithmetic-loop.js';
import { decodeIds, decodeNumbers } from '#dist/sql/execute/scan/block-decoder.js';
import { IDENTITY, pick, pickNumbers, pool } from '#dist/sql/execute/vectors/pool.js';
import { vectorKernels } from '#dist/sql/execute/vectors/vector-kernels.js';
import { tableOffset } from '#dist/sql/execute/vectors/vector-memory.js';
import { MainColumn, storeColumn } from '#dist/storage/main/main-column.js';
import { storeDense } from '#dist/storage/main/number-dictionary.js';
import { Region } from '#dist/storage/memory/region.js';
import { random } from '../../support/random.js';

const COUNTS = [1, 2, 3, 5, 63, 64, 65, 127, 129, 1001, 2047, 2048];
const { int } = random(7);
const list = (array, count) => [...array.subarray(0, count)];

function filled(array, valueAt) {
  array.forEach((_value, row) => (array[row] = valueAt(row)));
  return array;
}

function forEachCount(check) {
  const mark = pool.mark();
  for (const count of COUNTS) {
    check(count);
    pool.release(mark);
  }
}

test('decoding a block agrees with scalar code at every width and ragged length', () => {
  for (let bits = 0; bits <= 30; bits++) {
    const region = Region.create({ oneArena: true });
    forEachCount((count) => {
      const size = 2 ** bits;
      const ids = filled(new Int32Array(2048 + count), (row) => (row === 0 ? size - 1 : int(size)));
      const column = new MainColumn(
        storeColumn(region, 'int', storeDense(-(2 ** 45), size, size), ids.slice()),
        ids.length,
      );
      for (const rows of [IDENTITY, filled(pool.int32s(), () => int(count))]) {
        const expected = list(rows, count).map((row) => ids[2048 + row]);
        assert.deepEqual(
          list(decodeIds(column, 1, rows, count, 9), count),
          expected.map((id) => id + 9),
        );
        const numbers = pool.float64s();
        decodeNumbers(column, decodeIds(column, 1, rows, count, 0), count, numbers);
        assert.deepEqual(
          list(numbers, count),
          expected.map((id) => id - 2 ** 45),
        );
      }
    });
    region.free();
  }
});

test('picking, combining and selecting agree with scalar code', () => {
  forEachCount((count) => {
    const [words, rows] = [filled(pool.int32s(), () => int(5000)), filled(pool.int32s(), () => int(2048))];
    const doubles = filled(pool.float64s(), () => int(1e9) / 8);
    const wanted = list(rows, count);
    assert.deepEqual(
      list(pick(words, rows, count), count),
      wanted.map((row) => words[row]),
    );
    assert.deepEqual(
      list(pickNumbers(doubles, rows, count, pool.float64s()), count),
      wanted.map((row) => doubles[row]),
    );

    const out = pool.int32s();
    vectorKernels.combine(words.byteOffset, 7, rows.byteOffset, -3, count, out.byteOffset);
    assert.deepEqual(
      list(out, count),
      wanted.map((row, index) => words[index] * 7 + row - 3),
    );

    const bits = filled(new Int32Array(94), () => int(2 ** 32));
    const end = vectorKernels.selectBits(
      words.byteOffset,
      rows.byteOffset,
      count,
      -1000,
      2999,
      tableOffset(bits),
      out.byteOffset,
    );
    const isSet = (offset) => offset >= 0 && offset <= 2999 && ((bits[offset >> 5] >> offset) & 1) === 1;
    assert.deepEqual(
      list(out, (end - out.byteOffset) / 4),
      wanted.filter((row) => isSet(words[row] - 1000)),
    );
  });
});

test('a generated loop computes its tree', () => {
  const leaf = (index) => ({ operator: 'leaf', index });
  const tree = { operator: '*', left: leaf(0), right: { operator: '-', left: leaf(1), right: leaf(2) } };
  forEachCount((count) => {
    const [a, b] = [0, 1].map(() => filled(pool.float64s(), () => 1 + int(1e6)));
    const [vectors, numbers, out] = [pool.int32s(), pool.float64s(), pool.float64s()];
    vectors.set([a.byteOffset, 0, b.byteOffset]);
    numbers.set([0, 3, 0, 100, 10]);
    loopFor(tree, [false, true, false])(vectors.byteOffset, numbers.byteOffset, count, out.byteOffset);
    assert.deepEqual(
      list(out, count),
      list(a, count).map((value, row) => value * (300 - b[row] * 10)),
    );
  });
});

test('sums stay exact beyond 2^53, for few groups and for many', () => {
  for (const [groupCount, magnitude] of [
    [1, 1e12],
    [5, 1e12],
    [5, 1e15],
    [900, 1e15],
  ]) {
    const totals = Array.from({ length: 6 }, () => new Array(groupCount).fill(0n));
    const targets = totals.map((missing) => ({
      sums: new Float64Array(groupCount),
      carry: (group, sum) => ((missing[group] -= BigInt(sum)), 0),
    }));
    for (let round = 0; round < 5; round++) {
      forEachCount((count) => {
        const groups = filled(pool.int32s(), () => int(groupCount));
        const addends = targets.map((target) => ({
          target,
          magnitude,
          values: filled(pool.float64s(), () => magnitude - int(1e9)),
        }));
        addends.forEach(({ values }, sum) =>
          list(groups, count).forEach((group, row) => (totals[sum][group] += BigInt(values[row]))),
        );
        addTogether(addends, { count, groupCount, groups: groupCount > 1 ? groups : undefined });
      });
    }
    assert.deepEqual(
      targets.map(({ sums }) => [...sums].map(BigInt)),
      totals,
    );
  }
});
