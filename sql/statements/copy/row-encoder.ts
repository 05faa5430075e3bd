import { BACKSLASH, NEWLINE, PERIOD, RETURN, type CopyFormat } from './copy-format.js';

/** A DataRow message's type and length. What follows is, byte for byte, a row of binary COPY. */
const MESSAGE_HEADER = 5;

/** Copies the field `input[start, end)` to `output` at `at`, and returns where it ends there. */
type FieldWriter = (input: Buffer, start: number, end: number, field: number, output: Buffer, at: number) => number;

/** Returns the function that turns consecutive DataRow messages into rows of COPY. */
export function rowEncoder(format: CopyFormat): (dataRows: Uint8Array) => Uint8Array[] {
  const nullText = Buffer.from(format.nullText);
  const writeField = format.kind === 'csv' ? csvWriter(format, nullText) : textWriter(format);
  return ({ buffer, byteOffset, length }) => {
    const input = Buffer.from(buffer, byteOffset, length);
    const rows: Uint8Array[] = [];
    if (format.kind === 'binary') {
      for (let from = 0; from < length;)
        rows.push(input.subarray(from + MESSAGE_HEADER, (from += 1 + input.readInt32BE(from + 1))));
      return rows;
    }
    // Escaping at most doubles a field, and each NULL takes four bytes of the input.
    const output = Buffer.allocUnsafe(length * Math.max(2, Math.ceil((nullText.length + 1) / 4)));
    for (let from = 0, at = 0; from < length;) {
      const rowStart = at;
      const fields = input.readInt16BE(from + MESSAGE_HEADER);
      from += MESSAGE_HEADER + 2;
      for (let field = 0; field < fields; field++) {
        if (field > 0) output[at++] = format.delimiter;
        const size = input.readInt32BE(from);
        from += 4;
        if (size >= 0) at = writeField(input, from, (from += size), field, output, at);
        else for (const byte of nullText) output[at++] = byte;
      }
      output[at++] = NEWLINE;
      rows.push(new Uint8Array(output.buffer, output.byteOffset + rowStart, at - rowStart));
    }
    return rows;
  };
}

function textWriter({ delimiter }: CopyFormat): FieldWriter {
  const escapes = new Uint8Array(256);
  escapes[delimiter] = delimiter;
  escapes[BACKSLASH] = BACKSLASH;
  escapes.set(Buffer.from('btnvfr'), 8);
  return (input, start, end, _field, output, at) => {
    for (let from = start; from < end; from++) {
      const byte = input[from];
      if (escapes[byte] !== 0) output[at++] = BACKSLASH;
      output[at++] = escapes[byte] || byte;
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
