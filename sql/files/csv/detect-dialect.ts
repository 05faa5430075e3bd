import type { Dialect } from './delimited-reader.js';
import type { ReadingOptions } from './reading-options.js';
import { commonest, looksLikeValue, sampleRows, type Head, type SampleRow } from './sample-rows.js';

/** Where all else is equal, the first wins: a comma is the likeliest to be part of a value. */
const DELIMITERS = ['\t', ';', '|', ','];

interface Trial {
  readonly dialect: Dialect;
  readonly rows: readonly SampleRow[];
  /** How many rows have the commonest number of fields, as a share of all. Zero if that number is one. */
  readonly evenness: number;
}

/** Tries each delimiter, and takes the one that gives the most even table. */
export function detectDialect(head: Head, options: ReadingOptions): Dialect {
  const given = options.delimiter ?? (options.format === 'tsv' ? '\t' : undefined);
  const trials = (given === undefined ? DELIMITERS : [given]).map((delimiter) => tryQuoting(head, delimiter, options));
  const best = Math.max(...trials.map((trial) => trial.evenness));
  const rivals = trials.filter((trial) => trial.evenness === best);
  if (rivals.length > 1) rivals.sort((a, b) => shareOfValues(b) - shareOfValues(a));
  const { dialect, rows } = best === 0 && given === undefined ? singleColumn(head, trials, options) : rivals[0];
  const width = commonest(rows.map((row) => row.cells.length));
  const table = rows.filter((row) => row.cells.length === width);
  const hasSeveral = width > 1 && table.length > 1;
  const isAllQuoted = hasSeveral && table.every((row) => row.isAllQuoted);
  return {
    ...dialect,
    trims: options.trim ?? (hasSeveral && !isAllQuoted && table.every((row) => row.isPadded)),
    // A program that quotes everything has no other way to write that a value is missing.
    quotedEmptyIsNull: options['quoted-empty'] ? options['quoted-empty'] === 'null' : isAllQuoted,
  };
}

/** A header that has a delimiter decides, however ragged the rows below it are. */
function singleColumn(head: Head, trials: readonly Trial[], options: ReadingOptions): Trial {
  return trials.find(({ rows }) => rows[0]?.cells.length > 1) ?? tryQuoting(head, '', options);
}

/** Quotes are doubled inside quotes, unless that leaves malformed rows and another rule leaves none. */
function tryQuoting(head: Head, delimiter: string, options: ReadingOptions): Trial {
  const attempt = (quote: string, escape: Dialect['escape']): Trial => {
    const dialect = { delimiter, quote, escape, trims: false, quotedEmptyIsNull: false };
    const rows = sampleRows(head, dialect, options);
    return { dialect, rows, evenness: evenness(rows) };
  };
  const isSound = ({ rows }: Trial): boolean => rows.every((row) => row.problem === undefined);
  const usual = attempt(options.quote ?? '"', options.escape ?? 'quote');
  if (isSound(usual)) return usual;
  const others: Trial[] = [];
  if (!options.escape && head.bytes.includes('\\"')) others.push(attempt(usual.dialect.quote, 'backslash'));
  // Many programs write tabs and never quote.
  const isStray = usual.rows.some((row) => row.problem?.includes('after a closing quote'));
  if (options.quote === undefined && delimiter === '\t' && isStray) others.push(attempt('', 'quote'));
  return others.find((other) => isSound(other) && other.evenness > usual.evenness) ?? usual;
}

function evenness(rows: readonly SampleRow[]): number {
  const widths = rows.map((row) => row.cells.length);
  // A title may have more lines than a short table.
  const table = widths.slice(
    Math.max(
      widths.findIndex((width) => width > 1),
      0,
    ),
  );
  const width = commonest(table.length > 1 && table.every((own) => own === table[0]) ? table : widths);
  return width > 1 ? widths.filter((own) => own === width).length / widths.length : 0;
}

function shareOfValues({ rows }: Trial): number {
  const cells = rows.slice(0, 20).flatMap((row) => row.cells);
  return cells.filter(looksLikeValue).length / Math.max(cells.length, 1);
}
