/**
 * Aggregation in two steps. Each worker's sink groups the rows that it sees and stores its partial groups:
 *
 *   keys … │ carried keys … │ one state per aggregate …
 *
 * A source then merges those. If they are many, each morsel takes the groups whose hashes fall into its share.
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
import { hashRows } from '../vectors/hash.js';
import { pick, pool } from '../vectors/pool.js';
import { countRows, readRows, RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';
import { gather, type Vector } from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';
import { addTogether, ExactSum } from './exact-sum.js';
import { Extremum } from './extremum.js';
import { FloatSum } from './float-sum.js';
import { GeneralAccumulator } from './general-accumulator.js';
import { GroupIndex } from './group-index.js';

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
  private readonly index: GroupIndex | undefined;
  private readonly firstRows: RowsBuilder;

  constructor(
    private readonly grouping: Grouping,
    execution: Execution,
  ) {
    const types = grouping.keys.map((key) => key.type);
    this.index = types.length > 0 ? new GroupIndex(types, execution.scratch) : undefined;
    this.firstRows = new RowsBuilder([...grouping.keys, ...grouping.carried], execution.scratch);
    this.accumulators = grouping.aggregates.map((call) => accumulatorFor(call, execution));
  }

  get count(): number {
    return this.index?.count ?? 1;
  }

  /** `columnOf` gives a batch's values of the keys, then the carried keys, by position. */
  assign(batch: Batch, columnOf: (batch: Batch, column: number) => Vector): GroupedRows {
    const { count } = batch;
    if (!this.index) return { count, groups: undefined, groupCount: 1, filtered: false };
    const { keys, carried } = this.grouping;
    const vectors = keys.map((_key, column) => columnOf(batch, column));
    const { groups, fresh, freshCount } = this.index.assign(vectors, count);
    if (freshCount > 0) {
      const firsts = batch.keep(fresh, freshCount);
      const own = vectors.map((vector) => gather(vector, fresh, freshCount));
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

export function openGroupsSink(grouping: Grouping, execution: Execution): OpenSink {
  const table = new GroupTable(grouping, execution);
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
        const sums: ExactSum[] = [];
        const addends: (Float64Array | undefined)[] = [];
        for (const { accumulator, args, filter } of calls) {
          const argsOf = (own: Batch): Vector[] => args.map((arg) => arg(own));
          if (filter) {
            const passed = pool.int32s();
            const count = filter(batch, passed);
            const groups = rows.groups && pick(rows.groups, passed, count);
            if (count > 0)
              accumulator.add({ ...rows, count, groups, filtered: true }, argsOf(batch.keep(passed, count)));
          } else if (accumulator instanceof ExactSum) {
            sums.push(accumulator);
            addends.push(accumulator.addends(rows, argsOf(batch)));
          } else accumulator.add(rows, argsOf(batch));
        }
        addTogether(sums, addends, rows);
      };
    },
    finish(isOnlyPart) {
      const rows = table.rows('states');
      return isOnlyPart || grouping.keys.length === 0 ? rows : withHashes(rows, grouping, execution);
    },
  };
}

function withHashes(rows: StoredRows, { keys }: Grouping, { scratch }: Execution): StoredRows {
  const types = keys.map((key) => key.type);
  const hashes = scratch.int32s(rows.count);
  let start = 0;
  readRows(rows, 0, rows.count, (batch) => {
    const vectors = types.map((_type, column) => batch.column({ part: 0, column }));
    hashes.set(hashRows(vectors, types, batch.count).subarray(0, batch.count), start);
    start += batch.count;
  });
  return { ...rows, hashes };
}

export function openGroupsSource(stage: StageId, grouping: Grouping, execution: Execution): OpenSource {
  const { parts } = execution.result(stage);
  const total = countRows(parts);
  const shares = total < GROUPS_TO_SHARE || parts.some((part) => !part.hashes) ? 1 : execution.settings.threads;
  const width = grouping.keys.length + grouping.carried.length;
  const columnOf = (batch: Batch, column: number): Vector => batch.column({ part: 0, column });
  return {
    layout: Layout.of([...grouping.keys, ...grouping.carried, ...grouping.aggregates]),
    morsels: shares,
    work: () => total,
    read(share, push) {
      const table = new GroupTable(grouping, execution);
      for (const part of parts) {
        let start = 0;
        readRows(part, 0, part.count, (whole) => {
          execution.checkpoint();
          const batch = shares === 1 ? whole : shareOf(whole, part.hashes!, start, share, shares);
          start += whole.count;
          if (batch.count === 0) return;
          const rows = table.assign(batch, columnOf);
          table.accumulators.forEach((accumulator, index) => accumulator.merge(rows, columnOf(batch, width + index)));
        });
      }
      readRows(table.rows('results'), 0, table.count, push);
    },
  };
}

function shareOf(batch: Batch, hashes: Int32Array, start: number, share: number, shares: number): Batch {
  const rows = pool.int32s();
  let count = 0;
  for (let row = 0; row < batch.count; row++) {
    rows[count] = row;
    count += +(((hashes[start + row] >>> 16) * shares) >>> 16 === share);
  }
  return batch.keep(rows, count);
}
