import { DatabaseError } from '../../../storage/database-error.js';
import { floatRangeError, roundHalfEven } from '../../types/float.js';
import { checkInteger } from '../../types/integer.js';
import { DOUBLE, INTEGER } from '../../types/sql-type.js';
import { aliased, immutable, volatile } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { checkOverflow } from './arithmetic.js';
import { checkBuckets, checkLogarithm, checkPower, checkSquareRoot } from './domain-errors.js';

const RADIANS_PER_DEGREE = Math.PI / 180;

function unary(name: string, compute: (value: number) => number): ScalarFunction {
  return immutable(name, [DOUBLE], DOUBLE, (value: number) => compute(value));
}

/** A function that gives NaN outside its domain, which SQL reports instead. */
function partial(name: string, compute: (value: number) => number): ScalarFunction {
  return unary(name, (value) => {
    const result = compute(value);
    if (Number.isNaN(result) && !Number.isNaN(value)) throw new DatabaseError('22003', 'input is out of range');
    return result;
  });
}

function logarithm(name: string, compute: (value: number) => number): ScalarFunction {
  return unary(name, (value) => {
    checkLogarithm(value);
    return compute(value);
  });
}

function squareRoot(value: number): number {
  checkSquareRoot(value);
  return Math.sqrt(value);
}

function checkGrowth(result: number, base: number, exponent: number): number {
  if (result === 0 && base !== 0 && Number.isFinite(base) && Number.isFinite(exponent))
    throw floatRangeError('underflow');
  return checkOverflow(result, base, exponent);
}

function power(base: number, exponent: number): number {
  checkPower(base, exponent, Math.floor(exponent) === exponent);
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  // V8's own powers of ten are off in the last place.
  return checkGrowth(
    base === 10 && Number.isSafeInteger(exponent) ? Number(`1e${exponent}`) : base ** exponent,
    base,
    exponent,
  );
}

/** Exact at the angles whose sine is 0, 1/2 or 1. */
function sineOfDegrees(degrees: number): number {
  const turn = Math.abs(degrees % 360);
  const angle = 90 - Math.abs(90 - (turn % 180));
  const size =
    angle === 30
      ? 0.5
      : angle <= 45
        ? Math.sin(angle * RADIANS_PER_DEGREE)
        : Math.cos((90 - angle) * RADIANS_PER_DEGREE);
  return (turn > 180 !== degrees < 0 ? -size : size) + 0;
}

function cosineOfDegrees(degrees: number): number {
  return sineOfDegrees(90 - Math.abs(degrees % 360));
}

/** Mends the rounding error at multiples of 15 degrees. */
function inverseInDegrees(radians: number): number {
  const degrees = radians / RADIANS_PER_DEGREE;
  const nearest = Math.round(degrees / 15) * 15;
  return nearest !== 0 && Math.abs(degrees - nearest) < 2e-14 ? nearest : degrees;
}

function widthBucket(value: number, low: number, high: number, count: number): number {
  checkBuckets(value, low, high, count, low === high);
  if (low < high ? value < low : value > low) return 0;
  if (low < high ? value >= high : value <= high) return checkInteger(count + 1);
  return Math.min(Math.floor(count * ((value / 2 - low / 2) / (high / 2 - low / 2))) + 1, count);
}

export const FLOAT_FUNCTIONS: readonly ScalarFunction[] = [
  ...aliased(unary('ceil', Math.ceil), 'ceiling'),
  unary('floor', Math.floor),
  unary('round', (value) => (value < 0 ? -roundHalfEven(-value) : roundHalfEven(value))),
  unary('trunc', Math.trunc),
  unary('sign', (value) => Math.sign(value) || 0),
  ...aliased(unary('sqrt', squareRoot), '|/'),
  ...aliased(unary('cbrt', Math.cbrt), '||/'),
  unary('exp', (value) => checkGrowth(value === 1 ? Math.E : Math.exp(value), Math.E, value)),
  logarithm('ln', Math.log),
  ...aliased(logarithm('log', Math.log10), 'log10'),
  ...aliased(immutable('power', [DOUBLE, DOUBLE], DOUBLE, power), 'pow', '^'),
  immutable('pi', [], DOUBLE, () => Math.PI),
  unary('degrees', (value) => checkOverflow(value / RADIANS_PER_DEGREE, value, 1)),
  unary('radians', (value) => value * RADIANS_PER_DEGREE),
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'] as const).map(
    (name) => partial(name, Math[name]),
  ),
  partial('cot', (value) => 1 / Math.tan(value)),
  immutable('atan2', [DOUBLE, DOUBLE], DOUBLE, (y: number, x: number) => Math.atan2(y, x)),
  partial('sind', sineOfDegrees),
  partial('cosd', cosineOfDegrees),
  partial('tand', (value) => sineOfDegrees(value) / cosineOfDegrees(value) + 0),
  partial('cotd', (value) => cosineOfDegrees(value) / sineOfDegrees(value) + 0),
  ...(['asin', 'acos', 'atan'] as const).map((name) =>
    partial(`${name}d`, (value) => inverseInDegrees(Math[name](value))),
  ),
  immutable('atan2d', [DOUBLE, DOUBLE], DOUBLE, (y: number, x: number) => inverseInDegrees(Math.atan2(y, x))),
  immutable('width_bucket', [DOUBLE, DOUBLE, DOUBLE, INTEGER], INTEGER, widthBucket),
  volatile('random', [], DOUBLE, () => Math.random()),
];
