import { DatabaseError } from '../../storage/database-error.js';
import { defineType, type Packing, type TypeDefinition } from './definition.js';
import { exactly, invalidSyntax, outOfRange } from './errors.js';

/** A number when it is a safe integer, else a bigint; never -0. */
export type Int64 = number | bigint;

export const INT32_MIN = -(2 ** 31);
export const INT32_MAX = 2 ** 31 - 1;
export const INT64_MIN = -(2n ** 63n);
export const INT64_MAX = 2n ** 63n - 1n;
const SAFE_MAX = BigInt(Number.MAX_SAFE_INTEGER);
const SAFE_MIN = -SAFE_MAX;

export function normalizeInteger(value: bigint): Int64 {
  return value >= SAFE_MIN && value <= SAFE_MAX ? Number(value) : value;
}

/** Exact at any size, like `subtractIntegers` and `multiplyIntegers`. */
export function addIntegers(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return normalizeInteger(BigInt(a) + BigInt(b));
}

export function subtractIntegers(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)) return a - b;
  return normalizeInteger(BigInt(a) - BigInt(b));
}

export function multiplyIntegers(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b + 0;
  return normalizeInteger(BigInt(a) * BigInt(b));
}

/** Truncates towards zero. `b` is not zero. */
export function divideIntegers(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number') return (a - (a % b)) / b + 0;
  return normalizeInteger(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. `b` is not zero. */
export function remainderOfIntegers(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return normalizeInteger(BigInt(a) % BigInt(b));
}

/** From a finite double without a fraction. */
export function integerFromDouble(value: number): Int64 {
  return Number.isSafeInteger(value) ? value + 0 : BigInt(value);
}

export function compareIntegers(a: Int64, b: Int64): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function fitsInt32(value: Int64): boolean {
  return value >= INT32_MIN && value <= INT32_MAX;
}

export function fitsInt64(value: Int64): boolean {
  return typeof value === 'number' || (value >= INT64_MIN && value <= INT64_MAX);
}

export function checkSmallint(value: Int64): number {
  if (value >= -32768 && value <= 32767) return (value as number) | 0;
  throw outOfRange('smallint');
}

export function checkInteger(value: Int64): number {
  if (value >= INT32_MIN && value <= INT32_MAX) return (value as number) | 0;
  throw outOfRange('integer');
}

export function checkBigint(value: Int64): Int64 {
  if (fitsInt64(value)) return value;
  throw outOfRange('bigint');
}

/** Reads `-?[0-9]{1,15}`, and gives NaN for anything else. */
function parsePlain(text: string): number {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (text.length === start || text.length > 15 + start) return NaN;
  let value = 0;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return start === 1 ? 0 - value : value;
}

function parseInteger(text: string, type: string, min: Int64, max: Int64): Int64 {
  let value: Int64 = parsePlain(text);
  if (Number.isNaN(value)) {
    const match = /^[ \t-\r]*([+-]?\d+)[ \t-\r]*$/.exec(text);
    if (!match) throw invalidSyntax(type, text);
    value = Math.abs(Number(match[1])) > 1e19 ? Infinity : normalizeInteger(BigInt(match[1]));
  }
  if (value < min || value > max) throw new DatabaseError('22003', `value "${text}" is out of range for type ${type}`);
  return value;
}

function parseBigint(text: string): Int64 {
  const value = parsePlain(text);
  return Number.isNaN(value) ? parseInteger(text, 'bigint', INT64_MIN, INT64_MAX) : value;
}

export function parseOid(text: string): number {
  return (parseInteger(text, 'oid', INT32_MIN, 2 ** 32 - 1) as number) >>> 0;
}

export function sendInt32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value | 0);
  return bytes;
}

export function sendInt64(value: Int64): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigInt64BE(BigInt(value));
  return bytes;
}

export function receiveInt64(bytes: Buffer): Int64 {
  return normalizeInteger(exactly(8, bytes).readBigInt64BE());
}

const packing: Packing<Int64> = {
  exact: true,
  write: (value, writer) => writer.int64(value),
  read: (reader) => reader.int64(),
};

/** What all types share whose values are ordered as integers. */
export const INTEGER_FORM = {
  numberForm: 'integer',
  compare: compareIntegers,
  key: (value: Int64) => value,
  packing,
} as const;

const NUMBER = { ...INTEGER_FORM, category: 'N', preferred: false, format: (value: Int64) => `${value}` };

export const INTEGER_TYPES: readonly TypeDefinition[] = [
  defineType<Int64>({
    ...NUMBER,
    oid: 21,
    name: 'int2',
    displayName: 'smallint',
    arrayOid: 1005,
    length: 2,
    parse: (text) => parseInteger(text, 'smallint', -32768, 32767),
    receive: (bytes) => exactly(2, bytes).readInt16BE(),
    send: (value) => sendInt32(value as number).subarray(2),
  }),
  defineType<Int64>({
    ...NUMBER,
    oid: 23,
    name: 'int4',
    displayName: 'integer',
    arrayOid: 1007,
    length: 4,
    parse: (text) => parseInteger(text, 'integer', INT32_MIN, INT32_MAX),
    receive: (bytes) => exactly(4, bytes).readInt32BE(),
    send: (value) => sendInt32(value as number),
  }),
  defineType<Int64>({
    ...NUMBER,
    oid: 20,
    name: 'int8',
    displayName: 'bigint',
    arrayOid: 1016,
    length: 8,
    parse: parseBigint,
    receive: receiveInt64,
    send: sendInt64,
  }),
  defineType<Int64>({
    ...NUMBER,
    oid: 26,
    name: 'oid',
    arrayOid: 1028,
    length: 4,
    preferred: true,
    parse: parseOid,
    receive: (bytes) => exactly(4, bytes).readUInt32BE(),
    send: (value) => sendInt32(value as number),
  }),
];
