import { BACKSLASH, BINARY_SIGNATURE, malformed, NEWLINE, RETURN, type CopyFormat } from './copy-format.js';

/** Finds where rows end in a growing buffer, without looking at their fields. */
export interface RowEnds {
  /** The last place up to `length` at which a row is known to end, or 0. Between calls the bytes only grow. */
  find(bytes: Buffer, length: number): number;
  /** The bytes before the place last found have been removed. */
  drop(count: number): void;
}

export function rowEnds(format: CopyFormat): RowEnds {
  if (format.kind === 'binary') return new BinaryRowEnds();
  return format.kind === 'csv' ? new CsvRowEnds(format) : new TextRowEnds();
}

abstract class IncrementalRowEnds implements RowEnds {
  protected scanned = 0;
  protected lastEnd = 0;

  abstract find(bytes: Buffer, length: number): number;

  drop(count: number): void {
    this.scanned -= count;
    this.lastEnd = 0;
  }
}

/** A carriage return is judged by the byte after it, so the buffer's last byte always waits for the next call. */
function endsLine(bytes: Buffer, place: number): boolean {
  return bytes[place] === NEWLINE || (bytes[place] === RETURN && bytes[place + 1] !== NEWLINE);
}

class TextRowEnds extends IncrementalRowEnds {
  find(bytes: Buffer, length: number): number {
    for (let place = length - 2; place >= this.scanned; place--) {
      if (!endsLine(bytes, place)) continue;
      let backslashes = 0;
      while (bytes[place - backslashes - 1] === BACKSLASH) backslashes++;
      if (backslashes % 2 === 1) continue;
      this.lastEnd = place + 1;
      break;
    }
    this.scanned = Math.max(length - 1, 0);
    return this.lastEnd;
  }
}

class CsvRowEnds extends IncrementalRowEnds {
  private quoted = false;

  constructor(private readonly format: CopyFormat) {
    super();
  }

  find(bytes: Buffer, length: number): number {
    const { quote } = this.format;
    const escape = this.format.escape === quote ? -1 : this.format.escape;
    const limit = length - 1;
    let { scanned: place, quoted, lastEnd } = this;
    if (!quoted && !bytes.subarray(place, length).includes(quote)) {
      let last = limit - 1;
      while (last >= place && !endsLine(bytes, last)) last--;
      place = Math.max(place, last < place ? limit : last);
    }
    for (; place < limit; place++) {
      const byte = bytes[place];
      if (byte === quote) quoted = !quoted;
      else if (!quoted) {
        if (byte <= RETURN && endsLine(bytes, place)) lastEnd = place + 1;
      } else if (byte === escape && (bytes[place + 1] === quote || bytes[place + 1] === escape)) place++;
    }
    this.scanned = place;
    this.quoted = quoted;
    return (this.lastEnd = lastEnd);
  }
}

/** The length of binary COPY's header, or undefined if it is not all there. */
export function binaryHeaderLength(bytes: Buffer, length: number): number | undefined {
  const fixed = BINARY_SIGNATURE.length + 8;
  if (length < fixed) return undefined;
  if (BINARY_SIGNATURE.compare(bytes, 0, BINARY_SIGNATURE.length) !== 0) {
    throw malformed('COPY file signature not recognized');
  }
  const critical = bytes.readUInt16BE(BINARY_SIGNATURE.length);
  if (critical & 1) throw malformed('invalid COPY file header (WITH OIDS)');
  if (critical !== 0) throw malformed('unrecognized critical flags in COPY file header');
  const extension = bytes.readInt32BE(fixed - 4);
  if (extension < 0) throw malformed('invalid COPY file header (missing length)');
  return fixed + extension <= length ? fixed + extension : undefined;
}

class BinaryRowEnds extends IncrementalRowEnds {
  private pastHeader = false;

  find(bytes: Buffer, length: number): number {
    if (!this.pastHeader) {
      const header = binaryHeaderLength(bytes, length);
      if (header === undefined) return 0;
      this.scanned = header;
      this.pastHeader = true;
    }
    while (this.scanned + 2 <= length) {
      let fields = bytes.readInt16BE(this.scanned);
      // The trailer stays with whatever follows it, for the reader to refuse.
      if (fields < 0) break;
      let place = this.scanned + 2;
      for (; fields > 0 && place + 4 <= length; fields--) place += 4 + Math.max(bytes.readInt32BE(place), 0);
      if (fields > 0 || place > length) break;
      this.scanned = this.lastEnd = place;
    }
    return this.lastEnd;
  }
}
