import type { Address, Region } from '../memory/region.js';
import { float64sAt } from '../memory/views.js';

export interface ChunkListHandle {
  readonly directory: Address;
  readonly count: number;
}

/**
 * Chunks of shared memory, listed in shared memory, so that a handle is two numbers however many there are.
 * An entry is never overwritten and an outgrown directory is left as it is, so every handle stays good.
 */
export class ChunkList<View> {
  count: number;
  private directory: Address;
  /** The address and length of each chunk. */
  private entries: Float64Array | undefined = undefined;
  private readonly views: (View | undefined)[] = [];

  constructor(
    private readonly open: (address: Address, bytes: number) => View,
    handle?: ChunkListHandle,
  ) {
    this.count = handle?.count ?? 0;
    this.directory = handle?.directory ?? (0 as Address);
    for (let index = 0; index < this.count; index++) this.views.push(undefined);
  }

  get handle(): ChunkListHandle {
    return { directory: this.directory, count: this.count };
  }

  at(index: number): View {
    return this.views[index] ?? this.openChunk(index);
  }

  /** Adds a chunk at the end, or puts a new one in the place of the last. Changes nothing if memory runs out. */
  put(region: Region, index: number, bytes: number): View {
    const address = region.allocate(bytes);
    let entries = this.readEntries();
    if (index < this.count || 2 * index === entries.length) {
      const length = Math.max(2, 4 * index);
      this.directory = region.allocate(8 * length);
      const earlier = entries.subarray(0, 2 * index);
      entries = this.entries = float64sAt(this.directory, length);
      entries.set(earlier);
    }
    entries[2 * index] = address;
    entries[2 * index + 1] = bytes;
    this.count = index + 1;
    return this.openChunk(index);
  }

  private readEntries(): Float64Array {
    return (this.entries ??= float64sAt(this.directory, 2 * this.count));
  }

  private openChunk(index: number): View {
    const entries = this.readEntries();
    return (this.views[index] = this.open(entries[2 * index] as Address, entries[2 * index + 1]));
  }
}
