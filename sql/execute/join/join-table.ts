/**
 * The build side of a hash join: its rows, and for each slot a chain of the rows that belong to it.
 *
 *   rows    key 7 3 7 9        heads  slot of 3 ─▶ row 1      next  row 0 ─▶ row 2
 *                                     slot of 7 ─▶ row 0
 *
 * A single integer key needs no hashing and no comparison. Its slot is `key - min` where keys are dense, and otherwise
 * the key's rank among the bits of the key filter. Any other key is hashed, and the probe compares the candidates.
 * Links are row numbers plus one, so that 0 ends a chain.
 */
import type { SqlType } from '../../types/sql-type.js';
import { zeroed, type Allocator } from '../vectors/allocator.js';
import { hashRows } from '../vectors/hash.js';
import { pool, replaceNulls } from '../vectors/pool.js';
import { readRows, type StoredRows } from '../vectors/stored-rows.js';
import { eitherNull, nullsOf, valueAt, type NumberVector, type Vector } from '../vectors/vector.js';
import { keyFilterOf, type KeyFilter, type KeyRangeFilter } from './key-filter.js';

export interface JoinTable {
  readonly rows: StoredRows;
  readonly heads: Int32Array;
  /** Absent if no slot has two rows. */
  readonly next: Int32Array | undefined;
  /** For each word of the key filter, the bits set before it. Present if slots are ranks. */
  readonly ranks: Int32Array | undefined;
  /** Each row's hash. Present if slots are the top bits of hashes. */
  readonly hashes: Int32Array | undefined;
  readonly filters: readonly (KeyFilter | undefined)[];
  /** 1 for each row that a probe has matched. */
  readonly marks: Uint8Array | undefined;
}

const DENSE_SLOTS_PER_ROW = 4;

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function rankOf(bits: Int32Array, ranks: Int32Array, offset: number): number {
  return ranks[offset >> 5] + countBits(bits[offset >> 5] & ~(-1 << offset));
}

const shiftFor = (heads: Int32Array): number => Math.clz32(heads.length) + 1;

export function buildJoinTable(
  rows: StoredRows,
  keyTypes: readonly SqlType[],
  marked: boolean,
  allocator: Allocator,
): JoinTable {
  const { count, columns } = rows;
  const filters = keyTypes.map((_type, key) => keyFilterOf(columns[key], count, allocator));
  const range = filters.length === 1 && filters[0]?.range?.bits ? filters[0].range : undefined;
  /** Each row's slot, or -1 for a NULL key; then its link. */
  const links = allocator.int32s(count);
  let ranks: Int32Array | undefined;
  let hashes: Int32Array | undefined;
  let heads: Int32Array;
  if (range) {
    let slots = range.max - range.min + 1;
    if (slots > DENSE_SLOTS_PER_ROW * count + 1024) {
      ranks = allocator.int32s(range.bits!.length);
      slots = rankWords(range.bits!, ranks);
    }
    heads = allocator.int32s(slots);
    placeDirectly(columns[0] as NumberVector, count, range, ranks, links);
  } else {
    heads = allocator.int32s(2 ** Math.ceil(Math.log2(2 * count + 2)));
    hashes = allocator.int32s(count);
    placeByHash(rows, keyTypes, shiftFor(heads), hashes, links);
  }
  const hasChains = chain(links, count, zeroed(heads));
  const marks = marked ? zeroed(allocator.bytes(count)) : undefined;
  return { rows, heads, next: hasChains ? links : undefined, ranks, hashes, filters, marks };
}

/** Returns the number of bits set. */
function rankWords(bits: Int32Array, ranks: Int32Array): number {
  let count = 0;
  for (let word = 0; word < bits.length; word++) {
    ranks[word] = count;
    if (bits[word] !== 0) count += countBits(bits[word]);
  }
  return count;
}

function placeDirectly(
  { values, nulls }: NumberVector,
  count: number,
  { min, bits }: KeyRangeFilter,
  ranks: Int32Array | undefined,
  slots: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    const offset = (values[row] - min) | 0;
    if (nulls !== undefined && nulls[row] === 1) slots[row] = -1;
    else slots[row] = ranks === undefined ? offset : rankOf(bits!, ranks, offset);
  }
}

function placeByHash(
  rows: StoredRows,
  types: readonly SqlType[],
  shift: number,
  hashes: Int32Array,
  slots: Int32Array,
): void {
  let start = 0;
  readRows(rows, 0, rows.count, (batch) => {
    const { count } = batch;
    const keys = types.map((_type, column) => batch.column({ part: 0, column }));
    const own = hashRows(keys, types, count);
    const nulls = keys.reduce<Uint8Array | undefined>(
      (any, key) => eitherNull(any, nullsOf(key, count), count),
      undefined,
    );
    for (let row = 0; row < count; row++) {
      hashes[start + row] = own[row];
      slots[start + row] = nulls !== undefined && nulls[row] === 1 ? -1 : own[row] >>> shift;
    }
    start += count;
  });
}

/** Goes backward, so that each chain ascends. Returns whether any has two rows. */
function chain(links: Int32Array, count: number, heads: Int32Array): boolean {
  let followers = 0;
  for (let row = count - 1; row >= 0; row--) {
    const slot = links[row];
    if (slot < 0) continue;
    followers |= links[row] = heads[slot];
    heads[slot] = row + 1;
  }
  return followers !== 0;
}

/** The probing rows that have a chain, each with its first row. */
export interface Hits {
  readonly count: number;
  readonly rows: Int32Array;
  readonly firsts: Int32Array;
  /** By probing row. */
  readonly hashes: Int32Array | undefined;
}

export function lookUp(table: JoinTable, keys: readonly Vector[], types: readonly SqlType[], total: number): Hits {
  const { heads, ranks } = table;
  const [rows, firsts] = [pool.int32s(), pool.int32s()];
  if (table.hashes) {
    const hashes = hashRows(keys, types, total);
    return { count: hashedHeads(heads, hashes, total, rows, firsts), rows, firsts, hashes };
  }
  const { min, max, bits } = table.filters[0]!.range!;
  const values = keys[0].kind === 'number' ? keys[0].values : approximate(keys[0], total);
  const nulls = nullsOf(keys[0], total);
  const present = nulls ? replaceNulls(values, nulls, Infinity, total) : values;
  const count = ranks
    ? rankedHeads(heads, bits!, ranks, present, min, max, total, rows, firsts)
    : denseHeads(heads, present, min, max, total, rows, firsts);
  return { count, rows, firsts, hashes: undefined };
}

function hashedHeads(
  heads: Int32Array,
  hashes: Int32Array,
  total: number,
  rows: Int32Array,
  firsts: Int32Array,
): number {
  const shift = shiftFor(heads);
  let count = 0;
  for (let row = 0; row < total; row++) {
    const head = heads[hashes[row] >>> shift];
    rows[count] = row;
    firsts[count] = head - 1;
    count += -head >>> 31;
  }
  return count;
}

function denseHeads(
  heads: Int32Array,
  keys: Float64Array,
  min: number,
  max: number,
  total: number,
  rows: Int32Array,
  firsts: Int32Array,
): number {
  let count = 0;
  for (let row = 0; row < total; row++) {
    const key = keys[row];
    if (key < min || key > max) continue;
    const head = heads[(key - min) | 0];
    rows[count] = row;
    firsts[count] = head - 1;
    count += -head >>> 31;
  }
  return count;
}

function rankedHeads(
  heads: Int32Array,
  bits: Int32Array,
  ranks: Int32Array,
  keys: Float64Array,
  min: number,
  max: number,
  total: number,
  rows: Int32Array,
  firsts: Int32Array,
): number {
  let count = 0;
  for (let row = 0; row < total; row++) {
    const key = keys[row];
    const offset = (key - min) | 0;
    if (key < min || key > max || ((bits[offset >> 5] >> offset) & 1) === 0) continue;
    rows[count] = row;
    firsts[count++] = heads[rankOf(bits, ranks, offset)] - 1;
  }
  return count;
}

/** An integer that a double rounds stays beyond all that a double holds exactly, so it matches none of them. */
function approximate(keys: Vector, count: number): Float64Array {
  const values = pool.float64s();
  for (let row = 0; row < count; row++) values[row] = Number(valueAt(keys, row));
  return values;
}
