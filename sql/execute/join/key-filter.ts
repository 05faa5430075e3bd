/** A summary of a hash table's values of one key, with which scans drop rows long before they reach the join. */
import { dropNulls } from '../expressions/booleans.js';
import type { Predicate } from '../expressions/compiler.js';
import { zeroed, type Allocator } from '../vectors/allocator.js';
import type { Place } from '../vectors/batch.js';
import { IDENTITY } from '../vectors/pool.js';
import { tightened, type NumberVector, type Vector } from '../vectors/vector.js';

/** Of integer keys. Bit `key - min` is set for each key, if the range is narrow enough. */
export interface KeyRangeFilter {
  readonly min: number;
  readonly max: number;
  readonly bits: Int32Array | undefined;
}

export interface KeyFilter {
  readonly count: number;
  readonly range: KeyRangeFilter | undefined;
}

const MOST_BITS = 2 ** 28;
const BITS_PER_KEY = 1 << 17;
const USELESS_SHARE = 0.6;
const TRIAL_ROWS = 1 << 14;

/** A filter that lets most of its first rows through is not worth its time. */
export class Usefulness {
  private tested = 0;
  private passed = 0;

  note(tested: number, passed: number): void {
    this.tested += tested;
    this.passed += passed;
  }

  get share(): number | undefined {
    return this.tested < TRIAL_ROWS ? undefined : this.passed / this.tested;
  }

  get isUseful(): boolean {
    return this.tested < TRIAL_ROWS || this.passed < USELESS_SHARE * this.tested;
  }
}

export function keyFilterOf(keys: Vector, count: number, allocator: Allocator): KeyFilter | undefined {
  const range = keys.kind === 'number' && keys.form === 'integer' ? rangeOf(keys, count, allocator) : undefined;
  return range || count === 0 ? { count, range } : undefined;
}

function rangeOf(keys: NumberVector, count: number, allocator: Allocator): KeyRangeFilter {
  const { min, max, values, nulls } = tightened(keys, count);
  if (max - min >= Math.min(MOST_BITS, BITS_PER_KEY * count)) return { min, max, bits: undefined };
  const bits = zeroed(allocator.int32s(((max - min) >> 5) + 1));
  setBits(values, nulls, count, min, bits);
  return { min, max, bits };
}

function setBits(
  values: Float64Array,
  nulls: Uint8Array | undefined,
  count: number,
  min: number,
  bits: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    const offset = (values[row] - min) | 0;
    bits[offset >> 5] |= 1 << offset;
  }
}

/** May err toward true. */
export function hasKeyBetween({ min, max, bits }: KeyRangeFilter, low: number, high: number): boolean {
  if (high < min || low > max) return false;
  if (!bits) return true;
  const [first, last] = [(Math.max(low, min) - min) >> 5, (Math.min(high, max) - min) >> 5];
  if (last - first > 1024) return true;
  for (let word = first; word <= last; word++) if (bits[word] !== 0) return true;
  return false;
}

/** Writes the rows whose value has its bit set, and returns how many. */
function selectKeys({ min, max, bits }: KeyRangeFilter, values: Float64Array, total: number, out: Int32Array): number {
  const words = bits!;
  let count = 0;
  for (let row = 0; row < total; row++) {
    const value = values[row];
    if (value < min || value > max) continue;
    const offset = (value - min) | 0;
    out[count] = row;
    count += (words[offset >> 5] >>> offset) & 1;
  }
  return count;
}

export function keyPredicate({ range, count: keys }: KeyFilter, place: Place): Predicate {
  const usefulness = new Usefulness();
  return (batch, out) => {
    if (keys === 0) return 0;
    const vector = range?.bits && usefulness.isUseful ? batch.column(place) : undefined;
    if (vector?.kind !== 'number') {
      out.set(IDENTITY);
      return batch.count;
    }
    const count = dropNulls(vector.nulls, out, selectKeys(range!, vector.values, batch.count, out));
    usefulness.note(batch.count, count);
    return count;
  };
}
