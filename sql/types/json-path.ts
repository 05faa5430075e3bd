/** The type `jsonpath`. A value is the canonical text of its path. */
import { defineType } from './definition.js';
import { invalidBinary } from './errors.js';
import { parseJsonPath, type PathNode, type PathStep } from './json-path-syntax.js';
import { formatTree } from './json-tree.js';
import { receiveText, TEXT_FORM } from './text.js';

const WIRE_VERSION = 1;
const TIGHTEST_OPERATOR = 5;

function precedence(node: PathNode): number {
  if (node.kind === 'logic') return node.operator === '||' ? 0 : 1;
  if (node.kind === 'comparison' || node.kind === 'regex') return 2;
  if (node.kind === 'arithmetic') return '+-'.includes(node.operator) ? 3 : 4;
  return node.kind === 'sign' ? TIGHTEST_OPERATOR : Infinity;
}

/** In parentheses, unless it binds tighter than `outer`. */
function operand(node: PathNode, outer: number): string {
  return precedence(node) > outer ? print(node) : `(${print(node)})`;
}

function print(node: PathNode): string {
  switch (node.kind) {
    case '$':
    case '@':
    case 'last':
      return node.kind;
    case 'literal':
      return formatTree(node.value);
    case 'variable':
      return `$${JSON.stringify(node.name)}`;
    case 'step': {
      const input = operand(node.input, TIGHTEST_OPERATOR);
      return (/^[-\d!]/.test(input) ? `(${input})` : input) + printStep(node.step);
    }
    case 'sign':
      return node.operator + operand(node.input, TIGHTEST_OPERATOR);
    case 'arithmetic':
    case 'comparison':
    case 'logic':
      return `${operand(node.left, precedence(node))} ${node.operator} ${operand(node.right, precedence(node))}`;
    case 'not':
      return `!(${print(node.input)})`;
    case 'exists':
      return `exists (${print(node.input)})`;
    case 'unknown':
      return `(${print(node.input)}) is unknown`;
    case 'regex': {
      const flags = [...'ismxq'].filter((flag) => node.flags.includes(flag)).join('');
      const input = operand(node.input, TIGHTEST_OPERATOR);
      return `${input} like_regex ${JSON.stringify(node.pattern)}${flags && ` flag "${flags}"`}`;
    }
  }
}

function printStep(step: PathStep): string {
  switch (step.kind) {
    case 'member':
      return `.${JSON.stringify(step.name)}`;
    case 'members':
      return '.*';
    case 'elements':
      return '[*]';
    case 'subscripts':
      return `[${step.ranges.map((range) => range.map(print).join(' to ')).join(',')}]`;
    case 'descendants': {
      const levels = [...new Set([step.first, step.last])].join(' to ').replace('Infinity', 'last');
      return levels === '0 to last' ? '.**' : `.**{${levels}}`;
    }
    case 'filter':
      return `?(${print(step.test)})`;
    case 'method':
      return `.${step.name}()`;
  }
}

function canonical(text: string): string {
  const { strict, root } = parseJsonPath(text);
  return (strict ? 'strict ' : '') + operand(root, TIGHTEST_OPERATOR);
}

export const JSON_PATH_TYPE = defineType<string>({
  ...TEXT_FORM,
  oid: 4072,
  name: 'jsonpath',
  arrayOid: 4073,
  category: 'U',
  parse: canonical,
  receive(bytes) {
    if (bytes[0] !== WIRE_VERSION) throw invalidBinary(`unsupported jsonpath version number: ${bytes[0]}`);
    return canonical(receiveText(bytes.subarray(1)));
  },
  send: (value) => Buffer.concat([Buffer.of(WIRE_VERSION), Buffer.from(value)]),
});
