/**
 * Calls a function on a vector of short texts, with constants as its other arguments. Each function gets a loop of its
 * own, into which V8 can inline it. The row evaluator reaches it through four calls that see every other function too.
 */
import type { Frame } from '../../evaluate/compile-scalar.js';
import { LONG_TEXT, meteredTogether } from '../../evaluate/metered-call.js';
import type { CallSite, ScalarFunction } from '../../functions/definition.js';
import { functionById } from '../../functions/registry.js';
import type { Expression } from '../../plan/logical.js';
import { TEXT } from '../../types/sql-type.js';
import type { Environment, Value } from '../../types/value.js';
import { valuesOf, vectorOf, type ConstantVector, type Vector } from '../vectors/vector.js';

/** Undefined if a result is long, and so needs accounting. */
type Loop = (
  texts: readonly Value[],
  count: number,
  rest: Value[],
  environment: Environment,
  site: CallSite,
) => Value[] | undefined;

const FEWEST_ROWS = 32;
const loops = new Map<ScalarFunction, Loop>();

function loopFor({ body, parameters }: ScalarFunction): Loop {
  const rest = parameters
    .slice(1)
    .map((_type, index) => `other${index}, `)
    .join('');
  // The number makes the source unique, or V8 would share one loop's feedback among all.
  const source = `return function loop${loops.size}(texts, count, [${rest}], environment, site) {
    const values = new Array(count);
    for (let row = 0; row < count; row++) {
      const text = texts[row];
      const value = (values[row] = text === null ? null : body(text, ${rest}environment, site));
      if (typeof value === 'string' && value.length >= ${LONG_TEXT}) return undefined;
    }
    return values;
  }`;
  return new Function('body', source)(body) as Loop;
}

/** As a kernel, it gives undefined where the row evaluator has to do the work. */
export function textCallFor(
  node: Expression,
  frame: Frame,
): ((operands: readonly Vector[], count: number) => Vector | undefined) | undefined {
  if (node.kind !== 'call' || node.args[0]?.type.oid !== TEXT.oid) return undefined;
  const definition = functionById(node.function) as ScalarFunction;
  if (!definition.body || !definition.strict || definition.needs || definition.volatility === 'volatile')
    return undefined;
  const site = { argumentTypes: node.args.map((arg) => arg.type), type: node.type };
  return ([first, ...others], count) => {
    if (count < FEWEST_ROWS || others.some((other) => other.kind !== 'constant' || other.value === null))
      return undefined;
    const [texts, rest] = [valuesOf(first, count), others.map((other) => (other as ConstantVector).value)];
    if (!meteredTogether(definition.name, [longestOf(texts, count), ...rest], count, frame)) return undefined;
    const loop = loops.get(definition) ?? loops.set(definition, loopFor(definition)).get(definition)!;
    const values = loop(texts, count, rest, frame.environment, site);
    return values && vectorOf(node.type, values, count);
  };
}

function longestOf(texts: readonly Value[], count: number): string {
  let longest = '';
  for (let row = 0; row < count; row++) {
    const text = texts[row] as string | null;
    if (text !== null && text.length > longest.length) longest = text;
  }
  return longest;
}
