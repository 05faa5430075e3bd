/** What overrides each guess about a text file. Each row is a flag of `alluvium import` and an argument of `read_csv`. */
import { DatabaseError } from '../../../storage/database-error.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';
export type DecimalMark = '.' | ',';

/** `read` gives undefined for a text that means nothing. */
export interface Option<Value> {
  readonly value: string;
  readonly summary: string;
  readonly read: (text: string) => Value | undefined;
}

const CHARACTERS: Partial<Record<string, string>> = {
  ...{ comma: ',', semicolon: ';', tab: '\t', '\\t': '\t', pipe: '|', space: ' ' },
  ...{ point: '.', backslash: '\\', none: '' },
};

function option<Value>(value: string, summary: string, read: Option<Value>['read']): Option<Value> {
  return { value, summary, read };
}

function choice<const Value extends string>(values: readonly Value[], summary: string): Option<Value> {
  return option(values.join('|'), summary, (text) => values.find((value) => value === text.toLowerCase()));
}

function truth(text: string): boolean | undefined {
  return /^(true|on|yes|false|off|no)$/i.test(text) ? /^(true|on|yes)$/i.test(text) : undefined;
}

function count(text: string): number | undefined {
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}

function character(text: string): string | undefined {
  const meant = CHARACTERS[text] ?? text;
  return /^[\t -/:-@[-`{-~]?$/.test(meant) ? meant : undefined;
}

function list(text: string): string[] {
  return text.split(',').map((item) => item.trim());
}

function types(text: string): [column: string, type: string][] | undefined {
  const pairs = (text.match(/(?:\([^()]*\)|[^,])+/g) ?? ['']).map((pair) => /^(.+)=(.+)$/.exec(pair.trim()));
  return pairs.every((pair) => pair !== null) ? pairs.map(([, name, type]) => [name.trim(), type.trim()]) : undefined;
}

function zone(text: string): string | undefined {
  if (/^[+-](0\d|1[0-4])(:[0-5]\d)?$/.test(text)) return text;
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: text }).resolvedOptions();
    // An abbreviation such as IST or CST stands for several zones.
    return text.includes('/') ? text : timeZone === 'UTC' ? timeZone : undefined;
  } catch {
    return undefined;
  }
}

export const READING_OPTIONS = {
  encoding: option('NAME', 'Such as utf-8, utf-16le, windows-1252 or shift_jis', (text) => text),
  delimiter: option('CHARACTER', 'Between fields: a character, or comma, semicolon, tab, pipe or none', character),
  quote: option('CHARACTER', 'Around fields: a character, or none', character),
  escape: choice(['quote', 'backslash'], 'What stands before a quote inside a quoted field'),
  skip: option('N', 'How many lines stand above the header, or above the data if there is none', count),
  header: option('yes|no|N', 'Whether there is a header, or how many rows it has', (text) =>
    truth(text) === undefined ? count(text) : Number(truth(text)),
  ),
  columns: option('LIST', 'Names for the columns of a CSV or TSV file, in order, in place of the header', list),
  ignore: option('LIST', 'Columns to leave out', list),
  types: option('LIST', 'Types of columns, such as zip=text,price=numeric(10,2)', types),
  null: option('LIST', 'Words that mean NULL besides an empty field, such as NA', list),
  'quoted-empty': choice(['text', 'null'], 'What "" is in a column of text'),
  trim: option('yes|no', 'Whether to drop the spaces around unquoted text', truth),
  decimal: option<DecimalMark>('point|comma', 'The decimal mark; the other one separates thousands', (text) =>
    (['.', ','] as const).find((mark) => mark === character(text)),
  ),
  'date-order': choice(['dmy', 'mdy', 'ymd'], 'The order of day, month and year in dates such as 03/04/2024'),
  'first-year': option('YEAR', 'The earliest year that two digits can mean (default: 1970)', (text) =>
    /^[1-9]\d{3}$/.test(text) ? Number(text) : undefined,
  ),
  'time-zone': option('ZONE', 'The zone of times that name none, such as UTC, Europe/Paris or +02:00', zone),
  'pad-rows': option('', 'Fill rows that have too few fields with NULL', truth),
  'keep-empty-rows': option('', 'Read a row without any value as NULLs', truth),
  'skip-totals': option('', 'Leave out rows whose first field is "Total"', truth),
};

type OptionName = keyof typeof READING_OPTIONS;

export type ReadingOptions = {
  readonly [Name in OptionName]?: NonNullable<ReturnType<(typeof READING_OPTIONS)[Name]['read']>>;
} & {
  /** How messages spell an option. */
  readonly style: 'flag' | 'argument';
  readonly format?: 'csv' | 'tsv' | 'jsonl';
};

/** An option as the user would write it. */
export function spell({ style }: Pick<ReadingOptions, 'style'>, name: OptionName, value?: string | number): string {
  if (style === 'flag') return value === undefined ? `--${name}` : `--${name} ${value}`;
  const text = typeof value === 'string' ? `'${value}'` : (value ?? true);
  return `${name === 'null' ? '"null"' : name.replaceAll('-', '_')} => ${text}`;
}

export function parseReadingOptions(
  given: Partial<Record<string, string>>,
  style: ReadingOptions['style'],
): ReadingOptions {
  const names = (Object.keys(READING_OPTIONS) as OptionName[]).filter((name) => given[name] !== undefined);
  const values = names.map((name) => {
    const { read, summary } = READING_OPTIONS[name];
    const value = read(given[name]!);
    if (value !== undefined) return [name, value];
    const choices = /\|/.test(READING_OPTIONS[name].value) ? ` (${READING_OPTIONS[name].value})` : '';
    throw new DatabaseError('22023', `${spell({ style }, name, given[name])} is not valid. ${summary}${choices}`);
  });
  const options: ReadingOptions = { ...Object.fromEntries(values), style };
  if (options.delimiter && options.delimiter === (options.quote ?? '"')) {
    throw new DatabaseError('22023', 'the delimiter and the quote must be different');
  }
  return options;
}
