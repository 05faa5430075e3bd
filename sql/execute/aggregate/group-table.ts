import { functionById } from '../../functions/registry.js';
import type { AggregateCall } from '../../plan/logical.js';
import type { Grouping } from '../../plan/physical.js';
import { definitionOf } from '../../types/registry.js';
import { DOUBLE } from '../../types/sql-type.js';
import { EXACT_LIMITS } from '../expressions/arithmetic.js';
import type { Execution } from '../run/execution.js';
import type { Allocator } from '../vectors/allocator.js';
import type { Batch } from '../vectors/batch.js';
import { pool } from '../vectors/pool.js';
import { Recycler } from '../vectors/recycler.js';
import { RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';
import { gather, type Vector } from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';
import { ExactSum } from './exact-sum.js';
import { Extremum } from './extremum.js';
import { FloatSum } from './float-sum.js';
import { GeneralAccumulator } from './general-accumulator.js';
import { GroupIndex } from './group-index.js';
import { GroupShortcut } from './group-shortcut.js';
import type { Keys } from './key-encoder.js';
import { SortingAccumulator } from './sorting-accumulator.js';

function accumulatorFor(call: AggregateCall, execution: Execution, allocator: Allocator): Accumulator {
  const { name } = functionById(call.function);
  const type = call.args[0]?.type;
  if (call.distinct || call.order.length > 0) return new SortingAccumulator(call, execution, allocator);
  if (name === 'count' || (name === 'sum' && EXACT_LIMITS.has(type.oid))) {
    return new ExactSum(name, type, call.type, allocator);
  }
  if (name === 'sum' && type.oid === DOUBLE.oid) return new FloatSum(allocator);
  if ((name === 'min' || name === 'max') && definitionOf(type).compare) {
    return new Extremum(name === 'max' ? 1 : -1, call.type, allocator);
  }
  return new GeneralAccumulator(call, execution, allocator);
}

/** Groups with their keys, as their first rows had them, and their accumulators. */
export class GroupTable {
  accumulators!: readonly Accumulator[];
  readonly index: GroupIndex | undefined;
  private firstRows!: RowsBuilder;
  private shortcut!: GroupShortcut;
  private readonly memory: Recycler;

  constructor(
    private readonly grouping: Grouping,
    rows: number,
    private readonly execution: Execution,
  ) {
    const types = grouping.keys.map((key) => key.type);
    this.index = types.length > 0 ? new GroupIndex(types, rows, execution) : undefined;
    this.memory = new Recycler(execution.scratch);
    this.start(0);
  }

  private start(expected: number): void {
    const { keys, carried, aggregates } = this.grouping;
    this.firstRows = new RowsBuilder([...keys, ...carried], this.memory, expected);
    this.accumulators = aggregates.map((call) => accumulatorFor(call, this.execution, this.memory));
    this.shortcut = new GroupShortcut();
  }

  get count(): number {
    return this.index?.count ?? 1;
  }

  /** Forgets all groups, and overwrites what `rows` gave. */
  clear(): void {
    this.memory.recycle();
    this.start(this.count);
    this.index?.clear();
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
