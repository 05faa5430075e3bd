import { definitionOf, type TypeDefinition } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import { dropNulls } from '../expressions/booleans.js';
import { RANKED_ENTRIES_PER_ROW, type Ranking } from '../scan/ranking.js';
import { grown, type Allocator } from '../vectors/allocator.js';
import { hashKey } from '../vectors/hash.js';
import { pick, pool, replaceNulls } from '../vectors/pool.js';
import {
  codedVector,
  MAX_EXACT,
  valuesOf,
  type CodeDictionary,
  type CodedVector,
  type Vector,
} from '../vectors/vector.js';

/** Stands for NULL among numbers. Its multiples stand for the values that are no exact double. No integer is as small. */
export const NULL_KEY = 2 ** -1000;
const TINY = 2 ** -960;

/** One double per row, equal just where the values are. */
export interface Keys {
  readonly values: Float64Array;
  /** All are NULL_KEY or integers within these bounds, if they are finite. */
  readonly min: number;
  readonly max: number;
}

export interface GroupingContext {
  readonly scratch: Allocator;
  checkpoint(): void;
}

/**
 * Turns the values of one grouping key into doubles. Numbers stand for themselves, and a table's strings for their
 * ranks; other values are numbered as they come. Two encoders that are given the same vectors give the same keys.
 */
export class KeyEncoder {
  private readonly definition: TypeDefinition;
  private readonly numbered = new Map<unknown, number>();
  /** Of the first so many numbered values, and where the others start. */
  private readonly hashes: number[] = [];
  private unhashed: Iterator<unknown> | undefined;
  /** Settled by the first vector: whether all values are ranked or numbered, numbers too. */
  private counts: boolean | undefined;
  private ranking: Ranking | undefined;
  /** Of the decimals that stand for themselves. */
  private scale: number | undefined;
  /** For the dictionaries seen: each code's key, or 0 where that is not known yet. */
  private readonly known = new Map<CodeDictionary, Int32Array>();
  private ranked: CodeDictionary | undefined;

  constructor(
    type: SqlType,
    /** At most about how many rows will come. */
    private readonly rows: number,
    private readonly context: GroupingContext,
  ) {
    this.definition = definitionOf(type);
  }

  encode(vector: Vector, count: number): Keys {
    if (vector.kind === 'constant' && vector.value === null) {
      return { values: pool.float64s().fill(NULL_KEY, 0, count), min: Infinity, max: -Infinity };
    }
    this.counts ??= this.startRanking(vector) || !this.definition.numberForm;
    if (
      !this.counts &&
      vector.kind === 'number' &&
      vector.form !== 'float' &&
      vector.scale === (this.scale ??= vector.scale)
    ) {
      const { values, nulls, min, max } = vector;
      return { values: nulls ? replaceNulls(values, nulls, NULL_KEY, count) : values, min, max };
    }
    const values = pool.float64s();
    if (this.counts && vector.kind === 'coded' && vector.dictionary.size <= RANKED_ENTRIES_PER_ROW * this.rows) {
      this.encodeCodes(vector, count, values);
    } else {
      const boxed = valuesOf(vector, count);
      for (let row = 0; row < count; row++) values[row] = this.keyOf(boxed[row]);
    }
    if (!this.counts) return { values, min: -Infinity, max: Infinity };
    return { values, min: 1, max: Math.max(1, (this.ranking?.size ?? 0) + this.numbered.size) };
  }

  /** Says how values become keys, which depends on the first vector. */
  get scheme(): string {
    const origin = this.ranked?.origin;
    return origin ? `ranks of ${origin.table}.${origin.slot}` : this.counts ? 'numbered' : `scale ${this.scale ?? 0}`;
  }

  /** The same keys with a hash in place of each value that was numbered, so that all encoders of a scheme agree. */
  common(keys: Float64Array, count: number): Float64Array {
    if (this.numbered.size === 0) return keys;
    const { hashes } = this;
    this.unhashed ??= this.numbered.keys();
    while (hashes.length < this.numbered.size) hashes.push(hashKey(this.unhashed.next().value));
    const [out, ranks] = [pool.float64s(), this.ranking?.size ?? 0];
    for (let row = 0; row < count; row++) {
      const key = keys[row];
      const number = this.counts ? key - ranks : key < TINY ? key / NULL_KEY - 1 : 0;
      out[row] = number >= 1 ? hashes[number - 1] : key;
    }
    return out;
  }

  private startRanking(vector: Vector): boolean {
    if (vector.kind !== 'coded' || vector.dictionary.size > RANKED_ENTRIES_PER_ROW * this.rows) return false;
    this.ranking = vector.dictionary.ranking?.(() => this.context.checkpoint());
    this.ranked = this.ranking && vector.dictionary;
    return this.ranking !== undefined;
  }

  private encodeCodes({ codes, nulls, dictionary }: CodedVector, count: number, out: Float64Array): void {
    // The ranks are shared with other queries, so they are copied before a delta's codes are added.
    const isShared = !this.known.has(dictionary) && dictionary === this.ranked;
    let known = this.known.get(dictionary) ?? (isShared ? this.ranking!.ranks : new Int32Array(0));
    if (known.length < dictionary.size)
      this.known.set(dictionary, (known = grown(known, dictionary.size, this.context.scratch)));
    const misses = pool.int32s();
    let missed = lookUpCodes(known, codes, count, out, misses);
    if (nulls) {
      out.set(replaceNulls(out, nulls, NULL_KEY, count));
      missed = dropNulls(nulls, misses, missed);
    }
    if (missed === 0) return;
    if (known === this.ranking?.ranks) this.known.set(dictionary, (known = known.slice()));
    const values = valuesOf(codedVector(pick(codes, misses, missed), undefined, dictionary), missed);
    for (let miss = 0; miss < missed; miss++)
      out[misses[miss]] = known[codes[misses[miss]]] ||= this.keyOf(values[miss]);
  }

  private keyOf(value: Value): number {
    if (value === null) return NULL_KEY;
    if (this.counts) return this.ranking?.rankOf(value) || (this.ranking?.size ?? 0) + this.numberOf(value);
    switch (this.definition.numberForm) {
      case 'decimal': {
        const { digits, scale, special } = value as Decimal;
        const shift = (this.scale ??= scale) - scale;
        const power = 10n ** BigInt(Math.abs(shift));
        if (special || (shift < 0 && digits % power !== 0n)) break;
        const key = Number(shift < 0 ? digits / power : digits * power);
        if (Math.abs(key) <= MAX_EXACT) return key;
        break;
      }
      case 'float':
        if (value === 0 || Math.abs(value as number) >= TINY) return value as number;
        break;
      default:
        if (typeof value !== 'bigint') return Number(value);
    }
    return NULL_KEY * (1 + this.numberOf(value));
  }

  private numberOf(value: Value): number {
    const key = this.definition.key!(value);
    let number = this.numbered.get(key);
    if (number === undefined) this.numbered.set(key, (number = this.numbered.size + 1));
    return number;
  }
}

function lookUpCodes(
  known: Int32Array,
  codes: Int32Array,
  count: number,
  out: Float64Array,
  misses: Int32Array,
): number {
  let missed = 0;
  for (let row = 0; row < count; row++) {
    const key = known[codes[row]];
    out[row] = key;
    if (key === 0) misses[missed++] = row;
  }
  return missed;
}
