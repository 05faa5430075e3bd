import { DatabaseError } from '../../../storage/database-error.js';
import { DOUBLE } from '../../types/sql-type.js';
import { grown, type Allocator } from '../vectors/allocator.js';
import { asNumbers, numberVector, type Vector } from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';

function sumOf(values: Float64Array, count: number, start: number): number {
  let sum = start;
  for (let row = 0; row < count; row++) sum += values[row];
  return sum;
}

/** The sum of doubles. */
export class FloatSum implements Accumulator {
  private sums: Float64Array = new Float64Array(0);
  private seen: Uint8Array = new Uint8Array(0);

  constructor(private readonly allocator: Allocator) {}

  private extend(groupCount: number): void {
    this.sums = grown(this.sums, groupCount, this.allocator);
    this.seen = grown(this.seen, groupCount, this.allocator);
  }

  add(rows: GroupedRows, [arg]: readonly Vector[]): void {
    this.merge(rows, arg);
  }

  merge({ count, groups, groupCount }: GroupedRows, vector: Vector): void {
    this.extend(groupCount);
    const { sums, seen } = this;
    const { values, nulls } = asNumbers(vector, DOUBLE, count)!;
    const total = groups || nulls ? NaN : sumOf(values, count, seen[0] === 1 ? sums[0] : -0);
    if (count > 0 && Number.isFinite(total)) {
      sums[0] = total;
      seen[0] = 1;
      return;
    }
    for (let row = 0; row < count; row++) {
      if (nulls !== undefined && nulls[row] === 1) continue;
      const group = groups === undefined ? 0 : groups[row];
      // The first value is taken as it is, so that a lone -0 stays one.
      const sum = seen[group] === 1 ? sums[group] + values[row] : values[row];
      if (sum - sum !== 0 && Number.isFinite(sums[group]) && Number.isFinite(values[row])) {
        throw new DatabaseError('22003', 'value out of range: overflow');
      }
      sums[group] = sum;
      seen[group] = 1;
    }
  }

  states(groupCount: number): Vector {
    this.extend(groupCount);
    const nulls = this.seen.map((seen) => seen ^ 1);
    return numberVector('float', this.sums, nulls, -Infinity, Infinity);
  }

  results(groupCount: number): Vector {
    return this.states(groupCount);
  }
}
