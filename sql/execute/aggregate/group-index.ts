/**
 * Numbers the distinct combinations of keys, in the order in which they first appear.
 *
 * While the keys' ranges multiply to few enough slots, a combination's slot is computed from its digits, with no
 * hashing or comparing. Otherwise the slots are a hash table with linear probing, in which each group has its hash
 * beside it. Either can be rebuilt as the other from the keys of the groups, which happens as ranges widen and as the
 * groups fill them.
 */
import type { SqlType } from '../../types/sql-type.js';
import { grown, zeroed } from '../vectors/allocator.js';
import { hashNumbers } from '../vectors/hash.js';
import { BATCH_ROWS, pickNumbers, pool } from '../vectors/pool.js';
import type { Vector } from '../vectors/vector.js';
import { KeyEncoder, NULL_KEY, type GroupingContext, type Keys } from './key-encoder.js';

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

interface Bounds {
  min: number;
  max: number;
}

function slotsFor(bounds: readonly Bounds[]): number {
  return bounds.reduce((product, { min, max }) => product * (Math.max(0, max - min) + 2), 1);
}

export class GroupIndex {
  count = 0;
  private readonly encoders: KeyEncoder[];
  private readonly keys: Float64Array[];
  /** The bounds of all keys so far, and those that the direct slots are laid out for. */
  private readonly seen: Bounds[];
  private direct: Bounds[] | undefined;
  /** A group plus one, or 0. In a hash table, each is followed by the group's hash. */
  private slots: Int32Array = new Int32Array(0);
  private rowsSeen = 0;

  constructor(
    types: readonly SqlType[],
    /** At most about how many rows will come. */
    private readonly rows: number,
    private readonly context: GroupingContext,
  ) {
    this.encoders = types.map((type) => new KeyEncoder(type, rows, context));
    this.keys = types.map(() => new Float64Array(0));
    this.seen = types.map(() => ({ min: Infinity, max: -Infinity }));
  }

  /** Whether it is a hash table that would still be one with several times the groups. */
  get staysHashed(): boolean {
    return !this.direct && slotsFor(this.seen) > Math.min(MOST_DIRECT_SLOTS, 4 * SLOTS_PER_GROUP * this.count);
  }

  /** Indices with the same scheme give equal keys the same common hash. */
  get scheme(): string {
    return this.encoders.map((encoder) => encoder.scheme).join();
  }

  /** Forgets the groups, and keeps its memory and what the encoders know. */
  clear(): void {
    this.count = this.rowsSeen = 0;
    zeroed(this.slots);
  }

  forEachCommonHash(visit: (hashes: Int32Array, firstGroup: number, count: number) => void): void {
    const mark = pool.mark();
    for (let start = 0; start < this.count; start += BATCH_ROWS, pool.release(mark)) {
      const count = Math.min(BATCH_ROWS, this.count - start);
      const keys = this.keys.map((values, key) => this.encoders[key].common(values.subarray(start), count));
      visit(hashNumbers(keys, count, pool.int32s()), start, count);
    }
  }

  encode(vectors: readonly Vector[], count: number): Keys[] {
    return vectors.map((vector, key) => this.encoders[key].encode(vector, count));
  }

  assign(encoded: readonly Keys[], count: number): Assignment {
    this.makeRoom(encoded, count);
    const values = encoded.map((keys) => keys.values);
    const groups = pool.int32s();
    const fresh = pool.int32s();
    const before = this.count;
    this.rowsSeen += count;
    if (this.direct) {
      this.directSlots(values, count, groups);
      this.count = assignDirectly(this.slots, groups, count, before, fresh);
      for (let key = 0; key < values.length; key++)
        pickNumbers(values[key], fresh, this.count - before, this.keys[key].subarray(before));
    } else
      this.count = assignByHash(
        this.slots,
        this.keys,
        values,
        hashNumbers(values, count, groups),
        count,
        before,
        fresh,
      );
    return { groups, fresh, freshCount: this.count - before };
  }

  /** Due when no more rows will be assigned, so that the tables of one query's tasks do not add up. */
  release(): void {
    for (const array of [this.slots, ...this.keys]) this.context.scratch.takeBack?.(array);
  }

  private makeRoom(encoded: readonly Keys[], count: number): void {
    const most = this.count + count;
    const { scratch } = this.context;
    let fits = true;
    for (let key = 0; key < encoded.length; key++) {
      const seen = this.seen[key];
      seen.min = Math.min(seen.min, encoded[key].min);
      seen.max = Math.max(seen.max, encoded[key].max);
      fits &&= !this.direct || (seen.min >= this.direct[key].min && seen.max <= this.direct[key].max);
      if (this.keys[key].length < most) this.keys[key] = grown(this.keys[key], this.roomFor(most), scratch);
    }
    if (this.direct ? fits : 3 * most <= this.slots.length) return;
    // A range that had to widen will probably do so again.
    const wanted = this.seen.map(({ min, max }, key) => {
      if (min > max) return { min: 0, max: 0 };
      const earlier = this.direct?.[key];
      return earlier && max > earlier.max
        ? { min, max: Math.min(max + (max - min), Number.MAX_SAFE_INTEGER) }
        : { min, max };
    });
    const size = slotsFor(wanted);
    const room = this.roomFor(most);
    this.direct = size <= Math.min(MOST_DIRECT_SLOTS, FREE_SLOTS + SLOTS_PER_GROUP * room) ? wanted : undefined;
    scratch.takeBack?.(this.slots);
    this.slots = zeroed(scratch.int32s(this.direct ? size : 2 ** Math.ceil(Math.log2(4 * room))));
    this.reinsert();
  }

  /** While groups keep coming, growing by larger steps saves moving them again and again. */
  private roomFor(most: number): number {
    const expected = (this.count / Math.max(1, this.rowsSeen)) * this.rows;
    return Math.ceil(Math.max(most, Math.min(expected, 4 * this.count)));
  }

  private reinsert(): void {
    const places = pool.int32s();
    for (let start = 0; start < this.count; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, this.count - start);
      const keys = this.keys.map((values) => values.subarray(start, start + count));
      if (!this.direct) insertHashed(this.slots, hashNumbers(keys, count, places), count, start);
      else {
        this.directSlots(keys, count, places);
        for (let index = 0; index < count; index++) this.slots[places[index]] = start + index + 1;
      }
    }
  }

  private directSlots(keys: readonly Float64Array[], count: number, out: Int32Array): void {
    out.fill(0, 0, count);
    for (let key = 0; key < keys.length; key++) {
      const { min, max } = this.direct![key];
      addDigits(keys[key], min, (max - min + 2) | 0, count, out);
    }
  }
}

function addDigits(values: Float64Array, min: number, radix: number, count: number, out: Int32Array): void {
  const below = min - 1;
  for (let row = 0; row < count; row++) {
    const value = values[row];
    out[row] = (Math.imul(out[row], radix) + (value === NULL_KEY ? 0 : (value - below) | 0)) | 0;
  }
}

/** Turns each row's slot into its group, and returns the new number of groups. */
function assignDirectly(
  slots: Int32Array,
  places: Int32Array,
  count: number,
  before: number,
  fresh: Int32Array,
): number {
  let groups = before;
  for (let row = 0; row < count; row++) {
    const place = places[row];
    let group = slots[place];
    if (group === 0) {
      fresh[groups - before] = row;
      group = slots[place] = ++groups;
    }
    places[row] = group - 1;
  }
  return groups;
}

const shiftFor = (slots: Int32Array): number => Math.clz32(slots.length) + 1;

function insertHashed(slots: Int32Array, hashes: Int32Array, count: number, firstGroup: number): void {
  const shift = shiftFor(slots);
  const mask = slots.length - 2;
  for (let index = 0; index < count; index++) {
    let slot = (hashes[index] >>> shift) & mask;
    while (slots[slot] !== 0) slot = (slot + 2) & mask;
    slots[slot] = firstGroup + index + 1;
    slots[slot + 1] = hashes[index];
  }
}

/** Loads each row's slot in a loop without branches, so that the cache misses overlap. */
function touchSlots(slots: Int32Array, hashes: Int32Array, count: number): number {
  const shift = shiftFor(slots);
  let sum = 0;
  for (let row = 0; row < count; row++) sum ^= slots[hashes[row] >>> shift];
  return sum;
}

/** Turns each row's hash into its group, and returns the new number of groups. */
function assignByHash(
  slots: Int32Array,
  keys: readonly Float64Array[],
  values: readonly Float64Array[],
  hashes: Int32Array,
  count: number,
  before: number,
  fresh: Int32Array,
): number {
  const shift = shiftFor(slots);
  const mask = slots.length - 2;
  const width = keys.length;
  let groups = before;
  if (slots.length > 1 << 17) fresh[0] = touchSlots(slots, hashes, count);
  for (let row = 0; row < count; row++) {
    const hash = hashes[row];
    let group: number;
    for (let slot = (hash >>> shift) & mask; ; slot = (slot + 2) & mask) {
      group = slots[slot] - 1;
      if (group < 0) {
        for (let key = 0; key < width; key++) keys[key][groups] = values[key][row];
        fresh[groups - before] = row;
        group = groups;
        slots[slot] = ++groups;
        slots[slot + 1] = hash;
        break;
      }
      if (slots[slot + 1] !== hash) continue;
      let key = 0;
      while (key < width && keys[key][group] === values[key][row]) key++;
      if (key === width) break;
    }
    hashes[row] = group;
  }
  return groups;
}
