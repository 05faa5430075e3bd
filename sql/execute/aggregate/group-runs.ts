/**
 * A hash table beyond the processor's cache costs several misses a row. So a sink empties it whenever it is that large,
 * into a run whose groups are ordered by bucket, and each morsel of the merge reads its own buckets of all runs.
 *
 *   run 0   | b0 | b1 | b2 | … |
 *   run 1   | b0 | b1 | b2 | … |      morsel 1 merges all b1, in a table that fits the cache too
 *
 * Where the runs keep meeting the same groups, that would only multiply them, so the table is then left to grow.
 */
import type { Allocator } from '../vectors/allocator.js';
import { BUCKET_BITS, BUCKETS, orderByBucket } from '../vectors/bucket-order.js';
import { Recycler } from '../vectors/recycler.js';
import { reorder, type StoredRows } from '../vectors/stored-rows.js';
import type { GroupTable } from './group-table.js';

const RUN_GROUPS = 1 << 16;
const FEWEST_GROUPS = 1 << 8;
/** One group in so many is watched for repeats, chosen by its hash. */
const SAMPLE_STEP = 1 << 9;

export interface GroupRun extends StoredRows {
  /** Where each bucket starts. */
  readonly starts: Int32Array;
  /** Runs with the same scheme agree on the bucket of each key. */
  readonly scheme: string;
}

export function areMatchingRuns(parts: readonly StoredRows[]): parts is readonly GroupRun[] {
  return parts.every((part) => 'scheme' in part && part.scheme === (parts[0] as GroupRun).scheme);
}

export class GroupRuns {
  private readonly runs: GroupRun[] = [];
  private limit = RUN_GROUPS;
  private readonly sample = new Set<number>();
  private sampled = 0;
  private readonly memory: Recycler;

  constructor(
    private readonly table: GroupTable,
    private readonly scratch: Allocator,
  ) {
    this.memory = new Recycler(scratch);
  }

  /** Due between batches. */
  consider(): void {
    if (this.table.count >= this.limit && this.table.index!.staysHashed) this.flush();
  }

  finish(): StoredRows[] {
    const { table, runs } = this;
    if (runs.length === 0 && !(table.index?.staysHashed && table.count >= FEWEST_GROUPS)) return [table.rows('states')];
    if (table.count > 0) this.flush();
    return runs;
  }

  private flush(): void {
    const { table, memory } = this;
    const { count } = table;
    const [buckets, order] = [memory.bytes(count), memory.int32s(count)];
    table.index!.forEachCommonHash((hashes, first, length) => this.deal(hashes, length, buckets.subarray(first)));
    const starts = orderByBucket(buckets, count, order);
    this.runs.push({
      ...reorder(table.rows('states'), order, count, this.scratch),
      starts,
      scheme: table.index!.scheme,
    });
    table.clear();
    memory.recycle();
    if (this.sampled > 2 * this.sample.size) this.limit = Math.max(this.limit, 2 * SAMPLE_STEP * this.sample.size);
  }

  /** By the low bits of the hashes, as a hash table goes by the high ones. */
  private deal(hashes: Int32Array, count: number, buckets: Uint8Array): void {
    for (let group = 0; group < count; group++) {
      buckets[group] = hashes[group] & (BUCKETS - 1);
      if (((hashes[group] >> BUCKET_BITS) & (SAMPLE_STEP - 1)) !== 0) continue;
      this.sample.add(hashes[group]);
      this.sampled++;
    }
  }
}
