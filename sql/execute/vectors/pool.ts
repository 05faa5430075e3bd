import { BLOCK_ROWS } from '../../../storage/cell.js';
import { pickIds } from '../../../storage/main/pick.js';
import type { Allocator } from './allocator.js';

/** No batch has more rows. */
export const BATCH_ROWS = BLOCK_ROWS;

/** 0, 1, 2 … Never written to. */
export const IDENTITY = Int32Array.from({ length: BATCH_ROWS }, (_value, index) => index);

const SLOT_BYTES = BATCH_ROWS * Float64Array.BYTES_PER_ELEMENT;

/**
 * This thread's batch-sized arrays, handed out as a stack. Whoever makes a batch takes a `mark` before and calls
 * `release` once it has been consumed, so the same few arrays stay in the cache and nothing is left to collect.
 */
class Pool implements Allocator {
  private readonly asFloat64s: Float64Array[] = [];
  private readonly asInt32s: Int32Array[] = [];
  private readonly asBytes: Uint8Array[] = [];
  private used = 0;

  private next(): number {
    if (this.used === this.asBytes.length) {
      const buffer = new ArrayBuffer(SLOT_BYTES);
      this.asFloat64s.push(new Float64Array(buffer));
      this.asInt32s.push(new Int32Array(buffer, 0, BATCH_ROWS));
      this.asBytes.push(new Uint8Array(buffer, 0, BATCH_ROWS));
    }
    return this.used++;
  }

  float64s(): Float64Array {
    return this.asFloat64s[this.next()];
  }

  int32s(): Int32Array {
    return this.asInt32s[this.next()];
  }

  bytes(): Uint8Array {
    return this.asBytes[this.next()];
  }

  mark(): number {
    return this.used;
  }

  release(mark: number): void {
    this.used = mark;
  }
}

export const pool = new Pool();

/** The rows `start`, `start + 1` … */
export function rowRange(start: number, count: number): Int32Array {
  if (start === 0) return IDENTITY;
  const rows = pool.int32s();
  for (let index = 0; index < count; index++) rows[index] = start + index;
  return rows;
}

export function pick(values: Int32Array, rows: Int32Array, count: number, out: Int32Array = pool.int32s()): Int32Array {
  pickIds(values, rows, count, out);
  return out;
}

/** Unrolled, since a loop's own checks cost as much as one element does. */
export function pickNumbers(values: Float64Array, rows: Int32Array, count: number, out: Float64Array): Float64Array {
  let index = 0;
  for (; (count - index) & 3; index++) out[index] = values[rows[index]];
  for (; index < count; index += 4) {
    out[index] = values[rows[index]];
    out[index + 1] = values[rows[index + 1]];
    out[index + 2] = values[rows[index + 2]];
    out[index + 3] = values[rows[index + 3]];
  }
  return out;
}

/** Writes the rows below `total` that are not among the ascending `rows`, and returns how many. */
export function complement(rows: Int32Array, count: number, total: number, out: Int32Array): number {
  const taken = pool.bytes().fill(0, 0, total);
  for (let index = 0; index < count; index++) taken[rows[index]] = 1;
  return rowsWith(taken, 0, total, out);
}

/** Writes the rows whose flag, which is 0 or 1, equals `wanted`, and returns how many. */
export function rowsWith(flags: Uint8Array, wanted: number, total: number, out: Int32Array): number {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += flags[row] ^ wanted ^ 1;
  }
  return count;
}
