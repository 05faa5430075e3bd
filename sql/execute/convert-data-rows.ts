import { convertBinary, convertParts } from '../types/convert-binary.js';
import type { Encoding } from '../types/encodings.js';
import type { SqlType } from '../types/sql-type.js';
import { MessageBuffer } from './message-buffer.js';

/** A message's type and length. */
const HEADER_BYTES = 5;
const COUNT_BYTES = 2;

/** The same DataRow messages with their text in a client's encoding. */
export function convertDataRows(
  messages: Uint8Array,
  types: readonly SqlType[],
  binary: readonly boolean[],
  { fromUtf8 }: Encoding,
): Buffer {
  const bytes = Buffer.from(messages.buffer, messages.byteOffset, messages.length);
  const convert = (field: Buffer, column: number): Buffer =>
    binary[column] ? convertBinary(types[column], field, fromUtf8) : fromUtf8(field);
  const out = new MessageBuffer();
  for (let start = 0, end; start < bytes.length; start = end) {
    end = start + 1 + bytes.readInt32BE(start + 1);
    out.begin(bytes[start]);
    out.bytes(convertParts(bytes.subarray(start + HEADER_BYTES, end), COUNT_BYTES, 0, convert));
    out.finish();
  }
  return out.take();
}
