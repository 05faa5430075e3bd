import { DeltaPartition } from '../../../index/partition.js';
import { toDatabaseError } from '../../../storage/database-error.js';
import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import { task } from '../../../storage/workers/worker-pool.js';
import { BATCH_ROWS, IDENTITY, pool } from '../../execute/vectors/pool.js';
import type { FileColumn, FilePart } from '../../files/file-format.js';
import { OpenFile, type FileVersion } from '../../files/open-file.js';
import { ParquetReader } from '../../files/parquet/parquet-reader.js';
import { BYTEA } from '../../types/sql-type.js';
import { constantColumns, splitOrFree, type ParsedChunk, type TargetPlan } from './parse-chunk.js';
import { VectorLoader } from './vector-loader.js';

interface PartInput {
  readonly plan: TargetPlan;
  /** By field: the name of the table's column, and the place of the file's. */
  readonly names: readonly string[];
  readonly sources: readonly number[];
  readonly version: FileVersion;
  readonly columns: readonly FileColumn[];
  readonly part: FilePart;
}

/** As `parseChunk`, with rows for lines. It goes column by column, a batch at a time. */
export function parseParquetPart({ plan, names, sources, version, columns, part }: PartInput): ParsedChunk {
  const { targets, environment, split } = plan;
  const file = new OpenFile(version);
  const asText = targets.flatMap(({ field, type }) =>
    type.oid === BYTEA.oid && columns[sources[field]].type.oid === BYTEA.oid ? [] : sources[field],
  );
  const reader = new ParquetReader(file, new Set(asText));
  const delta = DeltaPartition.create({ columns: plan.columns, indices: [] });
  const mark = pool.mark();
  let lines = part.rows;
  const fill = (): ParsedChunk['failure'] => {
    const filled = constantColumns(plan, delta);
    const loaders = targets.map((target) => {
      const source = { ...columns[sources[target.field]], type: reader.typeOf(sources[target.field]) };
      return new VectorLoader(source, target, delta.column(target.slot) as DeltaColumn, environment);
    });
    for (let first = 0; first < part.rows; first += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, part.rows - first);
      for (const loader of loaders) {
        const { field } = loader.target;
        const vector = reader.read(sources[field], { part, first, length }, IDENTITY, length);
        try {
          loader.load(vector, length);
        } catch (error) {
          lines = loader.column.length + 1;
          return { report: toDatabaseError(error).report(), place: `, column ${names[field]}` };
        }
        pool.release(mark);
      }
      for (const { column, cell } of filled) for (let row = 0; row < length; row++) column.append(cell);
      for (let row = 0; row < length; row++) delta.finishRow();
    }
    return undefined;
  };
  let failure;
  try {
    failure = file.use(fill);
  } catch (error) {
    delta.free();
    throw error;
  } finally {
    pool.release(mark);
  }
  const pieces = split && splitOrFree(delta, split, environment);
  return { delta: delta.handle, pieces, lines, jumps: [], ended: false, failure };
}

export const parseParquetPartTask = task(import.meta.url, parseParquetPart);
