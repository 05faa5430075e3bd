/**
 * Reads the commonest spelling of numbers and dates straight from bytes. Each function returns NaN for anything else,
 * valid or not, which the type's own `parse` then judges.
 */
import { daysFromCivil, isValidCivil, SECOND, SECONDS_PER_DAY } from '../../types/calendar.js';

const ZERO = 48;
const MINUS = 45;
const POINT = 46;
const COLON = 58;
const SPACE = 32;
/** Any number of this many digits is exact in a double. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));

function digits(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let place = start; place < end; place++) {
    const digit = bytes[place] - ZERO;
    if (digit >>> 0 > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** `-123`, never as -0. */
export function plainInteger(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > EXACT_DIGITS) return NaN;
  return first === start ? digits(bytes, first, end) : 0 - digits(bytes, first, end);
}

/** `-1.5` times 10 to the power of `scale`, if that is whole and exact. */
export function plainScaled(bytes: Uint8Array, start: number, end: number, scale: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let point = end;
  let value = 0;
  for (let place = first; place < end; place++) {
    const digit = bytes[place] - ZERO;
    if (digit >>> 0 <= 9) value = value * 10 + digit;
    else if (bytes[place] === POINT && point === end) point = place;
    else return NaN;
  }
  const decimals = point === end ? 0 : end - point - 1;
  if (first >= point || decimals > scale || point - first + scale > EXACT_DIGITS) return NaN;
  value *= POWERS_OF_TEN[scale - decimals];
  return first === start ? value : 0 - value;
}

/** `-1.5`. Dividing two exact doubles rounds just as reading the decimal would. */
export function plainDouble(bytes: Uint8Array, start: number, end: number): number {
  let point = start;
  while (point < end && bytes[point] !== POINT) point++;
  const decimals = Math.max(end - point - 1, 0);
  const scaled = plainScaled(bytes, start, end, decimals);
  if (Number.isNaN(scaled)) return NaN;
  return scaled === 0 && bytes[start] === MINUS ? -0 : scaled / POWERS_OF_TEN[decimals];
}

/** `2024-02-29`, as days since 2000-01-01. */
export function plainDate(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN;
  const year = digits(bytes, start, start + 4);
  const month = digits(bytes, start + 5, start + 7);
  const day = digits(bytes, start + 8, end);
  return year >= 1 && isValidCivil(year, month, day) ? daysFromCivil(year, month, day) : NaN;
}

/** `2024-02-29 13:05:09.25`, with at most so many decimals, as microseconds since 2000-01-01 if that is exact. */
export function plainTimestamp(bytes: Uint8Array, start: number, end: number, decimals: number): number {
  const fraction = Math.max(end - start - 20, 0);
  if (end - start !== 19 && !(fraction > 0 && fraction <= decimals && bytes[start + 19] === POINT)) return NaN;
  if (bytes[start + 10] !== SPACE || bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return NaN;
  const hour = digits(bytes, start + 11, start + 13);
  const minute = digits(bytes, start + 14, start + 16);
  const second = digits(bytes, start + 17, start + 19);
  if (!(hour < 24 && minute < 60 && second < 60)) return NaN;
  const seconds = plainDate(bytes, start, start + 10) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
  if (!(Math.abs(seconds) < 9e9)) return NaN;
  return seconds * SECOND + digits(bytes, start + 20, end) * POWERS_OF_TEN[6 - fraction];
}
