/**
 * Writes rows to a Parquet file, holding only a few row groups at a time.
 *
 *   DataRow messages ─▶ cut into row groups ─▶ (survey, and wait on disk) ─▶ encode on workers ─▶ file, in order
 *
 * A file's types must be settled before its first page. Where the values decide them, as the scale of a numeric
 * without a precision does, all rows are surveyed first and meanwhile wait in a temporary file.
 *
 * hyparquet-writer compresses, and writes levels, headers, indexes and the footer. Pages are put together here, straight
 * from the protocol's binary forms and with checksums, since the library takes an object for each value and writes none.
 */
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { WorkerPool } from '../../../storage/workers/worker-pool.js';
import type { EncodedRows } from '../../execute/query-context.js';
import type { FilePath } from '../open-file.js';
import { temporaryBeside, writeWholeFile } from '../write-whole-file.js';
import { COMPRESSORS, type WrittenCodec } from './chunk-writer.js';
import { encodeRowGroupTask, surveyRowsTask, type EncodedGroup, type HandedColumn } from './encode-row-group.js';
import { afterLooking, inGroups, type HeldRows } from './held-rows.js';
import { emptySurvey, needsSurvey, writtenColumn, type Survey } from './written-column.js';

const GROUP_ROWS = 122_880;

export interface WriteOptions {
  readonly compression?: string;
  readonly rowGroupSize?: number;
  readonly workers: Pick<WorkerPool, 'run' | 'threads'>;
  readonly signal?: AbortSignal;
}

function codecNamed(name: string): WrittenCodec {
  if (name.toUpperCase() in COMPRESSORS) return name.toUpperCase() as WrittenCodec;
  const hint = `Use ${Object.keys(COMPRESSORS).join(', ').toLowerCase()}.`;
  throw unsupported(`writing Parquet with compression "${name}"`, { hint });
}

/** Enters a row group in the footer, as the next in the file. Returns its bytes. */
function append(footer: ParquetWriter, { bytes, rows, chunks }: EncodedGroup): Uint8Array {
  const start = BigInt(footer.writer.offset);
  let plainBytes = 0n;
  for (const { chunk, offsetIndex } of chunks) {
    const facts = chunk.meta_data!;
    chunk.file_offset += start;
    facts.data_page_offset += start;
    if (facts.dictionary_page_offset !== undefined) facts.dictionary_page_offset += start;
    for (const page of offsetIndex!.page_locations) page.offset += start;
    plainBytes += facts.total_uncompressed_size;
  }
  const sizes = { num_rows: BigInt(rows), total_byte_size: plainBytes, total_compressed_size: BigInt(bytes.length) };
  footer.row_groups.push({ columns: chunks.map(({ chunk }) => chunk), file_offset: start, ...sizes });
  footer.pendingIndexes.push(...chunks);
  footer.num_rows += sizes.num_rows;
  footer.writer.offset += bytes.length;
  return bytes;
}

/** `chunks` have each column in its handed type. Returns the number of rows. */
export async function writeParquet(
  target: FilePath,
  columns: readonly HandedColumn[],
  chunks: AsyncIterable<EncodedRows>,
  { compression = 'snappy', rowGroupSize = GROUP_ROWS, workers, signal }: WriteOptions,
): Promise<number> {
  if (columns.length === 0) throw unsupported('a Parquet file without columns');
  const repeated = columns.find(({ name }, place) => columns.findIndex((other) => other.name === name) < place);
  if (repeated) throw new DatabaseError('42701', `column "${repeated.name}" specified more than once`);
  const codec = codecNamed(compression);
  const allHeld = new Set<HeldRows>();
  let surveys: readonly Survey[] = columns.map(emptySurvey);
  let groups = inGroups(chunks, rowGroupSize, allHeld);
  if (columns.some(({ type }) => needsSurvey(type))) {
    const survey = async ({ rows, pieces }: HeldRows): Promise<void> => {
      signal?.throwIfAborted();
      surveys = await workers.run(surveyRowsTask, { columns, surveys, codec, rows, pieces });
    };
    groups = afterLooking(groups, survey, temporaryBeside(target.path), allHeld);
  }
  const output = new ByteWriter();
  const footer = new ParquetWriter({ writer: output, schema: [], createdBy: 'Alluvium' });
  const encoding: Promise<EncodedGroup>[] = [];

  async function* filePieces(): AsyncGenerator<Uint8Array> {
    yield output.getBytes();
    output.index = 0;
    for await (const held of groups) {
      signal?.throwIfAborted();
      const encoded = workers.run(encodeRowGroupTask, {
        columns,
        surveys,
        codec,
        rows: held.rows,
        pieces: held.pieces,
      });
      encoding.push(encoded.finally(() => held.free()));
      // A failure surfaces when the group's turn comes; until then it must not count as unhandled.
      encoding.at(-1)!.catch(() => undefined);
      if (encoding.length > workers.threads) yield append(footer, await encoding.shift()!);
    }
    for (const encoded of encoding) yield append(footer, await encoded);
    const elements = columns.flatMap((column, place) => writtenColumn(column, surveys[place]).elements);
    footer.schema = [{ name: 'schema', num_children: columns.length }, ...elements];
    await footer.finish();
    yield output.getBytes();
  }

  try {
    await writeWholeFile(target, filePieces());
  } finally {
    await Promise.allSettled(encoding);
    for (const held of allHeld) held.free();
  }
  return Number(footer.num_rows);
}
