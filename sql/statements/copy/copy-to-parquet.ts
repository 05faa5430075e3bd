import type { EncodedRows } from '../../execute/query.js';
import { dataRowWriter, MessageBuffer } from '../../execute/data-rows.js';
import type { FilePath } from '../../files/open-file.js';
import { writeParquet } from '../../files/parquet/write-parquet.js';
import { handedType } from '../../files/parquet/written-column.js';
import type { QueryStatement } from '../query-statement.js';
import type { StatementContext } from '../statement.js';
import type { ParquetOptions } from './parquet-options.js';

/** The statement is locked, and has columns. Returns the number of rows. */
export function copyToParquet(
  statement: QueryStatement,
  file: FilePath,
  options: ParquetOptions,
  context: StatementContext,
): Promise<number> {
  const types = statement.columns!.map(({ type }) => type);
  const columns = statement.columns!.map(({ name, type }) => {
    const handed = handedType(type);
    return { name, type: handed, isBinary: handed === type };
  });
  const binary = columns.map(({ isBinary }) => isBinary);

  async function* chunks(): AsyncGenerator<EncodedRows> {
    const { rows: cursor } = await statement.execute(context, [], binary);
    const [write, out] = [dataRowWriter(types, binary), new MessageBuffer()];
    try {
      for (let chunk; (chunk = await cursor?.next());) {
        if (Array.isArray(chunk)) for (const row of chunk) write(out, row, context.environment);
        yield Array.isArray(chunk) ? { bytes: out.take(), count: chunk.length } : chunk;
      }
    } finally {
      cursor?.close();
    }
  }

  const { workers, session } = context;
  return writeParquet(file, columns, chunks(), { ...options, workers: workers.background, signal: session.signal });
}
