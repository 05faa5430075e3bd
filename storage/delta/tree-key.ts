/**
 * Cells written so that comparing the bytes compares the cells, column after column. No key starts another.
 *
 *   int     0x80 + n, or 0x7f - n if negative, then the n bytes that matter, high byte first
 *   float   0x01, then eight bytes that sort as the float does
 *   bytes   0x01, the bytes with 0x00 written as 0x00 0xff, then 0x00 0x00
 *   NULL    0xfe
 *
 * Small integers are short, so a key of several usually fits the eight bytes that a tree node holds.
 */
import type { Cell, PhysicalType } from '../cell.js';
import { writeFloatKey, writeInt64 } from '../int64.js';

const BELOW_ALL = 0x00;
const PRESENT = 0x01;
const ZERO = 0x80;
const ABOVE_VALUES = 0xfd;
const NULL = 0xfe;
const ABOVE_ALL = 0xff;
const INITIAL_WORDS = 16;

const int64 = new Int32Array(2);

export class TreeKey {
  /** Four bytes to a word, the first on top, padded with zeros. The first two words are always there. */
  words = new Int32Array(INITIAL_WORDS);
  private length = 0;

  get wordCount(): number {
    return (this.length + 3) >> 2;
  }

  clear(): void {
    this.length = this.words[0] = this.words[1] = 0;
  }

  add(type: PhysicalType, cell: Cell): void {
    if (cell === null) this.addByte(NULL);
    else if (type === 'int') this.addInteger(cell as number | bigint);
    else if (type === 'float') this.addFloat(cell as number);
    else this.addBytes(cell as Uint8Array);
  }

  /** Makes this a bound above every key that starts with it. */
  addUpperEnd(): void {
    this.addByte(ABOVE_ALL);
  }

  private addInteger(value: number | bigint): void {
    // Only a bound can lie beyond 64 bits.
    if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) {
      return this.addByte(value > 0n ? ABOVE_VALUES : BELOW_ALL);
    }
    writeInt64(int64, 0, value);
    const sign = int64[1] >> 31;
    const bits = int64[1] === sign ? 32 - Math.clz32(int64[0] ^ sign) : 64 - Math.clz32(int64[1] ^ sign);
    const bytes = (bits + 7) >> 3;
    this.addByte(ZERO + (bytes ^ sign));
    this.addLowBytes(bytes);
  }

  private addFloat(value: number): void {
    writeFloatKey(int64, 0, value);
    int64[1] ^= 1 << 31;
    this.addByte(PRESENT);
    this.addLowBytes(8);
  }

  private addLowBytes(count: number): void {
    for (let byte = count - 1; byte >= 0; byte--) this.addByte((int64[byte >> 2] >> (8 * byte)) & 0xff);
  }

  private addBytes(bytes: Uint8Array): void {
    this.addByte(PRESENT);
    for (let i = 0; i < bytes.length; i++) {
      this.addByte(bytes[i]);
      if (bytes[i] === 0) this.addByte(0xff);
    }
    this.addByte(0);
    this.addByte(0);
  }

  private addByte(byte: number): void {
    const word = this.length >> 2;
    const place = this.length++ & 3;
    if (word === this.words.length) {
      const larger = new Int32Array(2 * word);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[word] = place === 0 ? byte << 24 : this.words[word] | (byte << (24 - 8 * place));
  }
}
