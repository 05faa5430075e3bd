import { BACKSLASH, NEWLINE, RETURN, TAB } from './row-reader.js';

const LETTER_N = 78;
/** The letter that follows a backslash in place of a byte, or zero. */
const ESCAPES = new Uint8Array(256);
[ESCAPES[TAB], ESCAPES[NEWLINE], ESCAPES[RETURN], ESCAPES[BACKSLASH]] = Buffer.from('tnr\\');

/** Rows in the text format of COPY. */
export class CopyBuffer {
  length = 0;
  private bytes: Buffer;
  private view: DataView;
  private readonly sourceView: DataView;

  /** Most values come straight from `source`. */
  constructor(
    private readonly source: Buffer,
    size: number,
  ) {
    this.bytes = Buffer.allocUnsafe(size + 64);
    this.view = viewOf(this.bytes);
    this.sourceView = viewOf(source);
  }

  /** For bytes of which none needs an escape. They move four at a time, and the surplus is overwritten next. */
  addHarmless(start: number, end: number): void {
    if (end + 3 > this.source.length) return this.addBytes(this.source, start, end);
    this.reserve(end - start + 4);
    const { view, sourceView } = this;
    const shift = this.length - start;
    for (let place = start; place < end; place += 4)
      view.setInt32(place + shift, sourceView.getInt32(place, true), true);
    this.bytes[end + shift] = TAB;
    this.length = end + shift + 1;
  }

  addNull(): void {
    this.reserve(3);
    this.bytes[this.length++] = BACKSLASH;
    this.bytes[this.length++] = LETTER_N;
    this.bytes[this.length++] = TAB;
  }

  addBytes(source: Buffer, start: number, end: number): void {
    this.reserve(2 * (end - start) + 1);
    const { bytes } = this;
    let { length } = this;
    for (let place = start; place < end; place++) {
      const byte = source[place];
      if (ESCAPES[byte] === 0) bytes[length++] = byte;
      else {
        bytes[length++] = BACKSLASH;
        bytes[length++] = ESCAPES[byte];
      }
    }
    bytes[length] = TAB;
    this.length = length + 1;
  }

  addText(text: string): void {
    if (/[\t\n\r\\]/.test(text)) {
      const source = Buffer.from(text);
      return this.addBytes(source, 0, source.length);
    }
    this.reserve(3 * text.length + 1);
    this.length += this.bytes.write(text, this.length);
    this.bytes[this.length++] = TAB;
  }

  /** The row has at least one field. */
  endRow(): void {
    this.bytes[this.length - 1] = NEWLINE;
  }

  finish(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * this.length + more);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}
