/**
 * Counts, and sums of integers and numerics. A group's sum is a double for as long as that is exact; whatever would
 * take it further is moved into a decimal of any size beside it.
 */
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { addDecimals } from '../../types/decimal.js';
import { definitionOf } from '../../types/registry.js';
import { findCast } from '../../types/casts.js';
import { NUMERIC, type SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import { rescaled } from '../expressions/comparison.js';
import { grown, type Allocator } from '../vectors/allocator.js';
import { BATCH_ROWS, pool } from '../vectors/pool.js';
import {
  asNumbers,
  magnitude,
  nullsOf,
  numberVector,
  POWERS_OF_TEN,
  tightened,
  valueAt,
  vectorOf,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import type { Accumulator, GroupedRows } from './accumulator.js';

/** Two doubles up to this add exactly. */
const LIMIT = 2 ** 52 - 1;
const ONES = new Float64Array(BATCH_ROWS).fill(1);

export class ExactSum implements Accumulator {
  sums: Float64Array = new Float64Array(0);
  private scale = 0;
  private readonly overflow = new Map<number, Decimal>();
  /** For each group, 0 until it has a value, then one more than its decimals. Absent while all have `scale`. */
  private shown: Uint8Array | undefined;
  private groupCount = 0;

  constructor(
    private readonly kind: 'count' | 'sum',
    private readonly argumentType: SqlType,
    private readonly type: SqlType,
    private readonly allocator: Allocator,
  ) {}

  add(rows: GroupedRows, args: readonly Vector[]): void {
    addTogether([this], [this.addends(rows, args)], rows);
  }

  merge(rows: GroupedRows, states: Vector): void {
    addTogether([this], [this.prepare(rows, states, this.type)], rows);
  }

  /** Does all but the adding, and returns what is left to add to `sums` for each row. */
  addends(rows: GroupedRows, [arg]: readonly Vector[]): Float64Array | undefined {
    if (this.kind === 'sum') return this.prepare(rows, arg, this.argumentType);
    this.extend(rows.groupCount);
    const nulls = arg && nullsOf(arg, rows.count);
    return nulls ? withoutNulls(ONES, nulls, rows.count) : ONES;
  }

  private extend(groupCount: number): void {
    this.sums = grown(this.sums, groupCount, this.allocator);
    this.shown &&= grown(this.shown, groupCount, this.allocator);
    this.groupCount = groupCount;
  }

  private prepare(rows: GroupedRows, vector: Vector, type: SqlType): Float64Array | undefined {
    const { count, groups } = rows;
    let numbers = asNumbers(vector, type, count);
    if (numbers && numbers.scale > this.scale) this.raiseScale(numbers.scale);
    const isSmall = (own: NumberVector): boolean => magnitude(own) * POWERS_OF_TEN[this.scale - own.scale] <= LIMIT;
    if (numbers && !isSmall(numbers)) numbers = tightened(numbers, count);
    if (numbers && !isSmall(numbers)) numbers = undefined;
    if (!numbers || numbers.nulls || numbers.shown || numbers.scale !== this.scale || rows.filtered) this.trackGroups();
    this.extend(rows.groupCount);
    const { shown } = this;
    if (!numbers) {
      for (let row = 0; row < count; row++) {
        const value = valueAt(vector, row);
        if (value === null) continue;
        const group = groups ? groups[row] : 0;
        shown![group] ||= 1;
        this.spill(group, typeof value === 'object' ? (value as Decimal) : { digits: BigInt(value), scale: 0 });
      }
      return undefined;
    }
    const { nulls, shown: own, scale } = numbers;
    for (let row = 0; shown !== undefined && row < count; row++) {
      if (nulls !== undefined && nulls[row] === 1) continue;
      const [group, decimals] = [groups === undefined ? 0 : groups[row], own === undefined ? scale : own[row]];
      if (shown[group] <= decimals) shown[group] = decimals + 1;
    }
    const values = rescaled(numbers, this.scale, count)!;
    return nulls ? withoutNulls(values, nulls, count) : values;
  }

  private trackGroups(): void {
    this.shown ??= grown(new Uint8Array(0), this.groupCount, this.allocator).fill(this.scale + 1, 0, this.groupCount);
  }

  private raiseScale(scale: number): void {
    if (this.groupCount > 0) this.trackGroups();
    const factor = POWERS_OF_TEN[scale - this.scale];
    for (let group = 0; group < this.groupCount; group++) {
      const sum = this.sums[group];
      this.sums[group] = Math.abs(sum * factor) > LIMIT ? this.carry(group, sum) : sum * factor;
    }
    this.scale = scale;
  }

  private spill(group: number, value: Decimal): void {
    const earlier = this.overflow.get(group);
    this.overflow.set(group, earlier ? addDecimals(earlier, value) : value);
  }

  private decimalOf(group: number, sum: number): Decimal {
    const scale = this.shown ? this.shown[group] - 1 : this.scale;
    return { digits: BigInt(sum / POWERS_OF_TEN[this.scale - scale]), scale };
  }

  /** Takes over a sum that has grown too large, and returns what the double goes on with. */
  carry(group: number, sum: number): number {
    this.spill(group, this.decimalOf(group, sum));
    return 0;
  }

  states(groupCount: number): Vector {
    if (this.kind === 'sum' && groupCount > this.groupCount) this.trackGroups();
    this.extend(groupCount);
    const form = definitionOf(this.type).numberForm!;
    if (this.overflow.size > 0) return vectorOf(this.type, this.boxedSums(), groupCount, this.allocator);
    const nulls = this.shown?.map((decimals) => +(decimals === 0));
    const shown = form === 'decimal' ? this.shown?.map((decimals) => Math.max(0, decimals - 1)) : undefined;
    return tightened(numberVector(form, this.sums, nulls, 0, 0, this.scale, shown), groupCount);
  }

  private boxedSums(): Value[] {
    const toType = findCast(NUMERIC, this.type)!.convert;
    return Array.from({ length: this.groupCount }, (_value, group) => {
      if (this.shown?.[group] === 0) return null;
      const [sum, rest] = [this.decimalOf(group, this.sums[group]), this.overflow.get(group)];
      return toType(rest ? addDecimals(sum, rest) : sum, IMMUTABLE_FRAME.environment);
    });
  }

  results(groupCount: number): Vector {
    return this.states(groupCount);
  }
}

function withoutNulls(values: Float64Array, nulls: Uint8Array, count: number): Float64Array {
  const out = pool.float64s();
  for (let row = 0; row < count; row++) out[row] = nulls[row] === 1 ? 0 : values[row];
  return out;
}

type AddLoop = (
  targets: readonly ExactSum[],
  addends: readonly Float64Array[],
  groups: Int32Array,
  count: number,
) => void;
const loops: AddLoop[] = [];
const MOST_AT_ONCE = 8;

/** An addition waits for the last one to the same group, so several sums share a loop to overlap their waits. */
function loopFor(width: number): AddLoop {
  const each = (line: (index: number) => string): string =>
    Array.from({ length: width }, (_, index) => line(index)).join('\n');
  const source = `
    ${each((k) => `const sums${k} = targets[${k}].sums, addends${k} = addends[${k}];`)}
    for (let row = 0; row < count; row++) {
      const group = groups[row];
      ${each(
        (k) => `const sum${k} = sums${k}[group] + addends${k}[row];
                sums${k}[group] = sum${k};
                if (Math.abs(sum${k}) > ${LIMIT}) sums${k}[group] = targets[${k}].carry(group, sum${k});`,
      )}
    }`;
  return new Function('targets', 'addends', 'groups', 'count', source) as AddLoop;
}

export function addTogether(
  all: readonly ExactSum[],
  prepared: readonly (Float64Array | undefined)[],
  rows: GroupedRows,
): void {
  const { groups, count } = rows;
  const targets = all.filter((_target, index) => prepared[index]);
  const addends = prepared.filter((values) => values !== undefined);
  if (!groups) return targets.forEach((target, index) => addToOne(target, addends[index], count));
  for (let start = 0; start < targets.length; start += MOST_AT_ONCE) {
    const some = targets.slice(start, start + MOST_AT_ONCE);
    (loops[some.length] ??= loopFor(some.length))(some, addends.slice(start), groups, count);
  }
}

function addToOne(target: ExactSum, addends: Float64Array, count: number): void {
  let sum = target.sums[0];
  if (addends === ONES) sum += count;
  for (let row = 0; addends !== ONES && row < count; row++) {
    sum += addends[row];
    if (Math.abs(sum) > LIMIT) sum = target.carry(0, sum);
  }
  target.sums[0] = sum;
}
