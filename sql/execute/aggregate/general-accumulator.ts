import { claimMemory } from '../../../storage/memory/budget.js';
import { spend } from '../../evaluate/effort.js';
import type { AggregateFunction, CallContext, CallSite } from '../../functions/definition.js';
import { functionById } from '../../functions/registry.js';
import type { AggregateCall } from '../../plan/logical.js';
import { sizeOf } from '../../types/value-size.js';
import type { Value } from '../../types/value.js';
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
    this.definition = functionById(call.function) as AggregateFunction;
    this.site = { argumentTypes: call.args.map((arg) => arg.type), type: call.type };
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
