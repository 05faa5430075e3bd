import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { grown, type Allocator } from '../vectors/allocator.js';
import {
  numberVector,
  tightened,
  valueAt,
  valuesOf,
  vectorOf,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';

function greatest(values: Float64Array, count: number, sign: number, start: number): number {
  let best = start;
  for (let row = 0; row < count; row++) if (sign * values[row] > best) best = sign * values[row];
  return best;
}

/** `min` or `max`. Numbers of one scale are kept as doubles, and any other values beside them. */
export class Extremum implements Accumulator {
  private numbers: Float64Array = new Float64Array(0);
  private seen: Uint8Array = new Uint8Array(0);
  private scale: number | undefined;
  private readonly others: (Value | undefined)[] = [];
  private readonly compare: (a: Value, b: Value) => number;

  constructor(
    /** 1 for the greatest, -1 for the least. */
    private readonly sign: 1 | -1,
    private readonly type: SqlType,
    private readonly allocator: Allocator,
  ) {
    this.compare = definitionOf(type).compare!;
  }

  private extend(groupCount: number): void {
    this.numbers = grown(this.numbers, groupCount, this.allocator);
    this.seen = grown(this.seen, groupCount, this.allocator);
  }

  add(rows: GroupedRows, [arg]: readonly Vector[]): void {
    this.merge(rows, arg);
  }

  merge(rows: GroupedRows, vector: Vector): void {
    const { count, groups, groupCount } = rows;
    if (vector.kind === 'number' && !vector.shown && vector.scale === (this.scale ??= vector.scale)) {
      return this.mergeNumbers(rows, vector);
    }
    const { others } = this;
    const values = valuesOf(vector, count);
    while (others.length < groupCount) others.push(null);
    for (let row = 0; row < count; row++) {
      const group = groups === undefined ? 0 : groups[row];
      others[group] = this.better(others[group]!, values[row]);
    }
  }

  /** Of equal values the later one wins, as in PostgreSQL. */
  private better(earlier: Value, later: Value): Value {
    return later === null || (earlier !== null && this.sign * this.compare(earlier, later) > 0) ? earlier : later;
  }

  private mergeNumbers({ count, groups, groupCount }: GroupedRows, { values, nulls, min, max }: NumberVector): void {
    this.extend(groupCount);
    const { numbers, seen, sign } = this;
    // The bounds of a main's values often show that none can be better.
    if (
      !groups &&
      seen[0] === 1 &&
      (sign > 0 ? max <= numbers[0] && max < Infinity : min >= numbers[0] && min > -Infinity)
    )
      return;
    if (!groups && !nulls && seen[0] === 1 && max < Infinity) {
      numbers[0] = sign * greatest(values, count, sign, sign * numbers[0]);
      return;
    }
    for (let row = 0; row < count; row++) {
      if (nulls !== undefined && nulls[row] === 1) continue;
      const group = groups === undefined ? 0 : groups[row];
      const value = values[row];
      const best = numbers[group];
      if (seen[group] === 1) {
        if (sign * value < sign * best) continue;
        // NaN is greater than all.
        if (sign > 0 ? best !== best : value !== value) continue;
      }
      numbers[group] = value;
      seen[group] = 1;
    }
  }

  states(groupCount: number): Vector {
    const form = definitionOf(this.type).numberForm;
    let numbers: Vector = { kind: 'constant', value: null };
    if (form && this.scale !== undefined) {
      this.extend(groupCount);
      const nulls = this.seen.map((seen) => seen ^ 1);
      numbers = numberVector(form, this.numbers, nulls, -Infinity, Infinity, this.scale);
      if (form !== 'float') numbers = tightened(numbers, groupCount);
    }
    if (this.others.length === 0) return numbers;
    const values = Array.from({ length: groupCount }, (_, group) =>
      this.better(valueAt(numbers, group), this.others[group] ?? null),
    );
    return vectorOf(this.type, values, groupCount, this.allocator);
  }

  results(groupCount: number): Vector {
    return this.states(groupCount);
  }
}
