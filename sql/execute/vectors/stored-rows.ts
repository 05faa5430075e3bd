import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { Allocator } from './allocator.js';
import { Batch, rowsOf, VectorSource, type Consumer } from './batch.js';
import { ColumnBuilder } from './column-builder.js';
import { BATCH_ROWS, pool, rowRange } from './pool.js';
import { gather, vectorOf, type Vector } from './vector.js';

/** Any number of rows, as one long vector per column. */
export interface StoredRows {
  readonly count: number;
  readonly columns: readonly Vector[];
}

type Typed = { readonly type: SqlType };

export class RowsBuilder {
  count = 0;
  private readonly builders: ColumnBuilder[];

  constructor(columns: readonly Typed[], allocator: Allocator, expected = 0) {
    this.builders = columns.map(({ type }) => new ColumnBuilder(type, allocator, expected));
  }

  append(columns: readonly Vector[], count: number): void {
    for (let index = 0; index < this.builders.length; index++) this.builders[index].append(columns[index], count);
    this.count += count;
  }

  rows(): StoredRows {
    return { count: this.count, columns: this.builders.map((builder) => builder.vector()) };
  }
}

export function countRows(parts: readonly StoredRows[]): number {
  return parts.reduce((sum, part) => sum + part.count, 0);
}

export function concatenate(parts: readonly StoredRows[], columns: readonly Typed[], allocator: Allocator): StoredRows {
  if (parts.length === 1) return parts[0];
  const builder = new RowsBuilder(columns, allocator, countRows(parts));
  const mark = pool.mark();
  for (const part of parts) {
    builder.append(part.columns, part.count);
    pool.release(mark);
  }
  return builder.rows();
}

export function reorder(rows: StoredRows, order: Int32Array, count: number, allocator: Allocator): StoredRows {
  return { count, columns: rows.columns.map((column) => gather(column, order, count, allocator)) };
}

export function storeValues(
  rows: readonly (readonly Value[])[],
  columns: readonly Typed[],
  allocator: Allocator,
): StoredRows {
  const column = ({ type }: Typed, index: number): Vector =>
    vectorOf(
      type,
      rows.map((row) => row[index]),
      rows.length,
      allocator,
    );
  return { count: rows.length, columns: columns.map(column) };
}

export function valueRows(parts: readonly StoredRows[]): Value[][] {
  return parts.flatMap(({ count, columns }) => rowsOf(columns, count));
}

/** Pushes the rows [from, to) in batches. */
export function readRows(rows: StoredRows, from: number, to: number, push: Consumer): void {
  const source = new VectorSource(rows.columns);
  const mark = pool.mark();
  for (let start = from; start < to; start += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, to - start);
    push(Batch.of(count, source, rowRange(start, count)));
    pool.release(mark);
  }
}
