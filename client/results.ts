import { decodeColumn, type Values } from './decode-column.js';
import { unpack } from './packing.js';
import type { Batch, Column } from './protocol.js';

export type Row = Record<string, unknown>;

interface Outcome {
  /** The command tag, such as `UPDATE 3`. */
  readonly tag: string;
  /** How many rows were returned or written. */
  readonly rowCount: number;
}

export interface QueryResult<R = Row> extends Outcome {
  readonly columns: readonly Column[];
  readonly rows: R[];
}

export interface ColumnData extends Column {
  /** A typed array for booleans, integers and floats, with zero for NULL. Otherwise the values as in rows. */
  readonly values: Values;
  /** 1 for each row that is NULL. Absent if none is. */
  readonly nulls?: Uint8Array;
}

export interface ColumnsResult extends Outcome {
  readonly columns: readonly ColumnData[];
}

/** How rows are given: as objects by column name, or as arrays, which also serve columns that share a name. */
export type RowMode = 'object' | 'array';

const MOST_ARGUMENTS = 10_000;
const TYPED_ARRAYS = new Map<string, new (length: number) => Values>([
  ['bool', Uint8Array],
  ['int2', Int32Array],
  ['int4', Int32Array],
  ['int8', BigInt64Array],
  ['oid', Float64Array],
  ['float4', Float64Array],
  ['float8', Float64Array],
]);

/** `rows` serves for a tag without a count, such as that of EXPLAIN. */
export function outcomeOf(tag: string, rows = 0): Outcome {
  return { tag, rowCount: Number(/ (\d+)$/.exec(tag)?.[1] ?? rows) };
}

/** Appends the rows of a batch to `rows`. */
export function appendRows<R>(rows: R[], columns: readonly Column[], bytes: Uint8Array, mode: RowMode = 'object'): R[] {
  const batch = unpack<Batch>(bytes);
  const keys = columns.map(({ name }, place) => (mode === 'array' ? place : name));
  const decoded = batch.columns.map((column, place) => {
    const values = decodeColumn(column, columns[place].type, batch.count);
    const { nulls, encoding } = column;
    if (Array.isArray(values) || (!nulls && encoding !== 'boolean')) return values;
    const boxed: unknown[] = encoding === 'boolean' ? Array.from(values as Uint8Array, Boolean) : [...values];
    return nulls ? boxed.map((value, row) => (nulls[row] === 1 ? null : value)) : boxed;
  });
  // Copies of one row own every key, even `__proto__`. From JSON.parse, it has its fields inside it, so they are small.
  const blank = JSON.parse(JSON.stringify(Object.fromEntries(keys.map((key) => [key, null])))) as Row;
  for (let index = 0; index < batch.count; index++) {
    const row = (mode === 'array' ? new Array(keys.length) : { ...blank }) as Row;
    for (let place = 0; place < keys.length; place++) row[keys[place]] = decoded[place][index];
    rows.push(row as R);
  }
  return rows;
}

export function joinColumns(columns: readonly Column[], packed: readonly Uint8Array[]): ColumnData[] {
  const batches = packed.map((bytes) => unpack<Batch>(bytes));
  const total = batches.reduce((sum, batch) => sum + batch.count, 0);
  return columns.map(({ name, type }, place) => {
    const TypedArray = TYPED_ARRAYS.get(type);
    const typed = TypedArray && (new TypedArray(total) as Float64Array);
    const parts: Values[] = [];
    let nulls: Uint8Array | undefined;
    let start = 0;
    for (const { columns: encoded, count } of batches) {
      const part = decodeColumn(encoded[place], type, count);
      if (typed) typed.set(part as Float64Array, start);
      else parts.push(part);
      if (encoded[place].nulls) (nulls ??= new Uint8Array(total)).set(encoded[place].nulls, start);
      start += count;
    }
    return { name, type, values: typed ?? concatenate(parts), nulls };
  });
}

function concatenate(parts: readonly Values[]): unknown[] {
  let all: unknown[] = [];
  for (let at = 0; at < parts.length; at += MOST_ARGUMENTS) all = all.concat(...parts.slice(at, at + MOST_ARGUMENTS));
  return all;
}
