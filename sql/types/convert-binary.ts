/** Converts the text inside binary forms from one encoding to another. */
import type { Encoding } from './encodings.js';
import { definitionOf } from './registry.js';
import { JSON_TEXT, JSONB, type SqlType } from './sql-type.js';

type Convert = (text: Buffer) => Buffer;

const TEXT_CATEGORIES = ['S', 'E', 'X'];
const ARRAY_HEADER_BYTES = 12;
const DIMENSION_BYTES = 8;

/** For a value from a client, whose text is UTF-8 already if there is no `encoding`. */
export function binaryInUtf8(type: SqlType, bytes: Buffer, encoding: Encoding | undefined): Buffer {
  return encoding ? convertBinary(type, bytes, encoding.toUtf8) : bytes;
}

/** Damaged input is handed on as it is, for the type to refuse. */
export function convertBinary(type: SqlType, bytes: Buffer, convert: Convert): Buffer {
  const { category, element } = definitionOf(type);
  const { fields, oid } = type;
  if (TEXT_CATEGORIES.includes(category) || oid === JSON_TEXT.oid || oid === JSONB.oid) return convert(bytes);
  if (fields) return convertParts(bytes, 4, 4, (part, index) => convertBinary(fields[index].type, part, convert));
  if (!element || bytes.length < ARRAY_HEADER_BYTES) return bytes;
  const start = ARRAY_HEADER_BYTES + DIMENSION_BYTES * bytes.readUInt32BE();
  return convertParts(bytes, start, 0, (part) => convertBinary(element, part, convert));
}

/** From `start` on, each part is `gap` bytes, its length or -1 for NULL, and its content. */
export function convertParts(
  bytes: Buffer,
  start: number,
  gap: number,
  convert: (part: Buffer, index: number) => Buffer,
): Buffer {
  const pieces: Buffer[] = [];
  let copied = 0;
  for (let at = start + gap, index = 0; at + 4 <= bytes.length; index++) {
    const size = bytes.readInt32BE(at);
    const end = at + 4 + Math.max(size, 0);
    if (end > bytes.length) break;
    const part = bytes.subarray(at + 4, end);
    const converted = size > 0 ? convert(part, index) : part;
    if (converted !== part) {
      const length = Buffer.alloc(4);
      length.writeInt32BE(converted.length);
      pieces.push(bytes.subarray(copied, at), length, converted);
      copied = end;
    }
    at = end + gap;
  }
  return copied === 0 ? bytes : Buffer.concat([...pieces, bytes.subarray(copied)]);
}
