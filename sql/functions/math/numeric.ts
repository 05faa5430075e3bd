import { DatabaseError } from '../../../storage/database-error.js';
import {
  absoluteDecimal,
  compareDecimals,
  decimalFromInteger,
  floorDecimal,
  MAX_SCALE,
  MAX_WHOLE_DIGITS,
  multiplyDecimals,
  negateDecimal,
  NOT_A_NUMBER,
  numericOverflow,
  remainderOfDecimals,
  rescale,
  signOrSpecial,
  subtractDecimals,
  trimScale,
  truncateDecimal,
  wholeQuotient,
} from '../../types/decimal.js';
import { checkInteger, type Int64 } from '../../types/integer.js';
import { BIGINT, INTEGER, NUMERIC } from '../../types/sql-type.js';
import type { Decimal } from '../../types/value.js';
import { aliased, immutable } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { checkBuckets } from './domain-errors.js';
import { exponential, logarithm, naturalLogarithm, power, squareRoot } from './transcendental.js';

const MAX_FACTORIAL = 32177;
const TEN = decimalFromInteger(10);

function clampScale(scale: number): number {
  return Math.min(Math.max(scale, -MAX_WHOLE_DIGITS - 1), MAX_SCALE);
}

function greatestCommonDivisor(a: Decimal, b: Decimal): Decimal {
  if (a.special || b.special) return NOT_A_NUMBER;
  const scale = Math.max(a.scale, b.scale);
  while (b.digits !== 0n) [a, b] = [b, remainderOfDecimals(a, b)];
  return rescale(absoluteDecimal(a), scale);
}

function leastCommonMultiple(a: Decimal, b: Decimal): Decimal {
  const divisor = greatestCommonDivisor(a, b);
  if (divisor.digits === 0n) return divisor;
  return rescale(absoluteDecimal(multiplyDecimals(wholeQuotient(a, divisor), b)), divisor.scale);
}

function factorial(value: Int64): Decimal {
  if (value < 0) throw new DatabaseError('22003', 'factorial of a negative number is undefined');
  if (value > MAX_FACTORIAL) throw numericOverflow();
  const product = (low: number, high: number): bigint =>
    low >= high ? BigInt(low) : product(low, (low + high) >> 1) * product(((low + high) >> 1) + 1, high);
  return decimalFromInteger(product(1, value as number));
}

function widthBucket(value: Decimal, low: Decimal, high: Decimal, count: number): number {
  const direction = compareDecimals(high, low);
  checkBuckets(signOrSpecial(value), signOrSpecial(low), signOrSpecial(high), count, direction === 0);
  if (compareDecimals(value, low) * direction < 0) return 0;
  if (compareDecimals(value, high) * direction >= 0) return checkInteger(count + 1);
  const scaled = multiplyDecimals(subtractDecimals(value, low), decimalFromInteger(count));
  return Number(wholeQuotient(scaled, subtractDecimals(high, low)).digits) + 1;
}

export const NUMERIC_FUNCTIONS: readonly ScalarFunction[] = [
  immutable('round', [NUMERIC], NUMERIC, (value: Decimal) => rescale(value, 0)),
  immutable('round', [NUMERIC, INTEGER], NUMERIC, (value: Decimal, scale: number) => rescale(value, clampScale(scale))),
  immutable('trunc', [NUMERIC], NUMERIC, (value: Decimal) => truncateDecimal(value, 0)),
  immutable('trunc', [NUMERIC, INTEGER], NUMERIC, (value: Decimal, scale: number) =>
    truncateDecimal(value, clampScale(scale)),
  ),
  immutable('floor', [NUMERIC], NUMERIC, floorDecimal),
  ...aliased(
    immutable('ceil', [NUMERIC], NUMERIC, (value: Decimal) => negateDecimal(floorDecimal(negateDecimal(value)))),
    'ceiling',
  ),
  immutable('sign', [NUMERIC], NUMERIC, (value: Decimal) =>
    value.special === 'NaN' ? value : decimalFromInteger(Math.sign(signOrSpecial(value))),
  ),
  immutable('div', [NUMERIC, NUMERIC], NUMERIC, wholeQuotient),
  immutable('scale', [NUMERIC], INTEGER, (value: Decimal) => (value.special ? null : value.scale)),
  immutable('min_scale', [NUMERIC], INTEGER, (value: Decimal) => (value.special ? null : trimScale(value).scale)),
  immutable('trim_scale', [NUMERIC], NUMERIC, trimScale),
  immutable('gcd', [NUMERIC, NUMERIC], NUMERIC, greatestCommonDivisor),
  immutable('lcm', [NUMERIC, NUMERIC], NUMERIC, leastCommonMultiple),
  immutable('factorial', [BIGINT], NUMERIC, factorial),
  immutable('width_bucket', [NUMERIC, NUMERIC, NUMERIC, INTEGER], INTEGER, widthBucket),
  immutable('sqrt', [NUMERIC], NUMERIC, squareRoot),
  immutable('exp', [NUMERIC], NUMERIC, exponential),
  immutable('ln', [NUMERIC], NUMERIC, naturalLogarithm),
  immutable('log', [NUMERIC, NUMERIC], NUMERIC, logarithm),
  ...aliased(
    immutable('log', [NUMERIC], NUMERIC, (value: Decimal) => logarithm(TEN, value)),
    'log10',
  ),
  ...aliased(immutable('power', [NUMERIC, NUMERIC], NUMERIC, power), 'pow', '^'),
];
