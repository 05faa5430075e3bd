/**
 * Hands a source's morsels to several workers. Each has a lane of neighbouring morsels, so that it meets few
 * dictionaries and keys, and helps in the other lanes once its own is done. The counters lie in shared memory.
 */
export class MorselLanes {
  constructor(
    /** How many morsels have been taken from each lane. */
    readonly taken: Int32Array,
    private readonly morsels: number,
  ) {}

  private startOf(lane: number): number {
    return Math.floor((lane * this.morsels) / this.taken.length);
  }

  private sizeOf(lane: number): number {
    return this.startOf(lane + 1) - this.startOf(lane);
  }

  get isDone(): boolean {
    return this.taken.every((_count, lane) => Atomics.load(this.taken, lane) >= this.sizeOf(lane));
  }

  /** Infinity when none is left. */
  take(own: number): number {
    for (let step = 0; step < this.taken.length; step++) {
      const lane = (own + step) % this.taken.length;
      if (Atomics.load(this.taken, lane) >= this.sizeOf(lane)) continue;
      const place = Atomics.add(this.taken, lane, 1);
      if (place < this.sizeOf(lane)) return this.startOf(lane) + place;
    }
    return Infinity;
  }
}
