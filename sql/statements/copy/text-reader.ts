import { receiveText } from '../../types/text.js';
import { BACKSLASH, malformed, NEWLINE, PERIOD, RETURN, type CopyFormat } from './copy-format.js';
import { LineReader, type LineEnding } from './line-reader.js';

/** What each byte means after a backslash, digits and `x` aside. */
const UNESCAPED = Uint8Array.from({ length: 256 }, (_, byte) => {
  const control = 'btnvfr'.indexOf(String.fromCharCode(byte));
  return control < 0 ? byte : 8 + control;
});
const NUMERIC_ESCAPE = /^(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2}))/;
const LETTER_X = 120;

/** PostgreSQL's text format: a backslash escapes the byte after it, and `\.` ends the data. */
export class TextReader extends LineReader {
  constructor(bytes: Buffer, format: CopyFormat, ending: LineEnding | undefined) {
    super(bytes, format, ending, [BACKSLASH]);
  }

  protected delimit(start: number): number {
    const { bytes } = this;
    for (let place = start; place < bytes.length; place++) {
      const byte = bytes[place];
      if (byte === NEWLINE || byte === RETURN) {
        this.endLine(place);
        return place;
      }
      if (byte !== BACKSLASH) continue;
      if (this.readEndMarker(place)) return place;
      if (bytes[++place] === PERIOD) throw malformed('end-of-copy marker corrupt');
    }
    return bytes.length;
  }

  protected unescape(start: number, end: number, out: Buffer): void {
    const { bytes } = this;
    const { delimiter } = this.format;
    for (let place = start, at = 0; place <= end; place++) {
      const rawStart = place;
      const fieldStart = at;
      let madeBytes = false;
      while (place < end && bytes[place] !== delimiter) {
        const byte = bytes[place++];
        if (byte !== BACKSLASH) out[at++] = byte;
        else if (place < end) {
          const escaped = bytes[place];
          const mayBeNumber = escaped === LETTER_X || escaped >> 3 === 6;
          const number = mayBeNumber && NUMERIC_ESCAPE.exec(bytes.toString('latin1', place, Math.min(place + 3, end)));
          if (number) {
            out[at++] = number[1] ? parseInt(number[1], 8) : parseInt(number[2], 16);
            place += number[0].length;
            madeBytes = true;
          } else out[at++] = UNESCAPED[bytes[place++]];
        }
      }
      const isNull = this.isNullText(bytes, rawStart, place);
      if (madeBytes && !isNull) receiveText(out.subarray(fieldStart, at));
      this.addField(isNull ? -1 : fieldStart, at);
    }
  }

  protected strayBreak(byte: number): Error {
    const [name, escape] = byte === RETURN ? ['carriage return', '\\r'] : ['newline', '\\n'];
    return malformed(`literal ${name} found in data`, `Use "${escape}" to represent ${name}.`);
  }
}
