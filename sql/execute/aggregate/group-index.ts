/**
 * Numbers the distinct combinations of keys, in the order in which they first appear.
 *
 * While the keys' ranges multiply to few enough slots, a combination's slot is computed from its digits, with no
 * hashing or comparing. Otherwise the slots are a hash table with linear probing. Either can be rebuilt as the other
 * from the keys of the groups, which happens as ranges widen and as the groups fill them.
 */
import type { SqlType } from '../../types/sql-type.js';
import { grown, type Allocator } from '../vectors/allocator.js';
import { mix, wordOf } from '../vectors/hash.js';
import { BATCH_ROWS, pool } from '../vectors/pool.js';
import type { Vector } from '../vectors/vector.js';
import { KeyEncoder, NULL_KEY, type Keys } from './key-encoder.js';

const FREE_SLOTS = 1 << 12;
const SLOTS_PER_GROUP = 64;
const MOST_DIRECT_SLOTS = 1 << 26;

export interface Assignment {
  /** Each row's group. */
  readonly groups: Int32Array;
  /** The first row of each new group. */
  readonly fresh: Int32Array;
  readonly freshCount: number;
}

export class GroupIndex {
  count = 0;
  private readonly encoders: KeyEncoder[];
  private readonly keys: Float64Array[];
  /** The bounds of all keys so far, and those that the direct slots are laid out for. */
  private readonly seen: { min: number; max: number }[];
  private direct: { min: number; max: number }[] | undefined;
  /** A group plus one, or 0. */
  private slots: Int32Array = new Int32Array(0);

  constructor(
    types: readonly SqlType[],
    private readonly allocator: Allocator,
  ) {
    this.encoders = types.map((type) => new KeyEncoder(type));
    this.keys = types.map(() => new Float64Array(0));
    this.seen = types.map(() => ({ min: Infinity, max: -Infinity }));
  }

  assign(vectors: readonly Vector[], count: number): Assignment {
    const encoded = vectors.map((vector, key) => this.encoders[key].encode(vector, count));
    this.makeRoom(encoded, count);
    const values = encoded.map((keys) => keys.values);
    const [groups, fresh] = [pool.int32s(), pool.int32s()];
    const before = this.count;
    if (this.direct) this.assignDirectly(values, count, groups, fresh);
    else this.assignByHash(values, count, groups, fresh);
    return { groups, fresh, freshCount: this.count - before };
  }

  private makeRoom(encoded: readonly Keys[], count: number): void {
    const most = this.count + count;
    let fits = true;
    encoded.forEach(({ min, max }, key) => {
      const seen = this.seen[key];
      seen.min = Math.min(seen.min, min);
      seen.max = Math.max(seen.max, max);
      fits &&= !this.direct || (seen.min >= this.direct[key].min && seen.max <= this.direct[key].max);
      this.keys[key] = grown(this.keys[key], most, this.allocator);
    });
    if (this.direct ? fits : 2 * most <= this.slots.length) return;
    // A range that had to widen will probably do so again.
    const wanted = this.seen.map(({ min, max }, key) => {
      if (min > max) return { min: 0, max: 0 };
      const earlier = this.direct?.[key];
      return earlier && max > earlier.max
        ? { min, max: Math.min(max + (max - min), Number.MAX_SAFE_INTEGER) }
        : { min, max };
    });
    const size = wanted.reduce((product, { min, max }) => product * (max - min + 2), 1);
    this.direct = size <= Math.min(MOST_DIRECT_SLOTS, FREE_SLOTS + SLOTS_PER_GROUP * most) ? wanted : undefined;
    this.slots = this.allocator.int32s(this.direct ? size : 2 ** Math.ceil(Math.log2(3 * most))).fill(0);
    this.reinsert();
  }

  private reinsert(): void {
    const { slots } = this;
    const mask = slots.length - 1;
    const places = pool.int32s();
    for (let start = 0; start < this.count; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, this.count - start);
      const keys = this.keys.map((values) => values.subarray(start, start + count));
      if (this.direct) this.directSlots(keys, count, places);
      else this.hashSlots(keys, count, places);
      for (let index = 0; index < count; index++) {
        let slot = places[index];
        while (slots[slot] !== 0) slot = (slot + 1) & mask;
        slots[slot] = start + index + 1;
      }
    }
  }

  private directSlots(keys: readonly Float64Array[], count: number, out: Int32Array): void {
    out.fill(0, 0, count);
    keys.forEach((values, key) => {
      const { min, max } = this.direct![key];
      const radix = (max - min + 2) | 0;
      for (let row = 0; row < count; row++) {
        const value = values[row];
        out[row] = Math.imul(out[row], radix) + (value === NULL_KEY ? 0 : ((value - min) | 0) + 1);
      }
    });
  }

  private hashSlots(keys: readonly Float64Array[], count: number, out: Int32Array): void {
    // The seed keeps these bits apart from those that divide the groups among workers.
    out.fill(0x68e31da4, 0, count);
    for (const values of keys) for (let row = 0; row < count; row++) out[row] = mix(out[row], wordOf(values[row]));
    const shift = Math.clz32(this.slots.length) + 1;
    for (let row = 0; row < count; row++) out[row] = mix(out[row], out[row] >>> 15) >>> shift;
  }

  private add(values: readonly Float64Array[], row: number): number {
    for (let key = 0; key < values.length; key++) this.keys[key][this.count] = values[key][row];
    return ++this.count;
  }

  private assignDirectly(values: readonly Float64Array[], count: number, groups: Int32Array, fresh: Int32Array): void {
    const { slots } = this;
    this.directSlots(values, count, groups);
    let freshCount = 0;
    for (let row = 0; row < count; row++) {
      let group = slots[groups[row]];
      if (group === 0) {
        group = slots[groups[row]] = this.add(values, row);
        fresh[freshCount++] = row;
      }
      groups[row] = group - 1;
    }
  }

  private assignByHash(values: readonly Float64Array[], count: number, groups: Int32Array, fresh: Int32Array): void {
    const { slots, keys } = this;
    const mask = slots.length - 1;
    this.hashSlots(values, count, groups);
    let freshCount = 0;
    for (let row = 0; row < count; row++) {
      for (let slot = groups[row]; ; slot = (slot + 1) & mask) {
        let group = slots[slot];
        if (group === 0) {
          group = slots[slot] = this.add(values, row);
          fresh[freshCount++] = row;
        } else {
          let key = 0;
          while (key < keys.length && keys[key][group - 1] === values[key][row]) key++;
          if (key < keys.length) continue;
        }
        groups[row] = group - 1;
        break;
      }
    }
  }
}
