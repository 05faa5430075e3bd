import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { counted } from '../../sql/files/csv/file-problem.js';
import { parseReadingOptions } from '../../sql/files/csv/reading-options.js';
import { connect, messageOf } from '../transfer/connect.js';
import { findTable } from '../transfer/find-table.js';
import { OutputFile } from '../transfer/output-file.js';
import { ProgressBar } from '../transfer/progress-bar.js';
import { queryRows, type ResultBatch } from '../transfer/query-rows.js';
import { delimitedText, jsonLines } from '../transfer/text-formats.js';
import { type Options, UsageError } from './command.js';
import { asUsage, formatFlag, isSet, type FileFormat } from './transfer-options.js';

const ENDINGS: Partial<Record<string, FileFormat>> = {
  ...{ tsv: 'tsv', tab: 'tsv', parquet: 'parquet' },
  ...{ jsonl: 'jsonl', ndjson: 'jsonl', json: 'jsonl' },
};
/** Whatever the session's defaults are, values are written in full and in forms that mean one thing. */
const BEGIN = `begin read only; set local datestyle = 'ISO'; set local intervalstyle = 'postgres';
  set local extra_float_digits = 1`;

type Encoder = (batches: AsyncGenerator<ResultBatch>) => AsyncIterable<Uint8Array>;

/** `-` is standard output. */
export async function exportRows(flags: Options, path: string): Promise<void> {
  if ((flags.table === undefined) === (flags.query === undefined)) {
    throw new UsageError('export needs either --table NAME or --query SQL');
  }
  const [, ending, zipped] = /(?:\.(\w+?))??(\.gz)?$/.exec(path.toLowerCase())!;
  const format = formatFlag(flags) ?? ENDINGS[ending] ?? 'csv';
  const encode = await encoderFor(format, flags);
  const isZipped = isSet(flags, 'gzip') || zipped !== undefined;
  const client = await connect(flags.url);
  const bar = new ProgressBar();
  let output: OutputFile | undefined;
  let count = 0;
  let hasEmptyRows = false;

  async function* batches(): AsyncGenerator<ResultBatch> {
    await client.query(BEGIN);
    const text = flags.query ?? `select * from ${(await findTable(client, flags.table!)).sql}`;
    for await (const batch of queryRows(client, text)) {
      if (count === 0) checkColumns(batch, format);
      count += batch.rows.length;
      hasEmptyRows ||= batch.rows.some((row) => row.every((value) => value === null));
      if (output) bar.show(counted(count, 'row'));
      yield batch;
    }
  }

  async function write(pieces: AsyncIterable<Uint8Array>): Promise<void> {
    if (!output) return pipeline(pieces, process.stdout, { end: false });
    for await (const piece of pieces) await output.write(piece);
  }

  try {
    output = path === '-' ? undefined : await OutputFile.create(path);
    await (isZipped ? pipeline(encode(batches()), createGzip(), write) : write(encode(batches())));
    await output?.finish();
  } catch (error) {
    await output?.abandon();
    // A reader such as `head` has seen enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE' || output)
      throw new Error(messageOf(error), { cause: error });
  } finally {
    bar.clear();
    await client.end();
  }
  if (output) console.error(`Exported ${counted(count, 'row')} to ${path}.`);
  if (hasEmptyRows && (format === 'csv' || format === 'tsv')) {
    console.error('Some rows have only NULLs. To read them back, give alluvium import --keep-empty-rows.');
  }
}

async function encoderFor(format: FileFormat, flags: Options): Promise<Encoder> {
  if (format === 'csv' || format === 'tsv') {
    const { delimiter = format === 'csv' ? ',' : '\t' } = asUsage(() =>
      parseReadingOptions({ delimiter: flags.delimiter }, 'flag'),
    );
    if (delimiter === '') throw new UsageError('--delimiter must be a character');
    const hasHeader = flags.header === undefined || isSet(flags, 'header');
    const [escapesFormulas, hasByteOrderMark] = [isSet(flags, 'escape-formulas'), isSet(flags, 'bom')];
    return (batches) => delimitedText(batches, { delimiter, hasHeader, escapesFormulas, hasByteOrderMark });
  }
  const misplaced = ['delimiter', 'header', 'escape-formulas', 'bom'].find((name) => flags[name] !== undefined);
  if (misplaced) throw new UsageError(`--${misplaced} is only for CSV and TSV`);
  return format === 'jsonl' ? jsonLines : (await import('../transfer/parquet-bytes.js')).parquetBytes;
}

function checkColumns({ fields }: ResultBatch, format: FileFormat): void {
  if (fields.length === 0) throw new Error('the statement has no columns to export');
  const names = fields.map((field) => field.name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined && (format === 'jsonl' || format === 'parquet')) {
    throw new Error(`two columns are named "${repeated}"; give one of them another name with AS`);
  }
}
