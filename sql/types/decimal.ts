/** Exact arithmetic on `numeric` values, with PostgreSQL's result scales. */
import { DatabaseError } from '../../storage/database-error.js';
import { compareFloats } from './float.js';
import { divisionByZero } from './errors.js';
import type { Decimal } from './value.js';

export const MAX_SCALE = 16383;
export const MAX_WHOLE_DIGITS = 131072;
/** Inexact results get at least so many significant digits, and at most so many decimals. */
export const MIN_SIGNIFICANT_DIGITS = 16;
export const MAX_RESULT_SCALE = 1000;

export const ZERO: Decimal = { digits: 0n, scale: 0 };
export const ONE: Decimal = { digits: 1n, scale: 0 };
export const NOT_A_NUMBER: Decimal = { digits: 0n, scale: 0, special: 'NaN' };
export const INFINITY: Decimal = { digits: 0n, scale: 0, special: 'Infinity' };
export const NEGATIVE_INFINITY: Decimal = { digits: 0n, scale: 0, special: '-Infinity' };

const POWERS = Array.from({ length: 80 }, (_, exponent) => 10n ** BigInt(exponent));
const LARGE = POWERS[79];

export function powerOfTen(exponent: number): bigint {
  return exponent < POWERS.length ? POWERS[exponent] : 10n ** BigInt(exponent);
}

export function magnitude(digits: bigint): bigint {
  return digits < 0n ? -digits : digits;
}

export function decimalFromInteger(value: number | bigint): Decimal {
  return { digits: BigInt(value), scale: 0 };
}

export function numericOverflow(): DatabaseError {
  return new DatabaseError('22003', 'value overflows numeric format');
}

export function checkDecimal(value: Decimal): Decimal {
  if (magnitude(value.digits) < LARGE) return value;
  const bits = magnitude(value.digits).toString(16).length * 4;
  if (bits > MAX_WHOLE_DIGITS * 3 && wholeDigits(value) > MAX_WHOLE_DIGITS) throw numericOverflow();
  return value;
}

/** The `n` for which `10^(n-1) <= |value| < 10^n`. The value is finite and not zero. */
export function wholeDigits(value: Decimal): number {
  return magnitude(value.digits).toString().length - value.scale;
}

/** A special value as itself, any other as its sign: doubles then follow the same rules as `numeric`. */
export function signOrSpecial(value: Decimal): number {
  if (value.special) return Number(value.special);
  return value.digits < 0n ? -1 : value.digits > 0n ? 1 : 0;
}

/** The inverse of `signOrSpecial` for NaN and the infinities. Anything else gives zero. */
export function specialDecimal(value: number): Decimal {
  if (Number.isFinite(value)) return ZERO;
  return Number.isNaN(value) ? NOT_A_NUMBER : value > 0 ? INFINITY : NEGATIVE_INFINITY;
}

/** Rounds half away from zero. */
export function divideRounding(dividend: bigint, divisor: bigint): bigint {
  const doubled = (dividend * 2n) / divisor;
  return (doubled + (doubled < 0n ? -1n : 1n)) / 2n;
}

/** `scale` is at least the value's own. */
function digitsAt(value: Decimal, scale: number): bigint {
  return scale === value.scale ? value.digits : value.digits * powerOfTen(scale - value.scale);
}

/** `digits / 10^scale` for a scale of either sign. */
export function scaledDecimal(digits: bigint, scale: number): Decimal {
  return scale >= 0 ? { digits, scale } : { digits: digits * powerOfTen(-scale), scale: 0 };
}

/** Rounds half away from zero. A negative scale rounds to the left of the point. */
export function rescale(value: Decimal, scale: number): Decimal {
  if (value.special || scale === value.scale) return value;
  if (scale > value.scale) return { digits: digitsAt(value, scale), scale };
  return scaledDecimal(divideRounding(value.digits, powerOfTen(value.scale - scale)), scale);
}

export function truncateDecimal(value: Decimal, scale: number): Decimal {
  if (value.special || scale >= value.scale) return rescale(value, scale);
  return scaledDecimal(value.digits / powerOfTen(value.scale - scale), scale);
}

export function floorDecimal(value: Decimal): Decimal {
  const whole = truncateDecimal(value, 0);
  return compareDecimals(whole, value) > 0 ? { digits: whole.digits - 1n, scale: 0 } : whole;
}

/** The same value without trailing zeros after the point. */
export function trimScale(value: Decimal): Decimal {
  if (value.scale === 0 || value.digits % 10n !== 0n) return value;
  if (value.digits === 0n) return ZERO;
  const text = value.digits.toString();
  let zeros = 1;
  while (zeros < value.scale && text[text.length - 1 - zeros] === '0') zeros++;
  return truncateDecimal(value, value.scale - zeros);
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.special || b.special) return compareFloats(signOrSpecial(a), signOrSpecial(b));
  const scale = Math.max(a.scale, b.scale);
  const left = digitsAt(a, scale);
  const right = digitsAt(b, scale);
  return left < right ? -1 : left > right ? 1 : 0;
}

export function negateDecimal(value: Decimal): Decimal {
  return value.special ? specialDecimal(-signOrSpecial(value)) : { digits: -value.digits, scale: value.scale };
}

export function absoluteDecimal(value: Decimal): Decimal {
  return signOrSpecial(value) < 0 ? negateDecimal(value) : value;
}

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  if (a.special || b.special) return specialDecimal(signOrSpecial(a) + signOrSpecial(b));
  const scale = Math.max(a.scale, b.scale);
  return checkDecimal({ digits: digitsAt(a, scale) + digitsAt(b, scale), scale });
}

export function subtractDecimals(a: Decimal, b: Decimal): Decimal {
  return addDecimals(a, negateDecimal(b));
}

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  if (a.special || b.special) return specialDecimal(signOrSpecial(a) * signOrSpecial(b));
  const product = checkDecimal({ digits: a.digits * b.digits, scale: a.scale + b.scale });
  return product.scale > MAX_SCALE ? rescale(product, MAX_SCALE) : product;
}

/** PostgreSQL holds digits in base 10000, and sizes a quotient by the place and value of each leading one. */
export function leadingGroup(value: Decimal): { weight: number; group: number } {
  if (value.digits === 0n) return { weight: 0, group: 0 };
  const text = magnitude(value.digits).toString();
  const exponent = text.length - value.scale - 1;
  const weight = Math.floor(exponent / 4);
  const width = exponent - weight * 4 + 1;
  return { weight, group: Number(text.slice(0, width).padEnd(width, '0')) };
}

function quotientScale(a: Decimal, b: Decimal): number {
  const dividend = leadingGroup(a);
  const divisor = leadingGroup(b);
  const weight = dividend.weight - divisor.weight - (dividend.group <= divisor.group ? 1 : 0);
  return Math.min(Math.max(MIN_SIGNIFICANT_DIGITS - weight * 4, a.scale, b.scale), MAX_RESULT_SCALE);
}

function checkDivisor(a: Decimal, b: Decimal): void {
  if (b.digits === 0n && !b.special && a.special !== 'NaN') throw divisionByZero();
}

export function divideDecimals(a: Decimal, b: Decimal): Decimal {
  checkDivisor(a, b);
  if (a.special || b.special) return specialDecimal(signOrSpecial(a) / signOrSpecial(b));
  return divideToScale(a, b, quotientScale(a, b));
}

/** Both are finite, and `b` is not zero. */
export function divideToScale(a: Decimal, b: Decimal, scale: number): Decimal {
  const shift = scale + b.scale - a.scale;
  const dividend = shift > 0 ? a.digits * powerOfTen(shift) : a.digits;
  const divisor = shift < 0 ? b.digits * powerOfTen(-shift) : b.digits;
  return checkDecimal({ digits: divideRounding(dividend, divisor), scale });
}

/** The quotient, truncated to a whole number. */
export function wholeQuotient(a: Decimal, b: Decimal): Decimal {
  checkDivisor(a, b);
  if (a.special || b.special) return divideDecimals(a, b);
  const scale = Math.max(a.scale, b.scale);
  return checkDecimal({ digits: digitsAt(a, scale) / digitsAt(b, scale), scale: 0 });
}

export function remainderOfDecimals(a: Decimal, b: Decimal): Decimal {
  checkDivisor(a, b);
  if (a.special || b.special === 'NaN') return NOT_A_NUMBER;
  if (b.special) return a;
  const scale = Math.max(a.scale, b.scale);
  return { digits: digitsAt(a, scale) % digitsAt(b, scale), scale };
}
