/** Where the arrays of a vector come from. They may be longer than asked for, and their content is arbitrary. */
export interface Allocator {
  float64s(length: number): Float64Array;
  int32s(length: number): Int32Array;
  bytes(length: number): Uint8Array;
}

export const HEAP: Allocator = {
  float64s: (length) => new Float64Array(length),
  int32s: (length) => new Int32Array(length),
  bytes: (length) => new Uint8Array(length),
};

type NumberArray = Float64Array | Int32Array | Uint8Array;

/** An array of at least `length` elements that starts with those of `array` and goes on with zeros. */
export function grown<T extends NumberArray>(array: T, length: number, allocator: Allocator): T {
  if (array.length >= length) return array;
  const size = Math.max(length, 2 * array.length);
  let larger: NumberArray;
  if (array instanceof Float64Array) larger = allocator.float64s(size);
  else larger = array instanceof Int32Array ? allocator.int32s(size) : allocator.bytes(size);
  larger.set(array);
  return larger.fill(0, array.length) as T;
}
