import type { NamedType } from '../../sql/files/csv/plan-columns.js';
import type { RowBatch } from '../../sql/files/csv/row-converter.js';

/** The files of one import, of either kind. `file` is an index into them. */
export interface RowSource {
  /** What the positions in `RowBatch.source` count. */
  readonly unit: 'line' | 'row';
  /** Of all files together. They may change with a `PlanChanged`. */
  columns(): readonly NamedType[];
  /** The columns that the file's batches have. */
  columnsOf(file: number): readonly string[];
  batches(file: number, bytes?: number): AsyncIterable<RowBatch>;
  /** What was detected about the files. */
  describeFiles(): string[];
  /** What the user should know about how a column was read. */
  describeColumn(name: string): string[];
}
