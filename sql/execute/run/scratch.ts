import { claimMemory } from '../../../storage/memory/budget.js';
import { Purpose } from '../../../storage/memory/ledger.js';
import { Region, type Address } from '../../../storage/memory/region.js';
import { bytesAt, float64sAt, int32sAt } from '../../../storage/memory/views.js';
import type { Allocator } from '../vectors/allocator.js';

type NumberArray = Float64Array | Int32Array | Uint8Array;

/** An array in shared memory, as plain data. */
export interface SharedArray {
  readonly address: Address;
  readonly length: number;
  readonly elementBytes: number;
}

/** Smaller arrays are cheaper on the heap. Larger ones are cheaper in the arenas, whose pages are already mapped. */
const SHARED_FROM_BYTES = 1 << 15;

const addresses = new WeakMap<NumberArray, Address>();

export function openArray({ address, length, elementBytes }: SharedArray): NumberArray {
  const array = (elementBytes === 8 ? float64sAt : elementBytes === 4 ? int32sAt : bytesAt)(address, length);
  addresses.set(array, address);
  return array;
}

/** The working memory of one query, in one thread. What is left of it is freed when the query ends. */
export class Scratch implements Allocator {
  /** Above zero in work that repeats without bound, whose arrays the collector must be able to take back. */
  transient = 0;
  /** Gives arrays that other threads can see, whatever their size. */
  readonly shared: Allocator = {
    float64s: (length) => this.allocate(length, 8) as Float64Array,
    int32s: (length) => this.allocate(length, 4) as Int32Array,
    bytes: (length) => this.allocate(length, 1) as Uint8Array,
  };

  constructor(private created?: Region) {}

  get region(): Region {
    return (this.created ??= Region.create({ purpose: Purpose.queries }));
  }

  /** What all threads have allocated in the arenas. */
  get sharedBytes(): number {
    return this.created?.bytes ?? 0;
  }

  private allocate(length: number, elementBytes: number): NumberArray {
    claimMemory(length * elementBytes, undefined, this.region.bytes);
    return openArray({ address: this.region.allocate(Math.max(1, length * elementBytes)), length, elementBytes });
  }

  private isSmall(bytes: number): boolean {
    if (bytes < SHARED_FROM_BYTES) return true;
    if (this.transient > 0) claimMemory(bytes);
    return this.transient > 0;
  }

  float64s(length: number): Float64Array {
    return this.isSmall(8 * length) ? new Float64Array(length) : this.shared.float64s(length);
  }

  int32s(length: number): Int32Array {
    return this.isSmall(4 * length) ? new Int32Array(length) : this.shared.int32s(length);
  }

  bytes(length: number): Uint8Array {
    return this.isSmall(length) ? new Uint8Array(length) : this.shared.bytes(length);
  }

  takeBack(array: NumberArray): void {
    const address = array.byteLength < SHARED_FROM_BYTES ? undefined : addresses.get(array);
    if (address === undefined) return;
    addresses.delete(array);
    this.region.release(address, array.byteLength);
  }

  /** Copies the array unless it is in shared memory already. */
  share(array: NumberArray): SharedArray {
    const { length, BYTES_PER_ELEMENT: elementBytes } = array;
    let address = addresses.get(array);
    if (address === undefined) {
      const copy = this.allocate(length, elementBytes);
      copy.set(array);
      address = addresses.get(copy)!;
    }
    return { address, length, elementBytes };
  }

  free(): void {
    this.created?.free();
    this.created = undefined;
  }
}
