/** `jsonb` as a tree. A `jsonb` value is the canonical text of its tree: no repeated keys, shorter keys first. */
import { DatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';
import { spend } from '../evaluate/effort.js';
import { endOfValue, skipSeparators, unquoteJson } from './json-text.js';
import { formatDecimal, parseDecimal } from './numeric.js';
import { compareText } from './text.js';
import type { Decimal } from './value.js';

export type JsonObject = Map<string, JsonNode>;
export type JsonNode = null | boolean | string | Decimal | JsonNode[] | JsonObject;

/** A value that could be stored must be readable on any thread's stack. */
const MAX_DEPTH = 1000;
const NODE_BYTES = 200;
const NODES_PER_CLAIM = 1024;
const LONG_NUMBER = 256;

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new DatabaseError('54001', 'stack depth limit exceeded');
}

export function isContainer(node: JsonNode): node is JsonNode[] | JsonObject {
  return Array.isArray(node) || node instanceof Map;
}

/** The text is valid. */
export function parseTree(text: string): JsonNode {
  let position = 0;
  let nodes = 0;
  const closes = (): boolean => {
    position = skipSeparators(text, position);
    if (text[position] !== ']' && text[position] !== '}') return false;
    position++;
    return true;
  };
  const read = (depth: number): JsonNode => {
    checkDepth(depth);
    if (++nodes % NODES_PER_CLAIM === 0) claimMemory(NODES_PER_CLAIM * NODE_BYTES, nodes * NODE_BYTES);
    const start = skipSeparators(text, position);
    position = start + 1;
    if (text[start] === '[') {
      const elements: JsonNode[] = [];
      while (!closes()) elements.push(read(depth + 1));
      return elements;
    }
    if (text[start] === '{') {
      const members: JsonObject = new Map();
      while (!closes()) members.set(read(depth) as string, read(depth + 1));
      return members;
    }
    const token = text.slice(start, (position = endOfValue(text, start)));
    if (token[0] === '"') return unquoteJson(token);
    return token === 'null' ? null : token === 'true' || token === 'false' ? token === 'true' : parseDecimal(token);
  };
  return read(0);
}

export function sortedMembers(object: JsonObject): [string, JsonNode][] {
  return [...object].sort(([a], [b]) => Buffer.byteLength(a) - Buffer.byteLength(b) || compareText(a, b));
}

/** A few characters, such as 1e100000, may stand for very many. */
function accountFor(digits: string): string {
  if (digits.length < LONG_NUMBER) return digits;
  spend(digits.length);
  claimMemory(digits.length, Infinity);
  return digits;
}

export function formatTree(node: JsonNode, formatNumber = formatDecimal, depth = 0): string {
  checkDepth(depth);
  if (node === null || typeof node !== 'object') return JSON.stringify(node);
  if (!isContainer(node)) return accountFor(formatNumber(node));
  const format = (child: JsonNode): string => formatTree(child, formatNumber, depth + 1);
  if (Array.isArray(node)) return `[${node.map(format).join(', ')}]`;
  return `{${sortedMembers(node)
    .map(([key, value]) => `${JSON.stringify(key)}: ${format(value)}`)
    .join(', ')}}`;
}

/** From valid JSON text. */
export function toJsonb(text: string): string {
  return formatTree(parseTree(text));
}
