import { malformed } from './copy-format.js';
import { binaryHeaderLength } from './row-ends.js';

/** Splits a chunk into rows, and each row into fields. */
export interface RowReader {
  /** False at the end. Otherwise field i is `source[starts[i], ends[i])`, or NULL if its start is negative. */
  next(): boolean;
  readonly source: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** May exceed the number of copied columns; such fields are not recorded. */
  readonly fieldCount: number;
  /** The line on which the row ends, counting from 1 in the chunk. */
  readonly line: number;
  /** True once the end-of-data marker has been read. */
  readonly ended: boolean;
  /** The row as it was written, if it is text and was read to its end. */
  text(): string | undefined;
  /** Passes over a header line, whose fields need not be well formed. */
  skipHeader(): void;
}

export class BinaryRowReader implements RowReader {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  line = 0;
  ended = false;
  private position = 0;

  constructor(
    readonly source: Buffer,
    readonly fieldCount: number,
    hasHeader: boolean,
  ) {
    this.starts = new Int32Array(fieldCount);
    this.ends = new Int32Array(fieldCount);
    const header = hasHeader ? binaryHeaderLength(source, source.length) : 0;
    if (header === undefined) throw malformed('COPY file signature not recognized');
    this.position = header;
  }

  next(): boolean {
    const { source } = this;
    if (this.position === source.length) return false;
    this.line++;
    const fields = source.readInt16BE(this.skip(2));
    if (fields === -1) {
      if (this.position < source.length) throw malformed('received copy data after EOF marker');
      this.ended = true;
      return false;
    }
    if (fields !== this.fieldCount) throw malformed(`row field count is ${fields}, expected ${this.fieldCount}`);
    for (let field = 0; field < fields; field++) {
      const size = source.readInt32BE(this.skip(4));
      if (size < -1) throw malformed('invalid field size');
      this.starts[field] = size < 0 ? -1 : this.skip(size);
      this.ends[field] = this.position;
    }
    return true;
  }

  skipHeader(): void {
    this.next();
  }

  text(): undefined {
    return undefined;
  }

  /** Returns where the skipped bytes start. */
  private skip(bytes: number): number {
    if (this.position + bytes > this.source.length) throw malformed('unexpected EOF in COPY data');
    return (this.position += bytes) - bytes;
  }
}
