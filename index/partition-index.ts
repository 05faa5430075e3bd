import type { KeyRange } from './layout.js';

export interface PartitionIndex {
  readonly bytes: number;
  /**
   * Calls `visit` with each matching position until it returns true. Keys ascend, NULL last, and a key's positions
   * come newest first. `visit` may search any index, but not append to the partition.
   */
  find(key: KeyRange, visit: (position: number) => boolean): boolean;
  /** As `find`, but keys come in either direction, and a key's positions oldest first, as a stable sort has them. */
  walk(key: KeyRange, descending: boolean, visit: (position: number) => boolean): boolean;
}

export interface MainIndex extends PartitionIndex {
  /** The exact number of matches, known without reading them. */
  count(key: KeyRange): number;
  /** Calls `visit` with the ascending positions of each key without NULL that several rows have, until it returns true. */
  forEachRepeatedKey(visit: (positions: number[]) => boolean): void;
}
