/**
 * Roots, logarithms and powers of `numeric` values. Each first picks its result's scale as PostgreSQL does, from an
 * estimate of the result's size, and then computes in fixed point with guard digits.
 */
import {
  absoluteDecimal,
  checkDecimal,
  compareDecimals,
  divideToScale,
  magnitude,
  leadingGroup,
  MAX_RESULT_SCALE,
  MAX_WHOLE_DIGITS,
  MIN_SIGNIFICANT_DIGITS,
  multiplyDecimals,
  negateDecimal,
  numericOverflow,
  ONE,
  powerOfTen,
  rescale,
  signOrSpecial,
  specialDecimal,
  subtractDecimals,
  trimScale,
  wholeDigits,
  ZERO,
} from '../../types/decimal.js';
import { divisionByZero } from '../../types/errors.js';
import { fitsInt32 } from '../../types/integer.js';
import { decimalToDouble } from '../../types/numeric.js';
import type { Decimal } from '../../types/value.js';
import { checkLogarithm, checkPower, checkSquareRoot } from './domain-errors.js';

const GUARD_DIGITS = 20;
const MAX_EXPONENT = 6000;

function resultScale(estimatedDigits: number, ...operands: Decimal[]): number {
  return Math.min(
    Math.max(MIN_SIGNIFICANT_DIGITS - estimatedDigits, 0, ...operands.map(({ scale }) => scale)),
    MAX_RESULT_SCALE,
  );
}

function integerRoot(value: bigint): bigint {
  if (value === 0n) return 0n;
  let root = 1n << BigInt(value.toString(16).length * 2);
  for (let next; (next = (root + value / root) >> 1n) < root;) root = next;
  return root;
}

/** The value is finite and not negative. */
export function squareRootToScale(value: Decimal, scale: number): Decimal {
  const working = Math.max(scale + 1, value.scale);
  return rescale({ digits: integerRoot(rescale(value, working * 2).digits), scale: working }, scale);
}

export function squareRoot(value: Decimal): Decimal {
  checkSquareRoot(signOrSpecial(value));
  return value.special ? value : squareRootToScale(value, resultScale(leadingGroup(value).weight * 2 + 1, value));
}

/** Of a number between 1 and 10 with `one` as its unit: roots bring it near 1, where the series for artanh is quick. */
function logarithmOfMantissa(mantissa: bigint, one: bigint): bigint {
  let factor = 2n;
  for (; mantissa * 10n > one * 11n; factor *= 2n) mantissa = integerRoot(mantissa * one);
  let term = ((mantissa - one) * one) / (mantissa + one);
  const square = (term * term) / one;
  let sum = 0n;
  for (let n = 1n; term > 0n; n += 2n, term = (term * square) / one) sum += term / n;
  return sum * factor;
}

/** Correct to at least `scale` decimals. */
function naturalLogarithmAt(value: Decimal, scale: number): Decimal {
  const working = Math.max(scale, 0) + GUARD_DIGITS;
  const one = powerOfTen(working);
  const exponent = wholeDigits(value) - 1;
  const mantissa = rescale({ digits: value.digits, scale: value.scale + exponent }, working).digits;
  const tens = exponent === 0 ? 0n : BigInt(exponent) * logarithmOfMantissa(10n * one, one);
  return { digits: logarithmOfMantissa(mantissa, one) + tens, scale: working };
}

function roughLogarithm(value: Decimal): number {
  const distance = decimalToDouble(subtractDecimals(value, ONE));
  if (Math.abs(distance) < 0.5) return Math.log1p(distance);
  const digits = wholeDigits(value);
  return Math.log(decimalToDouble({ digits: value.digits, scale: value.scale + digits })) + digits * Math.LN10;
}

/** About the decimal exponent of the value's logarithm. */
function logarithmDigits(value: Decimal): number {
  const distance = absoluteDecimal(subtractDecimals(value, ONE));
  if (compareDecimals(distance, { digits: 1n, scale: 1 }) <= 0)
    return distance.digits === 0n ? 0 : wholeDigits(distance) - 1;
  return Math.trunc(Math.log10(Math.abs(roughLogarithm(value))));
}

export function naturalLogarithm(value: Decimal): Decimal {
  checkLogarithm(signOrSpecial(value));
  if (value.special) return value;
  const scale = resultScale(logarithmDigits(value), value);
  return rescale(naturalLogarithmAt(value, scale), scale);
}

export function logarithm(base: Decimal, value: Decimal): Decimal {
  if (base.special === 'NaN' || value.special === 'NaN') return specialDecimal(NaN);
  checkLogarithm(signOrSpecial(base));
  checkLogarithm(signOrSpecial(value));
  if (base.special || value.special) return specialDecimal(signOrSpecial(value) / signOrSpecial(base));
  if (compareDecimals(base, ONE) === 0) throw divisionByZero();
  const scale = resultScale(logarithmDigits(value) - logarithmDigits(base), base, value);
  const working = scale + 2 * Math.abs(logarithmDigits(base));
  return divideToScale(naturalLogarithmAt(value, working), naturalLogarithmAt(base, working), scale);
}

/** Halves the argument until the Taylor series is quick, then squares the sum as often. */
function exponentialToScale(value: Decimal, scale: number): Decimal {
  const rough = decimalToDouble(value);
  if (rough >= MAX_EXPONENT) throw numericOverflow();
  if (rough <= -MAX_EXPONENT) return rescale(ZERO, scale);
  const working = scale + Math.max(Math.ceil(rough * Math.LOG10E), 0) + GUARD_DIGITS;
  const one = powerOfTen(working);
  const halvings = Math.ceil(Math.log2(Math.abs(rough) + 1)) + 6;
  const reduced = rescale(value, working).digits >> BigInt(halvings);
  let sum = 0n;
  for (let n = 1n, term = one; term !== 0n; term = (term * reduced) / one / n++) sum += term;
  for (let i = 0; i < halvings; i++) sum = (sum * sum) / one;
  return rescale({ digits: sum, scale: working }, scale);
}

export function exponential(value: Decimal): Decimal {
  if (value.special) return specialDecimal(Math.exp(signOrSpecial(value)));
  return exponentialToScale(value, resultScale(Math.trunc(decimalToDouble(value) * Math.LOG10E), value));
}

/** By repeated squaring, keeping as many significant digits as the result needs. The base is positive. */
function wholePower(base: Decimal, exponent: number, scale: number): Decimal {
  const size = exponent * roughLogarithm(base) * Math.LOG10E;
  if (size > MAX_WHOLE_DIGITS) throw numericOverflow();
  if (size < -scale - 2) return rescale(ZERO, scale);
  const significant = Math.ceil(size) + scale + GUARD_DIGITS;
  const multiply = (a: Decimal, b: Decimal): Decimal => {
    const product = { digits: a.digits * b.digits, scale: a.scale + b.scale };
    return product.scale === 0
      ? product
      : rescale(product, Math.max(Math.min(product.scale, significant - wholeDigits(product)), 0));
  };
  let result = ONE;
  for (let rest = Math.abs(exponent), square = base; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = multiply(result, square);
    if (rest > 1) square = multiply(square, square);
  }
  return exponent < 0 ? divideToScale(ONE, result, scale) : checkDecimal(rescale(result, scale));
}

function specialPower(base: Decimal, exponent: Decimal, odd: boolean): Decimal {
  const fromOne = compareDecimals(absoluteDecimal(base), ONE);
  if (fromOne === 0 && (base.digits > 0n || exponent.special !== 'NaN')) return ONE;
  const result =
    (base.special === 'NaN' ? NaN : base.special ? Infinity : fromOne > 0 ? 2 : 0.5) ** signOrSpecial(exponent);
  return result === 1 ? ONE : specialDecimal(odd && signOrSpecial(base) < 0 ? -result : result);
}

export function power(base: Decimal, exponent: Decimal): Decimal {
  const trimmed = trimScale(exponent);
  const whole = trimmed.scale === 0;
  const odd = whole && magnitude(trimmed.digits) % 2n === 1n;
  checkPower(signOrSpecial(base), signOrSpecial(exponent), whole);
  if (base.special || exponent.special) return specialPower(base, exponent, odd);
  const size = absoluteDecimal(base);
  let result: Decimal;
  if (whole && fitsInt32(trimmed.digits)) {
    const scale = resultScale(0, base);
    result =
      base.digits === 0n
        ? rescale(trimmed.digits === 0n ? ONE : ZERO, scale)
        : wholePower(size, Number(trimmed.digits), scale);
  } else if (base.digits === 0n) {
    result = rescale(ZERO, MIN_SIGNIFICANT_DIGITS);
  } else {
    const rough = roughLogarithm(size) * decimalToDouble(exponent) || 0;
    if (rough >= MAX_EXPONENT) throw numericOverflow();
    const digits = Math.trunc(rough * Math.LOG10E);
    const scale = resultScale(digits, base, exponent);
    const working = Math.min(scale + Math.max(digits, 0) + Math.max(wholeDigits(exponent), 0), 5 * MAX_RESULT_SCALE);
    result = exponentialToScale(multiplyDecimals(naturalLogarithmAt(size, working), exponent), scale);
  }
  return odd && base.digits < 0n ? negateDecimal(result) : result;
}
