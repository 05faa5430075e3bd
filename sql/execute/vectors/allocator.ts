import { claimMemory } from '../../../storage/memory/budget.js';

/** Where the arrays of a vector come from. They may be longer than asked for, and their content is arbitrary. */
export interface Allocator {
  float64s(length: number): Float64Array;
  int32s(length: number): Int32Array;
  bytes(length: number): Uint8Array;
  /** Takes back an array that will not be touched again. One from elsewhere is left alone. */
  takeBack?(array: NumberArray): void;
}

export const HEAP: Allocator = {
  float64s: (length) => (claimMemory(8 * length), new Float64Array(length)),
  int32s: (length) => (claimMemory(4 * length), new Int32Array(length)),
  bytes: (length) => (claimMemory(length), new Uint8Array(length)),
};

type NumberArray = Float64Array | Int32Array | Uint8Array;

const ZEROS = new Uint8Array(1 << 16);

/** Clears an array from an element on. In shared memory `fill` stores one element at a time, and copying is quicker. */
export function zeroed<T extends NumberArray>(array: T, from = 0): T {
  if (array.length - from < 256) return array.fill(0, from) as T;
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  for (let at = from * array.BYTES_PER_ELEMENT; at < bytes.length; at += ZEROS.length) {
    bytes.set(ZEROS.subarray(0, bytes.length - at), at);
  }
  return array;
}

/** Replaces `array` by one of at least `length` elements that starts with the same and goes on with zeros. */
export function grown<T extends NumberArray>(array: T, length: number, allocator: Allocator): T {
  if (array.length >= length) return array;
  const size = Math.max(length, 2 * array.length);
  let larger: NumberArray;
  if (array instanceof Float64Array) larger = allocator.float64s(size);
  else larger = array instanceof Int32Array ? allocator.int32s(size) : allocator.bytes(size);
  larger.set(array);
  allocator.takeBack?.(array);
  return zeroed(larger, array.length) as T;
}
