/** The work of writing a Parquet file, one row group at a time and in any thread. */
import { ByteWriter } from 'hyparquet-writer';
import type { Address } from '../../../storage/memory/region.js';
import { bytesAt } from '../../../storage/memory/views.js';
import { task } from '../../../storage/workers/worker-pool.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { definitionOf } from '../../types/registry.js';
import { TEXT } from '../../types/sql-type.js';
import type { FileColumn } from '../file-format.js';
import { ChunkWriter, type WrittenChunk, type WrittenCodec } from './chunk-writer.js';
import { addToSurvey, needsSurvey, writtenColumn, type Survey } from './written-column.js';

/** A DataRow message's type, length and number of fields. */
const ROW_HEADER = 7;

/** With a handed type. */
export interface HandedColumn extends FileColumn {
  readonly isBinary: boolean;
}

export interface GroupInput {
  readonly columns: readonly HandedColumn[];
  readonly surveys: readonly Survey[];
  readonly codec: WrittenCodec;
  readonly rows: number;
  /** DataRow messages, in shared memory. */
  readonly pieces: readonly { readonly address: Address; readonly length: number }[];
}

/** Its offsets count from the start of `bytes`. */
export interface EncodedGroup {
  readonly bytes: Uint8Array;
  readonly rows: number;
  readonly chunks: readonly WrittenChunk[];
}

type FieldTaker = Pick<ChunkWriter, 'add'>;

/** Gives each column's fields to its taker, in their binary form. */
function dealFields({ columns, pieces }: GroupInput, takers: readonly (FieldTaker | undefined)[]): void {
  const parsers = columns.map(({ type, isBinary }) =>
    isBinary || type.oid === TEXT.oid ? undefined : definitionOf(type),
  );
  for (const { address, length: size } of pieces) {
    const bytes = asBuffer(bytesAt(address, size));
    for (let at = 0; at < size;) {
      at += ROW_HEADER;
      for (let column = 0; column < columns.length; column++) {
        const length = bytes.readInt32BE(at);
        const start = at + 4;
        const parser = parsers[column];
        at = start + Math.max(0, length);
        if (length < 0 || !parser) takers[column]?.add(bytes, length < 0 ? -1 : start, at);
        else if (takers[column]) {
          const sent = parser.send(parser.parse(bytes.toString('utf8', start, at), IMMUTABLE_FRAME.environment));
          takers[column]!.add(asBuffer(sent), 0, sent.length);
        }
      }
    }
  }
}

/** Returns the surveys with these rows added. */
export function surveyRows(input: GroupInput): readonly Survey[] {
  const { columns, surveys } = input;
  const takers = columns.map(({ type }, place) => {
    const { receive } = definitionOf(type);
    const add: FieldTaker['add'] = (bytes, start, end) =>
      addToSurvey(surveys[place], type, start < 0 ? null : receive(bytes.subarray(start, end)));
    return needsSurvey(type) ? { add } : undefined;
  });
  dealFields(input, takers);
  return surveys;
}

export const surveyRowsTask = task(import.meta.url, surveyRows);

export function encodeRowGroup(input: GroupInput): EncodedGroup {
  const { columns, surveys, codec, rows } = input;
  const writers = columns.map((column, place) => new ChunkWriter(writtenColumn(column, surveys[place]), codec, rows));
  dealFields(input, writers);
  const output = new ByteWriter();
  const chunks = writers.map((writer) => writer.writeTo(output));
  return { bytes: new Uint8Array(output.getBuffer()), rows, chunks };
}

export const encodeRowGroupTask = task(import.meta.url, encodeRowGroup);
