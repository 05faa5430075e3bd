/**
 * Aggregation in two steps. Each worker's sink groups the rows that it sees and stores its partial groups:
 *
 *   keys … │ carried keys … │ one state per aggregate …
 *
 * A source then merges those. If they are many, each morsel takes the groups whose keys hash into its share.
 */
import { functionById } from '../../functions/registry.js';
import type { AggregateCall } from '../../plan/logical.js';
import type { Grouping, StageId } from '../../plan/physical.js';
import { definitionOf } from '../../types/registry.js';
import { DOUBLE } from '../../types/sql-type.js';
import { EXACT_LIMITS } from '../expressions/arithmetic.js';
import { Compiler } from '../expressions/compiler.js';
import type { Execution } from '../run/execution.js';
import type { OpenSource } from '../run/open-source.js';
import type { OpenSink } from '../run/sinks.js';
import { Layout, type Batch } from '../vectors/batch.js';
import { hashNumbers } from '../vectors/hash.js';
import { pick, pickNumbers, pool } from '../vectors/pool.js';
import { countRows, readRows, RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';
import { gather, type Vector } from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';
import { addTogether, type Addends } from './add-together.js';
import { ExactSum } from './exact-sum.js';
import { Extremum } from './extremum.js';
import { FloatSum } from './float-sum.js';
import { GeneralAccumulator } from './general-accumulator.js';
import { GroupIndex } from './group-index.js';
import { GroupShortcut } from './group-shortcut.js';
import type { Keys } from './key-encoder.js';

/** Fewer partial groups are merged in one morsel. */
const GROUPS_TO_SHARE = 1 << 14;

function accumulatorFor(call: AggregateCall, execution: Execution): Accumulator {
  const { name } = functionById(call.function);
  const { scratch } = execution;
  const type = call.args[0]?.type;
  if (!call.distinct && call.order.length === 0) {
    if (name === 'count' || (name === 'sum' && EXACT_LIMITS.has(type.oid)))
      return new ExactSum(name, type, call.type, scratch);
    if (name === 'sum' && type.oid === DOUBLE.oid) return new FloatSum(scratch);
    if ((name === 'min' || name === 'max') && definitionOf(type).compare)
      return new Extremum(name === 'max' ? 1 : -1, call.type, scratch);
  }
  return new GeneralAccumulator(call, execution, scratch);
}

/** Groups with their keys, as their first rows had them, and their accumulators. */
class GroupTable {
  readonly accumulators: readonly Accumulator[];
  readonly index: GroupIndex | undefined;
  private readonly firstRows: RowsBuilder;
  private readonly shortcut = new GroupShortcut();

  constructor(
    private readonly grouping: Grouping,
    rows: number,
    execution: Execution,
  ) {
    const types = grouping.keys.map((key) => key.type);
    this.index = types.length > 0 ? new GroupIndex(types, rows, execution) : undefined;
    this.firstRows = new RowsBuilder([...grouping.keys, ...grouping.carried], execution.scratch);
    this.accumulators = grouping.aggregates.map((call) => accumulatorFor(call, execution));
  }

  get count(): number {
    return this.index?.count ?? 1;
  }

  /** `columnOf` gives a batch's values of the keys, then the carried keys, by position. */
  assign(batch: Batch, columnOf: (batch: Batch, column: number) => Vector, encoded?: readonly Keys[]): GroupedRows {
    const { count } = batch;
    if (!this.index) return { count, groups: undefined, groupCount: 1, filtered: false };
    const { keys, carried } = this.grouping;
    const vectors = encoded ? undefined : keys.map((_key, column) => columnOf(batch, column));
    const known = pool.int32s();
    if (vectors && this.shortcut.lookUp(vectors, count, known)) {
      return { count, groups: known, groupCount: this.index.count, filtered: false };
    }
    const { groups, fresh, freshCount } = this.index.assign(encoded ?? this.index.encode(vectors!, count), count);
    if (vectors) this.shortcut.remember(groups, count);
    if (freshCount > 0) {
      const firsts = batch.keep(fresh, freshCount);
      const own = keys.map((_key, column) =>
        vectors ? gather(vectors[column], fresh, freshCount) : columnOf(firsts, column),
      );
      this.firstRows.append(
        [...own, ...carried.map((_key, column) => columnOf(firsts, keys.length + column))],
        freshCount,
      );
    }
    return { count, groups, groupCount: this.index.count, filtered: false };
  }

  rows(step: 'states' | 'results'): StoredRows {
    const { count } = this;
    return { count, columns: [...this.firstRows.rows().columns, ...this.accumulators.map((own) => own[step](count))] };
  }
}

export function openGroupsSink(grouping: Grouping, expectedRows: number, execution: Execution): OpenSink {
  const table = new GroupTable(grouping, expectedRows, execution);
  return {
    connect(layout) {
      const compiler = new Compiler(layout, execution);
      const keys = [...grouping.keys, ...grouping.carried].map((key) => compiler.evaluator(key.expression));
      const calls = grouping.aggregates.map(({ args, order, filter }, index) => ({
        accumulator: table.accumulators[index],
        args: [...args, ...order.map((key) => key.expression)].map((arg) => compiler.evaluator(arg)),
        filter: filter && compiler.predicate(filter),
      }));
      return (batch) => {
        const rows = table.assign(batch, (own, column) => keys[column](own));
        const addends: Addends[] = [];
        for (const { accumulator, args, filter } of calls) {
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
      };
    },
    finish: () => table.rows('states'),
  };
}

export function openGroupsSource(stage: StageId, grouping: Grouping, execution: Execution): OpenSource {
  const { parts } = execution.result(stage);
  const total = countRows(parts);
  const shares = total < GROUPS_TO_SHARE ? 1 : execution.settings.threads;
  const width = grouping.keys.length + grouping.carried.length;
  const columnOf = (batch: Batch, column: number): Vector => batch.column({ part: 0, column });
  return {
    layout: Layout.of([...grouping.keys, ...grouping.carried, ...grouping.aggregates]),
    morsels: shares,
    // Merging a group is several times the work of scanning a row.
    work: () => 4 * total,
    read(share, push) {
      const table = new GroupTable(grouping, total, execution);
      const merge = (batch: Batch, keys?: readonly Keys[]): void => {
        const rows = table.assign(batch, columnOf, keys);
        table.accumulators.forEach((accumulator, index) => accumulator.merge(rows, columnOf(batch, width + index)));
      };
      for (const part of parts) {
        readRows(part, 0, part.count, (batch) => {
          execution.checkpoint();
          if (shares === 1) return merge(batch);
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
