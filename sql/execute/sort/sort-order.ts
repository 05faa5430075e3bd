/**
 * Sorts stored rows. Each key becomes one or two unsigned words per row that order as its values do, and a stable radix
 * sort goes over the words from the last to the first. Values that are not numbers are replaced by their ranks.
 */
import type { OrderKey } from '../../plan/physical.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { RANKED_ENTRIES_PER_ROW, type Ranking } from '../scan/ranking.js';
import { zeroed, type Allocator } from '../vectors/allocator.js';
import type { StoredRows } from '../vectors/stored-rows.js';
import { gather, valueAt, type CodedVector, type NumberVector, type Vector } from '../vectors/vector.js';

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** Below this many rows, clearing the counters would cost more than comparing. */
const FEW_ROWS = 200;

export interface SortContext {
  readonly scratch: Allocator;
  checkpoint(): void;
}

/** The row numbers in sorted order. Equal rows keep theirs. */
export function sortOrder(
  { count, columns }: StoredRows,
  keys: readonly OrderKey[],
  types: readonly { readonly type: SqlType }[],
  context: SortContext,
): Int32Array {
  const words = keys.flatMap((key) => wordsOf(columns[key.index], types[key.index].type, key, count, context));
  let order = context.scratch.int32s(count).subarray(0, count);
  for (let row = 0; row < count; row++) order[row] = row;
  if (count < FEW_ROWS) {
    return order.sort((a, b) => {
      for (const word of words) if (word[a] !== word[b]) return (word[a] >>> 0) - (word[b] >>> 0);
      return a - b;
    });
  }
  let [spare, digits, spareDigits] = [0, 1, 2].map(() => context.scratch.int32s(count));
  const starts = new Int32Array(DIGITS);
  for (const word of words.reverse()) {
    let differing = 0;
    for (let index = 0; index < count; index++) differing |= (digits[index] = word[order[index]]) ^ word[0];
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (((differing >>> shift) & (DIGITS - 1)) === 0) continue;
      context.checkpoint();
      distribute(order, digits, count, shift, starts, spare, spareDigits);
      [order, spare, digits, spareDigits] = [spare, order, spareDigits, digits];
    }
  }
  return order;
}

function distribute(
  order: Int32Array,
  words: Int32Array,
  count: number,
  shift: number,
  starts: Int32Array,
  newOrder: Int32Array,
  newWords: Int32Array,
): void {
  starts.fill(0);
  for (let index = 0; index < count; index++) starts[(words[index] >>> shift) & (DIGITS - 1)]++;
  for (let digit = 0, start = 0; digit < DIGITS; digit++) {
    const size = starts[digit];
    starts[digit] = start;
    start += size;
  }
  for (let index = 0; index < count; index++) {
    const place = starts[(words[index] >>> shift) & (DIGITS - 1)]++;
    newOrder[place] = order[index];
    newWords[place] = words[index];
  }
}

/** Most significant first. */
function wordsOf(vector: Vector, type: SqlType, key: OrderKey, count: number, context: SortContext): Int32Array[] {
  if (vector.kind === 'constant') return [];
  const words =
    vector.kind === 'number' ? numberWords(vector, count, context.scratch) : rankWords(vector, type, count, context);
  if (key.descending) for (const word of words) for (let row = 0; row < count; row++) word[row] = ~word[row];
  if (vector.kind !== 'boxed' && !vector.nulls) return words;
  const first = context.scratch.int32s(count);
  for (let row = 0; row < count; row++) {
    const isNull = vector.kind === 'boxed' ? vector.values[row] === null : vector.nulls![row] === 1;
    first[row] = isNull === key.nullsFirst ? 0 : 1;
    if (isNull) for (const word of words) word[row] = 0;
  }
  return [first, ...words];
}

const DOUBLE = new Float64Array(1);
const HALVES = new Int32Array(DOUBLE.buffer);

function numberWords({ values, min, max }: NumberVector, count: number, allocator: Allocator): Int32Array[] {
  const low = allocator.int32s(count);
  if (max - min < 2 ** 32) {
    for (let row = 0; row < count; row++) low[row] = values[row] - min;
    return [low];
  }
  const high = allocator.int32s(count);
  for (let row = 0; row < count; row++) {
    const value = values[row];
    DOUBLE[0] = value + 0;
    // Negative doubles order backward, and below the others. NaN is the greatest.
    const sign = HALVES[1] >> 31;
    high[row] = value !== value ? -1 : HALVES[1] ^ (sign | 0x80000000);
    low[row] = value !== value ? 0 : HALVES[0] ^ sign;
  }
  return [high, low];
}

/** A table's values have their ranks already. Those that only a delta has follow the rank below, in their own order. */
function rankWords(vector: Vector, type: SqlType, count: number, context: SortContext): Int32Array[] {
  const isMany =
    vector.kind === 'coded' && count >= FEW_ROWS && vector.dictionary.size <= RANKED_ENTRIES_PER_ROW * count;
  const ranking =
    isMany &&
    vector.dictionary.origin?.type.oid === type.oid &&
    vector.dictionary.ranking?.(() => context.checkpoint());
  if (!ranking) return [ranksOf(vector, type, count, context)];
  const [ranks, rest] = [context.scratch.int32s(count), context.scratch.int32s(count)];
  const missed = lookUpRanks(ranking.ranks, vector, count, ranks, rest);
  const unknown = gather(vector, rest, missed, context.scratch);
  const order = ranksOf(unknown, type, missed, context);
  const places: { rank: number; isNew: boolean }[] = [];
  const ties = zeroed(context.scratch.int32s(count));
  for (let miss = 0; miss < missed; miss++) {
    if (miss % 4096 === 0) context.checkpoint();
    const { rank, isNew } = (places[order[miss]] ??= placeOf(valueAt(unknown, miss), ranking));
    ranks[rest[miss]] = rank;
    if (isNew) ties[rest[miss]] = order[miss] + 1;
  }
  return missed > 0 ? [ranks, ties] : [ranks];
}

function placeOf(value: Value, ranking: Ranking): { rank: number; isNew: boolean } {
  const rank = ranking.rankOf(value);
  return { rank: rank || ranking.rankUpTo(value), isNew: rank === 0 };
}

/** Lists the rows that are not NULL and have no rank in `rest`, and returns how many. */
function lookUpRanks(
  known: Int32Array,
  { codes, nulls }: CodedVector,
  count: number,
  ranks: Int32Array,
  rest: Int32Array,
): number {
  let missed = 0;
  for (let row = 0; row < count; row++) {
    ranks[row] = codes[row] < known.length ? known[codes[row]] : 0;
    if (ranks[row] === 0 && (nulls === undefined || nulls[row] === 0)) rest[missed++] = row;
  }
  return missed;
}

function ranksOf(vector: Vector, type: SqlType, count: number, context: SortContext): Int32Array {
  const ranks = context.scratch.int32s(count);
  const distinct: Value[] = [];
  const places = new Map<unknown, number>();
  for (let row = 0; row < count; row++) {
    const identity = vector.kind === 'coded' ? vector.codes[row] : valueAt(vector, row);
    let place = places.get(identity);
    if (place === undefined) {
      place = distinct.push(vector.kind === 'coded' ? vector.dictionary.valueAt(identity as number) : identity) - 1;
      places.set(identity, place);
    }
    ranks[row] = place;
  }
  const compare = definitionOf(type).compare!;
  let comparisons = 0;
  const sorted = [...distinct.keys()]
    .filter((place) => distinct[place] !== null)
    .sort((a, b) => {
      if (++comparisons % 4096 === 0) context.checkpoint();
      return compare(distinct[a], distinct[b]);
    });
  const rankOf = new Int32Array(distinct.length);
  for (let index = 1; index < sorted.length; index++) {
    const [previous, place] = [sorted[index - 1], sorted[index]];
    rankOf[place] = rankOf[previous] + (compare(distinct[previous], distinct[place]) === 0 ? 0 : 1);
  }
  for (let row = 0; row < count; row++) ranks[row] = rankOf[ranks[row]];
  return ranks;
}
