/**
 * Writes rows to a Parquet file, holding only a few row groups at a time.
 *
 *   DataRow messages ─▶ cut into row groups ─▶ (survey, and wait on disk) ─▶ encode on workers ─▶ file, in order
 *
 * A file's types must be settled before its first page. Where the values decide them, as the scale of a numeric
 * without a precision does, all rows are surveyed first and meanwhile wait in a temporary file.
 */
import { open, rm } from 'node:fs/promises';
import type { CompressionCodec } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { WorkerPool } from '../../../storage/workers/worker-pool.js';
import type { EncodedRows } from '../../execute/query-context.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import type { FilePath } from '../open-file.js';
import { temporaryBeside, writeWholeFile } from '../write-whole-file.js';
import {
  encodeRowGroupTask,
  movePages,
  schemaOf,
  surveyRowsTask,
  type EncodedGroup,
  type GroupInput,
  type HandedColumn,
} from './encode-row-group.js';
import { emptySurvey, needsSurvey } from './written-column.js';

const GROUP_ROWS = 122_880;
const GROUP_BYTES = 32 << 20;
const CODECS: ReadonlyMap<string, CompressionCodec> = new Map([
  ['snappy', 'SNAPPY'],
  ['gzip', 'GZIP'],
  ['brotli', 'BROTLI'],
  ['uncompressed', 'UNCOMPRESSED'],
]);

export interface WriteOptions {
  readonly compression?: string;
  readonly rowGroupSize?: number;
  readonly workers: Pick<WorkerPool, 'run' | 'threads'>;
  readonly signal?: AbortSignal;
}

function codecNamed(name: string): CompressionCodec {
  const codec = CODECS.get(name.toLowerCase());
  if (codec) return codec;
  throw unsupported(`writing Parquet with compression "${name}"`, { hint: `Use ${[...CODECS.keys()].join(', ')}.` });
}

async function* inGroups(chunks: AsyncIterable<EncodedRows>, groupRows: number): AsyncGenerator<Uint8Array> {
  let [held, rows, size] = [[] as Uint8Array[], 0, 0];
  for await (const chunk of chunks) {
    for (let [bytes, left] = [asBuffer(chunk.bytes), chunk.count]; left > 0;) {
      const taken = Math.min(left, groupRows - rows);
      let end = taken === left ? bytes.length : 0;
      for (let row = 0; taken < left && row < taken; row++) end += 1 + bytes.readInt32BE(end + 1);
      // The chunk is only lent.
      held.push(Buffer.from(bytes.subarray(0, end)));
      [bytes, left, rows, size] = [bytes.subarray(end), left - taken, rows + taken, size + end];
      if (rows < groupRows && size < GROUP_BYTES) continue;
      yield Buffer.concat(held);
      [held, rows, size] = [[], 0, 0];
    }
  }
  if (rows > 0) yield Buffer.concat(held);
}

/** Gives the same groups, but none before `look` has seen them all. */
async function* afterLooking(
  groups: AsyncIterable<Uint8Array>,
  look: (rows: Uint8Array) => Promise<void>,
  path: string,
): AsyncGenerator<Uint8Array> {
  const file = await open(path, 'wx+', 0o600);
  try {
    await rm(path);
    const lengths: number[] = [];
    for await (const rows of groups) {
      lengths.push(rows.length);
      await Promise.all([look(rows), file.writeFile(rows)]);
    }
    let position = 0;
    for (const length of lengths) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
      if (bytesRead < length) throw new DatabaseError('58030', 'could not read a temporary file');
      position += length;
      yield buffer;
    }
  } finally {
    await file.close();
  }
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
  let plan: Omit<GroupInput, 'rows'> = { columns, surveys: columns.map(emptySurvey), codec: codecNamed(compression) };
  let groups = inGroups(chunks, rowGroupSize);
  if (columns.some(({ type }) => needsSurvey(type))) {
    const survey = async (rows: Uint8Array): Promise<void> => {
      plan = { ...plan, surveys: await workers.run(surveyRowsTask, { ...plan, rows }) };
    };
    groups = afterLooking(groups, survey, temporaryBeside(target.path));
  }
  const output = new ByteWriter();
  const writer = new ParquetWriter({ writer: output, schema: [], createdBy: 'Alluvium' });
  const append = (encoded: EncodedGroup): Uint8Array => {
    signal?.throwIfAborted();
    movePages(encoded, (offset) => output.offset + offset);
    output.offset += encoded.bytes.length;
    writer.row_groups.push(encoded.group);
    writer.pendingIndexes.push(...encoded.indexes);
    writer.num_rows += encoded.group.num_rows;
    return encoded.bytes;
  };

  async function* pieces(): AsyncGenerator<Uint8Array> {
    yield output.getBytes();
    output.index = 0;
    const encoding: Promise<EncodedGroup>[] = [];
    for await (const rows of groups) {
      encoding.push(workers.run(encodeRowGroupTask, { ...plan, rows }));
      // A failure surfaces when the group's turn comes; until then it must not count as unhandled.
      encoding.at(-1)!.catch(() => undefined);
      if (encoding.length >= workers.threads) yield append(await encoding.shift()!);
    }
    for (const encoded of encoding) yield append(await encoded);
    writer.schema = schemaOf(plan);
    await writer.finish();
    yield output.getBytes();
  }

  await writeWholeFile(target, pieces());
  return Number(writer.num_rows);
}
