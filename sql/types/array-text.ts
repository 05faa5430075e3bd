/** The text form of arrays: `{{1,2},{3,NULL}}`, with `[0:1][1:2]=` in front unless every lower bound is 1. */
import { DatabaseError } from '../../storage/database-error.js';
import { INT32_MAX, INT32_MIN } from './integer.js';
import { replaceEach, claimPiecesBetween } from './text-pieces.js';
import type { SqlArray, Value } from './value.js';

export const MAX_DIMENSIONS = 6;
export const EMPTY_ARRAY: SqlArray = { elements: [], dimensions: [] };

export function tooManyDimensions(count: number): DatabaseError {
  return new DatabaseError(
    '54000',
    `number of array dimensions (${count}) exceeds the maximum allowed (${MAX_DIMENSIONS})`,
  );
}

function isSpace(character: string): boolean {
  return character === ' ' || (character >= '\t' && character <= '\r');
}

class ArrayReader {
  private position = 0;
  private readonly items: (string | null)[] = [];
  private readonly lengths: number[] = [];
  private itemDepth = -1;

  constructor(private readonly text: string) {}

  read(parse: (text: string) => Value): SqlArray {
    claimPiecesBetween(this.text, ',');
    const bounds = this.readBounds();
    if (this.peek() !== '{') throw this.malformed('Array value must start with "{" or dimension information.');
    this.readLevel(0);
    if (this.peek() !== undefined) throw this.malformed('Junk after closing right brace.');
    const lengths = this.items.length === 0 ? [] : this.lengths;
    if (bounds.length > 0 && bounds.map(({ length }) => length).join() !== lengths.join()) {
      throw this.malformed('Specified array dimensions do not match array contents.');
    }
    return {
      elements: this.items.map((item) => (item === null ? null : parse(item))),
      dimensions: bounds.length > 0 ? bounds : lengths.map((length) => ({ lower: 1, length })),
    };
  }

  private readBounds(): SqlArray['dimensions'] {
    const bounds = [];
    const pattern = /\[(?:([+-]?\d+):)?([+-]?\d+)\]/y;
    while (this.peek() === '[') {
      pattern.lastIndex = this.position;
      const match = pattern.exec(this.text);
      if (!match) throw this.malformed('"[" must introduce explicitly-specified array dimensions.');
      const lower = Number(match[1] ?? 1) + 0;
      const upper = Number(match[2]);
      if (upper < lower) throw new DatabaseError('2202E', 'upper bound cannot be less than lower bound');
      if (lower < INT32_MIN || upper >= INT32_MAX)
        throw new DatabaseError('54000', `array lower bound is too large: ${lower}`);
      bounds.push({ lower, length: upper - lower + 1 });
      this.position = pattern.lastIndex;
    }
    if (bounds.length > 0 && this.text[this.position++] !== '=')
      throw this.malformed('Missing "=" after array dimensions.');
    return bounds;
  }

  private readLevel(depth: number): void {
    if (depth >= MAX_DIMENSIONS) throw tooManyDimensions(depth + 1);
    this.position++;
    let count = 0;
    if (depth > 0 || this.peek() !== '}') {
      do {
        if (count++ > 0) this.position++;
        if (this.peek() !== '{') this.items.push(this.readItem(depth));
        else if (this.itemDepth === depth) throw this.unexpected();
        else this.readLevel(depth + 1);
      } while (this.peek() === ',');
      if (this.peek() !== '}') throw this.unexpected();
    }
    this.position++;
    if ((this.lengths[depth] ??= count) !== count) {
      throw this.malformed('Multidimensional arrays must have sub-arrays with matching dimensions.');
    }
  }

  private readItem(depth: number): string | null {
    if (this.itemDepth < 0) this.itemDepth = depth;
    if (this.itemDepth !== depth) throw this.unexpected();
    const quoted = this.text[this.position] === '"';
    if (quoted) this.position++;
    const start = this.position;
    let end = start;
    let escaped = false;
    for (; ; this.position++) {
      const character = this.text[this.position];
      if (character === undefined) throw this.unexpected();
      if (character === '"' || (!quoted && ',{}'.includes(character))) break;
      if (character === '\\') [escaped, this.position] = [true, this.position + 1];
      if (quoted || !isSpace(character)) end = this.position + 1;
    }
    if (quoted) this.position++;
    else if (end === start) throw this.unexpected();
    const item = this.text.slice(start, end);
    if (escaped) return replaceEach(item, /\\(.)/gs, '$1');
    return !quoted && item.length === 4 && item.toUpperCase() === 'NULL' ? null : item;
  }

  private peek(): string | undefined {
    while (isSpace(this.text[this.position])) this.position++;
    return this.text[this.position];
  }

  private unexpected(): DatabaseError {
    const character = this.text[this.position];
    if (character === undefined) return this.malformed('Unexpected end of input.');
    return this.malformed(
      '{},\\'.includes(character) ? `Unexpected "${character}" character.` : 'Unexpected array element.',
    );
  }

  private malformed(detail: string): DatabaseError {
    return new DatabaseError('22P02', `malformed array literal: "${this.text}"`, { detail });
  }
}

export function parseArray(text: string, parseElement: (text: string) => Value): SqlArray {
  return new ArrayReader(text).read(parseElement);
}

export function formatBounds({ dimensions }: SqlArray): string {
  return dimensions.map(({ lower, length }) => `[${lower}:${lower + length - 1}]`).join('');
}

/** Groups one item for each element by the dimensions, innermost first. */
export function nestItems<T>(items: T[], dimensions: SqlArray['dimensions'], group: (items: T[]) => T): T {
  let level = items;
  for (let depth = dimensions.length - 1; depth > 0; depth--) {
    const { length } = dimensions[depth];
    const inner = level;
    level = Array.from({ length: inner.length / length }, (_, i) => group(inner.slice(i * length, (i + 1) * length)));
  }
  return group(level);
}

export function formatArray(array: SqlArray, formatElement: (value: Value) => string): string {
  const items = array.elements.map((element) => {
    if (element === null) return 'NULL';
    const text = formatElement(element);
    return /^$|^null$|[{},"\\ \t-\r]/i.test(text) ? `"${replaceEach(text, /["\\]/g, '\\$&')}"` : text;
  });
  const body = nestItems(items, array.dimensions, (group) => `{${group.join(',')}}`);
  return array.dimensions.every(({ lower }) => lower === 1) ? body : `${formatBounds(array)}=${body}`;
}
