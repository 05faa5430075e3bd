import { compareBytes, copyBytes } from '../../../storage/cell.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import { grown, HEAP } from '../../execute/vectors/allocator.js';

const FIRST_ENTRIES = 256;
/** If these are all different, the rest are taken to be so too. */
const TRIAL_VALUES = 8192;

/** Values on their way into a file, end to end in Parquet's PLAIN form. A boolean takes a byte for now. */
export class PlainValues {
  count = 0;
  bytes: Buffer;
  view: DataView;
  /** Value `n` lies between `edges[n]` and `edges[n + 1]`. */
  edges: Int32Array;

  constructor(expected: number) {
    claimMemory(12 * expected);
    this.bytes = Buffer.allocUnsafeSlow(8 * expected);
    this.view = new DataView(this.bytes.buffer);
    this.edges = new Int32Array(expected + 1);
  }

  /** Makes room for the next value, and returns where. It may replace `bytes` and `view`. */
  add(length: number): number {
    const start = this.edges[this.count];
    if (start + length > this.bytes.length) this.grow(start, 2 * (start + length));
    if (++this.count === this.edges.length) this.edges = grown(this.edges, this.count + 1, HEAP);
    this.edges[this.count] = start + length;
    return start;
  }

  private grow(used: number, length: number): void {
    claimMemory(length);
    const earlier = this.bytes;
    this.bytes = Buffer.allocUnsafeSlow(length);
    this.view = new DataView(this.bytes.buffer);
    earlier.copy(this.bytes, 0, 0, used);
  }

  addInt32(value: number): void {
    const at = this.add(4);
    this.view.setInt32(at, value, true);
  }

  addInt64(value: number | bigint): void {
    const at = this.add(8);
    if (typeof value === 'bigint') return this.view.setBigInt64(at, value, true);
    this.view.setInt32(at, value, true);
    this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  addBytes(source: Uint8Array, start: number, end: number): void {
    const at = this.add(end - start);
    copyBytes(source, start, end - start, this.bytes, at);
  }

  /** With the length before them. */
  addArray(source: Uint8Array, start: number, end: number): void {
    const at = this.add(4 + end - start);
    this.view.setInt32(at, end - start, true);
    copyBytes(source, start, end - start, this.bytes, at + 4);
  }

  /** The protocol's numbers have the highest byte first, and Parquet's the lowest. */
  addReversed(source: Uint8Array, start: number, end: number): void {
    for (let at = this.add(end - start), from = end - 1; from >= start;) this.bytes[at++] = source[from--];
  }

  /** Orders two values by their bytes after the first `skipped`. */
  compareBytes(a: number, b: number, skipped: number): number {
    const { bytes, edges } = this;
    return compareBytes(bytes, edges[a] + skipped, edges[a + 1], bytes, edges[b] + skipped, edges[b + 1]);
  }

  slice(from: number, to: number): Buffer {
    return this.bytes.subarray(this.edges[from], this.edges[to]);
  }

  /** The different values and each value's code, unless there are too many for that to pay. */
  dictionary(mostBytes: number): { values: PlainValues; codes: Int32Array } | undefined {
    const { bytes, edges, count } = this;
    const most = count >> 1;
    const bits = 33 - Math.clz32(most);
    const [values, codes] = [new PlainValues(FIRST_ENTRIES), new Int32Array(count)];
    /** One more than the first value with each code. */
    const slots = new Int32Array(1 << bits);
    for (let value = 0; value < count; value++) {
      let hash = 0;
      for (let at = edges[value]; at < edges[value + 1]; at++)
        hash = Math.imul(hash ^ bytes[at], 0x9e3779b1) ^ (hash >>> 15);
      let slot = hash >>> (32 - bits);
      while (slots[slot] !== 0 && this.compareBytes(slots[slot] - 1, value, 0) !== 0)
        slot = (slot + 1) & (slots.length - 1);
      if (slots[slot] !== 0) codes[value] = codes[slots[slot] - 1];
      else {
        const isDiverse = values.count === most || (value === TRIAL_VALUES && values.count === value);
        if (isDiverse || values.edges[values.count] > mostBytes) return undefined;
        slots[slot] = value + 1;
        codes[value] = values.count;
        values.addBytes(bytes, edges[value], edges[value + 1]);
      }
    }
    return count > 0 ? { values, codes } : undefined;
  }
}
