import { isUtf8 } from 'node:buffer';
import { spell, type ReadingOptions } from './reading-options.js';

export const [TAB, NEWLINE, RETURN, SPACE, QUOTE, BACKSLASH] = Buffer.from('\t\n\r "\\');

/** How a field was written. A kind from `STRING` on is JSON's. */
export const MISSING = 0;
export const BARE = 1;
export const QUOTED = 2;
export const STRING = 3;
/** A number, true or false. */
export const LITERAL = 4;
export const NESTED = 5;
/** Added to `QUOTED` or `STRING` if the field's bytes are not its text. */
export const ESCAPED = 8;

/** As many as a table can have. */
export const MAX_FIELDS = 1600;
export const LONGEST_ROW = 64 << 20;

/** Finds the fields of one row after another in UTF-8 that arrives in pieces. It makes no string unless asked. */
export abstract class RowReader {
  bytes: Buffer = Buffer.alloc(0);
  readonly starts = new Int32Array(MAX_FIELDS + 1);
  readonly ends = new Int32Array(MAX_FIELDS + 1);
  readonly kinds = new Uint8Array(MAX_FIELDS + 1);
  /** Of the row's fields. */
  count = 0;
  /** Where the row begins in the file. */
  line = 0;
  rowStart = 0;
  rowEnd = 0;
  /** Why the row cannot be read. Its fields then mean nothing. */
  problem: string | undefined;
  nextLine = 1;
  protected position = 0;
  /** Whether the file ends with `bytes`. */
  protected isLast = false;
  private store = this.bytes;
  private isValid = true;

  constructor(protected readonly options: ReadingOptions) {}

  /** Reads the row at `position` and moves past it. False if it needs more bytes, or if there is none. */
  protected abstract read(): boolean;
  protected abstract unescape(text: string): string;

  /** Overwrites the rows that have been read. */
  feed(piece: Buffer, isLast: boolean): void {
    const rest = this.bytes.subarray(this.position);
    let length = rest.length + piece.length;
    if (this.store.length <= length) this.store = Buffer.allocUnsafe(length + (length >> 2) + 1);
    piece.copy(this.store, rest.copy(this.store));
    if (isLast && length > 0 && this.store[length - 1] !== NEWLINE) this.store[length++] = NEWLINE;
    this.bytes = this.store.subarray(0, length);
    this.position = 0;
    this.isLast = isLast;
    this.isValid = isText(this.bytes);
  }

  next(): boolean {
    this.problem = undefined;
    if (!this.read()) return false;
    if (!this.isValid && !isText(this.bytes.subarray(this.rowStart, this.rowEnd))) {
      const fix = spell(this.options, 'encoding', 'NAME');
      this.problem = `the row has a zero byte, or bytes that are no text in the file's encoding (${fix} sets that)`;
    }
    return true;
  }

  /** How many of the bytes that were fed belong to no row yet. */
  get unread(): number {
    return this.bytes.length - this.position;
  }

  text(field: number): string {
    const text = this.bytes.toString('utf8', this.starts[field], this.ends[field]);
    return this.kinds[field] & ESCAPED ? this.unescape(text) : text;
  }

  /** Whether to stop waiting for the end of the row that begins at `position`. */
  protected get isHopeless(): boolean {
    return this.isLast || this.unread > LONGEST_ROW;
  }

  protected markNullWords(lastKind: number): void {
    const words = this.options.null;
    for (let field = 0; words && field < Math.min(this.count, MAX_FIELDS); field++) {
      const kind = this.kinds[field];
      if (kind !== MISSING && kind <= lastKind && words.includes(this.text(field).trim())) this.kinds[field] = MISSING;
    }
  }
}

function isText(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.includes(0);
}
