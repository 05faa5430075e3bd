import { malformed, NEWLINE, RETURN, type CopyFormat } from './copy-format.js';
import { LineReader, type LineEnding } from './line-reader.js';

/** CSV as PostgreSQL reads it: quoting may start and stop anywhere in a field, and only an unquoted field is NULL. */
export class CsvReader extends LineReader {
  constructor(bytes: Buffer, format: CopyFormat, ending: LineEnding | undefined) {
    super(bytes, format, ending, [format.quote]);
  }

  protected delimit(start: number): number {
    if (this.readEndMarker(start)) return start;
    const { bytes } = this;
    const { quote } = this.format;
    const escape = this.format.escape === quote ? -1 : this.format.escape;
    const counted = this.ending === '\n' ? NEWLINE : RETURN;
    let quoted = false;
    for (let place = start; place < bytes.length; place++) {
      const byte = bytes[place];
      if (byte === quote) quoted = !quoted;
      else if (quoted) {
        if (byte === counted) this.line++;
        else if (byte === escape && (bytes[place + 1] === quote || bytes[place + 1] === escape)) place++;
      } else if (byte === NEWLINE || byte === RETURN) {
        this.endLine(place);
        return place;
      }
    }
    return bytes.length;
  }

  protected unescape(start: number, end: number, out: Buffer): void {
    const { bytes } = this;
    const { delimiter, quote, escape, forceNull, forceNotNull } = this.format;
    for (let place = start, at = 0; place <= end; place++) {
      const fieldStart = at;
      let sawQuote = false;
      while (place < end && bytes[place] !== delimiter) {
        if (bytes[place] !== quote) {
          out[at++] = bytes[place++];
          continue;
        }
        sawQuote = true;
        for (place++; ;) {
          if (place === end) throw malformed('unterminated CSV quoted field');
          const byte = bytes[place++];
          if (byte === escape && place < end && (bytes[place] === quote || bytes[place] === escape)) {
            out[at++] = bytes[place++];
          } else if (byte === quote) break;
          else out[at++] = byte;
        }
      }
      const mayBeNull = sawQuote ? forceNull[this.fieldCount] : !forceNotNull[this.fieldCount];
      this.addField(mayBeNull && this.isNullText(out, fieldStart, at) ? -1 : fieldStart, at);
    }
  }

  protected strayBreak(byte: number): Error {
    const name = byte === RETURN ? 'carriage return' : 'newline';
    return malformed(`unquoted ${name} found in data`, `Use quoted CSV field to represent ${name}.`);
  }
}
