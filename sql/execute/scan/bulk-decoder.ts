import { isAscii } from 'node:buffer';
import { copyBytes, type Cell } from '../../../storage/cell.js';
import type { Value } from '../../types/value.js';
import type { TextSink } from '../vectors/vector.js';

const buffer = Buffer.allocUnsafeSlow(1 << 15);

/**
 * Decodes many cells of UTF-8. A call into the engine costs more than a short string's bytes, so cells are collected,
 * decoded as one string and cut apart.
 */
export class BulkDecoder implements TextSink {
  readonly values: Value[];
  private count = 0;
  /** Of the cells that are collected. */
  private ends: number[] = [];
  private used = 0;

  constructor(
    total: number,
    /** The length to which char(n) is padded, or 0. */
    private readonly width: number,
    private readonly decodeOne: (cell: Cell) => Value,
  ) {
    this.values = new Array<Value>(total);
  }

  add(cell: Uint8Array | null): void {
    const length = cell?.length ?? 0;
    if (this.used + length > buffer.length) this.flush();
    if (length > buffer.length) return void (this.values[this.count++] = this.decodeOne(cell));
    if (cell) copyBytes(cell, 0, length, buffer, this.used);
    this.ends.push((this.used += length));
  }

  addRun(bytes: Buffer, ends: ArrayLike<number>, count: number): void {
    this.flush();
    this.cut(bytes, ends, count);
  }

  flush(): void {
    this.cut(buffer, this.ends, this.ends.length);
    this.ends = [];
    this.used = 0;
  }

  private cut(bytes: Buffer, ends: ArrayLike<number>, count: number): void {
    if (count === 0) return;
    const { values, width } = this;
    const text = isAscii(bytes.subarray(0, ends[count - 1])) ? bytes.toString('latin1', 0, ends[count - 1]) : undefined;
    for (let item = 0, start = 0; item < count; start = ends[item++]) {
      const value =
        text === undefined ? this.decodeOne(bytes.subarray(start, ends[item])) : text.substring(start, ends[item]);
      values[this.count++] = width === 0 || text === undefined ? value : (value as string).padEnd(width);
    }
  }
}
