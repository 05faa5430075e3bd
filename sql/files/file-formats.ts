import { CSV_OPTIONS, describeCsv } from './csv/describe-csv.js';
import type { FileFormat, FormatReader } from './file-format.js';
import { describeParquet } from './parquet/schema.js';

/** By the name of the function in FROM. */
export const FILE_FORMATS: ReadonlyMap<string, FileFormat> = new Map<string, FileFormat>([
  [
    'read_parquet',
    {
      options: [],
      partsName: 'Row Groups',
      describe: describeParquet,
      load: async () => (await import('./parquet/parquet-reader.js')).PARQUET_READER,
    },
  ],
  [
    'read_csv',
    {
      options: CSV_OPTIONS,
      partsName: 'Parts',
      describe: describeCsv,
      load: async () => (await import('./csv/csv-scan.js')).CSV_READER,
    },
  ],
]);

const readers = new Map<string, FormatReader>();

export async function loadReader(format: string): Promise<FormatReader> {
  if (!readers.has(format)) readers.set(format, await FILE_FORMATS.get(format)!.load());
  return readers.get(format)!;
}

/** Undefined before `loadReader` in the same thread. */
export function loadedReader(format: string): FormatReader | undefined {
  return readers.get(format);
}
