/** Expressions in which rows take different ways: CASE, COALESCE, and AND and OR as values. */
import type { Expression, ExpressionOf } from '../../plan/logical.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { HEAP } from '../vectors/allocator.js';
import { ColumnBuilder } from '../vectors/column-builder.js';
import { complement, IDENTITY, pick, pool, replaceNulls, rowsWith } from '../vectors/pool.js';
import {
  codedVector,
  gather,
  listDictionary,
  nullsOf,
  numberVector,
  scalarNumber,
  vectorOf,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import { asBooleans, booleanVector } from './booleans.js';
import type { Compiler, Evaluator } from './compiler.js';

/** Collects the results of the branches, and puts them back in the order of the rows. */
class Assembly {
  private readonly builder: ColumnBuilder;
  private readonly places = pool.int32s();

  constructor(type: SqlType) {
    this.builder = new ColumnBuilder(type, pool);
  }

  add(vector: Vector, rows: Int32Array, count: number): void {
    const { places } = this;
    const start = this.builder.count;
    for (let index = 0; index < count; index++) places[rows[index]] = start + index;
    this.builder.append(vector, count);
  }

  finish(): Vector {
    return gather(this.builder.vector(), this.places, this.builder.count);
  }
}

/** With a constant in every branch, a row's result is just the number of its branch. */
function compileChoice(compiler: Compiler, node: ExpressionOf<'case'>, values: readonly Value[]): Evaluator {
  const conditions = node.branches.map(({ when }) => compiler.predicate(when));
  let results = vectorOf(node.type, values, values.length, HEAP);
  if (results.kind === 'boxed') {
    const nulls = values.includes(null) ? Uint8Array.from(values, (value) => +(value === null)) : undefined;
    results = codedVector(Int32Array.from(values.keys()), nulls, listDictionary(values), {
      start: 0,
      size: values.length,
    });
  }
  return (whole) => {
    const choices = pool.int32s().fill(conditions.length, 0, whole.count);
    let batch = whole;
    let open: Int32Array = IDENTITY;
    for (let branch = 0; branch < conditions.length && batch.count > 0; branch++) {
      const passed = pool.int32s();
      const count = conditions[branch](batch, passed);
      for (let index = 0; index < count; index++) choices[open[passed[index]]] = branch;
      if (count === 0 || branch === conditions.length - 1) continue;
      const failed = pool.int32s();
      batch = batch.take(failed, complement(passed, count, batch.count, failed));
      open = pick(open, failed, batch.count);
    }
    return gather(results, choices, whole.count);
  };
}

export function compileCase(compiler: Compiler, node: ExpressionOf<'case'>): Evaluator {
  const results = [...node.branches.map((branch) => branch.then), node.otherwise];
  const constants = results.flatMap((result) => (result.kind === 'constant' ? [result.value] : []));
  if (constants.length === results.length) return compileChoice(compiler, node, constants);
  const branches = node.branches.map(({ when, then }) => ({
    when: compiler.predicate(when),
    then: compiler.evaluator(then),
  }));
  const otherwise = compiler.evaluator(node.otherwise);
  return (whole) => {
    const assembly = new Assembly(node.type);
    let batch = whole;
    let open: Int32Array = IDENTITY;
    for (const { when, then } of branches) {
      const passed = pool.int32s();
      const count = when(batch, passed);
      if (count === whole.count) return then(whole);
      if (count === 0) continue;
      assembly.add(then(batch.keep(passed, count)), pick(open, passed, count), count);
      if (count === batch.count) return assembly.finish();
      const failed = pool.int32s();
      batch = batch.take(failed, complement(passed, count, batch.count, failed));
      open = pick(open, failed, batch.count);
    }
    if (batch === whole) return otherwise(whole);
    assembly.add(otherwise(batch), open, batch.count);
    return assembly.finish();
  };
}

/** Puts a number in the place of each NULL. */
function withDefault(vector: Vector, fallback: NumberVector, count: number): Vector | undefined {
  if (
    vector.kind !== 'number' ||
    vector.form === 'float' ||
    vector.shown ||
    fallback.nulls ||
    fallback.scale !== vector.scale
  ) {
    return undefined;
  }
  const [{ form, values, nulls, min, max, scale }, [value]] = [vector, fallback.values];
  const out = nulls ? replaceNulls(values, nulls, value, count) : values;
  return numberVector(form, out, undefined, Math.min(min, value), Math.max(max, value), scale);
}

export function compileCoalesce(compiler: Compiler, args: readonly Expression[], type: SqlType): Evaluator {
  const [first, ...rest] = args.map((arg) => compiler.evaluator(arg));
  const { numberForm } = definitionOf(type);
  const fallback = numberForm && args[1]?.kind === 'constant' ? scalarNumber(numberForm, args[1].value) : undefined;
  return (whole) => {
    const assembly = new Assembly(type);
    let batch = whole;
    let open: Int32Array = IDENTITY;
    let vector = first(whole);
    const filled = fallback && withDefault(vector, fallback, whole.count);
    if (filled) return filled;
    for (const next of rest) {
      const nulls = nullsOf(vector, batch.count);
      const missing = pool.int32s();
      const count = nulls ? rowsWith(nulls, 1, batch.count, missing) : 0;
      if (count === 0) break;
      const present = pool.int32s();
      const found = rowsWith(nulls!, 0, batch.count, present);
      assembly.add(gather(vector, present, found), pick(open, present, found), found);
      batch = batch.keep(missing, count);
      open = pick(open, missing, count);
      vector = next(batch);
    }
    if (batch === whole) return vector;
    assembly.add(vector, open, batch.count);
    return assembly.finish();
  };
}

export function compileConnective(compiler: Compiler, kind: 'and' | 'or', args: readonly Expression[]): Evaluator {
  const operands = args.map((arg) => compiler.evaluator(arg));
  const decisive = kind === 'or' ? 1 : 0;
  return (batch) => {
    const result = pool.float64s().fill(1 - decisive, 0, batch.count);
    const unknown = pool.bytes().fill(0, 0, batch.count);
    const open = pool.int32s();
    open.set(IDENTITY);
    let count = batch.count;
    for (let operand = 0; operand < operands.length && count > 0; operand++) {
      const mark = pool.mark();
      const { values, nulls } = asBooleans(operands[operand](batch.take(open, count)), count);
      let kept = 0;
      for (let index = 0; index < count; index++) {
        const row = open[index];
        if (nulls !== undefined && nulls[index] === 1) unknown[row] = 1;
        else if (values[index] === decisive) {
          result[row] = decisive;
          unknown[row] = 0;
          continue;
        }
        open[kept++] = row;
      }
      count = kept;
      pool.release(mark);
    }
    return booleanVector(result, unknown);
  };
}
