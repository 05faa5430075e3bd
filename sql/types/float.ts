import { DatabaseError } from '../../storage/database-error.js';
import { defineType, type Packing } from './definition.js';
import { exactly, invalidSyntax } from './errors.js';

/** The decimal digits that always survive a trip through each type. */
export const REAL_DIGITS = 6;
export const DOUBLE_DIGITS = 15;

/** NaN equals itself and is greater than everything else. */
export function compareFloats(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export function floatRangeError(kind: 'overflow' | 'underflow'): DatabaseError {
  return new DatabaseError('22003', `value out of range: ${kind}`);
}

const FINITE = /^[ \t-\r]*[+-]?(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[ \t-\r]*$/i;
const SPECIAL = /^[ \t-\r]*([+-]?)(nan|inf|infinity)[ \t-\r]*$/i;

function parseFloatingPoint(text: string, type: 'real' | 'double precision'): number {
  if (FINITE.test(text)) {
    const value = type === 'real' ? Math.fround(Number(text)) : Number(text);
    if (Number.isFinite(value) && (value !== 0 || !/^[^e]*[1-9]/i.test(text))) return value;
    throw new DatabaseError('22003', `"${text}" is out of range for type ${type}`);
  }
  const special = SPECIAL.exec(text);
  if (!special) throw invalidSyntax(type, text);
  if (special[2].toLowerCase() === 'nan') return NaN;
  return special[1] === '-' ? -Infinity : Infinity;
}

/** In exponential notation, without trailing zeros. A tie goes to the even digit as in C, not upwards as in JavaScript. */
export function roundToDigits(value: number, digits: number): string {
  const tie = value.toExponential(digits).includes('5e') && /[02468]\.?50{30}e/.test(value.toExponential(digits + 30));
  const text = tie ? value.toExponential(digits).replace('5e', 'e') : value.toExponential(digits - 1);
  return text.replace(/\.0*e|(\.\d*?)0+e/, '$1e');
}

/** Like C's `%g`, for a number in exponential notation. */
function layOut(text: string, exponentLimit: number): string {
  const exponent = Number(text.slice(text.indexOf('e') + 1));
  if (exponent >= -4 && exponent < exponentLimit) return `${Number(text)}`;
  return Math.abs(exponent) < 10 ? `${text.slice(0, -1)}0${text.at(-1)}` : text;
}

/** The fewest digits that read back as the value. PostgreSQL passes over a decimal that is halfway to the next real. */
function shortestReal(value: number): string {
  for (let digits = Math.abs(value) < 1e-37 ? 1 : REAL_DIGITS; ; digits++) {
    const text = roundToDigits(value, digits);
    const mirrored = 2 * Number(text) - value;
    if (mirrored === value || (Math.fround(Number(text)) === value && Math.fround(mirrored) !== mirrored)) return text;
  }
}

/** As `shortestReal`. A decimal this short is halfway between two doubles only where those are whole and far apart. */
function shortestDouble(value: number): string {
  if (Math.abs(value) < 2 ** 53) return value.toExponential();
  for (let digits = DOUBLE_DIGITS; ; digits++) {
    const text = roundToDigits(value, digits);
    if (Number(text) !== value) continue;
    const [mantissa, exponent] = text.split('e');
    const decimals = mantissa.split('.')[1]?.length ?? 0;
    const mirrored =
      2n * BigInt(mantissa.replace('.', '')) * 10n ** BigInt(Number(exponent) - decimals) - BigInt(value);
    const neighbour = Number(mirrored);
    if (neighbour === value || !Number.isFinite(neighbour) || BigInt(neighbour) !== mirrored) return text;
  }
}

function formatFloat(value: number, digits: number, extraDigits: number): string {
  if (value === 0 || !Number.isFinite(value)) return Object.is(value, -0) ? '-0' : `${value}`;
  if (extraDigits <= 0) {
    const precision = Math.max(digits + extraDigits, 1);
    return layOut(roundToDigits(value, precision), precision);
  }
  if (digits === REAL_DIGITS) return layOut(shortestReal(value), digits);
  return Math.abs(value) >= 1e-4 && Math.abs(value) < 1e15 ? `${value}` : layOut(shortestDouble(value), digits);
}

const scratch = new DataView(new ArrayBuffer(8));
const ALL_BUT_SIGN = 2n ** 63n - 1n;

/** The bits of negative doubles descend as the doubles ascend. Its own inverse. */
function flipNegative(bits: bigint): bigint {
  return bits < 0n ? bits ^ ALL_BUT_SIGN : bits;
}

const packing: Packing<number> = {
  exact: false,
  write(value, writer) {
    scratch.setFloat64(0, value + 0);
    writer.int64(Number.isNaN(value) ? ALL_BUT_SIGN : flipNegative(scratch.getBigInt64(0)));
    if (value === 0) writer.detail(Number(Object.is(value, -0)));
  },
  read(reader) {
    scratch.setBigInt64(0, flipNegative(BigInt(reader.int64())));
    const value = scratch.getFloat64(0);
    return value === 0 && reader.detail() === 1 ? -0 : value;
  },
};

const FLOAT = {
  category: 'N',
  numberForm: 'float',
  compare: compareFloats,
  key: (value: number) => value + 0,
  packing,
} as const;

export const REAL_TYPE = defineType<number>({
  ...FLOAT,
  oid: 700,
  name: 'float4',
  displayName: 'real',
  arrayOid: 1021,
  preferred: false,
  length: 4,
  parse: (text) => parseFloatingPoint(text, 'real'),
  format: (value, environment) => formatFloat(value, REAL_DIGITS, environment.extraFloatDigits),
  receive: (bytes) => exactly(4, bytes).readFloatBE(),
  send(value) {
    const bytes = Buffer.allocUnsafe(4);
    bytes.writeFloatBE(value);
    return bytes;
  },
});

export const DOUBLE_TYPE = defineType<number>({
  ...FLOAT,
  oid: 701,
  name: 'float8',
  displayName: 'double precision',
  arrayOid: 1022,
  preferred: true,
  length: 8,
  parse: (text) => parseFloatingPoint(text, 'double precision'),
  format: (value, environment) => formatFloat(value, DOUBLE_DIGITS, environment.extraFloatDigits),
  receive: (bytes) => exactly(8, bytes).readDoubleBE(),
  send(value) {
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeDoubleBE(value);
    return bytes;
  },
});
