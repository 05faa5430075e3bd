/** Functions of `bytea`, encodings, hashes and random identifiers. */
import { createHash, randomUUID } from 'node:crypto';
import { DatabaseError } from '../../storage/database-error.js';
import { parseEscaped, parseHex } from '../types/bytea.js';
import { conversionFor, type Encoding, encodingName } from '../types/encodings.js';
import { invalidParameter } from '../types/errors.js';
import { type Int64, normalizeInteger } from '../types/integer.js';
import { asBuffer } from '../types/ordered-bytes.js';
import { BIGINT, BYTEA, INTEGER, NAME, TEXT, UUID } from '../types/sql-type.js';
import { replaceEach } from '../types/text-pieces.js';
import { receiveText } from '../types/text.js';
import { aliased, immutable, stable, volatile, withDefaults } from './define.js';
import type { ScalarFunction } from './definition.js';
import { hashBytes, hashBytesWithSeed } from './hash-bytes.js';
import { substringRange } from './text/strings.js';

function parseBase64(text: string): Buffer {
  const symbols = replaceEach(text, /[ \t\r\n]/g, '');
  const invalid = /[^A-Za-z\d+/=]/u.exec(symbols);
  if (invalid) throw invalidParameter(`invalid symbol "${invalid[0]}" found while decoding base64 sequence`);
  if (/===|=[^=]/.test(symbols)) throw invalidParameter('unexpected "=" while decoding base64 sequence');
  if (symbols.length % 4 !== 0) throw invalidParameter('invalid base64 end sequence');
  return Buffer.from(symbols, 'base64');
}

function formatEscaped(bytes: Buffer): string {
  return replaceEach(bytes.toString('latin1'), /[\0\\\x80-\xff]/g, (byte) =>
    byte === '\\' ? '\\\\' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
}

interface Notation {
  format(bytes: Buffer): string;
  parse(text: string): Buffer;
}

const NOTATIONS = new Map<string, Notation>([
  ['hex', { format: (bytes) => bytes.toString('hex'), parse: parseHex }],
  ['base64', { format: (bytes) => bytes.toString('base64').replace(/.{75}[^=]/g, '$&\n'), parse: parseBase64 }],
  ['escape', { format: formatEscaped, parse: parseEscaped }],
]);

function notationNamed(name: string): Notation {
  const notation = NOTATIONS.get(name.toLowerCase());
  if (!notation) throw invalidParameter(`unrecognized encoding: "${name}"`);
  return notation;
}

function conversionOf(text: string, role: 'source' | 'destination'): Encoding | undefined {
  const name = encodingName(text);
  if (name === undefined) throw invalidParameter(`invalid ${role} encoding name "${text}"`);
  return conversionFor(name);
}

function convertFrom(bytes: Uint8Array, encoding: string): string {
  return conversionOf(encoding, 'source')?.decode(asBuffer(bytes)) ?? receiveText(asBuffer(bytes));
}

function convertTo(text: string, encoding: string): Uint8Array {
  return conversionOf(encoding, 'destination')?.encode(text) ?? Buffer.from(text);
}

function checkIndex(index: Int64, length: number): number {
  if (index < 0 || index >= length)
    throw new DatabaseError('2202E', `index ${index} out of valid range, 0..${length - 1}`);
  return index as number;
}

function setByte(bytes: Uint8Array, index: number, value: number): Uint8Array {
  const copy = new Uint8Array(bytes);
  copy[checkIndex(index, bytes.length)] = value;
  return copy;
}

function getBit(bytes: Uint8Array, index: number): number {
  return (bytes[Math.floor(checkIndex(index, bytes.length * 8) / 8)] >> (index % 8)) & 1;
}

function setBit(bytes: Uint8Array, index: number, bit: number): Uint8Array {
  const changed = getBit(bytes, index) ^ bit;
  if (bit !== 0 && bit !== 1) throw invalidParameter('new bit must be 0 or 1');
  const byte = Math.floor(index / 8);
  return setByte(bytes, byte, bytes[byte] ^ (changed << (index % 8)));
}

const slice = (bytes: Uint8Array, start: number, count: number): Uint8Array =>
  bytes.subarray(...substringRange(start, count));

export const BINARY_FUNCTIONS: readonly ScalarFunction[] = [
  immutable('||', [BYTEA, BYTEA], BYTEA, (a: Uint8Array, b: Uint8Array) => Buffer.concat([a, b])),
  ...aliased(
    immutable('length', [BYTEA], INTEGER, (bytes: Uint8Array) => bytes.length),
    'octet_length',
  ),
  immutable('bit_length', [BYTEA], INTEGER, (bytes: Uint8Array) => bytes.length * 8),
  ...['substring', 'substr'].flatMap((name) =>
    withDefaults(immutable(name, [BYTEA, INTEGER, INTEGER], BYTEA, slice), Infinity),
  ),
  immutable(
    'position',
    [BYTEA, BYTEA],
    INTEGER,
    (bytes: Uint8Array, part: Uint8Array) => asBuffer(bytes).indexOf(part) + 1,
  ),
  immutable(
    'get_byte',
    [BYTEA, INTEGER],
    INTEGER,
    (bytes: Uint8Array, index: number) => bytes[checkIndex(index, bytes.length)],
  ),
  immutable('set_byte', [BYTEA, INTEGER, INTEGER], BYTEA, setByte),
  immutable('get_bit', [BYTEA, BIGINT], INTEGER, getBit),
  immutable('set_bit', [BYTEA, BIGINT, INTEGER], BYTEA, setBit),
  immutable('encode', [BYTEA, TEXT], TEXT, (bytes: Uint8Array, name: string) =>
    notationNamed(name).format(asBuffer(bytes)),
  ),
  immutable('decode', [TEXT, TEXT], BYTEA, (text: string, name: string) => notationNamed(name).parse(text)),
  stable('convert_from', [BYTEA, NAME], TEXT, convertFrom),
  stable('convert_to', [TEXT, NAME], BYTEA, convertTo),
  ...[TEXT, BYTEA].map((type) =>
    immutable('md5', [type], TEXT, (data: string | Uint8Array) => createHash('md5').update(data).digest('hex')),
  ),
  ...['sha224', 'sha256', 'sha384', 'sha512'].map((name) =>
    immutable(name, [BYTEA], BYTEA, (bytes: Uint8Array) => createHash(name).update(bytes).digest()),
  ),
  immutable('hashtextextended', [TEXT, BIGINT], BIGINT, (text: string, seed: Int64) =>
    normalizeInteger(BigInt.asIntN(64, hashBytesWithSeed(Buffer.from(text), BigInt.asUintN(64, BigInt(seed))))),
  ),
  immutable('hashtext', [TEXT], INTEGER, (text: string) => hashBytes(Buffer.from(text))),
  volatile('gen_random_uuid', [], UUID, () => randomUUID()),
  volatile('uuid_generate_v4', [], UUID, () => randomUUID()),
];
