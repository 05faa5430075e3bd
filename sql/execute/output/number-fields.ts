/**
 * Writes number vectors as text without making a string. Each value has a slot, which is filled from its end, eight
 * digits at a time. The zeros that this puts before a number are overwritten by what precedes it, or left out.
 */
import { POWERS_OF_TEN, type NumberVector } from '../vectors/vector.js';
import type { FieldBuffer } from './fields.js';

const SLOT_BYTES = 48;
const [ZERO, POINT, MINUS] = Buffer.from('0.-');
/** One more digit must fit a double exactly. */
export const MOST_DECIMALS = 15;

/** The four digits of each number below 10,000, as a little-endian word. */
export const QUADS = new Int32Array(10_000).map(
  (_quad, n) => 0x30303030 | (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24),
);

function putEight(view: DataView, at: number, value: number): void {
  const high = (value / 10_000) | 0;
  view.setInt32(at, QUADS[high], true);
  view.setInt32(at + 4, QUADS[value - high * 10_000], true);
}

function digitsIn(value: number): number {
  if (value < 10_000) return 1 + +(value >= 10) + +(value >= 100) + +(value >= 1000);
  return 5 + +(value >= 100_000) + +(value >= 1_000_000) + +(value >= 10_000_000);
}

/** Rounding the quotient of doubles may take it up to the next whole number. */
function quotient(dividend: number, divisor: number): number {
  const whole = Math.floor(dividend / divisor);
  return whole * divisor > dividend ? whole - 1 : whole;
}

/** Writes a safe integer that is not negative so that it ends at `end`, and returns where it starts. */
function putDigits(view: DataView, end: number, value: number): number {
  if (value < 1e8) {
    putEight(view, end - 8, value | 0);
    return end - digitsIn(value | 0);
  }
  const high = quotient(value, 1e8) | 0;
  putEight(view, end - 8, (value - high * 1e8) | 0);
  putEight(view, end - 16, high);
  return end - 8 - digitsIn(high);
}

/** Integers, and decimals of up to `MOST_DECIMALS` that all show their whole scale. */
export function writeDecimals(out: FieldBuffer, { values, nulls, scale }: NumberVector, count: number): void {
  const first = out.claim(count * SLOT_BYTES);
  const { view } = out;
  const { starts, sizes } = out.fields;
  const unit = POWERS_OF_TEN[scale];
  for (let row = 0, end = first + SLOT_BYTES; row < count; row++, end += SLOT_BYTES) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    let whole = Math.abs(values[row]);
    let start = end;
    if (scale > 0) {
      const digits = whole;
      whole = quotient(digits, unit);
      // The leading 1 keeps the fraction's zeros, and gives way to the point.
      start = putDigits(view, end, digits - whole * unit + unit);
      view.setUint8(start, POINT);
    }
    start = putDigits(view, start, whole);
    if (values[row] < 0) view.setUint8(--start, MINUS);
    starts[row] = start;
    sizes[row] = end - start;
  }
}

const DOUBLE = new DataView(new ArrayBuffer(8));
/** Half the distance between doubles, by their biased exponent. */
const HALF_STEPS = new Float64Array(2048).map((_step, exponent) => 2 ** (exponent - 1076));
const SPLITTER = 2 ** 27 + 1;
/** Far above the error of the last eight digits as a double, and far below one of them. */
const DOUBT = 1e-6;

/** What rounding took from `a * b`, exactly (Dekker's product). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** The nearest of the roundest numbers within `reach` of `exact`, or NaN where that is too close to call. */
function roundest(exact: number, reach: number): number {
  for (let unit = 100; unit >= 1; unit /= 10) {
    const near = Math.floor(exact / unit + 0.5) * unit;
    const distance = Math.abs(near - exact);
    if (distance > reach + DOUBT) continue;
    return distance < reach - DOUBT && distance < unit / 2 - DOUBT ? near : NaN;
  }
  return NaN;
}

/**
 * Doubles, in the fewest digits that read back as them. The fraction is scaled so that the value has 17 digits, which
 * always suffice. All decimals within half a step of the double read back as it, and that is under 12 in the last digit,
 * so only multiples of 100, 10 and 1 need trying. `format` takes what needs an exponent, and the doubtful cases.
 */
export function writeDoubles(
  out: FieldBuffer,
  { values, nulls }: NumberVector,
  count: number,
  format: (value: number) => string,
): void {
  const first = out.claim(count * SLOT_BYTES);
  const { starts, sizes } = out.fields;
  for (let row = 0, slotEnd = first + SLOT_BYTES; row < count; row++, slotEnd += SLOT_BYTES) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    const { view } = out;
    const size = Math.abs(values[row]);
    const whole = Math.floor(size);
    const point = slotEnd - 24;
    let end = -1;
    if (size < 1e15 && (size >= 1e-4 || Object.is(values[row], 0))) {
      let digits = size >= 0.1 ? 0 : size >= 0.01 ? -1 : size >= 0.001 ? -2 : -3;
      while (whole > 0 && whole >= POWERS_OF_TEN[digits]) digits++;
      end = size === whole ? point : putFraction(view, point, size, 17 - digits);
    }
    if (end < 0) {
      out.setText(row, format(values[row]));
      continue;
    }
    let start = putDigits(view, point, whole);
    if (values[row] < 0) view.setUint8(--start, MINUS);
    starts[row] = start;
    sizes[row] = end - start;
  }
}

/** Writes the point and at most so many decimals. Returns their end, or -1. */
function putFraction(view: DataView, point: number, value: number, decimals: number): number {
  const fraction = value - Math.floor(value);
  const scale = POWERS_OF_TEN[decimals];
  DOUBLE.setFloat64(0, value);
  let high = Math.floor((fraction * scale) / 1e8);
  let low = roundest(
    fraction * scale - high * 1e8 + productError(fraction, scale),
    HALF_STEPS[DOUBLE.getUint16(0) >> 4] * scale,
  );
  if (Number.isNaN(low)) return -1;
  const carry = Math.floor(low / 1e8);
  high += carry;
  low -= carry * 1e8;
  let end = point + 1 + decimals;
  const top = (high / 1e8) | 0;
  putEight(view, end - 8, low | 0);
  putEight(view, end - 16, (high - top * 1e8) | 0);
  view.setInt32(end - 20, QUADS[top], true);
  view.setUint8(point, POINT);
  if (low === 0) end -= 8;
  while (view.getUint8(end - 1) === ZERO) end--;
  return end;
}

/** The binary forms of integers, dates and timestamps, which are `size` bytes, and of doubles. */
export function writeBinary(out: FieldBuffer, { form, values }: NumberVector, count: number, size: number): void {
  const first = out.claim(8 * count);
  const { view } = out;
  const { starts, sizes } = out.fields;
  for (let row = 0, at = first; row < count; row++, at += 8) {
    if (form === 'float') view.setFloat64(at, values[row]);
    else {
      view.setInt32(at, Math.floor(values[row] / 2 ** 32));
      view.setInt32(at + 4, values[row]);
    }
    starts[row] = at + 8 - size;
    sizes[row] = size;
  }
}
