/**
 * Turns a value into bytes that sort as the value does.
 *
 *   1.5    | key of 1.5 | 0 | scale 1 |
 *   1.50   | key of 1.5 | 0 | scale 2 |
 *
 * The key is the same for equal values, and no key is a prefix of another, so keys can be strung together for arrays
 * and records. What tells equal values apart goes into details. These are stored backwards from the end of the cell,
 * so that a reader finds them without knowing where the key ends.
 */
import { type Int64, normalizeInteger } from './integer.js';

const INITIAL_BYTES = 256;
const SIGN_BIT = 0x80;

export class CellWriter {
  private bytes = Buffer.allocUnsafe(INITIAL_BYTES);
  private length = 0;
  private readonly details: number[] = [];

  reset(): void {
    if (this.bytes.length > INITIAL_BYTES * 256) this.bytes = Buffer.allocUnsafe(INITIAL_BYTES);
    this.length = 0;
    this.details.length = 0;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  int32(value: number): void {
    this.reserve(4);
    this.length = this.bytes.writeUInt32BE(value + 2 ** 31, this.length);
  }

  int64(value: Int64): void {
    this.reserve(8);
    this.bytes.writeBigInt64BE(BigInt(value), this.length);
    this.bytes[this.length] ^= SIGN_BIT;
    this.length += 8;
  }

  /** Text holds no zero byte, so one can end it. */
  text(value: string): void {
    this.reserve(value.length * 3);
    this.length += this.bytes.write(value, this.length);
    this.byte(0);
  }

  /** Adds a detail: an unsigned 32-bit number. */
  detail(value: number): void {
    for (; value >= 0x80; value >>>= 7) this.details.push((value & 0x7f) | 0x80);
    this.details.push(value);
  }

  key(): Uint8Array {
    return Buffer.from(this.bytes.subarray(0, this.length));
  }

  /** Greater than every cell with this key, and less than every greater key. */
  afterKey(): Uint8Array {
    this.byte(1);
    return this.key();
  }

  cell(): Uint8Array {
    if (this.details.length > 0) this.byte(0);
    for (let i = this.details.length - 1; i >= 0; i--) this.byte(this.details[i]);
    return this.key();
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe((this.length + count) * 2);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}

export class CellReader {
  private readonly bytes: Buffer;
  private position = 0;
  private detailPosition: number;

  constructor(cell: Uint8Array) {
    this.bytes = asBuffer(cell);
    this.detailPosition = cell.length;
  }

  byte(): number {
    return this.bytes[this.position++];
  }

  int32(): number {
    this.position += 4;
    return this.bytes.readUInt32BE(this.position - 4) - 2 ** 31;
  }

  int64(): Int64 {
    this.position += 8;
    return normalizeInteger(this.bytes.readBigUInt64BE(this.position - 8) - 2n ** 63n);
  }

  text(): string {
    const start = this.position;
    this.position = this.bytes.indexOf(0, start) + 1;
    return this.bytes.toString('utf8', start, this.position - 1);
  }

  detail(): number {
    for (let value = 0, weight = 1; ; weight *= 0x80) {
      const byte = this.bytes[--this.detailPosition];
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }
}

/** A view, not a copy. A `Buffer` arrives in another thread as a plain `Uint8Array`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
