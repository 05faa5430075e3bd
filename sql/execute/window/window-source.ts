/**
 * Window functions. A pipeline stores the rows, dealt into buckets by the hash of their partition. Each morsel of this
 * source takes some of the buckets, so it has whole partitions, and few enough rows to stay in the cache.
 *
 *   sum(x) over (partition by p order by k rows 1 preceding)
 *
 *   position     0  1  2  3  4       the morsel's rows, sorted by p and k
 *   p            a  a  a  b  b
 *   x            5  1  2  7  3
 *   starts       0  0  1  3  3       the frame of each row
 *   ends         1  2  3  4  5
 *   sum          5  6  3  7 10
 *
 * Neither `starts` nor `ends` ever goes back, so each function takes one pass over all positions and need not know
 * where partitions end. The stored columns stay where they are: only those that a function reads are put in order.
 */
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { functionById } from '../../functions/registry.js';
import type { Expression, WindowCall } from '../../plan/logical.js';
import type { WindowSource } from '../../plan/physical.js';
import type { Execution } from '../run/execution.js';
import type { OpenSource } from '../run/open-source.js';
import { Batch, Layout, VectorSource } from '../vectors/batch.js';
import { BATCH_ROWS, pool, rowRange } from '../vectors/pool.js';
import { countRows } from '../vectors/stored-rows.js';
import type { Vector } from '../vectors/vector.js';
import { rowsOfShare, sharesFor } from './buckets.js';
import { aggregateOverFrames } from './frame-aggregates.js';
import { checkOffsets, frameOf, type Frame } from './frames.js';
import { orderRows } from './ordered-rows.js';
import { RANKINGS } from './rankings.js';
import { VALUE_FUNCTIONS } from './value-functions.js';

export function openWindowSource(source: WindowSource, execution: Execution): OpenSource {
  const { columns, calls } = source;
  const { parts } = execution.result(source.stage);
  const shares = sharesFor(parts);
  return {
    layout: Layout.of(columns).with(calls),
    morsels: shares,
    work: () => countRows(parts),
    read(share, push) {
      for (const { frame } of calls) checkOffsets(frame, execution);
      const stored = rowsOfShare(parts, columns, share, shares);
      if (stored.count === 0) return;
      const rows = orderRows(stored, source, execution);
      const vectorOf = (node: Expression): Vector => {
        const index = node.kind === 'column' ? columns.findIndex((column) => column.id === node.id) : -1;
        return index >= 0 ? rows.column(index) : { kind: 'constant', value: evaluateConstant(node, execution) };
      };
      const frames = new Map<WindowCall['frame'], Frame>();
      const results = calls.map((call) => {
        execution.checkpoint();
        const { name, kind } = functionById(call.function);
        const args = call.args.map(vectorOf);
        const frame = (): Frame =>
          frames.get(call.frame) ?? frames.set(call.frame, frameOf(call.frame, rows, execution)).get(call.frame)!;
        if (kind === 'window')
          return RANKINGS[name]?.(rows, args) ?? VALUE_FUNCTIONS[name](rows, args, call.type, frame);
        return aggregateOverFrames(call, args, call.filter && vectorOf(call.filter), frame(), execution);
      });

      const [inputs, outputs] = [new VectorSource(stored.columns), new VectorSource(results)];
      const mark = pool.mark();
      for (let start = 0; start < rows.count; start += BATCH_ROWS) {
        execution.checkpoint();
        const count = Math.min(BATCH_ROWS, rows.count - start);
        push(Batch.of(count, inputs, rows.order.subarray(start, start + count)).with(outputs, rowRange(start, count)));
        pool.release(mark);
      }
    },
  };
}
