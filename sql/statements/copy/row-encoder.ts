import { dataViewOf } from '../../../storage/memory/views.js';
import { MessageBuffer } from '../../execute/message-buffer.js';
import { BACKSLASH, NEWLINE, PERIOD, RETURN, type CopyFormat } from './copy-format.js';

/** A DataRow message's type and length. What follows is, byte for byte, a row of binary COPY. */
const MESSAGE_HEADER = 5;
const COPY_DATA = 0x64;

/** Copies the field `input[start, end)` to `output` at `at`, and returns where it ends there. */
type FieldWriter = (input: Buffer, start: number, end: number, field: number, output: Buffer, at: number) => number;

/** Gives one CopyData message for each DataRow message. They are only valid until the next call. */
export type RowEncoder = (dataRows: Uint8Array) => Buffer;

export function rowEncoder(format: CopyFormat): RowEncoder {
  const nullText = Buffer.from(format.nullText);
  const writeField = format.kind === 'csv' ? csvWriter(format, nullText) : textWriter(format);
  let output = Buffer.alloc(0);
  return ({ buffer, byteOffset, length }) => {
    const input = Buffer.from(buffer, byteOffset, length);
    // Escaping at most doubles a field, and each NULL takes four bytes of the input.
    const most = length * Math.max(2, Math.ceil((nullText.length + 1) / 4));
    if (output.length < most) output = Buffer.allocUnsafeSlow(most + (most >> 3));
    const end =
      format.kind === 'binary'
        ? relabel(input, output)
        : writeRows(input, output, format.delimiter, nullText, writeField);
    return output.subarray(0, end);
  };
}

function relabel(input: Buffer, output: Buffer): number {
  output.set(input);
  for (let at = 0; at < input.length; at += 1 + input.readInt32BE(at + 1)) output[at] = COPY_DATA;
  return input.length;
}

function writeRows(
  input: Buffer,
  output: Buffer,
  delimiter: number,
  nullText: Buffer,
  writeField: FieldWriter,
): number {
  const [source, target] = [dataViewOf(input), dataViewOf(output)];
  let at = 0;
  for (let from = 0; from < input.length;) {
    const rowStart = at;
    const fields = source.getInt16(from + MESSAGE_HEADER);
    from += MESSAGE_HEADER + 2;
    at += MESSAGE_HEADER;
    for (let field = 0; field < fields; field++) {
      if (field > 0) output[at++] = delimiter;
      const size = source.getInt32(from);
      from += 4;
      if (size >= 0) at = writeField(input, from, (from += size), field, output, at);
      else for (let byte = 0; byte < nullText.length; byte++) output[at++] = nullText[byte];
    }
    output[at++] = NEWLINE;
    output[rowStart] = COPY_DATA;
    target.setInt32(rowStart + 1, at - rowStart - 1);
  }
  return at;
}

/** What each of these CopyData messages holds. */
export function contentsOf(messages: Buffer): Buffer[] {
  const contents: Buffer[] = [];
  for (let at = 0; at < messages.length;) {
    contents.push(messages.subarray(at + MESSAGE_HEADER, (at += 1 + messages.readInt32BE(at + 1))));
  }
  return contents;
}

export function copyDataOf(contents: readonly Uint8Array[]): Buffer {
  const out = new MessageBuffer();
  for (const content of contents) {
    out.begin(COPY_DATA);
    out.bytes(content);
    out.finish();
  }
  return out.take();
}

function textWriter({ delimiter }: CopyFormat): FieldWriter {
  const escapes = new Uint8Array(256);
  escapes[delimiter] = delimiter;
  escapes[BACKSLASH] = BACKSLASH;
  escapes.set(Buffer.from('btnvfr'), 8);
  return (input, start, end, _field, output, at) => {
    for (let from = start; from < end; from++) {
      const byte = input[from];
      const escape = escapes[byte];
      if (escape !== 0) output[at++] = BACKSLASH;
      output[at++] = escape || byte;
    }
    return at;
  };
}

function csvWriter({ delimiter, quote, escape, forceQuote, fields }: CopyFormat, nullText: Buffer): FieldWriter {
  const special = new Uint8Array(256);
  for (const byte of [delimiter, quote, NEWLINE, RETURN]) special[byte] = 1;
  const alone = fields.length === 1;
  return (input, start, end, field, output, at) => {
    const size = end - start;
    let quoted =
      forceQuote[field] ||
      (size === nullText.length && nullText.compare(input, start, end) === 0) ||
      (alone && size === 2 && input[start] === BACKSLASH && input[start + 1] === PERIOD);
    for (let from = start; !quoted && from < end; from++) quoted = special[input[from]] === 1;
    if (quoted) output[at++] = quote;
    for (let from = start; from < end; from++) {
      const byte = input[from];
      if (quoted && (byte === quote || byte === escape)) output[at++] = escape;
      output[at++] = byte;
    }
    if (quoted) output[at++] = quote;
    return at;
  };
}
