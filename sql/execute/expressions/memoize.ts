/**
 * Evaluates an expression of one column once per distinct code or small integer, when a row first has it. This makes
 * any function of a dictionary-coded string or of a date about as cheap as an array lookup.
 */
import { hasSubquery, isVolatile } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import { someExpression } from '../../plan/traverse.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { grown, HEAP } from '../vectors/allocator.js';
import { ColumnBuilder } from '../vectors/column-builder.js';
import { pool } from '../vectors/pool.js';
import { codedVector, gather, listDictionary, nullsOf, type CodeDictionary, type Vector } from '../vectors/vector.js';
import { isArithmetic } from './arithmetic.js';
import type { Evaluator } from './compiler.js';
import { kernelFor } from './kernels.js';

/** Fewer rows are not worth a table. */
const FEWEST_ROWS = 64;
const WIDEST_RANGE = 1 << 17;
/** With more results than this, most of them used once, the column is too diverse. */
const MANY_RESULTS = 1 << 15;

export function isWorthMemoizing(node: Expression, columnType: SqlType): boolean {
  const form = definitionOf(columnType).numberForm;
  const isSlow = (part: Expression): boolean =>
    part.kind === 'in' ||
    part.kind === 'anyElement' ||
    ((part.kind === 'call' || part.kind === 'cast') && !isArithmetic(part) && !kernelFor(part));
  if (node.kind === 'isNull' || (node.kind === 'not' && node.operand.kind === 'isNull')) return false;
  return form !== 'float' && (!form || someExpression(node, isSlow)) && !isVolatile(node) && !hasSubquery(node);
}

class Memo {
  /** For each key, one more than the place of its result, or 0. Key 0 is NULL. */
  places: Int32Array = new Int32Array(0);
  readonly results: ColumnBuilder;
  dictionary: CodeDictionary | undefined;

  constructor(
    type: SqlType,
    /** What the keys mean: a dictionary, or the scale of numbers that start at `base`. */
    readonly meaning: CodeDictionary | number,
    readonly base: number,
  ) {
    this.results = new ColumnBuilder(type, HEAP);
  }
}

export function memoized(type: SqlType, column: Evaluator, evaluate: Evaluator): Evaluator {
  let memo: Memo | undefined;
  let rows = 0;
  let evaluated = 0;

  const keysOf = (vector: Vector, count: number): Int32Array | undefined => {
    const keys = pool.int32s();
    if (vector.kind === 'coded') {
      const { codes, dictionary } = vector;
      if (memo?.meaning !== dictionary) memo = new Memo(type, dictionary, 0);
      if (memo.places.length === 0) memo.places = new Int32Array(dictionary.size + 1);
      memo.places = grown(memo.places, dictionary.size + 1, HEAP);
      for (let row = 0; row < count; row++) keys[row] = codes[row] + 1;
    } else if (vector.kind === 'number' && !vector.shown && vector.max - vector.min < WIDEST_RANGE) {
      const { values, min, max, scale } = vector;
      if (memo?.meaning !== scale || min < memo.base || max - memo.base >= 2 * WIDEST_RANGE) {
        memo = new Memo(type, scale, min - 64);
      }
      const start = memo.base - 1;
      memo.places = grown(memo.places, max - start + 1, HEAP);
      for (let row = 0; row < count; row++) keys[row] = values[row] - start;
    } else return undefined;
    const { nulls } = vector;
    for (let row = 0; nulls !== undefined && row < count; row++) if (nulls[row] === 1) keys[row] = 0;
    return keys;
  };

  return (batch) => {
    const { count } = batch;
    rows += count;
    const pays = rows >= FEWEST_ROWS && (evaluated < MANY_RESULTS || 2 * evaluated < rows);
    const keys = pays ? keysOf(column(batch), count) : undefined;
    if (!keys) {
      evaluated += count;
      return evaluate(batch);
    }
    const { places, results } = memo!;
    const fresh = pool.int32s();
    let freshCount = 0;
    for (let row = 0; row < count; row++) {
      let place = places[keys[row]];
      if (place === 0) {
        fresh[freshCount++] = row;
        place = places[keys[row]] = results.count + freshCount;
      }
      keys[row] = place - 1;
    }
    if (freshCount > 0) {
      // Should the evaluation fail, the places above would point at nothing.
      const pending = memo;
      memo = undefined;
      results.append(evaluate(batch.keep(fresh, freshCount)), freshCount);
      memo = pending;
      evaluated += freshCount;
    }
    const known = results.vector();
    const result = gather(known, keys, count);
    if (known.kind !== 'boxed') return result;
    return codedVector(keys, nullsOf(result, count), (memo!.dictionary ??= listDictionary(known.values)));
  };
}
