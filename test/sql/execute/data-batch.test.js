import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dataRowWriter, MessageBuffer } from '#dist/sql/execute/data-rows.js';
import { dataBatchWriter } from '#dist/sql/execute/output/data-batch.js';
import { pool } from '#dist/sql/execute/vectors/pool.js';
import { vectorOf } from '#dist/sql/execute/vectors/vector.js';
import { BIGINT, DATE, DOUBLE, NUMERIC, TEXT, TIMESTAMP, TIMESTAMPTZ } from '#dist/sql/types/sql-type.js';
import { random } from '../../support/random.js';
import { anyValue, ENVIRONMENT, SAMPLE_TYPES } from '../../support/sample-values.js';

/** A batch must give the bytes that its rows give one by one. */
function compare(types, columns, binary = false, environment = ENVIRONMENT) {
  const formats = types.map(() => binary);
  const count = columns[0].length;
  const mark = pool.mark();
  const vectors = columns.map((values, column) => vectorOf(types[column], values, count));
  const write = dataBatchWriter(types, formats, environment, (length) => Buffer.alloc(length, 0xee));
  const actual = Buffer.from(write(vectors, count));
  pool.release(mark);
  const [writeRow, out] = [dataRowWriter(types, formats), new MessageBuffer()];
  for (let row = 0, at = 0; row < count; row++) {
    const values = columns.map((column) => column[row]);
    writeRow(out, values, environment);
    const expected = out.take();
    assert.equal(actual.toString('latin1', at, (at += expected.length)), expected.toString('latin1'));
    if (row === count - 1) assert.equal(at, actual.length);
  }
}

const many = (make, count = 2048) => Array.from({ length: count }, make);

test('every type, as text and binary, with NULLs', () => {
  const rng = random(1);
  for (let round = 0; round < 40; round++) {
    const types = many(() => rng.pick(SAMPLE_TYPES), 4);
    const count = 1 + rng.int(60);
    const columns = types.map((type) => many(() => (rng.int(6) === 0 ? null : anyValue(type, rng)), count));
    compare(types, columns, round % 2 === 0);
  }
});

test('integers and decimals around every power of ten', () => {
  const { int, pick, next } = random(2);
  const whole = () =>
    pick([1, -1]) * pick([10 ** int(16) - int(2), Math.floor(next() * 10 ** int(16)), 2 ** 53 - 1, 9e15 - 1]) + 0;
  for (const binary of [false, true]) compare([BIGINT], [many(whole)], binary);
  for (let scale = 0; scale < 19; scale++) compare([NUMERIC], [many(() => ({ digits: BigInt(whole()), scale }), 300)]);
});

test('doubles get their shortest digits', () => {
  const { int, pick, next } = random(3);
  const bits = new DataView(new ArrayBuffer(8));
  const neighbour = (value) => {
    bits.setFloat64(0, value);
    bits.setBigInt64(0, bits.getBigInt64(0) + BigInt(int(5) - 2));
    return bits.getFloat64(0);
  };
  const makers = [
    () => (next() + next() / 2 ** 32) * 10 ** (int(24) - 6),
    () => -int(10 ** int(10)) / 10 ** int(12),
    () => neighbour(10 ** (int(22) - 5)),
    () => neighbour(2 ** (int(70) - 16)),
    () => neighbour(int(1e6) / 100),
    () => int(2 ** 30) / 2 ** int(40) + 2 ** int(50),
    () => pick([0, -0, NaN, Infinity, -Infinity, 5e-324, 1e300, null]),
  ];
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 15); round++) {
    compare([DOUBLE], [many(() => pick(makers)())]);
  }
  compare([DOUBLE], [many(makers[0], 100)], false, { ...ENVIRONMENT, extraFloatDigits: -3 });
});

test('dates and timestamps, in zones and styles', () => {
  const { int, pick, next } = random(4);
  const day = () => pick([int(20_000) - 10_000, -730_120 + int(3), 2_921_939 + int(3), 2 ** 31 - 1, null]);
  const moment = () => {
    const unit = pick([1, 1000, 1e6, 86_400e6]);
    return pick([Math.trunc(((2 * next() - 1) * 9e15) / unit) * unit - int(2) + 0, 2 ** 53 - 1, null]);
  };
  for (const timeZone of ['UTC', 'America/St_Johns', 'Pacific/Kiritimati']) {
    for (const dateStyle of ['ISO, MDY', 'German, DMY']) {
      const columns = [many(day, 80), many(moment, 80), many(moment, 80)];
      compare([DATE, TIMESTAMP, TIMESTAMPTZ], columns, false, { ...ENVIRONMENT, timeZone, dateStyle });
    }
  }
});

test('texts that outgrow the buffer leave the other columns whole', () => {
  const { int, pick } = random(5);
  for (const letters of [['a'], ['a', 'é', '𝄞']]) {
    const texts = many(() => pick(letters).repeat(int(100_000)), 50);
    compare([BIGINT, TEXT, DOUBLE], [many(() => int(1000), 50), texts, many(() => int(1000) / 8, 50)]);
  }
});
