import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FLUSH_BYTES = 1 << 20;
const MAX_ROW_BYTES = 1 << 16;
const [BAR, NEWLINE, MINUS, POINT, ZERO] = Buffer.from('|\n-.0');

export function tableFile(folder: string, table: string): string {
  return join(folder, `${table}.tbl`);
}

/** Writes rows field by field, without a string per row. Text must be ASCII that needs no escapes. */
export class TableWriter {
  private readonly buffer = Buffer.allocUnsafe(FLUSH_BYTES + MAX_ROW_BYTES);
  private readonly file: number;
  private length = 0;

  constructor(folder: string, table: string) {
    this.file = openSync(tableFile(folder, table), 'w');
  }

  text(value: string | null): this {
    const text = value ?? '\\N';
    const { buffer, length } = this;
    for (let index = 0; index < text.length; index++) buffer[length + index] = text.charCodeAt(index);
    this.length += text.length;
    return this.put(BAR);
  }

  slice(source: Buffer, start: number, count: number): this {
    const { buffer, length } = this;
    for (let index = 0; index < count; index++) buffer[length + index] = source[start + index];
    this.length += count;
    return this.put(BAR);
  }

  /** Not negative. */
  integer(value: number | null): this {
    return value === null ? this.text(null) : this.digits(value, 1).put(BAR);
  }

  cents(value: number | null): this {
    if (value === null) return this.text(null);
    if (value < 0) this.put(MINUS);
    const size = Math.abs(value);
    this.digits(Math.floor(size / 100), 1).put(POINT);
    return this.digits(size % 100, 2).put(BAR);
  }

  endRow(): void {
    this.buffer[this.length - 1] = NEWLINE;
    if (this.length >= FLUSH_BYTES) this.flush();
  }

  close(): void {
    this.flush();
    closeSync(this.file);
  }

  private put(byte: number): this {
    this.buffer[this.length++] = byte;
    return this;
  }

  private digits(value: number, atLeast: number): this {
    let count = 1;
    for (let limit = 10; limit <= value || count < atLeast; limit *= 10) count++;
    for (let rest = value, at = this.length + count - 1; at >= this.length; at--) {
      const quotient = Math.floor(rest / 10);
      this.buffer[at] = ZERO + rest - quotient * 10;
      rest = quotient;
    }
    this.length += count;
    return this;
  }

  private flush(): void {
    writeFileSync(this.file, this.buffer.subarray(0, this.length));
    this.length = 0;
  }
}
