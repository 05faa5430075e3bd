import { copyBytes } from '../../../storage/cell.js';
import { pool } from '../vectors/pool.js';
import type { TextSink } from '../vectors/vector.js';

const USUAL_BYTES = 1 << 20;
/** Fields are copied by whole words, so a few bytes after the last are read too. */
const SPARE_BYTES = 8;
/** Longer texts are not joined, which could exceed the longest string. */
const JOINED_CHARACTERS = 1 << 24;

/** Where one column's fields lie in a `FieldBuffer`. The size of a NULL is -1. */
export interface Fields {
  readonly starts: Int32Array;
  readonly sizes: Int32Array;
}

/** Holds the encoded values of a batch, column after column, until they are put together as rows. */
export class FieldBuffer implements TextSink {
  bytes = Buffer.allocUnsafeSlow(USUAL_BYTES);
  view = new DataView(this.bytes.buffer);
  fields!: Fields;
  private end = 0;
  private row = 0;

  clear(): void {
    this.end = 0;
    if (this.bytes.length > 16 * USUAL_BYTES) this.resize(USUAL_BYTES);
  }

  startColumn(): Fields {
    this.row = 0;
    return (this.fields = { starts: pool.int32s(), sizes: pool.int32s() });
  }

  /** Returns where the bytes start. It may replace `bytes` and `view`. */
  claim(length: number): number {
    const start = this.end;
    if (start + length + SPARE_BYTES > this.bytes.length) this.resize(Math.ceil(1.5 * (start + length)) + SPARE_BYTES);
    this.end += length;
    return start;
  }

  private resize(length: number): void {
    const earlier = this.bytes;
    this.bytes = Buffer.allocUnsafeSlow(length);
    this.view = new DataView(this.bytes.buffer);
    earlier.copy(this.bytes, 0, 0, this.end);
  }

  /** The next row's field. */
  add(field: Uint8Array | null): void {
    const size = field?.length ?? 0;
    const start = this.claim(size);
    if (field) copyBytes(field, 0, size, this.bytes, start);
    this.fields.starts[this.row] = start;
    this.fields.sizes[this.row++] = size;
  }

  addRun(bytes: Buffer, ends: ArrayLike<number>, count: number): void {
    const first = this.claim(ends[count - 1]);
    bytes.copy(this.bytes, first, 0, ends[count - 1]);
    const { starts, sizes } = this.fields;
    for (let item = 0, start = 0; item < count; start = ends[item++]) {
      starts[this.row + item] = first + start;
      sizes[this.row + item] = ends[item] - start;
    }
    this.row += count;
  }

  setText(row: number, text: string): void {
    const size = Buffer.byteLength(text);
    const start = this.claim(size);
    this.bytes.write(text, start);
    this.fields.starts[row] = start;
    this.fields.sizes[row] = size;
  }

  /** A call into the engine costs more than a short text's bytes, so ASCII texts are written as one. */
  setTexts(texts: readonly string[]): void {
    const { starts, sizes } = this.fields;
    let length = 0;
    for (let row = 0; row < texts.length; row++) {
      starts[row] = this.end + length;
      length += sizes[row] = texts[row].length;
    }
    const joined = length < JOINED_CHARACTERS ? texts.join('') : undefined;
    if (joined === undefined || Buffer.byteLength(joined) > length) {
      return texts.forEach((text, row) => this.setText(row, text));
    }
    const start = this.claim(length);
    this.bytes.write(joined, start, 'latin1');
  }
}
