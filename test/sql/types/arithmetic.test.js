import assert from 'node:assert/strict';
import { test } from 'node:test';
import { civilFromDays, dayOfWeek, daysFromCivil } from '#dist/sql/types/calendar.js';
import {
  addDecimals,
  divideDecimals,
  multiplyDecimals,
  remainderOfDecimals,
  subtractDecimals,
  wholeQuotient,
} from '#dist/sql/types/decimal.js';
import {
  addIntegers,
  divideIntegers,
  multiplyIntegers,
  normalizeInteger,
  remainderOfIntegers,
  subtractIntegers,
} from '#dist/sql/types/integer.js';
import { parseDecimal } from '#dist/sql/types/numeric.js';
import { random } from '../../support/random.js';
import { decimalText } from '../../support/sample-values.js';

const UNIT = 10n ** 100n;
const fixed = ({ digits, scale }) => (digits * UNIT) / 10n ** BigInt(scale);
const size = (value) => (value < 0n ? -value : value);

test('numeric arithmetic agrees with fixed point of a hundred decimals', () => {
  const rng = random(1);
  for (let round = 0; round < 2000; round++) {
    const [a, b] = [parseDecimal(decimalText(rng)), parseDecimal(decimalText(rng))];
    const [x, y] = [fixed(a), fixed(b)];
    assert.equal(fixed(addDecimals(a, b)), x + y);
    assert.equal(fixed(subtractDecimals(a, b)), x - y);
    assert.equal(fixed(multiplyDecimals(a, b)), (x * y) / UNIT);
    if (y === 0n) continue;
    assert.equal(fixed(remainderOfDecimals(a, b)), x % y);
    assert.equal(fixed(wholeQuotient(a, b)), (x / y) * UNIT);
    const quotient = divideDecimals(a, b);
    assert.ok(size(fixed(quotient) - (x * UNIT) / y) <= fixed({ digits: 5n, scale: quotient.scale + 1 }));
    assert.ok(x === 0n || size(quotient.digits) >= 10n ** 15n);
  }
});

test('integer arithmetic agrees with BigInt on both sides of 2^53', () => {
  const rng = random(2);
  const draw = () =>
    rng.pick([1n, -1n]) *
    (rng.pick([0n, 2n ** 26n, 94906265n, 2n ** 52n, 2n ** 53n, 2n ** 62n]) + BigInt(rng.int(5) - 2));
  for (let round = 0; round < 2000; round++) {
    const [x, y] = [draw(), draw()];
    const check = (operation, expected) =>
      assert.equal(operation(normalizeInteger(x), normalizeInteger(y)), normalizeInteger(expected));
    check(addIntegers, x + y);
    check(subtractIntegers, x - y);
    check(multiplyIntegers, x * y);
    if (y === 0n) continue;
    check(divideIntegers, x / y);
    check(remainderOfIntegers, x % y);
  }
});

test('the calendar agrees with Date', () => {
  for (let days = -2_451_545; days < 3_000_000; days += Math.abs(days) < 800 ? 1 : 499) {
    const date = new Date(Date.UTC(2000, 0, 1 + days));
    const civil = { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
    assert.deepEqual(civilFromDays(days), civil);
    assert.equal(daysFromCivil(civil.year, civil.month, civil.day), days);
    assert.equal(dayOfWeek(days), date.getUTCDay());
  }
});
