/** Takes valid JSON text apart, one level at a time, and leaves each part as it was written. */
import { DatabaseError } from '../../storage/database-error.js';
import { claimMatches } from './text-pieces.js';

export type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

const STRUCTURE = /[[{,]/g;

function invalidJson(detail: string): DatabaseError {
  return new DatabaseError('22P02', 'invalid input syntax for type json', { detail });
}

export function checkJson(text: string): string {
  claimMatches(text, STRUCTURE);
  try {
    JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw invalidJson(
      error.message.includes('end of JSON') ? 'The input string ended unexpectedly.' : `${error.message}.`,
    );
  }
  return text;
}

/** The start of the next value or closing bracket. In valid text, commas and colons are as good as space. */
export function skipSeparators(text: string, position: number): number {
  for (let code; (code = text.charCodeAt(position)) <= 32 || code === 44 || code === 58;) position++;
  return position;
}

export function endOfValue(text: string, start: number): number {
  let position = start;
  let depth = 0;
  do {
    const character = text[position++];
    if (character === '"') {
      for (let code; (code = text.charCodeAt(position++)) !== 34;) if (code === 92) position++;
    } else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    else if (depth === 0) while (position < text.length && !' \t\r\n,]}'.includes(text[position])) position++;
  } while (depth > 0);
  return position;
}

export function jsonKind(text: string): JsonKind {
  switch (text[skipSeparators(text, 0)]) {
    case '{':
      return 'object';
    case '[':
      return 'array';
    case '"':
      return 'string';
    case 'n':
      return 'null';
    case 't':
    case 'f':
      return 'boolean';
    default:
      return 'number';
  }
}

/** An array's elements, or an object's keys and values in turn. */
export function jsonParts(text: string): string[] {
  const parts: string[] = [];
  for (let end = skipSeparators(text, 0) + 1; ;) {
    const start = skipSeparators(text, end);
    if (text[start] === ']' || text[start] === '}') return parts;
    parts.push(text.slice(start, (end = endOfValue(text, start))));
  }
}

export function unquoteJson(literal: string): string {
  if (!literal.includes('\\')) return literal.slice(1, -1);
  const text = JSON.parse(literal) as string;
  if (text.includes('\0')) {
    throw new DatabaseError('22P05', 'unsupported Unicode escape sequence', {
      detail: '\\u0000 cannot be converted to text.',
    });
  }
  if (/\p{Surrogate}/u.test(text)) throw invalidJson('Unicode low surrogate must follow a high surrogate.');
  return text;
}

export function jsonMembers(text: string): [key: string, value: string][] {
  const parts = jsonParts(text);
  return Array.from({ length: parts.length / 2 }, (_, i) => [unquoteJson(parts[2 * i]), parts[2 * i + 1]]);
}
