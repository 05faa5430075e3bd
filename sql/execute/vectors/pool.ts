import { BLOCK_ROWS } from '../../../storage/cell.js';
import { pickIds, pickValues } from '../../../storage/main/pick.js';
import type { Allocator } from './allocator.js';
import { vectorKernels } from './vector-kernels.js';
import { slotOffset, vectorBuffer } from './vector-memory.js';

/** No batch has more rows. */
export const BATCH_ROWS = BLOCK_ROWS;
/** For fewer rows, calling a kernel costs more than it saves. */
const KERNEL_ROWS = 64;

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
      const offset = slotOffset(this.used);
      this.asFloat64s.push(new Float64Array(vectorBuffer, offset, BATCH_ROWS));
      this.asInt32s.push(new Int32Array(vectorBuffer, offset, BATCH_ROWS));
      this.asBytes.push(new Uint8Array(vectorBuffer, offset, BATCH_ROWS));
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

// These come from the bottom of the stack, and so are never released. Nothing writes to them.

/** 0, 1, 2 … */
export const IDENTITY = pool.int32s();
IDENTITY.forEach((_value, row) => (IDENTITY[row] = row));
export const ZEROS = pool.int32s();
export const ONES = pool.float64s().fill(1);

/** Where a kernel finds a batch's array. One from elsewhere is copied into the pool first. */
export function offsetOf(array: Float64Array | Int32Array | Uint8Array, count: number): number {
  if (array.buffer === vectorBuffer) return array.byteOffset;
  const copy =
    array instanceof Int32Array ? pool.int32s() : array instanceof Uint8Array ? pool.bytes() : pool.float64s();
  copy.set(array.subarray(0, count));
  return copy.byteOffset;
}

function suitsKernel(values: ArrayBufferView, rows: Int32Array, count: number, out: ArrayBufferView): boolean {
  return (
    count >= KERNEL_ROWS &&
    values.buffer === vectorBuffer &&
    rows.buffer === vectorBuffer &&
    out.buffer === vectorBuffer
  );
}

/** The rows `start`, `start + 1` … */
export function rowRange(start: number, count: number): Int32Array {
  if (start === 0) return IDENTITY;
  const rows = pool.int32s();
  for (let index = 0; index < count; index++) rows[index] = start + index;
  return rows;
}

export function pick(values: Int32Array, rows: Int32Array, count: number, out: Int32Array = pool.int32s()): Int32Array {
  if (suitsKernel(values, rows, count, out))
    vectorKernels.pickWords(values.byteOffset, rows.byteOffset, count, 0, out.byteOffset);
  else pickIds(values, rows, count, out);
  return out;
}

export function pickNumbers(values: Float64Array, rows: Int32Array, count: number, out: Float64Array): Float64Array {
  if (suitsKernel(values, rows, count, out))
    vectorKernels.pickDoubles(values.byteOffset, rows.byteOffset, count, out.byteOffset);
  else pickValues(values, rows, count, out);
  return out;
}

/** The values, with `other` in the place of each NULL. */
export function replaceNulls(values: Float64Array, nulls: Uint8Array, other: number, count: number): Float64Array {
  const out = pool.float64s();
  const mark = pool.mark();
  out[0] = other;
  vectorKernels.replaceNulls(offsetOf(values, count), offsetOf(nulls, count), count, out.byteOffset);
  pool.release(mark);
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
