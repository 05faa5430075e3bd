/** The first rows of a file as strings, from which its dialect and its header are guessed. */
import { DelimitedReader, type Dialect } from './delimited-reader.js';
import type { ReadingOptions } from './reading-options.js';
import { BARE, MAX_FIELDS, SPACE } from './row-reader.js';
import { readDate } from './written-date.js';
import { readNumber } from './written-number.js';

const SAMPLE_ROWS = 200;
const VALUE_SHAPES =
  /^(true|false|\d\d?:\d\d.{0,12}|[\da-f]{8}-[-\da-f]{27}|[^\s@]+@[^\s@.]+\.[^\s@]+|https?:\/\/\S+)$/i;

/** The start of a file, as UTF-8. */
export interface Head {
  readonly file: string;
  readonly bytes: Buffer;
  readonly isWhole: boolean;
  /** Below what is known not to be part of the table. */
  readonly firstLine: number;
}

export interface SampleRow {
  readonly line: number;
  readonly nextLine: number;
  /** Trimmed. None if the row is malformed. */
  readonly cells: readonly string[];
  readonly problem: string | undefined;
  readonly isAllQuoted: boolean;
  /** A space stands before every unquoted field but the first. */
  readonly isPadded: boolean;
}

export function sampleRows(head: Head, dialect: Dialect, options: ReadingOptions): SampleRow[] {
  const reader = new DelimitedReader(head.file, dialect, head, { style: options.style });
  reader.feed(head.bytes, head.isWhole);
  const rows: SampleRow[] = [];
  while (rows.length < SAMPLE_ROWS && reader.next()) {
    const { line, nextLine, problem, bytes, kinds, starts } = reader;
    const fields = [...kinds.subarray(0, problem ? 0 : Math.min(reader.count, MAX_FIELDS + 1)).keys()];
    rows.push({
      line,
      nextLine,
      problem,
      cells: fields.map((field) => reader.text(field).trim()),
      isAllQuoted: fields.every((field) => kinds[field] > BARE),
      isPadded: fields.slice(1).every((field) => kinds[field] !== BARE || bytes[starts[field]] === SPACE),
    });
  }
  return rows;
}

/** 1 for a number, 2 for a date, 3 for other things that a column's name hardly ever is, and 0 for words. */
export function shapeOf(cell: string): number {
  if (cell.length > 200) return 0;
  if (readNumber(cell, '.') ?? readNumber(cell, ',')) return 1;
  return readDate(cell) ? 2 : VALUE_SHAPES.test(cell) ? 3 : 0;
}

export function looksLikeValue(cell: string): boolean {
  return shapeOf(cell) > 0;
}

/** The greater one, if two are as common. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
