/**
 * Aggregation in two steps. Each worker's sink groups the rows that it sees and stores its partial groups:
 *
 *   keys … │ carried keys … │ one state per aggregate …
 *
 * A source then merges those. If they are many, each morsel takes the groups whose keys hash into its share: those of
 * some buckets if all parts are runs (group-runs.ts), and else those that it picks from all.
 */
import type { Grouping, StageId } from '../../plan/physical.js';
import { Compiler } from '../expressions/compiler.js';
import type { Execution } from '../run/execution.js';
import type { OpenSource } from '../run/open-source.js';
import type { OpenSink } from '../run/sinks.js';
import { Layout, type Batch } from '../vectors/batch.js';
import { boundsOfShare, bucketShares } from '../vectors/bucket-order.js';
import { hashNumbers } from '../vectors/hash.js';
import { pick, pickNumbers, pool } from '../vectors/pool.js';
import { countRows, readRows } from '../vectors/stored-rows.js';
import type { Vector } from '../vectors/vector.js';
import { addTogether, type Addends } from './add-together.js';
import { ExactSum } from './exact-sum.js';
import { areMatchingRuns, GroupRuns } from './group-runs.js';
import { GroupTable } from './group-table.js';
import type { Keys } from './key-encoder.js';

/** Fewer partial groups are merged in one morsel. */
const GROUPS_TO_SHARE = 1 << 14;

export function openGroupsSink(grouping: Grouping, expectedRows: number, execution: Execution): OpenSink {
  const table = new GroupTable(grouping, expectedRows, execution);
  const runs = new GroupRuns(table, execution.scratch);
  return {
    connect(layout) {
      const compiler = new Compiler(layout, execution);
      const keys = [...grouping.keys, ...grouping.carried].map((key) => compiler.evaluator(key.expression));
      const calls = grouping.aggregates.map(({ args, order, filter }) => ({
        args: [...args, ...order.map((key) => key.expression)].map((arg) => compiler.evaluator(arg)),
        filter: filter && compiler.predicate(filter),
      }));
      return (batch) => {
        const rows = table.assign(batch, (own, column) => keys[column](own));
        const addends: Addends[] = [];
        for (let index = 0; index < calls.length; index++) {
          const { args, filter } = calls[index];
          const accumulator = table.accumulators[index];
          const argsOf = (own: Batch): Vector[] => args.map((arg) => arg(own));
          if (filter) {
            const passed = pool.int32s();
            const count = filter(batch, passed);
            const groups = rows.groups && pick(rows.groups, passed, count);
            if (count > 0)
              accumulator.add({ ...rows, count, groups, filtered: true }, argsOf(batch.keep(passed, count)));
          } else if (accumulator instanceof ExactSum) addends.push(...accumulator.addends(rows, argsOf(batch)));
          else accumulator.add(rows, argsOf(batch));
        }
        addTogether(addends, rows);
        runs.consider();
      };
    },
    finish() {
      const parts = runs.finish();
      table.index?.release();
      return parts;
    },
  };
}

export function openGroupsSource(stage: StageId, grouping: Grouping, execution: Execution): OpenSource {
  const parts = execution.result(stage).parts.filter((part) => part.count > 0);
  const total = countRows(parts);
  const runs = total >= GROUPS_TO_SHARE && areMatchingRuns(parts) ? parts : undefined;
  const { threads } = execution.settings;
  const shares = total < GROUPS_TO_SHARE ? 1 : runs ? Math.max(bucketShares(total), 2) : threads;
  let reused: GroupTable | undefined;
  const width = grouping.keys.length + grouping.carried.length;
  const columnOf = (batch: Batch, column: number): Vector => batch.column({ part: 0, column });
  return {
    layout: Layout.of([...grouping.keys, ...grouping.carried, ...grouping.aggregates]),
    morsels: shares,
    // Merging a group is several times the work of scanning a row.
    work: () => 4 * total,
    read(share, push) {
      reused?.clear();
      const table = (reused ??= new GroupTable(grouping, total, execution));
      const merge = (batch: Batch, keys?: readonly Keys[]): void => {
        const rows = table.assign(batch, columnOf, keys);
        table.accumulators.forEach((accumulator, index) => accumulator.merge(rows, columnOf(batch, width + index)));
      };
      for (const [index, part] of parts.entries()) {
        const [from, to] = runs ? boundsOfShare(runs[index].starts, share, shares) : [0, part.count];
        readRows(part, from, to, (batch) => {
          execution.checkpoint();
          if (shares === 1 || runs) return merge(batch);
          // Every morsel encodes all keys, in the same order, so they agree on whose share each is.
          const vectors = grouping.keys.map((_key, column) => columnOf(batch, column));
          const keys = table.index!.encode(vectors, batch.count);
          const rows = pool.int32s();
          const count = shareOf(keys, batch.count, share, shares, rows);
          const own = keys.map(({ values, min, max }) => ({
            values: pickNumbers(values, rows, count, pool.float64s()),
            min,
            max,
          }));
          if (count > 0) merge(batch.keep(rows, count), own);
        });
      }
      readRows(table.rows('results'), 0, table.count, push);
    },
  };
}

/** By the low bits of the hashes, as a hash table goes by the high ones. */
function shareOf(keys: readonly Keys[], total: number, share: number, shares: number, out: Int32Array): number {
  const values = keys.map((key) => key.values);
  const hashes = hashNumbers(values, total, pool.int32s());
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += +(((hashes[row] & 0x3ff) * shares) >> 10 === share);
  }
  return count;
}
