/** COPY reads and writes UTF-8. Text and CSV in another encoding are converted as a stream, binary data by the field. */
import { convertDataRows } from '../../execute/convert-data-rows.js';
import type { FilePath } from '../../files/open-file.js';
import { conversionFor, type Encoding } from '../../types/encodings.js';
import type { SqlType } from '../../types/sql-type.js';
import type { StatementContext } from '../statement.js';
import { piecesOf } from './copy-file.js';
import type { CopyFormat } from './copy-format.js';
import { contentsOf, copyDataOf, type RowEncoder } from './row-encoder.js';

/** As in PostgreSQL, the ENCODING option has no say in binary data. */
export function copyEncoding({ kind, encoding }: CopyFormat, { session }: StatementContext): Encoding | undefined {
  return conversionFor((kind !== 'binary' && encoding) || session.setting('client_encoding'));
}

export function copyInput(
  format: CopyFormat,
  file: FilePath | undefined,
  context: StatementContext,
): AsyncIterable<Buffer> {
  const pieces = file
    ? piecesOf(file, context.session.signal)
    : context.copyIn(format.fields.length, format.kind === 'binary');
  const encoding = copyEncoding(format, context);
  return encoding && format.kind !== 'binary' ? inUtf8(pieces, encoding) : pieces;
}

async function* inUtf8(pieces: AsyncIterable<Buffer>, encoding: Encoding): AsyncGenerator<Buffer> {
  let rest = Buffer.alloc(0);
  for await (const piece of pieces) {
    const bytes = Buffer.concat([rest, piece]);
    const length = encoding.wholeLength(bytes);
    rest = bytes.subarray(length);
    yield encoding.toUtf8(bytes.subarray(0, length));
  }
  yield encoding.toUtf8(rest);
}

export function copyOutput(
  encode: RowEncoder,
  format: CopyFormat,
  types: readonly SqlType[],
  context: StatementContext,
): RowEncoder {
  const encoding = copyEncoding(format, context);
  if (!encoding) return encode;
  const binary = types.map(() => true);
  if (format.kind === 'binary') return (dataRows) => encode(convertDataRows(dataRows, types, binary, encoding));
  return (dataRows) => copyDataOf(contentsOf(encode(dataRows)).map((row) => encoding.fromUtf8(row)));
}
