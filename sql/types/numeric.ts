import { DatabaseError } from '../../storage/database-error.js';
import {
  compareDecimals,
  INFINITY,
  magnitude,
  MAX_SCALE,
  MAX_WHOLE_DIGITS,
  NEGATIVE_INFINITY,
  NOT_A_NUMBER,
  numericOverflow,
  powerOfTen,
  rescale,
  scaledDecimal,
  specialDecimal,
  trimScale,
  truncateDecimal,
} from './decimal.js';
import { defineType, type ModifierRules, type Packing } from './definition.js';
import { exactly, invalidBinary, invalidParameter, invalidSyntax } from './errors.js';
import { roundToDigits } from './float.js';
import type { Decimal } from './value.js';

/** Reads up to 15 digits with an optional minus and point. */
function parsePlain(text: string): Decimal | undefined {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (text.length > 15 + start) return undefined;
  let digits = 0;
  let point = -1;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === -2 && point < 0) point = i;
    else return undefined;
  }
  if (text.length === start + (point < 0 ? 0 : 1)) return undefined;
  return { digits: BigInt(start === 1 ? -digits : digits), scale: point < 0 ? 0 : text.length - point - 1 };
}

export function parseDecimal(text: string): Decimal {
  const plain = parsePlain(text);
  if (plain) return plain;
  const match = /^[ \t-\r]*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?[ \t-\r]*$/i.exec(text);
  if (!match) {
    const word = text.trim().toLowerCase();
    if (word === 'nan') return NOT_A_NUMBER;
    if (/^[+-]?inf(inity)?$/.test(word)) return word[0] === '-' ? NEGATIVE_INFINITY : INFINITY;
    throw invalidSyntax('numeric', text);
  }
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const digits = (whole + fraction).replace(/^0+/, '');
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_SCALE) throw numericOverflow();
  if (digits === '') return { digits: 0n, scale: Math.max(scale, 0) };
  if (digits.length - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
  return scaledDecimal(BigInt(sign + digits), scale);
}

export function formatDecimal({ digits, scale, special }: Decimal): string {
  if (special) return special;
  if (scale === 0) return digits.toString();
  const text = magnitude(digits)
    .toString()
    .padStart(scale + 1, '0');
  return `${digits < 0n ? '-' : ''}${text.slice(0, -scale)}.${text.slice(-scale)}`;
}

/** Keeps so many significant digits. */
export function decimalFromDouble(value: number, precision: number): Decimal {
  return Number.isFinite(value) ? parseDecimal(roundToDigits(value, precision)) : specialDecimal(value);
}

/** The nearest double, which may be infinite. */
export function decimalToDouble(value: Decimal): number {
  if (value.special) return Number(value.special);
  const digits = Number(value.digits);
  if (Number.isSafeInteger(digits) && value.scale <= 15) return digits / 10 ** value.scale;
  return Number(`${value.digits}e-${value.scale}`);
}

export function numericPrecision(modifier: number): number {
  return (modifier - 4) >> 16;
}

/** Eleven bits with a sign. */
export function numericScale(modifier: number): number {
  return ((modifier - 4) << 21) >> 21;
}

function fieldOverflow(precision: number, scale: number, rule: string): DatabaseError {
  const detail = `A field with precision ${precision}, scale ${scale} ${rule}.`;
  return new DatabaseError('22003', 'numeric field overflow', { detail });
}

const modifiers: ModifierRules<Decimal> = {
  encode(written) {
    const [precision, scale = 0] = written;
    if (written.length > 2) throw invalidParameter('invalid NUMERIC type modifier');
    if (precision < 1 || precision > 1000)
      throw invalidParameter(`NUMERIC precision ${precision} must be between 1 and 1000`);
    if (Math.abs(scale) > 1000) throw invalidParameter(`NUMERIC scale ${scale} must be between -1000 and 1000`);
    return ((precision << 16) | (scale & 0x7ff)) + 4;
  },
  format: (modifier) => `numeric(${numericPrecision(modifier)},${numericScale(modifier)})`,
  apply(value, modifier) {
    const precision = numericPrecision(modifier);
    const scale = numericScale(modifier);
    if (value.special === 'NaN') return value;
    if (value.special) throw fieldOverflow(precision, scale, 'cannot hold an infinite value');
    const rounded = rescale(value, scale);
    if (magnitude(rounded.digits) < powerOfTen(precision - Math.min(scale, 0))) return rounded;
    const limit = precision === scale ? '1' : `10^${precision - scale}`;
    throw fieldOverflow(precision, scale, `must round to an absolute value less than ${limit}`);
  },
};

const WIRE_NEGATIVE = 0x4000;
const WIRE_SPECIALS = { NaN: 0xc000, Infinity: 0xd000, '-Infinity': 0xf000 } as const;

/** Count of base-10000 digits, weight of the first, sign, scale, digits: 16 bits each. */
function send(value: Decimal): Buffer {
  const fractionGroups = Math.ceil(value.scale / 4);
  const text = value.digits === 0n ? '' : magnitude(rescale(value, fractionGroups * 4).digits).toString();
  const groups: number[] = [];
  for (let end = ((text.length - 1) % 4) + 1; text !== '' && end <= text.length; end += 4) {
    groups.push(Number(text.substring(end - 4, end)));
  }
  const weight = groups.length === 0 ? 0 : groups.length - fractionGroups - 1;
  while (groups.at(-1) === 0) groups.pop();
  const sign = value.special ? WIRE_SPECIALS[value.special] : value.digits < 0n ? WIRE_NEGATIVE : 0;
  const bytes = Buffer.allocUnsafe(8 + groups.length * 2);
  // PostgreSQL sends this scale with the infinities.
  const scale = value.special?.endsWith('Infinity') ? 32 : value.scale;
  [groups.length, weight & 0xffff, sign, scale, ...groups].forEach((word, i) => bytes.writeUInt16BE(word, i * 2));
  return bytes;
}

function receive(bytes: Buffer): Decimal {
  const count = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  const sign = exactly(8 + count * 2, bytes).readUInt16BE(4);
  for (const [name, code] of Object.entries(WIRE_SPECIALS)) if (sign === code) return specialDecimal(Number(name));
  if (sign !== 0 && sign !== WIRE_NEGATIVE) throw invalidBinary('invalid sign in external "numeric" value');
  const scale = bytes.readUInt16BE(6);
  if (scale > MAX_SCALE) throw invalidBinary('invalid scale in external "numeric" value');
  let text = sign === 0 ? '0' : '-0';
  for (let i = 0; i < count; i++) {
    const group = bytes.readUInt16BE(8 + i * 2);
    if (group > 9999) throw invalidBinary('invalid digit in external "numeric" value');
    text += `${group}`.padStart(4, '0');
  }
  return truncateDecimal(scaledDecimal(BigInt(text), (count - 1 - bytes.readInt16BE(2)) * 4), scale);
}

/** The first byte of a key. */
const CLASSES = ['-Infinity', 'negative', 'zero', 'positive', 'Infinity', 'NaN'];

/** Class, exponent, then pairs of digits plus one up to a zero; all inverted when negative. The scale is a detail. */
export const DECIMAL_PACKING: Packing<Decimal> = {
  exact: false,
  write({ digits, scale, special }, writer) {
    writer.byte(CLASSES.indexOf(special ?? (digits < 0n ? 'negative' : digits > 0n ? 'positive' : 'zero')));
    if (special) return;
    writer.detail(scale);
    if (digits === 0n) return;
    const text = magnitude(digits).toString();
    const flip = digits < 0n ? -1 : 0;
    let end = text.length;
    while (text[end - 1] === '0') end--;
    writer.int32((text.length - scale) ^ flip);
    for (let i = 0; i < end; i += 2) {
      const pair = (text.charCodeAt(i) - 48) * 10 + (i + 1 < end ? text.charCodeAt(i + 1) - 48 : 0);
      writer.byte((pair + 1) ^ flip);
    }
    writer.byte(flip);
  },
  read(reader) {
    const kind = CLASSES[reader.byte()];
    if (kind === 'zero') return { digits: 0n, scale: reader.detail() };
    if (kind !== 'negative' && kind !== 'positive') return specialDecimal(Number(kind));
    const flip = kind === 'negative' ? -1 : 0;
    const scale = reader.detail();
    const length = (reader.int32() ^ flip) + scale;
    let text = '';
    for (let pair; (pair = (reader.byte() ^ flip) & 0xff) !== 0;) text += pair <= 10 ? `0${pair - 1}` : pair - 1;
    const digits = BigInt(text.slice(0, length).padEnd(length, '0'));
    return { digits: flip ? -digits : digits, scale };
  },
};

export const NUMERIC_TYPE = defineType<Decimal>({
  oid: 1700,
  name: 'numeric',
  arrayOid: 1231,
  category: 'N',
  preferred: false,
  length: -1,
  numberForm: 'decimal',
  modifiers,
  packing: DECIMAL_PACKING,
  parse: parseDecimal,
  format: formatDecimal,
  receive,
  send,
  compare: compareDecimals,
  key: (value) => formatDecimal(trimScale(value)),
});
