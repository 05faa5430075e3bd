/**
 * Evaluates an expression of one column once per distinct code or small integer, when a row first has it. This makes
 * any function of a dictionary-coded string or of a date about as cheap as an array lookup.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import { hasSubquery, isVolatile } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import { operandsOf, someExpression } from '../../plan/traverse.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { grown, HEAP } from '../vectors/allocator.js';
import { Batch, VectorSource } from '../vectors/batch.js';
import { ColumnBuilder } from '../vectors/column-builder.js';
import { BATCH_ROWS, pick, pool, rowRange } from '../vectors/pool.js';
import {
  codedVector,
  gather,
  listDictionary,
  nullsOf,
  type CodeDictionary,
  type CodedVector,
  type Vector,
} from '../vectors/vector.js';
import { isArithmetic } from './arithmetic.js';
import { selectTrue } from './booleans.js';
import type { Evaluator, Predicate } from './compiler.js';
import { kernelFor } from './kernels.js';

/** Fewer rows are not worth a table. */
const FEWEST_ROWS = 64;
/** Clearing and collecting so many entries of a table costs about as much as evaluating one row. */
const ENTRIES_PER_ROW = 128;
const WIDEST_RANGE = 1 << 17;
/** With more results than this, most of them used once, the column is too diverse. */
const MANY_RESULTS = 1 << 15;
/** Reading a dictionary in order is quicker, so all of it is evaluated once rows have asked for this share. */
const SHARE_BEFORE_ALL = 1 / 4;

export function isWorthMemoizing(node: Expression, columnType: SqlType): boolean {
  const form = definitionOf(columnType).numberForm;
  const isSlow = (part: Expression): boolean =>
    part.kind === 'in' ||
    part.kind === 'anyElement' ||
    ((part.kind === 'call' || part.kind === 'cast') && !isArithmetic(part) && !kernelFor(part));
  const readsValues = (part: Expression): boolean =>
    part.kind === 'column' ||
    (part.kind !== 'isNull' && operandsOf(part).some(readsValues)) ||
    (part.kind === 'isNull' && part.operand.kind !== 'column');
  return (
    form !== 'float' &&
    (form ? someExpression(node, isSlow) : readsValues(node)) &&
    !isVolatile(node) &&
    !hasSubquery(node)
  );
}

/** The results for one dictionary, or for numbers of one scale. */
class Results {
  /** For each key, one more than the place of its result, or 0. Key 0 is NULL. */
  places: Int32Array;
  readonly values: ColumnBuilder;
  private readonly strings = new Map<string, number>();
  /** For results that are not numbers. */
  dictionary: CodeDictionary | undefined;
  hasNull = false;
  /** How many codes of each main have been evaluated for a row. Infinite once all have been tried. */
  readonly asked = new Map<CodedVector['span'], number>();

  constructor(
    type: SqlType,
    readonly meaning: CodeDictionary | number,
    /** A code or number minus this is its key. */
    readonly base: number,
    keys: number,
  ) {
    this.places = new Int32Array(keys);
    this.values = new ColumnBuilder(type, HEAP);
  }

  add(vector: Vector, keys: Int32Array, count: number): void {
    const { places, values, strings } = this;
    this.hasNull ||= nullsOf(vector, count) !== undefined;
    if (vector.kind !== 'boxed') {
      for (let row = 0; row < count; row++) places[keys[row]] = values.count + row + 1;
      return values.append(vector, count);
    }
    // Functions of strings tend to have few results, which are then kept and grouped once each.
    const added: Value[] = [];
    for (let row = 0; row < count; row++) {
      const value = vector.values[row];
      let place = typeof value === 'string' ? strings.get(value) : undefined;
      if (place === undefined) {
        place = values.count + added.push(value);
        if (typeof value === 'string' && strings.size < MANY_RESULTS) strings.set(value, place);
      }
      places[keys[row]] = place;
    }
    values.append({ kind: 'boxed', values: added }, added.length);
  }
}

export class Memo {
  private results: Results | undefined;
  private offered = 0;
  /** Since there have been enough for a table. */
  private rows = 0;
  private evaluated = 0;

  constructor(
    private readonly type: SqlType,
    private readonly column: Evaluator,
    /** Over batches of that column alone. */
    private readonly inner: Evaluator,
  ) {}

  readonly evaluator: Evaluator = (batch) => {
    const { count } = batch;
    const vector = this.column(batch);
    const places = this.placesOf(vector, count);
    if (!places) return this.evaluate(vector, count);
    const { values } = this.results!;
    const known = values.vector();
    if (known.kind !== 'boxed') return gather(known, places, count);
    const nulls = this.results!.hasNull ? nullsAt(known.values, places, count) : undefined;
    return codedVector(places, nulls, (this.results!.dictionary ??= listDictionary(known.values)));
  };

  readonly predicate: Predicate = (batch, out) => {
    const { count } = batch;
    const vector = this.column(batch);
    const places = this.placesOf(vector, count);
    if (!places) return selectTrue(this.evaluate(vector, count), count, out);
    const known = this.results!.values.vector();
    if (known.kind !== 'number' || known.nulls) return selectTrue(gather(known, places, count), count, out);
    return selectPlaces(known.values, places, count, out);
  };

  private evaluate(vector: Vector, count: number): Vector {
    return this.inner(Batch.of(count, new VectorSource([vector])));
  }

  /** Where each row's result is. Undefined if remembering does not pay. */
  private placesOf(vector: Vector, count: number): Int32Array | undefined {
    this.offered += count;
    if (this.offered < FEWEST_ROWS + entriesFor(vector) / ENTRIES_PER_ROW) return undefined;
    this.rows += count;
    const pays = this.evaluated < MANY_RESULTS || 1.1 * this.evaluated < this.rows;
    const keys = pays ? this.keysOf(vector, count) : undefined;
    if (!keys) {
      this.evaluated += count;
      return undefined;
    }
    const results = this.results!;
    const places = pool.int32s();
    if (lookUp(results.places, keys, count, places)) return places;
    // Should the evaluation fail, the rows that are listed would have no results.
    this.results = undefined;
    const fresh = pool.int32s();
    const freshCount = listFresh(results.places, keys, count, fresh);
    results.add(
      this.evaluate(gather(vector, fresh, freshCount), freshCount),
      pick(keys, fresh, freshCount),
      freshCount,
    );
    this.results = results;
    this.evaluated += freshCount;
    if (vector.kind === 'coded' && vector.span) this.considerAll(results, vector, freshCount);
    lookUp(results.places, keys, count, places);
    return places;
  }

  private keysOf(vector: Vector, count: number): Int32Array | undefined {
    const keys = pool.int32s();
    if (vector.kind === 'coded') {
      const { codes, dictionary } = vector;
      if (this.results?.meaning !== dictionary)
        this.results = new Results(this.type, dictionary, -1, dictionary.size + 1);
      this.results.places = grown(this.results.places, dictionary.size + 1, HEAP);
      for (let row = 0; row < count; row++) keys[row] = codes[row] + 1;
    } else if (vector.kind === 'number' && !vector.shown && vector.max - vector.min < WIDEST_RANGE) {
      const { values, min, max, scale } = vector;
      if (this.results?.meaning !== scale || min <= this.results.base || max - this.results.base >= 2 * WIDEST_RANGE) {
        this.results = new Results(this.type, scale, min - 64, 0);
      }
      this.results.places = grown(this.results.places, max - this.results.base + 1, HEAP);
      subtract(values, this.results.base, count, keys);
    } else return undefined;
    if (vector.nulls) clearNulls(keys, vector.nulls, count);
    return keys;
  }

  private considerAll(results: Results, { span, dictionary }: CodedVector, more: number): void {
    const { asked } = results;
    const { start, size } = span!;
    const total = (asked.get(span) ?? 0) + more;
    asked.set(span, total);
    const repeats = this.evaluated < 0.9 * this.rows;
    if (total === Infinity || size < BATCH_ROWS || total < SHARE_BEFORE_ALL * size || !repeats) return;
    asked.set(span, Infinity);
    const mark = pool.mark();
    try {
      // The last code is NULL's.
      for (let first = start; first < start + size - 1; first += BATCH_ROWS, pool.release(mark)) {
        const count = Math.min(BATCH_ROWS, start + size - 1 - first);
        const entries = codedVector(rowRange(first, count), undefined, dictionary);
        results.add(this.evaluate(entries, count), rowRange(first + 1, count), count);
      }
    } catch (error) {
      // No row may have the value that fails.
      if (!(error instanceof DatabaseError) || !error.code.startsWith('22')) throw error;
    }
  }
}

function entriesFor(vector: Vector): number {
  if (vector.kind === 'coded') return vector.dictionary.size;
  return vector.kind === 'number' ? Math.min(WIDEST_RANGE, vector.max - vector.min) : 0;
}

function nullsAt(values: readonly Value[], places: Int32Array, count: number): Uint8Array {
  const nulls = pool.bytes();
  for (let row = 0; row < count; row++) nulls[row] = +(values[places[row]] === null);
  return nulls;
}

function subtract(values: Float64Array, base: number, count: number, out: Int32Array): void {
  for (let row = 0; row < count; row++) out[row] = values[row] - base;
}

function clearNulls(keys: Int32Array, nulls: Uint8Array, count: number): void {
  for (let row = 0; row < count; row++) keys[row] &= nulls[row] - 1;
}

/** Returns whether all keys have a result. */
function lookUp(places: Int32Array, keys: Int32Array, count: number, out: Int32Array): boolean {
  let signs = 0;
  for (let row = 0; row < count; row++) signs |= out[row] = (places[keys[row]] - 1) | 0;
  return signs >= 0;
}

/** Lists one row for each key without a result. */
function listFresh(places: Int32Array, keys: Int32Array, count: number, fresh: Int32Array): number {
  let freshCount = 0;
  for (let row = 0; row < count; row++) {
    if (places[keys[row]] !== 0) continue;
    places[keys[row]] = -1;
    fresh[freshCount++] = row;
  }
  return freshCount;
}

function selectPlaces(truths: Float64Array, places: Int32Array, total: number, out: Int32Array): number {
  let count = 0;
  for (let row = 0; row < total; row++) {
    out[count] = row;
    count += truths[places[row]] & 1;
  }
  return count;
}
