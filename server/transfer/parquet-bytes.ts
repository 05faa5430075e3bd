import { createReadStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { writeLocalParquet } from '../../sql/files/parquet/local-parquet.js';
import type { ResultBatch, TextRow } from './query-rows.js';
import { temporaryPath } from './temporary-path.js';

/** A result as a Parquet file. The writer wants a folder to work in, which an interrupted export must not leave behind. */
export async function* parquetBytes(batches: AsyncGenerator<ResultBatch>): AsyncGenerator<Buffer> {
  const first: ResultBatch = (await batches.next()).value;
  async function* rows(): AsyncGenerator<readonly TextRow[]> {
    yield first.rows;
    for await (const batch of batches) yield batch.rows;
  }
  const columns = first.fields.map(({ name, dataTypeID, dataTypeModifier }) => ({
    name,
    oid: dataTypeID,
    modifier: dataTypeModifier,
  }));
  const folder = temporaryPath();
  await mkdir(folder, { mode: 0o700 });
  const path = join(folder, 'export.parquet');
  await writeLocalParquet(path, columns, rows());
  yield* createReadStream(path, { highWaterMark: 1 << 20 });
}
