/** Parquet for the import and export commands, which have no engine. Values are in PostgreSQL's text forms. */
import { resolve } from 'node:path';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { dataRowWriter, MessageBuffer } from '../../execute/data-rows.js';
import type { EncodedRows } from '../../execute/query-context.js';
import { rowsOf } from '../../execute/vectors/batch.js';
import { BATCH_ROWS, IDENTITY, pool } from '../../execute/vectors/pool.js';
import { BUILT_IN_TYPES, definitionOf, typeName } from '../../types/registry.js';
import { TEXT } from '../../types/sql-type.js';
import { currentVersion, OpenFile } from '../open-file.js';
import { divideParquet, ParquetReader } from './parquet-reader.js';
import { describeParquet } from './schema.js';
import { writeParquet, type WriteOptions } from './write-parquet.js';
import { handedType } from './written-column.js';

type TextRow = (string | null)[];

export interface LocalParquet {
  /** Types are spelled as in CREATE TABLE. */
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly rowCount: number;
  /** At most 2,048 rows at a time. */
  batches(): Generator<TextRow[]>;
}

const { environment } = IMMUTABLE_FRAME;

/** The columns in `asText`, if they hold plain bytes or JSON, give the text that they hold. */
export function readLocalParquet(path: string, asText?: ReadonlySet<number>): LocalParquet {
  const file = new OpenFile(currentVersion({ name: path, path }));
  const { columns } = file.use(() => describeParquet(file));
  const parts = file.use(() => divideParquet(file));
  function* batches(): Generator<TextRow[]> {
    const reader = new ParquetReader(file, asText);
    const definitions = file.use(() => columns.map((_column, place) => definitionOf(reader.typeOf(place))));
    for (const part of parts) {
      for (let first = 0; first < part.rows; first += BATCH_ROWS) {
        const window = { part, first, length: Math.min(BATCH_ROWS, part.rows - first) };
        const mark = pool.mark();
        const vectors = file.use(() => columns.map((_own, at) => reader.read(at, window, IDENTITY, window.length)));
        const rows = rowsOf(vectors, window.length);
        pool.release(mark);
        yield rows.map((row) =>
          row.map((value, place) => (value === null ? null : definitions[place].format(value, environment))),
        );
      }
    }
  }
  return {
    columns: columns.map(({ name, type }) => ({ name, type: typeName(type) })),
    rowCount: parts.reduce((sum, part) => sum + part.rows, 0),
    batches,
  };
}

/** Columns are as a RowDescription gives them, and dates must be in the ISO style. Returns the number of rows. */
export function writeLocalParquet(
  path: string,
  columns: readonly { readonly name: string; readonly oid: number; readonly modifier: number }[],
  batches: AsyncIterable<readonly Readonly<TextRow>[]>,
  options: Pick<WriteOptions, 'compression'> = {},
): Promise<number> {
  const handed = columns.map(({ name, oid, modifier }) => {
    const isKnown = BUILT_IN_TYPES.some((definition) => definition.oid === oid);
    return { name, type: isKnown ? handedType({ oid, modifier }) : TEXT, isBinary: false };
  });
  const write = dataRowWriter(
    columns.map(() => TEXT),
    columns.map(() => false),
  );
  async function* chunks(): AsyncGenerator<EncodedRows> {
    const out = new MessageBuffer();
    for await (const rows of batches) {
      for (const row of rows) write(out, row, environment);
      yield { bytes: out.take(), count: rows.length };
    }
  }
  const workers: WriteOptions['workers'] = { threads: 1, run: (task, input) => Promise.resolve(task.run(input)) };
  return writeParquet({ name: path, path: resolve(path) }, handed, chunks(), { ...options, workers });
}
