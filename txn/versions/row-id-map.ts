import type { Address, Region } from '../../storage/memory/region.js';
import { bytesAt, float64sAt, int32sAt } from '../../storage/memory/views.js';
import type { RowId } from '../snapshot.js';

export interface RowIdMapHandle {
  readonly first: number;
  readonly runs: number;
  /** Absent for a single run, which needs no memory. */
  readonly address?: Address;
}

const BYTES_PER_RUN = 12;
const ONE_RUN = new Int32Array(1);

/**
 * The ascending row ids of a partition, as runs of consecutive ids.
 *
 *   position  0  1  2  3  4  5        ids     10  14  20
 *   row id    10 11 14 15 16 20       starts  0   2   5
 *
 * The last run has no end, so the map of a delta stays the same while the delta grows.
 */
export class RowIdMap {
  private readonly ids: Float64Array;
  private readonly starts: Int32Array;
  /** The run last used: a statement asks about one row several times, and a scan about neighbours. */
  private run = 0;

  constructor(readonly handle: RowIdMapHandle) {
    const { address, runs, first } = handle;
    this.ids = address === undefined ? Float64Array.of(first) : float64sAt(address, runs);
    this.starts = address === undefined ? ONE_RUN : int32sAt((address + runs * 8) as Address, runs);
  }

  static consecutive(first: number): RowIdMap {
    return new RowIdMap({ first, runs: 1 });
  }

  /** The inverse of `image`. */
  static restore(first: number, image: Uint8Array, region: Region): RowIdMap {
    if (image.length === 0) return RowIdMap.consecutive(first);
    const address = region.allocate(image.length);
    bytesAt(address, image.length).set(image);
    return new RowIdMap({ first, runs: image.length / BYTES_PER_RUN, address });
  }

  image(): Uint8Array {
    const { address, runs } = this.handle;
    return address === undefined ? new Uint8Array(0) : bytesAt(address, runs * BYTES_PER_RUN);
  }

  rowIdAt(position: number): RowId {
    const run = this.seek(this.starts, position);
    return (this.ids[run] + position - this.starts[run]) as RowId;
  }

  /** -1 if none of the first `rowCount` rows has this id. */
  positionOf(rowId: number, rowCount: number): number {
    const run = this.seek(this.ids, rowId);
    const offset = rowId - this.ids[run];
    const end = run + 1 < this.starts.length ? this.starts[run + 1] : rowCount;
    return offset >= 0 && offset < end - this.starts[run] ? (this.starts[run] + offset) | 0 : -1;
  }

  private seek(keys: Float64Array | Int32Array, key: number): number {
    const last = keys.length - 1;
    if (keys[this.run] <= key && (this.run === last || key < keys[this.run + 1])) return this.run;
    if (this.run + 1 < last && keys[this.run + 1] <= key && key < keys[this.run + 2]) return ++this.run;
    let low = 0;
    let high = last;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (keys[middle] <= key) low = middle;
      else high = middle - 1;
    }
    return (this.run = low);
  }
}

export class RowIdMapBuilder {
  private readonly ids: number[] = [];
  private readonly starts: number[] = [];
  private count = 0;
  private expected = -1;

  add(rowId: number): void {
    if (rowId !== this.expected) {
      this.ids.push(rowId);
      this.starts.push(this.count);
    }
    this.expected = rowId + 1;
    this.count++;
  }

  finish(region: Region): RowIdMapHandle {
    const runs = this.ids.length;
    const first = this.ids[0];
    if (runs === 1) return { first, runs };
    const address = region.allocate(runs * BYTES_PER_RUN);
    float64sAt(address, runs).set(this.ids);
    int32sAt((address + runs * 8) as Address, runs).set(this.starts);
    return { first, runs, address };
  }
}
