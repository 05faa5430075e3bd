import { textOf } from './parameters.js';

/** The rows of a bulk insert: objects by column name, or arrays in the order of the columns. */
export type InsertRows = Iterable<object> | AsyncIterable<object>;

const PIECE_BYTES = 256 * 1024;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Writes rows in COPY's text format. */
export class CopyData {
  /** Settled once the first piece has been read. Absent: all of the table's, in order. */
  columns: readonly string[] | undefined;
  private readonly isInferred: boolean;
  private isFirst = true;

  constructor(columns: readonly string[] | undefined) {
    this.columns = columns;
    this.isInferred = columns === undefined;
  }

  async *pieces(rows: InsertRows): AsyncGenerator<Uint8Array, undefined> {
    let text = '';
    if (Symbol.asyncIterator in rows) {
      for await (const row of rows) if ((text += this.line(row)).length >= PIECE_BYTES) text = yield* cut(text);
    } else {
      for (const row of rows) if ((text += this.line(row)).length >= PIECE_BYTES) text = yield* cut(text);
    }
    yield* cut(text);
  }

  private line(row: object): string {
    const isList = Array.isArray(row);
    if (this.isFirst && !isList) this.columns ??= Object.keys(row);
    this.isFirst = false;
    if (!isList && this.isInferred && Object.keys(row).length !== this.columns?.length) {
      throw new TypeError('all rows of an insert must have the keys of the first');
    }
    const values = isList ? row : this.columns!.map((name) => (row as Record<string, unknown>)[name]);
    return `${Array.from(values, field).join('\t')}\n`;
  }
}

function field(value: unknown): string {
  const text = textOf(value);
  if (text === null) return '\\N';
  return typeof value === 'number' ? text : text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character]);
}

/** Returns the text that is left, which is none. */
function* cut(text: string): Generator<Uint8Array, string> {
  const bytes = new TextEncoder().encode(text);
  for (let at = 0; at < bytes.length; at += 2 * PIECE_BYTES) yield bytes.subarray(at, at + 2 * PIECE_BYTES);
  return '';
}
