import { claimMemory } from '../../../storage/memory/budget.js';
import { spend } from '../../evaluate/effort.js';
import type { AggregateFunction, CallContext, CallSite } from '../../functions/definition.js';
import { functionById } from '../../functions/registry.js';
import type { AggregateCall } from '../../plan/logical.js';
import { orderOf } from '../../types/registry.js';
import { append, sizeOf } from '../../types/value-size.js';
import type { Value } from '../../types/value.js';
import { rowComparator } from '../sort/row-comparator.js';
import type { Allocator } from '../vectors/allocator.js';
import { rowAt } from '../vectors/batch.js';
import { valueAt, vectorOf, type Vector } from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';

/** Any aggregate, through its definition, one row at a time. */
export class GeneralAccumulator implements Accumulator {
  private readonly definition: AggregateFunction;
  private readonly site: CallSite;
  /** Undefined for a group without rows. */
  private readonly groups: unknown[] = [];

  constructor(
    private readonly call: AggregateCall,
    private readonly context: CallContext,
    private readonly allocator: Allocator,
  ) {
    const own = functionById(call.function) as AggregateFunction;
    this.site = { argumentTypes: call.args.map((arg) => arg.type), type: call.type };
    if (own.directArguments !== undefined && call.order.length > 0) this.definition = orderedSet(own, call);
    else this.definition = call.distinct || call.order.length > 0 ? collecting(own, call) : own;
  }

  private extend(groupCount: number): void {
    while (this.groups.length < groupCount) this.groups.push(undefined);
  }

  add({ count, groups, groupCount }: GroupedRows, args: readonly Vector[]): void {
    const { definition, site } = this;
    this.extend(groupCount);
    for (let row = 0; row < count; row++) {
      const values = rowAt(args, row);
      if (definition.strict && values.includes(null)) continue;
      const group = groups ? groups[row] : 0;
      const state = this.groups[group];
      this.groups[group] = definition.step(
        state === undefined ? definition.start(site) : state,
        values,
        this.context,
        site,
      );
    }
  }

  merge({ count, groups, groupCount }: GroupedRows, states: Vector): void {
    const { definition, site } = this;
    this.extend(groupCount);
    for (let row = 0; row < count; row++) {
      const [group, later] = [groups ? groups[row] : 0, valueAt(states, row)];
      if (later === undefined) continue;
      // An attempt on the coordinator may be given up and repeated, so the states that it reads must stay as they are.
      const earlier = this.groups[group];
      this.groups[group] = earlier === undefined ? copyOf(later) : definition.combine(earlier, later, site);
    }
  }

  states(groupCount: number): Vector {
    this.extend(groupCount);
    return { kind: 'boxed', values: this.groups as Value[] };
  }

  results(groupCount: number): Vector {
    const { definition, site } = this;
    this.extend(groupCount);
    const values = this.groups.map((state) =>
      definition.finish(state === undefined ? definition.start(site) : state, this.context, site),
    );
    return vectorOf(this.call.type, values, groupCount, this.allocator);
  }
}

function copyOf<State>(state: State): State {
  const size = sizeOf(state);
  spend(size);
  claimMemory(2 * size);
  return structuredClone(state);
}

/** The same aggregate with DISTINCT or ORDER BY: it keeps the rows, and runs over them at the end. */
function collecting(inner: AggregateFunction, call: AggregateCall): AggregateFunction {
  const width = call.args.length;
  const byArguments = call.args.map(({ type }, index) => ({ index, type, descending: false, nullsFirst: false }));
  const byOrder = call.order.map((key, index) => ({ ...key, index: width + index, type: key.expression.type }));
  const order = rowComparator(call.distinct ? [...byOrder, ...byArguments] : byOrder);
  const definition: AggregateFunction<(readonly Value[])[]> = {
    ...inner,
    strict: false,
    start: () => [],
    step: (rows, row) => append(rows, row),
    combine(rows, later) {
      for (const row of later) append(rows, row);
      return rows;
    },
    finish(rows, context, site) {
      let state = inner.start(site);
      rows.toSorted(order).forEach((row, index, sorted) => {
        const args = row.slice(0, width);
        if (
          (call.distinct && index > 0 && order(sorted[index - 1], row) === 0) ||
          (inner.strict && args.includes(null))
        )
          return;
        state = inner.step(state, args, context, site);
      });
      return inner.finish(state, context, site);
    },
  };
  return definition as AggregateFunction;
}

/**
 * An aggregate WITHIN GROUP, whose last argument is its one sort key. It keeps bare values, which cross threads and
 * sort many times faster than rows do.
 */
function orderedSet(inner: AggregateFunction, call: AggregateCall): AggregateFunction {
  const last = call.args.length - 1;
  const definition: AggregateFunction<{ direct: Value[]; values: Value[] }> = {
    ...inner,
    start: () => ({ direct: [], values: [] }),
    step(kept, args) {
      if (kept.values.length === 0) kept.direct = args.slice(0, last);
      append(kept.values, args[last]);
      return kept;
    },
    combine(kept, later) {
      for (const value of later.values) append(kept.values, value);
      return kept;
    },
    finish({ direct, values }, context, site) {
      const sorted = values.toSorted(orderOf(call.args[last].type));
      if (call.order[0].descending) sorted.reverse();
      let state = inner.start(site);
      for (const value of sorted) state = inner.step(state, [...direct, value], context, site);
      return inner.finish(state, context, site);
    },
  };
  return definition as AggregateFunction;
}
