import { counted, fileProblem } from './file-problem.js';
import { spell, type ReadingOptions } from './reading-options.js';
import { BACKSLASH, BARE, ESCAPED, LONGEST_ROW, MAX_FIELDS, MISSING, NEWLINE, QUOTED } from './row-reader.js';
import { RETURN, RowReader, SPACE, TAB } from './row-reader.js';

const NONE = 256;
const LETTER_T = 116;
const TOTAL = /^totals?:?$/i;

/** An empty delimiter or quote is none. */
export interface Dialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: 'quote' | 'backslash';
  readonly trims: boolean;
  readonly quotedEmptyIsNull: boolean;
}

/** Where the data begins, and how many fields its rows have. */
export interface Body {
  readonly firstLine: number;
  readonly width: number;
  /** Where the header or the rows end with separators, a row may have fewer fields, or more that are empty. */
  readonly least: number;
  readonly most: number;
}

/**
 * CSV and its kin. A quote counts only at the start of a field, so `5" disk` is plain text. Any kind of line break
 * ends a row. A row whose quotes do not add up ends with the line on which they opened, so that one stray quote
 * spoils one row.
 */
export class DelimitedReader extends RowReader {
  /** How many of each were skipped. */
  emptyRows = 0;
  totalRows = 0;
  /** Of the last row, if that looks like a row of totals. */
  totalLine: number | undefined;
  /** Past the last line break, so that the loop over a bare field needs no other bound. */
  private limit = 0;
  private breaks = 0;
  private readonly stops = new Uint8Array(256);
  private readonly delimiter: number;
  private readonly quote: number;
  private readonly escape: number;

  /** Without a `width`, the rows from `firstLine` on come as they are, the empty ones aside. */
  constructor(
    private readonly file: string,
    private readonly dialect: Dialect,
    private readonly body: Body | Pick<Body, 'firstLine'>,
    options: ReadingOptions,
  ) {
    super(options);
    this.delimiter = dialect.delimiter === '' ? NONE : dialect.delimiter.charCodeAt(0);
    this.quote = dialect.quote === '' ? NONE : dialect.quote.charCodeAt(0);
    this.escape = dialect.escape === 'backslash' ? BACKSLASH : NONE;
    for (const byte of [this.delimiter, NEWLINE, RETURN]) this.stops[byte] = 1;
  }

  override feed(piece: Buffer, isLast: boolean): void {
    super.feed(piece, isLast);
    const { bytes } = this;
    // A carriage return at the very end may be half of a pair.
    this.limit = Math.max(bytes.lastIndexOf(NEWLINE), bytes.subarray(0, -1).lastIndexOf(RETURN)) + 1;
    if (bytes.length - this.limit > LONGEST_ROW) {
      throw fileProblem(this.file, this.nextLine, `a line is longer than ${LONGEST_ROW >> 20} MB`, '54000');
    }
  }

  protected read(): boolean {
    const { body, options } = this;
    while (this.position < this.limit) {
      if (this.nextLine < body.firstLine) {
        this.breaks = 0;
        this.endRow(this.lineEnd(this.position));
        continue;
      }
      if (!this.split()) return false;
      if (this.problem !== undefined) return true;
      if (this.dialect.trims) this.trim();
      const isEmpty = this.isEmpty();
      if (isEmpty && !('width' in body && options['keep-empty-rows'] && this.count >= body.least)) {
        this.emptyRows++;
        continue;
      }
      if (options.null) this.markNullWords(this.dialect.quotedEmptyIsNull ? QUOTED : BARE);
      if (!('width' in body)) return true;
      this.totalLine = this.isTotal() ? this.line : undefined;
      if (this.totalLine !== undefined && options['skip-totals']) {
        this.totalRows++;
        continue;
      }
      if (this.count !== body.width) this.fit(body);
      return true;
    }
    return false;
  }

  protected unescape(text: string): string {
    const { quote } = this.dialect;
    if (this.escape === NONE) return text.replaceAll(quote + quote, () => quote);
    return text.replace(/\\(.)/g, (pair, escaped) => (escaped === quote || escaped === '\\' ? escaped : pair));
  }

  private split(): boolean {
    const { bytes, stops, starts, ends, kinds, delimiter, quote } = this;
    let place = this.position;
    let count = 0;
    this.breaks = 0;
    for (; ; place++) {
      const field = count < MAX_FIELDS ? count : MAX_FIELDS;
      const start = place;
      count++;
      if (delimiter !== SPACE) while (bytes[place] === SPACE) place++;
      if (bytes[place] === quote) {
        place = this.readQuoted(field, place + 1);
        if (place < 0) return false;
      } else {
        while (stops[bytes[place]] === 0) place++;
        starts[field] = start;
        ends[field] = place;
        kinds[field] = place === start ? MISSING : BARE;
      }
      if (bytes[place] !== delimiter) break;
    }
    this.count = count;
    this.endRow(place);
    return true;
  }

  /** Returns the place of the delimiter or line break after the field, or -1 if its end has yet to come. */
  private readQuoted(field: number, start: number): number {
    const { bytes, limit, quote, escape, stops } = this;
    let kind = QUOTED;
    let breaks = 0;
    let place = start;
    for (; place < limit; place++) {
      const byte = bytes[place];
      if (byte === quote) {
        if (escape !== NONE || bytes[place + 1] !== quote) break;
        kind = QUOTED | ESCAPED;
        place++;
      } else if (byte === escape && (bytes[place + 1] === quote || bytes[place + 1] === escape)) {
        kind = QUOTED | ESCAPED;
        place++;
      } else if (byte <= RETURN && (byte === NEWLINE || (byte === RETURN && bytes[place + 1] !== NEWLINE))) breaks++;
    }
    if (place >= limit) return this.isHopeless ? this.giveUp(start, 'a quote is never closed') : -1;
    this.starts[field] = start;
    this.ends[field] = place;
    this.kinds[field] = place === start && this.dialect.quotedEmptyIsNull ? MISSING : kind;
    place++;
    while (bytes[place] === SPACE && stops[SPACE] === 0) place++;
    if (stops[bytes[place]] === 0) {
      return this.giveUp(start, breaks > 0 ? 'a quote is not closed' : 'there is text after a closing quote');
    }
    this.breaks += breaks;
    return place;
  }

  private giveUp(start: number, problem: string): number {
    this.problem = `${problem} (${spell(this.options, 'quote', 'none')} reads quotes as text)`;
    return this.lineEnd(start);
  }

  private lineEnd(place: number): number {
    while (this.bytes[place] !== NEWLINE && this.bytes[place] !== RETURN) place++;
    return place;
  }

  private endRow(end: number): void {
    this.rowStart = this.position;
    this.rowEnd = end;
    this.position = end + (this.bytes[end] === RETURN && this.bytes[end + 1] === NEWLINE ? 2 : 1);
    this.line = this.nextLine;
    this.nextLine += this.breaks + 1;
  }

  private trim(): void {
    const { bytes, starts, ends, kinds } = this;
    for (let field = 0; field < Math.min(this.count, MAX_FIELDS); field++) {
      if (kinds[field] !== BARE) continue;
      while (starts[field] < ends[field] && isSpace(bytes[starts[field]])) starts[field]++;
      while (starts[field] < ends[field] && isSpace(bytes[ends[field] - 1])) ends[field]--;
      if (starts[field] === ends[field]) kinds[field] = MISSING;
    }
  }

  private isEmpty(from = 0): boolean {
    const { bytes, starts, ends, kinds } = this;
    for (let field = from; field < Math.min(this.count, MAX_FIELDS + 1); field++) {
      if (kinds[field] === MISSING) continue;
      if (kinds[field] !== BARE) return false;
      for (let place = starts[field]; place < ends[field]; place++) if (!isSpace(bytes[place])) return false;
    }
    return true;
  }

  private isTotal(): boolean {
    const { bytes, starts } = this;
    if ((bytes[starts[0]] | 32) !== LETTER_T || (bytes[starts[0] + 2] | 32) !== LETTER_T) return false;
    return this.kinds[0] !== MISSING && TOTAL.test(this.text(0).trim());
  }

  private fit({ width, least, most }: Body): void {
    const { count, options } = this;
    if (count > width ? count > most || !this.isEmpty(width) : count < least && !options['pad-rows']) {
      const fix = count < width ? ` (${spell(options, 'pad-rows')} fills such rows with NULL)` : '';
      this.problem = `the row has ${counted(count, 'field')}, not ${width}${fix}`;
    }
    this.kinds.fill(MISSING, count, width);
    this.count = width;
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}
