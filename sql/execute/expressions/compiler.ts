/**
 * Turns expressions into functions over batches. An evaluator gives a vector; a predicate lists the rows for which a
 * condition is true. Neither ever evaluates a row that is not in the batch, nor a branch that a row does not take, so
 * they raise just the errors that evaluating row by row would.
 */
import { compileScalar, evaluateConstant, type Frame } from '../../evaluate/compile-scalar.js';
import { reference } from '../../plan/columns.js';
import { isVolatile } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import { soughtInArray } from '../../plan/lower/scan-conditions.js';
import { keepsValues } from '../../plan/optimize/simplify.js';
import { columnsUsedBy, mapOperands, operandsOf, usesAny } from '../../plan/traverse.js';
import type { SqlArray, Value } from '../../types/value.js';
import { Layout, VectorSource, type Batch } from '../vectors/batch.js';
import { nullsOf, valuesOf, vectorOf, type Vector } from '../vectors/vector.js';
import { compileArithmetic, isArithmetic } from './arithmetic.js';
import { booleansOf, negated, selectTrue } from './booleans.js';
import { compileCase, compileCoalesce, compileConnective } from './branches.js';
import { compileComparison } from './comparison.js';
import { kernelFor } from './kernels.js';
import { compileMembership } from './membership.js';
import { isWorthMemoizing, Memo } from './memoize.js';
import { compileAnd, compileOr, selectNulls } from './predicates.js';
import { textCallFor } from './text-call.js';

export type Evaluator = (batch: Batch) => Vector;
/** Writes the rows that pass, ascending, and returns how many. */
export type Predicate = (batch: Batch, out: Int32Array) => number;

export class Compiler {
  constructor(
    readonly layout: Layout,
    readonly frame: Frame,
    private readonly memoizes = true,
  ) {}

  /** Whether the value is the same for all rows. */
  isFixed(node: Expression): boolean {
    return node.kind === 'constant' || (!usesAny(node, this.layout) && !isVolatile(node));
  }

  /** For a fixed expression. It is evaluated when first asked for, which may be never. */
  fixedValue(node: Expression): () => Value {
    let value: Value | undefined;
    return () => (value === undefined ? (value = evaluateConstant(node, this.frame)) : value);
  }

  evaluator(node: Expression): Evaluator {
    if (node.kind === 'column' && this.layout.has(node.id)) {
      const place = this.layout.placeOf(node.id);
      return (batch) => batch.column(place);
    }
    if (this.isFixed(node)) {
      const value = this.fixedValue(node);
      return () => ({ kind: 'constant', value: value() });
    }
    const memo = this.memoOf(node);
    if (memo) return memo.evaluator;
    switch (node.kind) {
      case 'compare':
        return compileComparison(this, node).evaluator;
      case 'and':
      case 'or':
        return compileConnective(this, node.kind, node.args);
      case 'case':
        return compileCase(this, node);
      case 'coalesce':
        return compileCoalesce(this, node.args, node.type);
      case 'not': {
        const operand = this.evaluator(node.operand);
        return (batch) => negated(operand(batch), batch.count);
      }
      case 'isNull': {
        const operand = this.evaluator(node.operand);
        return (batch) => booleansOf(nullsOf(operand(batch), batch.count), batch.count);
      }
      case 'in': {
        if (!node.list.every((item) => this.isFixed(item))) return this.stepByRow(node);
        const list = node.list.map((item) => this.fixedValue(item));
        return compileMembership(this, node.operand, () => list.map((item) => item()));
      }
      case 'anyElement': {
        const operand = soughtInArray(node);
        if (!operand || !this.isFixed(node.array)) return this.byRow(node);
        const array = this.fixedValue(node.array);
        return compileMembership(this, operand, () => (array() as SqlArray | null)?.elements ?? [null]);
      }
      case 'let': {
        const value = this.evaluator(node.value);
        const body = new Compiler(this.layout.with([node]), this.frame, this.memoizes).evaluator(node.body);
        return (batch) => body(batch.with(new VectorSource([value(batch)])));
      }
      case 'cast':
        return keepsValues(node.operand.type, node.type) ? this.evaluator(node.operand) : this.stepByRow(node);
      case 'call':
        return isArithmetic(node) ? compileArithmetic(this, node) : this.stepByRow(node);
      default:
        return this.byRow(node);
    }
  }

  predicate(node: Expression): Predicate {
    if (!this.isFixed(node)) {
      const memo = this.memoOf(node);
      if (memo) return memo.predicate;
      if (node.kind === 'and') return compileAnd(node.args.map((arg) => this.predicate(arg)));
      if (node.kind === 'or') return compileOr(node.args.map((arg) => this.predicate(arg)));
      if (node.kind === 'compare') return compileComparison(this, node).predicate;
      if (node.kind === 'isNull') return selectNulls(this.evaluator(node.operand), true);
      if (node.kind === 'not' && node.operand.kind === 'isNull')
        return selectNulls(this.evaluator(node.operand.operand), false);
    }
    const evaluate = this.evaluator(node);
    return (batch, out) => selectTrue(evaluate(batch), batch.count, out);
  }

  /** For an expression of one column, if it pays to evaluate it once per value of that column. */
  private memoOf(node: Expression): Memo | undefined {
    const columns = this.memoizes && node.kind !== 'column' ? this.columnsOf(node) : [];
    if (columns.length !== 1 || !isWorthMemoizing(node, columns[0].type)) return undefined;
    return new Memo(
      node.type,
      this.evaluator(columns[0]),
      new Compiler(Layout.of(columns), this.frame, false).evaluator(node),
    );
  }

  private columnsOf(node: Expression): (Expression & { kind: 'column' })[] {
    return [...columnsUsedBy(node).values()].flatMap((column) =>
      column.kind === 'column' && this.layout.has(column.id) ? [column] : [],
    );
  }

  /** Evaluates the operands as vectors, then this one step with its kernel if it has one, or else row by row. */
  private stepByRow(node: Expression): Evaluator {
    const operands = operandsOf(node).map((operand) => this.evaluator(operand));
    const columns = operandsOf(node).map(({ type }, id) => ({ id, type, name: '' }));
    let next = 0;
    const byRow = this.rowWise(
      mapOperands(node, () => reference(columns[next++])),
      columns,
    );
    const kernel = kernelFor(node) ?? textCallFor(node, this.frame);
    return (batch) => {
      const vectors = operands.map((operand) => operand(batch));
      return kernel?.(vectors, batch.count, this.frame.environment, byRow) ?? byRow(vectors, batch.count);
    };
  }

  private byRow(node: Expression): Evaluator {
    const columns = this.columnsOf(node);
    const places = columns.map(({ id }) => this.layout.placeOf(id));
    const evaluate = this.rowWise(node, columns);
    return (batch) =>
      evaluate(
        places.map((place) => batch.column(place)),
        batch.count,
      );
  }

  /** Runs the row evaluator over vectors, which hold the values of `columns`. */
  rowWise(
    node: Expression,
    columns: readonly { readonly id: number }[],
  ): (vectors: readonly Vector[], count: number) => Vector {
    const scalar = compileScalar(node, columns);
    const row: Value[] = columns.map(() => null);
    return (vectors, count) => {
      const operands = vectors.map((vector) => valuesOf(vector, count));
      const values = new Array<Value>(count);
      for (let index = 0; index < count; index++) {
        for (let column = 0; column < vectors.length; column++) row[column] = operands[column][index];
        values[index] = scalar(row, this.frame);
      }
      return vectorOf(node.type, values, count);
    };
  }
}
