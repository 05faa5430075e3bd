import { fileProblem, shown } from './file-problem.js';
import type { ReadingOptions } from './reading-options.js';
import { BACKSLASH, ESCAPED, LITERAL, LONGEST_ROW, MAX_FIELDS, MISSING, NESTED, NEWLINE } from './row-reader.js';
import { QUOTE, RETURN, RowReader, SPACE, STRING, TAB } from './row-reader.js';

const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET, COMMA, COLON] = Buffer.from('{}[],:');
const [ZERO, NINE, LETTER_N] = Buffer.from('09n');
/** Python writes NaN and the infinities bare. */
const SCALAR = /^(?:true|false|null|NaN|-?Infinity|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const BAD = -1;

/**
 * JSON Lines, or objects that span lines, which may stand in one array. Each key is a field. Values stay the text
 * that they were, so a number loses no digit.
 */
export class JsonReader extends RowReader {
  private readonly fields = new Map<string, number>();
  /** The keys of the last row as written, which the next row most likely repeats. */
  private readonly expected: { bytes: Buffer; field: number }[] = [];
  private readonly seen = new Uint8Array(MAX_FIELDS);
  private isInArray = false;

  /** `keys` grows as new ones are met. */
  constructor(
    private readonly file: string,
    private readonly keys: string[],
    private readonly spansLines: boolean,
    options: ReadingOptions,
  ) {
    super(options);
    keys.forEach((key, field) => this.fields.set(key, field));
  }

  protected read(): boolean {
    const { bytes } = this;
    this.skipGap();
    const start = this.position;
    if (start === bytes.length) {
      if (this.isLast && this.isInArray) throw fileProblem(this.file, undefined, 'the JSON array is never closed');
      return false;
    }
    const end = this.spansLines ? this.nestedEnd(start, bytes.length) : this.lineEnd(start);
    if (end === BAD) {
      if (!this.isHopeless) return false;
      const problem = this.isLast ? 'a JSON object is never closed' : `a row is longer than ${LONGEST_ROW >> 20} MB`;
      throw fileProblem(this.file, this.nextLine, problem);
    }
    this.line = this.nextLine;
    this.rowStart = start;
    this.rowEnd = this.position = end;
    if (this.spansLines) for (let place = start; place < end; place++) this.countLine(place);
    const known = this.keys.length;
    if (!this.readObject(start, end)) this.problem ??= 'the row is not a valid JSON object';
    if (this.problem !== undefined) {
      // A bad row makes no column.
      for (const key of this.keys.splice(known)) this.fields.delete(key);
      this.expected.length = 0;
    }
    this.count = this.keys.length;
    if (this.problem === undefined) this.markNullWords(STRING);
    return true;
  }

  protected unescape(text: string): string {
    return JSON.parse(`"${text}"`);
  }

  private countLine(place: number): void {
    const byte = this.bytes[place];
    if (byte === NEWLINE || (byte === RETURN && this.bytes[place + 1] !== NEWLINE)) this.nextLine++;
  }

  private skipGap(): void {
    const { bytes } = this;
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position];
      // A carriage return at the very end may be half of a pair.
      if (byte === RETURN && this.position === bytes.length - 1) return;
      if (this.spansLines && byte === (this.isInArray ? CLOSE_BRACKET : OPEN_BRACKET)) this.isInArray = !this.isInArray;
      else if (isSpace(byte)) this.countLine(this.position);
      else if (byte !== COMMA || !this.isInArray) return;
    }
  }

  private lineEnd(start: number): number {
    const end = this.bytes.indexOf(NEWLINE, start);
    return end > start && this.bytes[end - 1] === RETURN ? end - 1 : end;
  }

  private skipSpace(place: number, end: number): number {
    while (place < end && isSpace(this.bytes[place])) place++;
    return place;
  }

  private readObject(start: number, end: number): boolean {
    const { bytes, seen } = this;
    this.kinds.fill(MISSING, 0, this.keys.length);
    seen.fill(0, 0, this.keys.length);
    if (bytes[start] !== OPEN_BRACE) return false;
    let place = this.skipSpace(start + 1, end);
    for (let index = 0; index > 0 || bytes[place] !== CLOSE_BRACE; index++) {
      const field = this.readKey(index, place, end);
      if (field === BAD) return false;
      if (seen[field]++ > 0) this.problem = `the key ${shown(this.keys[field])} occurs twice`;
      place = this.skipSpace(place + this.expected[index].bytes.length, end);
      if (bytes[place] !== COLON) return false;
      place = this.readValue(field, this.skipSpace(place + 1, end), end);
      if (place === BAD) return false;
      place = this.skipSpace(place, end);
      if (bytes[place] !== COMMA) break;
      place = this.skipSpace(place + 1, end);
    }
    return bytes[place] === CLOSE_BRACE && this.skipSpace(place + 1, end) === end;
  }

  /** Returns its field, and leaves it as the `expected` one of that index. */
  private readKey(index: number, start: number, end: number): number {
    const { bytes, keys } = this;
    const expected = this.expected[index];
    if (expected !== undefined) {
      let same = 0;
      while (same < expected.bytes.length && expected.bytes[same] === bytes[start + same]) same++;
      if (same === expected.bytes.length) return expected.field;
    }
    const after = bytes[start] === QUOTE ? this.stringEnd(start, end) : BAD;
    const key = after === BAD ? undefined : this.parse(start, after);
    if (typeof key !== 'string') return BAD;
    if (!this.fields.has(key)) {
      if (keys.length === MAX_FIELDS) {
        throw fileProblem(this.file, this.line, `the objects have more than ${MAX_FIELDS} keys`, '54011');
      }
      this.seen[keys.length] = this.kinds[keys.length] = MISSING;
      this.fields.set(key, keys.push(key) - 1);
    }
    this.expected[index] = { bytes: Buffer.from(bytes.subarray(start, after)), field: this.fields.get(key)! };
    return this.expected[index].field;
  }

  /** Returns where the value ends. */
  private readValue(field: number, start: number, end: number): number {
    const { bytes } = this;
    const first = bytes[start];
    let place = start;
    let kind = LITERAL;
    if (first === QUOTE) {
      for (place++; place < end && bytes[place] !== QUOTE && bytes[place] !== BACKSLASH && bytes[place] >= SPACE;)
        place++;
      kind = bytes[place] === QUOTE ? STRING : STRING | ESCAPED;
      place = kind === STRING ? place + 1 : this.stringEnd(start, end);
    } else if (first === OPEN_BRACE || first === OPEN_BRACKET) {
      kind = NESTED;
      place = this.nestedEnd(start, end);
    } else {
      while (bytes[place] >= ZERO && bytes[place] <= NINE) place++;
      const digits = place - start;
      while (place < end && bytes[place] !== COMMA && bytes[place] !== CLOSE_BRACE && !isSpace(bytes[place])) place++;
      const isPlain = digits === place - start && (digits === 1 || (digits > 1 && first !== ZERO));
      if (!isPlain && !SCALAR.test(bytes.toString('latin1', start, place))) return BAD;
      if (first === LETTER_N) kind = MISSING;
    }
    if (place === BAD || ((kind === NESTED || kind & ESCAPED) && this.parse(start, place) === undefined)) return BAD;
    const quotes = Number(first === QUOTE);
    this.kinds[field] = kind;
    this.starts[field] = start + quotes;
    this.ends[field] = place - quotes;
    return place;
  }

  /** Undefined if it is not JSON, or not text that a table can hold. */
  private parse(start: number, end: number): unknown {
    const text = this.bytes.toString('utf8', start, end);
    if (text.includes('\\u') && /\\u(0000|d[89a-f])/i.test(text.replace(/\\\\|\\ud[89ab]..\\ud[c-f]../gi, ''))) {
      this.problem = 'the row has \\u0000 or half of a surrogate pair, which text cannot hold';
      return undefined;
    }
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  }

  private stringEnd(start: number, end: number): number {
    const { bytes } = this;
    for (let place = start + 1; place < end; place++) {
      if (bytes[place] === QUOTE) return place + 1;
      if (bytes[place] === BACKSLASH) place++;
    }
    return BAD;
  }

  /** Where the object or array ends. Anything else is taken to end with its line. */
  private nestedEnd(start: number, end: number): number {
    const { bytes } = this;
    if (bytes[start] !== OPEN_BRACE && bytes[start] !== OPEN_BRACKET) return this.lineEnd(start);
    for (let place = start, depth = 0; place < end;) {
      const byte = bytes[place];
      place = byte === QUOTE ? this.stringEnd(place, end) : place + 1;
      if (place === BAD) break;
      if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --depth === 0) return place;
    }
    return BAD;
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === TAB || byte === NEWLINE || byte === RETURN;
}
