/**
 * Follows a SQL/JSON path through a document. Every node gives a sequence of items, or, as a predicate, true, false or
 * null for unknown. In lax mode an array stands for its elements, any other item for an array of one, and a part that is
 * missing gives no item. In strict mode those are errors. An error inside a predicate makes it unknown.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import {
  absoluteDecimal,
  addDecimals,
  compareDecimals,
  decimalFromInteger,
  divideDecimals,
  floorDecimal,
  multiplyDecimals,
  negateDecimal,
  remainderOfDecimals,
  subtractDecimals,
  truncateDecimal,
} from '../../types/decimal.js';
import { DOUBLE_DIGITS } from '../../types/float.js';
import type { JsonPath, PathMethod, PathNode, PathStep } from '../../types/json-path-syntax.js';
import { isContainer, type JsonNode, type JsonObject, sortedMembers } from '../../types/json-tree.js';
import { decimalFromDouble, decimalToDouble } from '../../types/numeric.js';
import { compareText } from '../../types/text.js';
import type { Decimal } from '../../types/value.js';
import { compilerFor } from '../text/regex.js';

type Truth = boolean | null;

/** What `@` and `last` stand for. */
interface Focus {
  readonly current: JsonNode;
  readonly last: number;
}

const ARITHMETIC: Readonly<Record<string, (a: Decimal, b: Decimal) => Decimal>> = {
  '+': addDecimals,
  '-': subtractDecimals,
  '*': multiplyDecimals,
  '/': divideDecimals,
  '%': remainderOfDecimals,
};

const ROUNDINGS = {
  abs: absoluteDecimal,
  floor: floorDecimal,
  ceiling: (value: Decimal) => negateDecimal(floorDecimal(negateDecimal(value))),
};

/** Gives null for the errors that come from the document, which are those of class 22 but for a bad pattern. */
export function silently<Result>(work: () => Result): Result | null {
  try {
    return work();
  } catch (error) {
    if (error instanceof DatabaseError && error.code.startsWith('22') && error.code !== '2201B') return null;
    throw error;
  }
}

function isNumber(item: JsonNode): item is Decimal {
  return item !== null && typeof item === 'object' && !isContainer(item);
}

function typeOf(item: JsonNode): string {
  return item === null ? 'null' : Array.isArray(item) ? 'array' : isNumber(item) ? 'number' : typeof item;
}

function childrenOf(item: JsonNode): JsonNode[] {
  return Array.isArray(item) ? item : item instanceof Map ? sortedMembers(item).map(([, value]) => value) : [];
}

function* descendants(item: JsonNode, first: number, last: number, level = 0): Generator<JsonNode> {
  if (first === Infinity ? last === Infinity && level > 0 && !isContainer(item) : level >= first) yield item;
  if (level < last) for (const child of childrenOf(item)) yield* descendants(child, first, last, level + 1);
}

function followsDescendants(node: PathNode): boolean {
  return node.kind === 'step' && (node.step.kind === 'descendants' || followsDescendants(node.input));
}

function compare(operator: string, a: JsonNode, b: JsonNode): Truth {
  if (operator === 'starts with') return typeof a === 'string' && typeof b === 'string' ? a.startsWith(b) : null;
  if (typeOf(a) !== typeOf(b)) return a === null || b === null ? operator === '!=' : null;
  if (isContainer(a)) return null;
  let order: number;
  if (isNumber(a)) order = compareDecimals(a, b as Decimal);
  else order = typeof a === 'string' ? compareText(a, b as string) : Number(a) - Number(b);
  if (operator === '!=') return order !== 0;
  return operator.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
}

function matches(item: JsonNode, pattern: string, flags: string): Truth {
  if (typeof item !== 'string') return null;
  const lines = flags.includes('m') ? (flags.includes('s') ? 'w' : 'n') : flags.includes('s') ? 's' : 'p';
  return compilerFor((flags.includes('i') ? 'i' : '') + (flags.includes('q') ? 'q' : lines))(pattern).test(item);
}

function convert(method: Exclude<PathMethod, 'type' | 'size'>, item: JsonNode): Decimal {
  const refuse = (problem: string): DatabaseError => new DatabaseError('22036', problem);
  if (method !== 'double') {
    if (isNumber(item)) return ROUNDINGS[method](item);
    throw refuse(`jsonpath item method .${method}() can only be applied to a numeric value`);
  }
  if (isNumber(item)) {
    if (Number.isFinite(decimalToDouble(item))) return item;
    throw refuse('numeric argument of jsonpath item method .double() is out of range for type double precision');
  }
  if (typeof item !== 'string')
    throw refuse('jsonpath item method .double() can only be applied to a string or numeric value');
  if (/^[\d.eE+-]+$/.test(item.trim()) && Number.isFinite(Number(item)))
    return decimalFromDouble(Number(item), DOUBLE_DIGITS);
  throw refuse(
    'string argument of jsonpath item method .double() is not a valid representation of a double precision number',
  );
}

export class PathEvaluator {
  constructor(
    private readonly path: JsonPath,
    private readonly document: JsonNode,
    private readonly variables: JsonObject,
  ) {}

  results(): Generator<JsonNode> {
    return this.items(this.path.root, { current: this.document, last: -1 });
  }

  /** Strict mode looks at every item, so as to meet every error. */
  isAny(items = this.results()): boolean {
    return this.path.strict ? [...items].length > 0 : !items.next().done;
  }

  private *items(node: PathNode, focus: Focus): Generator<JsonNode> {
    switch (node.kind) {
      case '$':
        return yield this.document;
      case '@':
        return yield focus.current;
      case 'last':
        return yield decimalFromInteger(focus.last);
      case 'literal':
        return yield node.value;
      case 'variable': {
        const value = this.variables.get(node.name);
        if (value === undefined) throw new DatabaseError('42704', `could not find jsonpath variable "${node.name}"`);
        return yield value;
      }
      case 'step': {
        const lenient = !this.path.strict || followsDescendants(node.input);
        for (const item of this.items(node.input, focus)) yield* this.step(node.step, item, focus, lenient);
        return;
      }
      case 'sign':
        for (const item of this.operands(node.input, focus)) {
          if (isNumber(item)) yield node.operator === '-' ? negateDecimal(item) : item;
          else
            throw new DatabaseError(
              '2203B',
              `operand of unary jsonpath operator ${node.operator} is not a numeric value`,
            );
        }
        return;
      case 'arithmetic': {
        const [left, right] = (['left', 'right'] as const).map((side) => {
          const items = this.operands(node[side], focus);
          if (items.length === 1 && isNumber(items[0])) return items[0];
          const message = `${side} operand of jsonpath operator ${node.operator} is not a single numeric value`;
          throw new DatabaseError('22038', message);
        });
        return yield ARITHMETIC[node.operator](left, right);
      }
      default:
        yield this.truth(node, focus);
    }
  }

  private unwrapped(item: JsonNode): JsonNode[] {
    return Array.isArray(item) && !this.path.strict ? item : [item];
  }

  private operands(node: PathNode, focus: Focus): JsonNode[] {
    return [...this.items(node, focus)].flatMap((item) => this.unwrapped(item));
  }

  private *step(step: PathStep, item: JsonNode, focus: Focus, lenient: boolean): Generator<JsonNode> {
    const mismatch = (code: string, message: string): void => {
      if (!lenient) throw new DatabaseError(code, message);
    };
    const array = Array.isArray(item) ? item : this.path.strict ? undefined : [item];
    if (step.kind === 'descendants') return yield* descendants(item, step.first, step.last);
    if (step.kind === 'elements') {
      if (array) return yield* array;
      return mismatch('22039', 'jsonpath wildcard array accessor can only be applied to an array');
    }
    if (step.kind === 'subscripts') {
      if (!array) return mismatch('22039', 'jsonpath array accessor can only be applied to an array');
      for (const range of step.ranges) {
        const [from, to = from] = range.map((end) => this.subscript(end, { ...focus, last: array.length - 1 }));
        if (from < 0 || from > to || to >= array.length) mismatch('22033', 'jsonpath array subscript is out of bounds');
        yield* array.slice(Math.max(from, 0), Math.max(to + 1, 0));
      }
      return;
    }
    if (step.kind === 'method') {
      const { name } = step;
      if (name === 'type') yield typeOf(item);
      else if (name !== 'size') for (const each of this.unwrapped(item)) yield convert(name, each);
      else if (array) yield decimalFromInteger(array.length);
      else mismatch('22039', 'jsonpath item method .size() can only be applied to an array');
      return;
    }
    for (const each of this.unwrapped(item)) {
      if (step.kind === 'filter') {
        if (this.truth(step.test, { ...focus, current: each })) yield each;
      } else if (step.kind !== 'member') {
        if (each instanceof Map) yield* childrenOf(each);
        else mismatch('2203C', 'jsonpath wildcard member accessor can only be applied to an object');
      } else if (!(each instanceof Map)) mismatch('2203A', 'jsonpath member accessor can only be applied to an object');
      else if (each.has(step.name)) yield each.get(step.name)!;
      else mismatch('2203A', `JSON object does not contain key "${step.name}"`);
    }
  }

  private subscript(node: PathNode, focus: Focus): number {
    const items = [...this.items(node, focus)];
    if (items.length !== 1 || !isNumber(items[0]))
      throw new DatabaseError('22033', 'jsonpath array subscript is not a single numeric value');
    const index = Number(truncateDecimal(items[0], 0).digits);
    if ((index | 0) !== index) throw new DatabaseError('22033', 'jsonpath array subscript is out of integer range');
    return index;
  }

  private truth(node: PathNode, focus: Focus): Truth {
    switch (node.kind) {
      case 'logic': {
        const decisive = node.operator === '||';
        const left = this.truth(node.left, focus);
        if (left === decisive) return left;
        const right = this.truth(node.right, focus);
        return right === !decisive ? left : right;
      }
      case 'not': {
        const truth = this.truth(node.input, focus);
        return truth === null ? null : !truth;
      }
      case 'unknown':
        return this.truth(node.input, focus) === null;
      case 'exists':
        return silently(() => this.isAny(this.items(node.input, focus)));
      case 'regex':
        return silently(() => this.some(this.operands(node.input, focus), (a) => matches(a, node.pattern, node.flags)));
      case 'comparison':
        return silently(() => {
          const left = this.operands(node.left, focus);
          const isPrefix = node.operator === 'starts with';
          const right = isPrefix ? [...this.items(node.right, focus)] : this.operands(node.right, focus);
          return this.some(left, (a) => this.some(right, (b) => compare(node.operator, a, b)));
        });
      default:
        throw new Error(`${node.kind} is no predicate`);
    }
  }

  /** One true item is enough in lax mode, and one unknown item spoils the answer in strict mode. */
  private some(items: readonly JsonNode[], test: (item: JsonNode) => Truth): Truth {
    const truths = items.map(test);
    const [first, second] = this.path.strict ? [null, true] : [true, null];
    return truths.includes(first) ? first : truths.includes(second) ? second : false;
  }
}
