/** The work of writing a Parquet file, one row group at a time and in any thread. */
import { brotliCompressSync, constants, crc32, gzipSync } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet';
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { task } from '../../../storage/workers/worker-pool.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { definitionOf } from '../../types/registry.js';
import type { Value } from '../../types/value.js';
import type { FileColumn } from '../file-format.js';
import { cursorOver, Struct } from './thrift.js';
import { addToSurvey, needsSurvey, writtenColumn, type Survey } from './written-column.js';

/** Small enough that the page index is of use. */
const PAGE_BYTES = 128 << 10;
/** A DataRow message's type, length and number of fields. */
const ROW_HEADER = 7;
const COMPRESSORS = {
  GZIP: (bytes: Uint8Array) => gzipSync(bytes),
  BROTLI: (bytes: Uint8Array) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }),
};

/** With a handed type. */
export interface HandedColumn extends FileColumn {
  readonly isBinary: boolean;
}

export interface GroupInput {
  readonly columns: readonly HandedColumn[];
  readonly surveys: readonly Survey[];
  readonly codec: CompressionCodec;
  /** DataRow messages. */
  readonly rows: Uint8Array;
}

/** Its offsets count from the start of `bytes`. */
export interface EncodedGroup {
  readonly bytes: Uint8Array;
  readonly group: ParquetWriter['row_groups'][number];
  readonly indexes: ParquetWriter['pendingIndexes'];
}

function forEachValue(
  { columns, rows }: GroupInput,
  wanted: boolean[],
  visit: (at: number, value: Value) => void,
): void {
  const bytes = asBuffer(rows);
  const definitions = columns.map(({ type }) => definitionOf(type));
  for (let at = 0; at < bytes.length;) {
    at += ROW_HEADER;
    for (let column = 0; column < columns.length; column++) {
      const length = bytes.readInt32BE(at);
      const start = at + 4;
      at = start + Math.max(0, length);
      if (!wanted[column]) continue;
      if (length < 0) visit(column, null);
      else if (columns[column].isBinary) visit(column, definitions[column].receive(bytes.subarray(start, at)));
      else visit(column, definitions[column].parse(bytes.toString('utf8', start, at), IMMUTABLE_FRAME.environment));
    }
  }
}

/** Returns the surveys with these rows added. */
export function surveyRows(input: GroupInput): readonly Survey[] {
  const { columns, surveys } = input;
  const wanted = columns.map(({ type }) => needsSurvey(type));
  forEachValue(input, wanted, (column, value) => addToSurvey(surveys[column], columns[column].type, value));
  return surveys;
}

export const surveyRowsTask = task(import.meta.url, surveyRows);

export function schemaOf({ columns, surveys }: Pick<GroupInput, 'columns' | 'surveys'>): SchemaElement[] {
  const elements = columns.flatMap((column, place) => writtenColumn(column, surveys[place]).elements);
  return [{ name: 'schema', num_children: columns.length }, ...elements];
}

export function encodeRowGroup(input: GroupInput): EncodedGroup {
  const { columns, surveys, codec } = input;
  const written = columns.map((column, place) => writtenColumn(column, surveys[place]));
  const data = columns.map((): unknown[] => []);
  const all = columns.map(() => true);
  forEachValue(input, all, (column, value) => data[column].push(written[column].stored(value)));
  // The library would turn a JSON text into a JSON string. It is stored as any other text is.
  const schema = schemaOf(input).map((own): SchemaElement =>
    own.converted_type === 'JSON' ? { ...own, converted_type: 'UTF8' } : own,
  );
  const output = new ByteWriter();
  const writer = new ParquetWriter({ writer: output, schema, codec, compressors: COMPRESSORS });
  const columnData = columns.map(({ name }, place) => {
    const { type, converted_type: converted } = written[place].elements.at(-1)!;
    const isOrdered = converted !== 'INTERVAL' && converted !== 'JSON';
    // The library's dictionary takes -0 for 0.
    const encoding = type === 'FLOAT' || type === 'DOUBLE' ? ('PLAIN' as const) : undefined;
    return { name, data: data[place], encoding, statistics: isOrdered, columnIndex: isOrdered };
  });
  void writer.write({ columnData, rowGroupSize: data[0].length, pageSize: PAGE_BYTES });
  return withChecksums({ bytes: output.getBytes(), group: writer.row_groups[0], indexes: writer.pendingIndexes });
}

export const encodeRowGroupTask = task(import.meta.url, encodeRowGroup);

/** The library writes no checksums, without which most damage to a page would go unnoticed. */
function withChecksums(encoded: EncodedGroup): EncodedGroup {
  const { bytes, group } = encoded;
  const output = new ByteWriter(bytes.length);
  const moved = new Map<number, number>();
  const cursor = cursorOver(bytes);
  cursor.offset = Number(group.columns[0].file_offset);
  while (cursor.offset < bytes.length) {
    moved.set(cursor.offset, output.offset);
    const header = Struct.read(cursor);
    const page = bytes.subarray(cursor.offset, (cursor.offset += header.size(3)));
    const { field_1, field_2, field_3, ...rest } = header.fields as Parameters<typeof serializeTCompactProtocol>[1];
    serializeTCompactProtocol(output, { field_1, field_2, field_3, field_4: crc32(page) | 0, ...rest });
    output.appendBytes(page);
  }
  moved.set(cursor.offset, output.offset);
  movePages(encoded, (offset) => moved.get(offset)!);
  return { ...encoded, bytes: new Uint8Array(output.getBuffer()) };
}

/** Gives a row group's metadata the new places of its pages. */
export function movePages({ group, indexes }: EncodedGroup, move: (offset: number) => number): void {
  const moved = (offset: bigint): bigint => BigInt(move(Number(offset)));
  group.total_byte_size = group.total_compressed_size = 0n;
  for (const { chunk, offsetIndex } of indexes) {
    const facts = chunk.meta_data!;
    const size = moved(chunk.file_offset + facts.total_compressed_size) - moved(chunk.file_offset);
    group.total_byte_size += facts.total_uncompressed_size += size - facts.total_compressed_size;
    group.total_compressed_size += facts.total_compressed_size = size;
    chunk.file_offset = moved(chunk.file_offset);
    facts.data_page_offset = moved(facts.data_page_offset);
    if (facts.dictionary_page_offset !== undefined) facts.dictionary_page_offset = moved(facts.dictionary_page_offset);
    for (const page of offsetIndex?.page_locations ?? []) {
      page.compressed_page_size = move(Number(page.offset) + page.compressed_page_size) - move(Number(page.offset));
      page.offset = moved(page.offset);
    }
  }
}
