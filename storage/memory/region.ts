/** A place in shared memory, the same in every thread: arena number * 2^32 + offset. */
export type Address = number & { readonly brand: 'Address' };
export type RegionHandle = number & { readonly brand: 'RegionHandle' };

/**
 * Shared memory with one owner and one end: a main, a delta, a query's scratch. Any thread may allocate in
 * it, and `free` returns all of it, also what a worker allocated before it died. Out of memory is 53200.
 */
export declare class Region {
  /** With `oneArena`, everything lies in a single arena, as the kernels need. */
  static create(options?: { oneArena?: boolean }): Region;
  static open(handle: RegionHandle): Region;
  readonly handle: RegionHandle;
  get bytes(): number;
  /** Aligned to 16 bytes. The content is arbitrary: fill it if zeros are needed. Small sizes are cheap. */
  allocate(bytes: number): Address;
  free(): void;
}
