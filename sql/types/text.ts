import { isUtf8 } from 'node:buffer';
import { DatabaseError } from '../../storage/database-error.js';
import { defineType, type ModifierRules, type Packing, type TypeDefinition } from './definition.js';
import { invalidParameter } from './errors.js';

const MAX_DECLARED_LENGTH = 10485760;
const MAX_NAME_BYTES = 63;
const SURROGATE = /[\ud800-\udfff]/;

/** Orders by code point, as UTF-8 bytes do. JavaScript's own order puts surrogates before U+E000. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const left = a.charCodeAt(i);
    const right = b.charCodeAt(i);
    if (left === right) continue;
    if (left < 0xd800 || right < 0xd800) return left - right;
    return (left < 0xe000 ? left + 0x10000 : left) - (right < 0xe000 ? right + 0x10000 : right);
  }
  return a.length - b.length;
}

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let i = 0; i < text.length; i++) if ((text.charCodeAt(i) & 0xfc00) !== 0xdc00) count++;
  return count;
}

/** Like `slice` with positions that are not negative, but counts characters instead of UTF-16 units. */
export function sliceCharacters(text: string, start: number, end = Infinity): string {
  if (!SURROGATE.test(text)) return text.slice(start, end);
  const from = skipCharacters(text, 0, start);
  return text.slice(from, skipCharacters(text, from, end - start));
}

function skipCharacters(text: string, position: number, count: number): number {
  for (; count > 0 && position < text.length; count--) position += text.codePointAt(position)! > 0xffff ? 2 : 1;
  return position;
}

export function trimPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return end === text.length ? text : text.slice(0, end);
}

export function padCharacters(text: string, length: number): string {
  return text.padEnd(length + text.length - characterCount(text));
}

/** Refuses what PostgreSQL's text cannot hold: bytes that are not UTF-8, and zero. */
export function receiveText(bytes: Buffer): string {
  if (isUtf8(bytes) && !bytes.includes(0)) return bytes.toString();
  for (let start = 0; ;) {
    const lead = bytes[start];
    const sequence = bytes.subarray(
      start,
      start + (lead >= 0xf8 || lead < 0xc0 ? 1 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2),
    );
    if (lead === 0 || !isUtf8(sequence)) {
      const shown = Array.from(sequence, (byte) => `0x${byte.toString(16).padStart(2, '0')}`).join(' ');
      throw new DatabaseError('22021', `invalid byte sequence for encoding "UTF8": ${shown}`);
    }
    start += sequence.length;
  }
}

export function truncateName(text: string): string {
  if (text.length * 3 <= MAX_NAME_BYTES) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_NAME_BYTES)).read);
}

function lengthLimit(shortName: string, displayName: string, padded: boolean): ModifierRules<string> {
  return {
    encode(written) {
      if (written.length !== 1) throw invalidParameter('invalid type modifier');
      if (written[0] < 1) throw invalidParameter(`length for type ${shortName} must be at least 1`);
      if (written[0] > MAX_DECLARED_LENGTH)
        throw invalidParameter(`length for type ${shortName} cannot exceed ${MAX_DECLARED_LENGTH}`);
      return written[0] + 4;
    },
    format: (modifier) => `${displayName}(${modifier - 4})`,
    apply(value, modifier, explicit) {
      const limit = modifier - 4;
      let kept = value;
      if (value.length > limit) {
        kept = sliceCharacters(value, 0, limit);
        if (!explicit && trimPadding(value).length > kept.length) {
          throw new DatabaseError('22001', `value too long for type ${displayName}(${limit})`);
        }
      }
      return padded ? padCharacters(kept, limit) : kept;
    },
  };
}

const textPacking: Packing<string> = {
  exact: true,
  write: (value, writer) => writer.text(value),
  read: (reader) => reader.text(),
};

const paddedPacking: Packing<string> = {
  exact: false,
  write(value, writer) {
    const trimmed = trimPadding(value);
    writer.text(trimmed);
    writer.detail(value.length - trimmed.length);
  },
  read: (reader) => reader.text() + ' '.repeat(reader.detail()),
};

const unchanged = (text: string): string => text;

/** What all types share whose values are their own text. */
export const TEXT_FORM = {
  preferred: false,
  length: -1,
  packing: textPacking,
  parse: unchanged,
  format: unchanged,
  receive: receiveText,
  send: (value: string) => Buffer.from(value),
};

const STRING = { ...TEXT_FORM, category: 'S', compare: compareText, key: unchanged };

/** A `"char"` is one byte. Zero is shown as nothing, and the bytes above ASCII as octal escapes. */
export function byteCharOf(byte: number): string {
  return byte === 0 ? '' : byte < 128 ? String.fromCharCode(byte) : `\\${byte.toString(8)}`;
}

export function byteOfChar(text: string): number {
  if (/^\\[0-3][0-7]{2}$/.test(text)) return parseInt(text.slice(1), 8);
  return text === '' ? 0 : Buffer.from(text.slice(0, 2))[0];
}

export const TEXT_TYPES: readonly TypeDefinition[] = [
  defineType<string>({ ...STRING, oid: 25, name: 'text', arrayOid: 1009, preferred: true }),
  defineType<string>({
    ...STRING,
    oid: 1043,
    name: 'varchar',
    displayName: 'character varying',
    arrayOid: 1015,
    modifiers: lengthLimit('varchar', 'character varying', false),
  }),
  defineType<string>({
    ...STRING,
    oid: 1042,
    name: 'bpchar',
    displayName: 'character',
    arrayOid: 1014,
    modifiers: lengthLimit('char', 'character', true),
    packing: paddedPacking,
    compare: (a, b) => compareText(trimPadding(a), trimPadding(b)),
    key: trimPadding,
  }),
  defineType<string>({
    ...STRING,
    oid: 19,
    name: 'name',
    arrayOid: 1003,
    length: 64,
    parse: truncateName,
    receive: (bytes) => truncateName(receiveText(bytes)),
  }),
  defineType<string>({
    ...STRING,
    oid: 18,
    name: 'char',
    displayName: '"char"',
    arrayOid: 1002,
    category: 'Z',
    length: 1,
    parse: (text) => byteCharOf(byteOfChar(text)),
    receive: (bytes) => byteCharOf(bytes[0] ?? 0),
    send: (value) => Uint8Array.of(byteOfChar(value)),
    compare: (a, b) => byteOfChar(a) - byteOfChar(b),
    packing: {
      exact: true,
      write: (value, writer) => writer.byte(byteOfChar(value)),
      read: (reader) => byteCharOf(reader.byte()),
    },
  }),
  defineType<string>({ ...STRING, oid: 705, name: 'unknown', category: 'X', length: -2 }),
  defineType<string>({
    ...TEXT_FORM,
    oid: 2278,
    name: 'void',
    category: 'P',
    length: 4,
    parse: () => '',
    receive: () => '',
  }),
];
