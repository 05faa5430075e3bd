export const BUCKET_BITS = 6;
export const BUCKETS = 1 << BUCKET_BITS;
const ROWS_PER_SHARE = 1 << 15;

/** Lists the rows in `members` bucket by bucket, each ascending. Bucket b is then `[starts[b], starts[b + 1])`. */
export function orderByBucket(
  buckets: Uint8Array | Int32Array,
  count: number,
  members: Int32Array,
  size = BUCKETS,
): Int32Array {
  const starts = new Int32Array(size + 1);
  for (let row = 0; row < count; row++) starts[buckets[row] + 1]++;
  for (let bucket = 0; bucket < size; bucket++) starts[bucket + 1] += starts[bucket];
  listMembers(buckets, count, starts.slice(), members);
  return starts;
}

function listMembers(buckets: Uint8Array | Int32Array, count: number, next: Int32Array, members: Int32Array): void {
  for (let row = 0; row < count; row++) members[next[buckets[row]]++] = row;
}

/** Into how many morsels so many rows are divided, each of neighbouring buckets. */
export function bucketShares(rows: number): number {
  return Math.min(BUCKETS, 2 ** Math.floor(Math.log2(Math.max(1, rows / ROWS_PER_SHARE))));
}

export function boundsOfShare(starts: Int32Array, share: number, shares: number): [from: number, to: number] {
  return [starts[(share * BUCKETS) / shares], starts[((share + 1) * BUCKETS) / shares]];
}
