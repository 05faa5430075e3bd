/**
 * Runs a whole tree of `+`, `-` and `*` over integers and numerics as one generated loop. For `price * (1 - discount)`:
 *
 *   out[row] = price[row] * (one * f0 - discount[row] * f1)
 *
 * The factors bring operands to one scale. The loop runs only after the operands' bounds have shown that no step can
 * leave its type's range or the exact doubles; otherwise the row evaluator does the work, with BigInt.
 */
import { functionById } from '../../functions/registry.js';
import { reference } from '../../plan/columns.js';
import type { Expression } from '../../plan/logical.js';
import { mapOperands } from '../../plan/traverse.js';
import { definitionOf } from '../../types/registry.js';
import { BIGINT, INTEGER, NUMERIC, SMALLINT } from '../../types/sql-type.js';
import { offsetOf, pool } from '../vectors/pool.js';
import {
  asNumbers,
  eitherNull,
  magnitude,
  MAX_EXACT,
  MAX_SCALE,
  numberVector,
  POWERS_OF_TEN,
  scalarNumber,
  tightened,
  type NumberVector,
} from '../vectors/vector.js';
import { loopFor, type Tree } from './arithmetic-loop.js';
import type { Compiler, Evaluator } from './compiler.js';

/** The exact types, each with a magnitude that it and a double both hold. */
export const EXACT_LIMITS = new Map([
  [SMALLINT.oid, 2 ** 15 - 1],
  [INTEGER.oid, 2 ** 31 - 1],
  [BIGINT.oid, MAX_EXACT],
  [NUMERIC.oid, MAX_EXACT],
]);

/** A loop's constants and factors must fit one array of the pool. */
const MOST_LEAVES = 500;

type Range = Pick<NumberVector, 'min' | 'max' | 'scale'>;

export function isArithmetic(node: Expression): boolean {
  return (
    node.kind === 'call' &&
    node.args.length === 2 &&
    [node, ...node.args].every(({ type }) => EXACT_LIMITS.has(type.oid)) &&
    ['+', '-', '*'].includes(functionById(node.function).name)
  );
}

export function compileArithmetic(compiler: Compiler, root: Expression): Evaluator {
  const leaves: Expression[] = [];
  /** Gives the tree, and the same expression over the leaves as columns. */
  const split = (node: Expression): [Tree, Expression] => {
    if (node.kind !== 'call' || !isArithmetic(node) || compiler.isFixed(node)) {
      const index = leaves.push(node) - 1;
      return [{ operator: 'leaf', index }, reference({ id: index, type: node.type, name: '' })];
    }
    const [left, right] = node.args.map(split);
    const operator = functionById(node.function).name as '+' | '-' | '*';
    const operands = [left[1], right[1]];
    return [
      { operator, left: left[0], right: right[0], limit: EXACT_LIMITS.get(node.type.oid)! },
      mapOperands(node, () => operands.shift()!),
    ];
  };
  const [tree, overLeaves] = split(root);
  const fixed = leaves.map((leaf) => compiler.isFixed(leaf));
  const evaluators = leaves.map((leaf) => compiler.evaluator(leaf));
  const byRow = compiler.rowWise(
    overLeaves,
    leaves.map((_leaf, id) => ({ id })),
  );
  const loop = leaves.length <= MOST_LEAVES ? loopFor(tree, fixed) : undefined;
  const form = definitionOf(root.type).numberForm!;
  const scalars: (NumberVector | undefined)[] = [];

  return (batch) => {
    const { count } = batch;
    const vectors = evaluators.map((evaluate) => evaluate(batch));
    if (!loop) return byRow(vectors, count);
    let operands: NumberVector[] = [];
    let nulls: Uint8Array | undefined;
    for (const [index, vector] of vectors.entries()) {
      const { type } = leaves[index];
      const isScalar = fixed[index] && vector.kind === 'constant';
      const operand = isScalar
        ? (scalars[index] ??= scalarNumber(definitionOf(type).numberForm!, vector.value))
        : asNumbers(vector, type, count);
      if (!operand || (isScalar && operand.nulls)) return byRow(vectors, count);
      operands.push(operand);
      nulls = eitherNull(nulls, operand.nulls, count);
    }
    let factors: number[] = [];
    let range = rangeOf(tree, operands, factors);
    if (!range) {
      operands = operands.map((operand, index) => (fixed[index] ? operand : tightened(operand, count)));
      range = rangeOf(tree, operands, (factors = []));
      if (!range) return byRow(vectors, count);
    }
    const out = pool.float64s();
    const mark = pool.mark();
    const offsets = pool.int32s();
    const numbers = pool.float64s();
    operands.forEach(({ values }, index) => {
      if (fixed[index]) numbers[index] = values[0];
      else offsets[index] = offsetOf(values, count);
    });
    factors.forEach((factor, index) => (numbers[operands.length + index] = factor));
    loop(offsets.byteOffset, numbers.byteOffset, count, out.byteOffset);
    pool.release(mark);
    const shown = operands.some((operand) => operand.shown) ? shownOf(tree, operands, count) : undefined;
    return numberVector(form, out, nulls, range.min, range.max, range.scale, shown);
  };
}

/** The bounds of the result, or undefined if a step might overflow. Appends the factors in the loop's order. */
function rangeOf(tree: Tree, operands: readonly Range[], factors: number[]): Range | undefined {
  if (tree.operator === 'leaf') return operands[tree.index];
  const left = rangeOf(tree.left, operands, factors);
  const right = left && rangeOf(tree.right, operands, factors);
  if (!left || !right) return undefined;
  let result: Range;
  if (tree.operator === '*') {
    const corners = [left.min * right.min, left.min * right.max, left.max * right.min, left.max * right.max];
    result = { min: Math.min(...corners), max: Math.max(...corners), scale: left.scale + right.scale };
  } else {
    const scale = Math.max(left.scale, right.scale);
    const [a, b] = [POWERS_OF_TEN[scale - left.scale], POWERS_OF_TEN[scale - right.scale]];
    if (Math.max(magnitude(left) * a, magnitude(right) * b) > MAX_EXACT) return undefined;
    factors.push(a, b);
    const [low, high] = tree.operator === '+' ? [right.min, right.max] : [-right.max, -right.min];
    result = { min: left.min * a + low * b, max: left.max * a + high * b, scale };
  }
  return magnitude(result) <= tree.limit && result.scale <= MAX_SCALE ? result : undefined;
}

/** Each row's number of decimals: a product has the sum of its operands', a sum the greater. */
function shownOf(tree: Tree, operands: readonly NumberVector[], count: number): Uint8Array {
  if (tree.operator === 'leaf') return operands[tree.index].shown ?? pool.bytes().fill(operands[tree.index].scale);
  const [left, right, out] = [shownOf(tree.left, operands, count), shownOf(tree.right, operands, count), pool.bytes()];
  const adds = tree.operator === '*';
  for (let row = 0; row < count; row++) out[row] = adds ? left[row] + right[row] : Math.max(left[row], right[row]);
  return out;
}
