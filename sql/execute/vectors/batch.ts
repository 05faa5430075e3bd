/**
 * Some rows on their way through a pipeline. A batch holds no values at first, only row numbers into its parts: a
 * block of a table, a hash table's rows, computed vectors.
 *
 *   part 0  lineitem, block 17    rows   3   3  40 …
 *   part 1  hash table of orders  rows 912 515   7 …
 *
 * Filters and joins rearrange the row numbers alone. A column is fetched when an operator asks for it, so for the
 * rows that are left by then.
 */
import type { ColumnId } from '../../plan/logical.js';
import type { Value } from '../../types/value.js';
import { IDENTITY, pick } from './pool.js';
import { gather, NULLS, valueAt, valuesOf, type Vector } from './vector.js';

export interface ColumnSource {
  gather(column: number, rows: Int32Array, count: number): Vector;
}

export class Part {
  readonly loaded: (Vector | undefined)[] = [];

  constructor(
    readonly source: ColumnSource,
    readonly rows: Int32Array,
  ) {}
}

export class VectorSource implements ColumnSource {
  constructor(private readonly vectors: readonly Vector[]) {}

  gather(column: number, rows: Int32Array, count: number): Vector {
    return rows === IDENTITY ? this.vectors[column] : gather(this.vectors[column], rows, count);
  }
}

export const NULL_SOURCE: ColumnSource = { gather: () => NULLS };

export interface Place {
  readonly part: number;
  readonly column: number;
}

export class Batch {
  constructor(
    readonly count: number,
    readonly parts: readonly Part[],
  ) {}

  static of(count: number, source: ColumnSource, rows: Int32Array = IDENTITY): Batch {
    return new Batch(count, [new Part(source, rows)]);
  }

  column({ part, column }: Place): Vector {
    const { loaded, source, rows } = this.parts[part];
    return (loaded[column] ??= source.gather(column, rows, this.count));
  }

  /** The batch of these rows, which may repeat. `rows` must not change while it is in use. */
  take(rows: Int32Array, count: number): Batch {
    const parts = this.parts.map(
      (part) =>
        new Part(
          part.source,
          part.rows === IDENTITY || part.source === NULL_SOURCE ? rows : pick(part.rows, rows, count),
        ),
    );
    return new Batch(count, parts);
  }

  /** As `take`, for rows that ascend. */
  keep(rows: Int32Array, count: number): Batch {
    return count === this.count ? this : this.take(rows, count);
  }

  with(source: ColumnSource, rows: Int32Array = IDENTITY): Batch {
    return new Batch(this.count, [...this.parts, new Part(source, rows)]);
  }
}

export type Consumer = (batch: Batch) => void;

/** Where each column is in the batches at one point of a pipeline. */
export class Layout {
  private constructor(
    private readonly places: ReadonlyMap<ColumnId, Place>,
    private readonly parts: number,
  ) {}

  static of(columns: readonly { readonly id: ColumnId }[]): Layout {
    return new Layout(new Map(), 0).with(columns);
  }

  /** After `Batch.with`. */
  with(columns: readonly { readonly id: ColumnId }[]): Layout {
    const places = new Map(this.places);
    columns.forEach(({ id }, column) => places.set(id, { part: this.parts, column }));
    return new Layout(places, this.parts + 1);
  }

  /** Gives columns further names: pairs of the new id and the known one. */
  aliased(aliases: readonly (readonly [ColumnId, ColumnId])[]): Layout {
    const places = new Map(this.places);
    for (const [alias, id] of aliases) places.set(alias, this.placeOf(id));
    return new Layout(places, this.parts);
  }

  has(id: ColumnId): boolean {
    return this.places.has(id);
  }

  placeOf(id: ColumnId): Place {
    const place = this.places.get(id);
    if (!place) throw new Error(`column ${id} is not in the pipeline`);
    return place;
  }
}

export function rowAt(vectors: readonly Vector[], row: number): Value[] {
  const values = new Array<Value>(vectors.length);
  for (let column = 0; column < vectors.length; column++) values[column] = valueAt(vectors[column], row);
  return values;
}

export function rowsOf(vectors: readonly Vector[], count: number): Value[][] {
  const columns = vectors.map((vector) => valuesOf(vector, count));
  const rows = new Array<Value[]>(count);
  for (let row = 0; row < count; row++) {
    const values = (rows[row] = new Array<Value>(columns.length));
    for (let column = 0; column < columns.length; column++) values[column] = columns[column][row];
  }
  return rows;
}
