import { isUtf8 } from 'node:buffer';
import { receiveText } from '../../types/text.js';
import { BACKSLASH, malformed, NEWLINE, PERIOD, RETURN, type CopyFormat } from './copy-format.js';
import type { RowReader } from './row-reader.js';

/** The first line of the data decides how all lines end. */
export type LineEnding = '\n' | '\r\n' | '\r';

/**
 * Reads text and CSV. A row without backslashes or quotes is split where it lies, in one pass. Any other row is first
 * delimited, by the rules of its format, and then has its fields unescaped into a scratch buffer.
 */
export abstract class LineReader implements RowReader {
  source: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  fieldCount = 0;
  line = 0;
  ended = false;
  /** Where the next row starts. */
  protected position = 0;
  protected readonly nullText: Buffer;
  private rowStart = 0;
  private rowEnd = -1;
  private scratch = Buffer.allocUnsafeSlow(1024);
  private readonly stops = new Uint8Array(256);
  private readonly valid: boolean;

  /** `special` are the bytes that the one-pass split cannot handle. */
  constructor(
    protected readonly bytes: Buffer,
    protected readonly format: CopyFormat,
    public ending: LineEnding | undefined,
    special: readonly number[],
  ) {
    this.source = bytes;
    this.starts = new Int32Array(format.fields.length);
    this.ends = new Int32Array(format.fields.length);
    this.nullText = Buffer.from(format.nullText);
    for (const byte of [format.delimiter, NEWLINE, RETURN, ...special]) this.stops[byte] = 1;
    this.valid = isUtf8(bytes) && !bytes.includes(0);
  }

  /** Returns where the row's content ends, and moves `position` past its line break. */
  protected abstract delimit(start: number): number;
  /** Records the fields of `bytes[start, end)`, written to `out`. */
  protected abstract unescape(start: number, end: number, out: Buffer): void;
  protected abstract strayBreak(byte: number): Error;

  next(): boolean {
    if (this.ended || this.position >= this.bytes.length) return false;
    this.line++;
    this.rowStart = this.position;
    if (this.valid && this.splitPlain()) return true;
    if (!this.skipRow()) return false;
    const { rowStart, rowEnd } = this;
    if (this.scratch.length < rowEnd - rowStart) this.scratch = Buffer.allocUnsafeSlow(2 * (rowEnd - rowStart));
    this.source = this.scratch;
    this.fieldCount = 0;
    this.unescape(rowStart, rowEnd, this.scratch);
    return true;
  }

  skipHeader(): void {
    this.line++;
    this.skipRow();
  }

  text(): string | undefined {
    return this.rowEnd < 0 ? undefined : this.bytes.toString('utf8', this.rowStart, this.rowEnd);
  }

  protected addField(start: number, end: number): void {
    if (this.fieldCount < this.starts.length) {
      this.starts[this.fieldCount] = start;
      this.ends[this.fieldCount] = end;
    }
    this.fieldCount++;
  }

  protected isNullText(bytes: Buffer, start: number, end: number): boolean {
    const { nullText } = this;
    if (end - start !== nullText.length) return false;
    for (let place = start; place < end; place++) if (bytes[place] !== nullText[place - start]) return false;
    return true;
  }

  /** Moves past the line break at `place`, which must be of the data's one kind. */
  protected endLine(place: number): void {
    const byte = this.bytes[place];
    const pair = byte === RETURN && this.ending !== '\r' && this.bytes[place + 1] === NEWLINE;
    const found = pair ? '\r\n' : byte === RETURN ? '\r' : '\n';
    if ((this.ending ??= found) !== found) throw this.strayBreak(byte);
    this.position = place + found.length;
  }

  /** Whether `\.` and a line break are at `place`. If so, the data ends there. */
  protected readEndMarker(place: number): boolean {
    const { bytes } = this;
    if (bytes[place] !== BACKSLASH || bytes[place + 1] !== PERIOD) return false;
    const after = bytes.toString('latin1', place + 2, place + 4);
    if (!/^[\r\n]/.test(after)) return false;
    if (!after.startsWith(this.ending ?? ''))
      throw malformed('end-of-copy marker does not match previous newline style');
    return (this.ended = true);
  }

  private skipRow(): boolean {
    const start = this.rowStart;
    this.rowEnd = -1;
    this.position = this.bytes.length;
    const end = this.delimit(start);
    if (!this.valid) receiveText(this.bytes.subarray(start, this.ended ? end : this.position));
    this.rowEnd = end;
    return !this.ended || end > start;
  }

  private splitPlain(): boolean {
    const { bytes, stops, starts, ends } = this;
    const { delimiter, forceNotNull } = this.format;
    const nullLength = this.nullText.length;
    const { length } = bytes;
    let place = this.position;
    let field = 0;
    if (bytes[place] === BACKSLASH) return false;
    for (; ; place++) {
      const start = place;
      while (place < length && stops[bytes[place]] === 0) place++;
      if (place === length || field === starts.length) return false;
      const isNull = place - start === nullLength && !forceNotNull[field] && this.isNullText(bytes, start, place);
      starts[field] = isNull ? -1 : start;
      ends[field++] = place;
      if (bytes[place] !== delimiter) break;
    }
    if (bytes[place] === NEWLINE && this.ending === '\n') this.position = place + 1;
    else if (this.ending === '\r\n' && bytes[place] === RETURN && bytes[place + 1] === NEWLINE)
      this.position = place + 2;
    else return false;
    this.source = bytes;
    this.fieldCount = field;
    this.rowEnd = place;
    return true;
  }
}
