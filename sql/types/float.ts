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

/** Like C's `%g`, for a value that has been rounded to the digits to show. */
function layOut(value: number, exponentLimit: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-4 && magnitude < 10 ** exponentLimit) return `${value}`;
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (!Number.isFinite(value)) return `${value}`;
  const text = value.toExponential();
  return text.at(-2) === '+' || text.at(-2) === '-' ? `${text.slice(0, -1)}0${text.at(-1)}` : text;
}

function formatRounded(value: number, digits: number): string {
  const precision = Math.max(digits, 1);
  const rounded = Number(value.toPrecision(precision));
  if (Number.isFinite(value) && !Number.isFinite(rounded)) return value.toPrecision(precision);
  return layOut(value === 0 ? value : rounded, precision);
}

/**
 * The double with the fewest decimal digits that reads back as this real. PostgreSQL passes over a decimal that lies
 * exactly halfway between two reals.
 */
function shortestReal(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  for (let digits = Math.abs(value) < 1e-37 ? 1 : REAL_DIGITS; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (candidate === value) return candidate;
    const mirrored = 2 * candidate - value;
    if (Math.fround(candidate) === value && Math.fround(mirrored) !== mirrored) return candidate;
  }
  return Number(value.toPrecision(9));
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
  format: (value, { extraFloatDigits }) =>
    extraFloatDigits > 0
      ? layOut(shortestReal(value), REAL_DIGITS)
      : formatRounded(value, REAL_DIGITS + extraFloatDigits),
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
  format: (value, { extraFloatDigits }) =>
    extraFloatDigits > 0 ? layOut(value, DOUBLE_DIGITS) : formatRounded(value, DOUBLE_DIGITS + extraFloatDigits),
  receive: (bytes) => exactly(8, bytes).readDoubleBE(),
  send(value) {
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeDoubleBE(value);
    return bytes;
  },
});
