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
import { ONES, replaceNulls } from '../vectors/pool.js';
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
import { addTogether, LIMIT, type Addends, type Sums } from './add-together.js';

export class ExactSum implements Accumulator, Sums {
  sums: Float64Array = new Float64Array(0);
  private scale = 0;
  private readonly overflow = new Map<number, Decimal>();
  /** For each group, 0 until it has a value, then one more than its decimals. Absent while all have `scale`. */
  private shown: Uint8Array | undefined;
  /** The groups below this show all decimals already. */
  private settled = 0;
  private groupCount = 0;

  constructor(
    private readonly kind: 'count' | 'sum',
    private readonly argumentType: SqlType,
    private readonly type: SqlType,
    private readonly allocator: Allocator,
  ) {}

  add(rows: GroupedRows, args: readonly Vector[]): void {
    addTogether(this.addends(rows, args), rows);
  }

  merge(rows: GroupedRows, states: Vector): void {
    addTogether(this.prepare(rows, states, this.type), rows);
  }

  /** Does all but the adding, and returns what is left to add to `sums` for each row. */
  addends(rows: GroupedRows, [arg]: readonly Vector[]): Addends[] {
    if (this.kind === 'sum') return this.prepare(rows, arg, this.argumentType);
    this.extend(rows.groupCount);
    const nulls = arg && nullsOf(arg, rows.count);
    return [{ target: this, values: nulls ? replaceNulls(ONES, nulls, 0, rows.count) : ONES, magnitude: 1 }];
  }

  private extend(groupCount: number): void {
    this.sums = grown(this.sums, groupCount, this.allocator);
    this.shown &&= grown(this.shown, groupCount, this.allocator);
    this.groupCount = groupCount;
  }

  private prepare(rows: GroupedRows, vector: Vector, type: SqlType): Addends[] {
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
      return [];
    }
    while (shown && this.settled < this.groupCount && shown[this.settled] > this.scale) this.settled++;
    if (shown && this.settled < this.groupCount) noteShown(numbers, groups, count, shown, this.scale > 0);
    const values = rescaled(numbers, this.scale, count)!;
    const most = magnitude(numbers) * POWERS_OF_TEN[this.scale - numbers.scale];
    return [
      { target: this, values: numbers.nulls ? replaceNulls(values, numbers.nulls, 0, count) : values, magnitude: most },
    ];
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
    this.settled = 0;
  }

  private spill(group: number, value: Decimal): void {
    const earlier = this.overflow.get(group);
    this.overflow.set(group, earlier ? addDecimals(earlier, value) : value);
  }

  private decimalOf(group: number, sum: number): Decimal {
    const scale = this.shown ? this.shown[group] - 1 : this.scale;
    return { digits: BigInt(sum / POWERS_OF_TEN[this.scale - scale]), scale };
  }

  carry(group: number, sum: number): number {
    this.spill(group, this.decimalOf(group, sum));
    return 0;
  }

  states(groupCount: number): Vector {
    if (this.kind === 'sum' && groupCount > this.groupCount) this.trackGroups();
    this.extend(groupCount);
    const form = definitionOf(this.type).numberForm!;
    if (this.overflow.size > 0) return vectorOf(this.type, this.boxedSums(), groupCount, this.allocator);
    let [nulls, shown]: (Uint8Array | undefined)[] = [];
    if (this.shown) {
      [nulls, shown] = [this.allocator.bytes(groupCount), this.allocator.bytes(groupCount)];
      const found = describeGroups(this.shown, groupCount, this.scale, nulls, shown);
      if ((found & HAS_NULLS) === 0) nulls = undefined;
      if (found <= HAS_NULLS) shown = undefined;
    }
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

const HAS_NULLS = 1;

/** Fills `nulls` and `shown`. Returns `HAS_NULLS` if there are any, with higher bits if any group shows fewer decimals. */
function describeGroups(most: Uint8Array, count: number, scale: number, nulls: Uint8Array, shown: Uint8Array): number {
  let found = 0;
  for (let group = 0; group < count; group++) {
    const isNull = (nulls[group] = (most[group] - 1) >>> 31);
    const decimals = (shown[group] = most[group] - 1 + isNull * (scale + 1));
    found |= isNull | ((decimals ^ scale) << 1);
  }
  return found;
}

function noteShown(
  { nulls, shown, scale }: NumberVector,
  groups: Int32Array | undefined,
  count: number,
  most: Uint8Array,
  isScaled: boolean,
): void {
  if (!isScaled && nulls && groups) {
    for (let row = 0; row < count; row++) most[groups[row]] |= nulls[row] ^ 1;
    return;
  }
  for (let row = 0; row < count; row++) {
    const group = groups === undefined ? 0 : groups[row];
    const decimals = shown === undefined ? scale : shown[row];
    if (most[group] <= decimals && (nulls === undefined || nulls[row] === 0)) most[group] = decimals + 1;
  }
}
