/** Finds the long VALUES lists of the INSERTs in a text, and the literal in each of their cells, without the parser. */

export type CellKind = 'integer' | 'bigint' | 'numeric' | 'string' | 'escaped' | 'parameter' | 'other';

/** Cells of one column have the same form if their texts differ in nothing but a literal of the same kind. */
export interface ScannedForm {
  readonly kind: CellKind;
  /** Whether there is text around the literal, which had better be a cast. */
  readonly isWrapped: boolean;
  /** The position among `samples` of a row that has it. */
  readonly sample: number;
}

export interface ScannedList {
  /** Where the statement starts, and where the last row ends. */
  readonly start: number;
  readonly end: number;
  /** For each row that is the first with some form: from the end of the row before it, to its own. */
  readonly samples: readonly (readonly [start: number, end: number])[];
  readonly forms: readonly (readonly ScannedForm[])[];
  /** Row by row, three numbers for each cell: its form in its column, and the start and end of its literal. */
  readonly cells: Int32Array;
}

const FEWEST_ROWS = 32;
const MOST_SAMPLES = 500;

const BLANK = /(?:[ \t\n\r\f]+|--[^\n\r]*)*/y;
const WORD = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y;
const NUMBER = /-?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?(?![\w$.\u0080-\uffff])/y;
const PARAMETER = /\$\d{1,5}(?![\w$.\u0080-\uffff])/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
/** What may come before a literal, as in `CAST('1' AS int)` and `DATE '2024-01-01'`. */
const PREFIX = /cast\s*\(\s*|(?:[a-z]+\s+){1,4}(?=')/iy;
const SUFFIX = /^[\w\s:."()[\],]*$/;
const [QUOTE, DOUBLE_QUOTE, OPEN, CLOSE, COMMA, SEMICOLON, DOLLAR, MINUS, SPACE] = Buffer.from('\'"(),;$- ');
const [OPEN_BRACKET, CLOSE_BRACKET, BACKSLASH] = Buffer.from('[]\\');

export function scanValuesLists(text: string): ScannedList[] {
  const scanner = new Scanner(text);
  const lists: ScannedList[] = [];
  for (let at = scanner.skipBlank(0); at < text.length; at = scanner.skipBlank(at + 1)) {
    const start = at;
    let isInsert = scanner.isWord(at, 'insert');
    for (; at < text.length && text.charCodeAt(at) !== SEMICOLON; at = scanner.skipBlank(scanner.skipGroup(at))) {
      if (!isInsert || !scanner.isWord(at, 'values')) continue;
      isInsert = false;
      const list = scanner.scanRows(start, at + 'values'.length);
      if (!list) continue;
      lists.push(list);
      at = scanner.skipBlank(list.end);
      if (text.charCodeAt(at) === SEMICOLON) break;
    }
  }
  return lists;
}

class Scanner {
  /** Of the cell that was scanned last. */
  private kind: CellKind = 'other';
  private literalStart = 0;
  private literalEnd = 0;

  constructor(private readonly text: string) {}

  isWord(at: number, word: string): boolean {
    return this.match(WORD, at) === at + word.length && this.text.slice(at, at + word.length).toLowerCase() === word;
  }

  skipBlank(from: number): number {
    const { text } = this;
    let at = text.charCodeAt(from) === SPACE ? from + 1 : from;
    const code = text.charCodeAt(at);
    if (code > SPACE && code !== MINUS && text[at] !== '/') return at;
    while (text.startsWith('/*', (at = Math.max(at, this.match(BLANK, at))))) {
      let depth = 0;
      do {
        const step = text.startsWith('/*', at) ? 1 : text.startsWith('*/', at) ? -1 : 0;
        depth += step;
        at += step === 0 ? 1 : 2;
      } while (depth > 0 && at < text.length);
    }
    return at;
  }

  /** Past one token, or a bracket with all that is in it. */
  skipGroup(from: number): number {
    const { text } = this;
    for (let at = from, depth = 0; ; at = this.skipBlank(at)) {
      const code = text.charCodeAt(at);
      if (code === OPEN || code === OPEN_BRACKET) depth++;
      else if (code === CLOSE || code === CLOSE_BRACKET) depth--;
      at = this.skipToken(at, code);
      if (depth <= 0 || at >= text.length) return at;
    }
  }

  /** Undefined unless there are many rows of the same length, of which a few show all forms. */
  scanRows(start: number, from: number): ScannedList | undefined {
    const { text } = this;
    const columns: { readonly known: Map<string, number>; readonly forms: ScannedForm[] }[] = [];
    const samples: [number, number][] = [];
    const cells: number[] = [];
    let [rows, end] = [0, from];
    for (let at = from - 1; rows === 0 || text.charCodeAt(at) === COMMA; at = this.skipBlank(end), rows++) {
      at = this.skipBlank(at + 1);
      if (text.charCodeAt(at) !== OPEN) return undefined;
      let [width, isSample] = [0, false];
      for (; width === 0 || text.charCodeAt(at) === COMMA; width++) {
        const cellStart = this.skipBlank(at + 1);
        at = this.scanCell(cellStart);
        const key = this.formKey(cellStart, at);
        if (rows === 0) columns.push({ known: new Map(), forms: [] });
        if (width === columns.length) return undefined;
        const { known, forms } = columns[width];
        let form = known.get(key);
        if (form === undefined) {
          known.set(key, (form = forms.length));
          forms.push({ kind: this.kind, isWrapped: key !== this.kind, sample: samples.length });
          isSample = true;
        }
        cells.push(form, this.literalStart, this.literalEnd);
      }
      if (text.charCodeAt(at) !== CLOSE || width < columns.length) return undefined;
      if (isSample && samples.push([rows === 0 ? start : end, at + 1]) > MOST_SAMPLES) return undefined;
      end = at + 1;
    }
    if (rows < FEWEST_ROWS) return undefined;
    return { start, end, samples, forms: columns.map(({ forms }) => forms), cells: new Int32Array(cells) };
  }

  /** Returns the place of the comma or parenthesis after it. */
  private scanCell(start: number): number {
    const { text } = this;
    let at = start;
    if (!this.scanLiteral(start)) {
      const afterPrefix = this.match(PREFIX, start);
      if (afterPrefix >= 0) this.scanLiteral(afterPrefix);
    } else at = this.skipBlank(this.literalEnd);
    for (let code; (code = text.charCodeAt(at)) !== COMMA && code !== CLOSE && at < text.length;) {
      at = this.skipBlank(this.skipGroup(at));
    }
    return at;
  }

  private formKey(start: number, end: number): string {
    const { text, kind, literalStart, literalEnd } = this;
    if (kind !== 'other') {
      if (literalStart === start && this.skipBlank(literalEnd) === end) return kind;
      const suffix = text.slice(literalEnd, end);
      // In -1::int the cast comes before the sign.
      const isSigned = text.charCodeAt(literalStart) === MINUS && suffix.trimStart().startsWith(':');
      if (!isSigned && SUFFIX.test(suffix)) return `${kind} ${text.slice(start, literalStart)}?${suffix}`;
      this.kind = 'other';
    }
    return ` ${text.slice(start, end)}`;
  }

  private scanLiteral(start: number): boolean {
    const { text } = this;
    const code = text.charCodeAt(start);
    let end: number;
    if (code === QUOTE) {
      end = this.skipToken(start, code);
      this.kind = 'string';
    } else if (code === DOLLAR) {
      end = this.match(PARAMETER, start);
      this.kind = 'parameter';
    } else if (this.isEscapeString(start)) {
      end = this.skipToken(start, code);
      // Escapes that give a character by its number are left to the parser.
      if (/\\[\dxuUv]/.test(text.slice(start, end).replaceAll('\\\\', ''))) end = -1;
      this.kind = 'escaped';
    } else {
      end = this.match(NUMBER, start);
      if (end >= 0) this.kind = numberKind(text, start, end);
    }
    if (end < 0) this.kind = 'other';
    this.literalStart = start;
    this.literalEnd = end;
    return end >= 0;
  }

  private isEscapeString(at: number): boolean {
    return (this.text[at] === 'E' || this.text[at] === 'e') && this.text.charCodeAt(at + 1) === QUOTE;
  }

  private skipToken(at: number, code: number): number {
    const { text } = this;
    if (code === QUOTE || code === DOUBLE_QUOTE) {
      let end = at;
      do end = text.indexOf(text[at], end + 1) + 1 || text.length;
      while (text.charCodeAt(end) === code);
      return end;
    }
    if (this.isEscapeString(at)) {
      for (let end = at + 2; end < text.length; end++) {
        const own = text.charCodeAt(end);
        if (own === BACKSLASH || (own === QUOTE && text.charCodeAt(end + 1) === QUOTE)) end++;
        else if (own === QUOTE) return end + 1;
      }
      return text.length;
    }
    const body = code === DOLLAR ? this.match(DOLLAR_QUOTE, at) : -1;
    if (body < 0) return Math.max(at + 1, this.match(WORD, at));
    const closing = text.indexOf(text.slice(at, body), body);
    return closing < 0 ? text.length : closing + body - at;
  }

  /** The end of the match, or -1. */
  private match(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : -1;
  }
}

function numberKind(text: string, start: number, end: number): CellKind {
  for (let at = start + 1; at < end; at++) if (text[at] < '0' || text[at] > '9') return 'numeric';
  if (end - start < 10) return 'integer';
  if (end - start > 40) return 'numeric';
  const value = BigInt(text.slice(start, end));
  if (BigInt.asIntN(32, value) === value) return 'integer';
  return BigInt.asIntN(64, value) === value ? 'bigint' : 'numeric';
}
