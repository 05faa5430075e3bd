import type { ParquetWriter, SchemaElement } from 'hyparquet-writer';
import type { PlainValues } from './plain-values.js';

type ChunkFacts = NonNullable<ParquetWriter['row_groups'][number]['columns'][number]['meta_data']>;
export type Statistics = NonNullable<ChunkFacts['statistics']> & { readonly nan_count?: bigint };

/** The order of a column's values, which are named by their places. */
interface Order {
  compare(a: number, b: number): number;
  /** As hyparquet-writer takes it for a bound. */
  valueAt(index: number): number | bigint | boolean | Uint8Array;
}

function byNumber(valueAt: (index: number) => number): Order {
  return { valueAt, compare: (a, b) => valueAt(a) - valueAt(b) };
}

function orderOf(values: PlainValues, { type, converted_type: converted }: SchemaElement): Order | undefined {
  const { view, bytes } = values;
  if (converted === 'INTERVAL' || converted === 'JSON') return undefined;
  if (type === 'BOOLEAN') return { compare: (a, b) => bytes[a] - bytes[b], valueAt: (index) => bytes[index] === 1 };
  if (type === 'INT32') {
    const order = byNumber((index) => view.getInt32(4 * index, true));
    // The library would scale a number, and takes a bigint for the digits.
    return converted === 'DECIMAL' ? { ...order, valueAt: (index) => BigInt(view.getInt32(4 * index, true)) } : order;
  }
  if (type === 'FLOAT') return byNumber((index) => view.getFloat32(4 * index, true));
  if (type === 'DOUBLE') return byNumber((index) => view.getFloat64(8 * index, true));
  if (type === 'INT64') {
    return {
      compare: (a, b) =>
        view.getInt32(8 * a + 4, true) - view.getInt32(8 * b + 4, true) ||
        view.getUint32(8 * a, true) - view.getUint32(8 * b, true),
      valueAt: (index) => view.getBigInt64(8 * index, true),
    };
  }
  if (converted === 'DECIMAL') {
    return {
      compare: (a, b) => view.getInt8(16 * a) - view.getInt8(16 * b) || values.compareBytes(a, b, 1),
      valueAt: (index) => (view.getBigInt64(16 * index) << 64n) | view.getBigUint64(16 * index + 8),
    };
  }
  const skipped = type === 'BYTE_ARRAY' ? 4 : 0;
  return {
    compare: (a, b) => values.compareBytes(a, b, skipped),
    valueAt: (index) => Uint8Array.from(values.slice(index, index + 1).subarray(skipped)),
  };
}

/** Finds the bounds of each page of a chunk, and of them all. As Parquet has it, NaN is only counted. */
export class StatisticsOfChunk {
  private readonly order: Order | undefined;
  private readonly isFloat: boolean;
  private readonly whole = { least: -1, greatest: -1, nans: 0, nulls: 0 };

  constructor(values: PlainValues, element: SchemaElement) {
    this.order = orderOf(values, element);
    this.isFloat = element.type === 'FLOAT' || element.type === 'DOUBLE';
  }

  /** Of the values [from, to). */
  addPage(from: number, to: number, nulls: number): Statistics {
    const { order, whole } = this;
    const page = { least: -1, greatest: -1, nans: 0, nulls };
    for (let index = from; order && index < to; index++) {
      if (this.isFloat && Number.isNaN(order.valueAt(index))) page.nans++;
      else this.widen(page, index);
    }
    if (page.least >= 0) for (const index of [page.least, page.greatest]) this.widen(whole, index);
    whole.nans += page.nans;
    whole.nulls += nulls;
    return this.describe(page);
  }

  get total(): Statistics {
    return this.describe(this.whole);
  }

  private widen(bounds: StatisticsOfChunk['whole'], index: number): void {
    if (bounds.least < 0) bounds.least = bounds.greatest = index;
    else if (this.order!.compare(index, bounds.greatest) > 0) bounds.greatest = index;
    else if (this.order!.compare(index, bounds.least) < 0) bounds.least = index;
  }

  private describe({ least, greatest, nans, nulls }: StatisticsOfChunk['whole']): Statistics {
    const [min, max] = [least, greatest].map((index) => (index < 0 ? undefined : this.order!.valueAt(index)));
    // Either zero may have been met first.
    const bounds = { min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
    return { ...bounds, null_count: BigInt(nulls), nan_count: this.isFloat ? BigInt(nans) : undefined };
  }
}
