/** Deals rows into buckets by their partition, and collects the rows of some buckets from all workers' parts. */
import type { Column } from '../../plan/logical.js';
import type { Sink } from '../../plan/physical.js';
import type { Execution } from '../run/execution.js';
import type { OpenSink } from '../run/sinks.js';
import { grown, HEAP } from '../vectors/allocator.js';
import { boundsOfShare, BUCKET_BITS, bucketShares, orderByBucket } from '../vectors/bucket-order.js';
import { hashRows } from '../vectors/hash.js';
import { BATCH_ROWS, pool } from '../vectors/pool.js';
import { concatenate, countRows, reorder, RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';

/** The rows of bucket b are `members[starts[b] .. starts[b + 1])`, ascending. */
interface BucketedRows extends StoredRows {
  readonly members: Int32Array;
  readonly starts: Int32Array;
}

export function openBucketsSink({ columns, keys }: Extract<Sink, { kind: 'buckets' }>, execution: Execution): OpenSink {
  const builder = new RowsBuilder(columns, execution.scratch);
  const types = keys.map((key) => columns[key].type);
  let buckets: Uint8Array = new Uint8Array(0);
  return {
    connect: (layout) => (batch) => {
      const { count } = batch;
      const vectors = columns.map((column) => batch.column(layout.placeOf(column.id)));
      const own = keys.map((key) => vectors[key]);
      const [hashes, start] = [hashRows(own, types, count), builder.count];
      const out = (buckets = grown(buckets, start + count, execution.scratch));
      for (let row = 0; row < count; row++) out[start + row] = hashes[row] >>> (32 - BUCKET_BITS);
      builder.append(vectors, count);
    },
    finish(): BucketedRows[] {
      const members = execution.scratch.int32s(builder.count);
      return [{ ...builder.rows(), members, starts: orderByBucket(buckets, builder.count, members) }];
    },
  };
}

/** Into how many morsels the rows are divided. */
export function sharesFor(parts: readonly StoredRows[]): number {
  return parts.every((part) => 'members' in part) ? bucketShares(countRows(parts)) : 1;
}

export function rowsOfShare(
  parts: readonly StoredRows[],
  columns: readonly Column[],
  share: number,
  shares: number,
): StoredRows {
  if (shares === 1) return concatenate(parts, columns, HEAP);
  const members = (parts as readonly BucketedRows[]).map(({ members, starts }) =>
    members.subarray(...boundsOfShare(starts, share, shares)),
  );
  const total = members.reduce((sum, own) => sum + own.length, 0);
  const builder = new RowsBuilder(columns, HEAP, total);
  const mark = pool.mark();
  parts.forEach((part, index) => {
    for (let start = 0; start < members[index].length; start += BATCH_ROWS) {
      const rows = members[index].subarray(start, start + BATCH_ROWS);
      builder.append(reorder(part, rows, rows.length, pool).columns, rows.length);
      pool.release(mark);
    }
  });
  return builder.rows();
}
