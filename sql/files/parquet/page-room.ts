import { grown, HEAP } from '../../execute/vectors/allocator.js';

const MOST_SPARE_BYTES = 32 << 20;

const spare: PageRoom[] = [];

/**
 * Memory for one page after another. A fresh buffer for each page costs about as much as decompressing it, in page
 * faults and garbage collection, so a thread hands its rooms on from one row group and one query to the next.
 */
export class PageRoom {
  private plain = Buffer.allocUnsafeSlow(0);
  private integers: Int32Array = new Int32Array(0);

  static take(): PageRoom {
    return spare.pop() ?? new PageRoom();
  }

  /** Both overwrite what they gave before. */
  bytes(length: number): Buffer {
    if (length > this.plain.length) this.plain = Buffer.allocUnsafeSlow(length + (length >> 3));
    return this.plain.subarray(0, length);
  }

  codes(count: number): Int32Array {
    return (this.integers = grown(this.integers, count, HEAP));
  }

  release(): void {
    const total = [...spare, this].reduce((sum, room) => sum + room.plain.length + room.integers.byteLength, 0);
    if (total <= MOST_SPARE_BYTES) spare.push(this);
  }
}
