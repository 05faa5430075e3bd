import type { AggregateFunction, CallSite } from '../../functions/definition.js';
import { functionById } from '../../functions/registry.js';
import { sameExpression } from '../../plan/expressions.js';
import type { AggregateCall } from '../../plan/logical.js';
import type { OrderKey } from '../../plan/physical.js';
import { orderOf } from '../../types/registry.js';
import { INTEGER, type SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { Execution } from '../run/execution.js';
import { sortOrder } from '../sort/sort-order.js';
import { grown, type Allocator } from '../vectors/allocator.js';
import { rowsOf } from '../vectors/batch.js';
import { orderByBucket } from '../vectors/bucket-order.js';
import { nestedDictionary } from '../vectors/nested-rows.js';
import { BATCH_ROWS, pool, ZEROS } from '../vectors/pool.js';
import { reorder, RowsBuilder } from '../vectors/stored-rows.js';
import { codedVector, numberVector, vectorOf, type CodedVector, type Vector } from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';

/**
 * An aggregate with DISTINCT, ORDER BY or WITHIN GROUP. It keeps the rows of all groups as columns, sorts them once,
 * and only then runs the aggregate. Between threads, a group's state is the list of its rows.
 */
export class SortingAccumulator implements Accumulator {
  private readonly definition: AggregateFunction;
  /** The places of the kept columns among a batch's: the arguments, and the sort keys that are not among them. */
  private readonly kept: number[];
  private readonly columns: { readonly type: SqlType }[];
  private readonly order: OrderKey[];
  private readonly builder: RowsBuilder;
  /** Each row's group. */
  private owners: Int32Array = new Int32Array(0);

  constructor(
    private readonly call: AggregateCall,
    private readonly execution: Execution,
    private readonly allocator: Allocator,
  ) {
    const { args } = call;
    this.definition = functionById(call.function) as AggregateFunction;
    this.kept = [...args.keys()];
    this.columns = [...args];
    this.order = call.order.map(({ expression, descending, nullsFirst }, key) => {
      let index = args.findIndex((arg) => sameExpression(arg, expression));
      if (index < 0) {
        index = this.kept.push(args.length + key) - 1;
        this.columns.push(expression);
      }
      return { index, descending, nullsFirst };
    });
    if (call.distinct) this.order.push(...args.map((_arg, index) => ({ index, descending: false, nullsFirst: false })));
    // The states point into these rows, and outlive the allocator's arrays.
    this.builder = new RowsBuilder(this.columns, execution.scratch);
  }

  private append(columns: readonly Vector[], groups: Int32Array, count: number): void {
    const { builder } = this;
    this.owners = grown(this.owners, builder.count + count, this.allocator);
    this.owners.set(groups.subarray(0, count), builder.count);
    builder.append(columns, count);
  }

  add({ count, groups }: GroupedRows, args: readonly Vector[]): void {
    this.append(
      this.kept.map((place) => args[place]),
      groups ?? ZEROS,
      count,
    );
  }

  merge({ count, groups = ZEROS }: GroupedRows, states: Vector): void {
    const { codes, dictionary } = states as CodedVector;
    const { rows, members, starts } = dictionary.nested!;
    const [taken, owners] = [pool.int32s(), pool.int32s()];
    const mark = pool.mark();
    const flush = (length: number): void => {
      this.execution.checkpoint();
      this.append(reorder(rows, taken, length, pool).columns, owners, length);
      pool.release(mark);
    };
    let length = 0;
    for (let row = 0; row < count; row++) {
      for (let member = starts[codes[row]]; member < starts[codes[row] + 1]; member++) {
        taken[length] = members[member];
        owners[length] = groups[row];
        if (++length < BATCH_ROWS) continue;
        flush(length);
        length = 0;
      }
    }
    if (length > 0) flush(length);
  }

  states(groupCount: number): Vector {
    const rows = this.builder.rows();
    const members = this.execution.scratch.int32s(rows.count);
    const starts = orderByBucket(this.owners, rows.count, members, groupCount);
    const codes = this.allocator.int32s(groupCount);
    for (let group = 0; group < groupCount; group++) codes[group] = group;
    return codedVector(codes, undefined, nestedDictionary({ rows, members, starts }, groupCount));
  }

  results(groupCount: number): Vector {
    const { call, definition, execution, owners } = this;
    const site: CallSite = { argumentTypes: call.args.map((arg) => arg.type), type: call.type };
    const { count, columns } = this.builder.rows();
    const args = { count, columns: columns.slice(0, call.args.length) };
    const sorted = this.sortedRows(groupCount);
    const results: Value[] = [];
    let state = definition.start(site);
    let earlier: Value[] | undefined;
    const finishUpTo = (group: number): void => {
      while (results.length < group) {
        results.push(definition.finish(state, execution, site));
        state = definition.start(site);
        earlier = undefined;
      }
    };
    const mark = pool.mark();
    for (let start = 0; start < count; start += BATCH_ROWS, pool.release(mark)) {
      execution.checkpoint();
      const rows = sorted.subarray(start, Math.min(count, start + BATCH_ROWS));
      rowsOf(reorder(args, rows, rows.length, pool).columns, rows.length).forEach((values, row) => {
        finishUpTo(owners[rows[row]]);
        if ((definition.strict && values.includes(null)) || (earlier && this.areEqual(earlier, values))) return;
        state = definition.step(state, values, execution, site);
        if (call.distinct) earlier = values;
      });
    }
    finishUpTo(groupCount);
    return vectorOf(call.type, results, groupCount, this.allocator);
  }

  private sortedRows(groupCount: number): Int32Array {
    const { count, columns } = this.builder.rows();
    const groups = this.allocator.float64s(count);
    groups.set(this.owners.subarray(0, count));
    return sortOrder(
      { count, columns: [...columns, numberVector('integer', groups, undefined, 0, groupCount)] },
      [{ index: columns.length, descending: false, nullsFirst: false }, ...this.order],
      [...this.columns, { type: INTEGER }],
      { scratch: this.allocator, checkpoint: () => this.execution.checkpoint() },
    );
  }

  private areEqual(a: readonly Value[], b: readonly Value[]): boolean {
    return a.every((value, index) =>
      value === null || b[index] === null
        ? value === b[index]
        : orderOf(this.columns[index].type)(value, b[index]) === 0,
    );
  }
}
