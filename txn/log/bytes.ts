import type { Cell } from '../../storage/cell.js';

const NULL = 0;
const INT32 = 1;
const DOUBLE = 2;
const INT64 = 3;
const BYTES = 4;
const INITIAL_BYTES = 16 << 10;
const RETAINED_BYTES = 4 << 20;

/** A growing buffer of little-endian values. Counts take seven bits to the byte, low bits first. */
export class ByteWriter {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(INITIAL_BYTES);

  /** Valid until the next write. */
  written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
    if (this.buffer.length > RETAINED_BYTES) this.buffer = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  }

  byte(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  count(value: number): void {
    this.reserve(8);
    for (; value >= 128; value = Math.floor(value / 128)) this.buffer[this.length++] = (value & 127) | 128;
    this.buffer[this.length++] = value;
  }

  zeros(length: number): void {
    this.reserve(length);
    this.buffer.fill(0, this.length, (this.length += length));
  }

  bytes(value: Uint8Array): void {
    this.count(value.length);
    this.reserve(value.length);
    this.buffer.set(value, this.length);
    this.length += value.length;
  }

  text(value: string): void {
    this.bytes(Buffer.from(value));
  }

  cell(cell: Cell): void {
    this.reserve(9);
    const buffer = this.buffer;
    if (typeof cell === 'number') {
      const small = Object.is(cell | 0, cell);
      buffer[this.length] = small ? INT32 : DOUBLE;
      this.length = small ? buffer.writeInt32LE(cell, this.length + 1) : buffer.writeDoubleLE(cell, this.length + 1);
    } else if (typeof cell === 'bigint') {
      buffer[this.length] = INT64;
      this.length = buffer.writeBigInt64LE(cell, this.length + 1);
    } else {
      buffer[this.length++] = cell === null ? NULL : BYTES;
      if (cell !== null) this.bytes(cell);
    }
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.buffer.length * 2, this.length + bytes));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}

/** Reads what a `ByteWriter` wrote. Throws a `RangeError` at the end of the buffer. */
export class ByteReader {
  constructor(
    readonly buffer: Buffer,
    public offset = 0,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.buffer.length;
  }

  byte(): number {
    return this.buffer[this.advance(1)];
  }

  count(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** A view, not a copy. */
  bytes(): Buffer {
    const start = this.advance(this.count());
    return this.buffer.subarray(start, this.offset);
  }

  text(): string {
    return this.bytes().toString();
  }

  cell(): Cell {
    const tag = this.byte();
    if (tag === INT32) return this.buffer.readInt32LE(this.advance(4));
    if (tag === DOUBLE) return this.buffer.readDoubleLE(this.advance(8));
    if (tag === INT64) return this.buffer.readBigInt64LE(this.advance(8));
    if (tag === BYTES) return this.bytes();
    if (tag === NULL) return null;
    throw new RangeError(`unknown kind of cell ${tag}`);
  }

  skipCell(): void {
    const tag = this.byte();
    this.advance(tag === BYTES ? this.count() : tag === NULL ? 0 : tag === INT32 ? 4 : 8);
  }

  private advance(bytes: number): number {
    const start = this.offset;
    if ((this.offset += bytes) > this.buffer.length) throw new RangeError('a record ends too soon');
    return start;
  }
}
