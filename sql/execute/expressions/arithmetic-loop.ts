/** Writes the SIMD loop for a tree of `+`, `-` and `*`. It depends on the tree's shape alone, never on a value. */
import { f64x2, i32, instantiate, v128, type Code, type FunctionWriter } from '../../../storage/kernels/wasm.js';
import { forEachFour } from '../vectors/vector-kernels.js';
import { vectorMemory } from '../vectors/vector-memory.js';

export type Tree =
  | { readonly operator: 'leaf'; readonly index: number }
  | { readonly operator: '+' | '-' | '*'; readonly left: Tree; readonly right: Tree; readonly limit: number };

/**
 * At `vectors` are the offsets of the leaves that are vectors, by their index. At `numbers` are those that are
 * constants, likewise, and after all leaves the two factors of each sum and difference, in post-order.
 */
export type Loop = (vectors: number, numbers: number, count: number, out: number) => number;

const OPERATORS = { '+': f64x2.add, '-': f64x2.subtract, '*': f64x2.multiply };
const MOST_LOOPS = 1000;
const loops = new Map<string, Loop>();

export function loopFor(tree: Tree, isConstant: readonly boolean[]): Loop {
  const shapeOf = (node: Tree): string =>
    node.operator === 'leaf'
      ? isConstant[node.index]
        ? 'c'
        : 'v'
      : `${node.operator}${shapeOf(node.left)}${shapeOf(node.right)}`;
  const shape = shapeOf(tree);
  let loop = loops.get(shape);
  if (!loop) {
    if (loops.size === MOST_LOOPS) loops.clear();
    loops.set(shape, (loop = instantiate<{ loop: Loop }>({ loop: writer(tree, isConstant) }, vectorMemory).loop));
  }
  return loop;
}

function writer(tree: Tree, isConstant: readonly boolean[]): FunctionWriter {
  return (local, vectors, numbers, count, out) => {
    const at = local('i32');
    const setup: Code[] = [];
    const number = (index: number): Code => {
      const variable = local('v128');
      setup.push(variable.set(v128.loadTwice(numbers.get, 8 * index)));
      return variable.get;
    };
    let nextFactor = isConstant.length;
    /** Gives the code for the pair of rows at an offset. */
    const write = (node: Tree): ((offset: number) => Code) => {
      if (node.operator === 'leaf') {
        if (isConstant[node.index]) {
          const constant = number(node.index);
          return () => constant;
        }
        const start = local('i32');
        setup.push(start.set(i32.load(vectors.get, 4 * node.index)));
        return (offset) => v128.load(i32.add(start.get, at.get), offset);
      }
      const sides = [write(node.left), write(node.right)];
      const factors = node.operator === '*' ? undefined : [number(nextFactor++), number(nextFactor++)];
      return (offset) =>
        OPERATORS[node.operator](
          ...sides.map((side, index) => (factors ? f64x2.multiply(side(offset), factors[index]) : side(offset))),
        );
    };
    const pair = write(tree);
    const step = [0, 16].map((offset) => v128.store(i32.add(out.get, at.get), offset, pair(offset)));
    return [setup, forEachFour(count, [[at, 8]], step), out.get];
  };
}
