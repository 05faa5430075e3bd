import { DatabaseError } from '../../storage/database-error.js';
import { defineType, type Packing } from './definition.js';
import { invalidParameter } from './errors.js';
import { asBuffer } from './ordered-bytes.js';
import { claimPieces, replaceEach } from './text-pieces.js';

export function parseHex(text: string): Buffer {
  const plain = Buffer.from(text, 'hex');
  if (plain.length * 2 === text.length && Buffer.byteLength(text) === text.length) return plain;
  claimPieces(text.length);
  let digits = '';
  for (const character of text) {
    if (digits.length % 2 === 0 && ' \t\n\r'.includes(character)) continue;
    if (!/[\da-f]/i.test(character)) throw invalidParameter(`invalid hexadecimal digit: "${character}"`);
    digits += character;
  }
  if (digits.length % 2 !== 0) throw invalidParameter('invalid hexadecimal data: odd number of digits');
  return Buffer.from(digits, 'hex');
}

/** The format in which a backslash starts either another or three octal digits. */
export function parseEscaped(text: string): Buffer {
  const unescaped = replaceEach(
    Buffer.from(text).toString('latin1'),
    /\\(\\|[0-3][0-7]{2})?/g,
    (_, escape?: string) => {
      if (escape === undefined) throw new DatabaseError('22P02', 'invalid input syntax for type bytea');
      return escape === '\\' ? escape : String.fromCharCode(parseInt(escape, 8));
    },
  );
  return Buffer.from(unescaped, 'latin1');
}

/** Zero is written 0 1, which leaves 0 0 for the end. */
const packing: Packing<Uint8Array> = {
  exact: true,
  write(value, writer) {
    for (const byte of value) {
      writer.byte(byte);
      if (byte === 0) writer.byte(1);
    }
    writer.byte(0);
    writer.byte(0);
  },
  read(reader) {
    const bytes: number[] = [];
    for (let byte; (byte = reader.byte()) !== 0 || reader.byte() !== 0;) bytes.push(byte);
    return Uint8Array.from(bytes);
  },
};

export const BYTEA_TYPE = defineType<Uint8Array>({
  oid: 17,
  name: 'bytea',
  arrayOid: 1001,
  category: 'U',
  preferred: false,
  length: -1,
  packing,
  parse: (text) => (text.startsWith('\\x') ? parseHex(text.slice(2)) : parseEscaped(text)),
  format: (value) => `\\x${asBuffer(value).toString('hex')}`,
  receive: (bytes) => new Uint8Array(bytes),
  send: (value) => value,
  compare: Buffer.compare,
  key: (value) => asBuffer(value).toString('latin1'),
});
