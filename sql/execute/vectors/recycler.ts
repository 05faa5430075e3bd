import type { Allocator } from './allocator.js';

type NumberArray = Float64Array | Int32Array | Uint8Array;

/** For work that is done over and over: after `recycle`, the same arrays are handed out again. */
export class Recycler implements Allocator {
  private readonly arrays: { readonly array: NumberArray; inUse: boolean }[] = [];

  constructor(private readonly source: Allocator) {}

  private take(length: number, elementBytes: number, make: () => NumberArray): NumberArray {
    let best: (typeof this.arrays)[number] | undefined;
    for (const entry of this.arrays) {
      const fits = !entry.inUse && entry.array.BYTES_PER_ELEMENT === elementBytes && entry.array.length >= length;
      if (fits && (!best || entry.array.length < best.array.length)) best = entry;
    }
    if (!best) this.arrays.push((best = { array: make(), inUse: false }));
    best.inUse = true;
    return best.array;
  }

  float64s(length: number): Float64Array {
    return this.take(length, 8, () => this.source.float64s(length)) as Float64Array;
  }

  int32s(length: number): Int32Array {
    return this.take(length, 4, () => this.source.int32s(length)) as Int32Array;
  }

  bytes(length: number): Uint8Array {
    return this.take(length, 1, () => this.source.bytes(length)) as Uint8Array;
  }

  recycle(): void {
    for (const entry of this.arrays) entry.inUse = false;
  }
}
