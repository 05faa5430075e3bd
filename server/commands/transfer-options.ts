/** The flags of `import` and `export`. */
import { READING_OPTIONS } from '../../sql/files/csv/reading-options.js';
import { type Options, UsageError } from './command.js';

const FORMATS = ['csv', 'tsv', 'jsonl', 'parquet'] as const;

export type FileFormat = (typeof FORMATS)[number];

export const IMPORT_OPTIONS = {
  table: { value: 'NAME', summary: 'The table to create, or to append to by column name' },
  'dry-run': { value: '', summary: 'Read everything and report, but change nothing' },
  rejects: { value: 'FILE', summary: 'Load the good rows, and write the bad ones here with their reasons' },
  format: { value: FORMATS.join('|'), summary: 'This flag and the ones below each override a guess' },
  ...READING_OPTIONS,
};

export const EXPORT_OPTIONS = {
  table: { value: 'NAME', summary: 'The table or view to write' },
  query: { value: 'SQL', summary: 'The query whose result to write, in place of a table' },
  format: { value: FORMATS.join('|'), summary: "The format (default: by the file's name, or csv)" },
  gzip: { value: '', summary: 'Compress, as a name that ends with .gz also does' },
  delimiter: { value: 'CHARACTER', summary: 'Between the fields of CSV (default: comma)' },
  header: { value: 'yes|no', summary: 'Whether CSV and TSV begin with the names (default: yes)' },
  'escape-formulas': { value: '', summary: "Put ' before text that a spreadsheet would run as a formula" },
  bom: { value: '', summary: 'Begin with a byte-order mark, by which Excel knows UTF-8' },
};

export function formatFlag({ format }: Options): FileFormat | undefined {
  const known = FORMATS.find((name) => name === format?.toLowerCase());
  if (format !== undefined && !known) throw new UsageError(`--format must be one of ${FORMATS.join(', ')}`);
  return known;
}

export function isSet(flags: Options, name: string): boolean {
  const text = flags[name] ?? 'false';
  if (/^(true|on|yes|false|off|no)$/i.test(text)) return /^(true|on|yes)$/i.test(text);
  throw new UsageError(`--${name} must be true or false, not "${text}"`);
}

export function asUsage<Result>(parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
