/**
 * The columns of `read_csv('f')`. A statement is bound by what the start of the file shows. The worker that first
 * divides the file profiles all of it, and if that widens a type, the statement is bound again.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import { arrayOf, BUILT_IN_TYPES, typeNamed } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { FileColumn, FileDescription, FileOptions } from '../file-format.js';
import type { OpenFile } from '../open-file.js';
import { fileProblem, shown } from './file-problem.js';
import { planColumns, type Plan } from './plan-columns.js';
import { parseReadingOptions, READING_OPTIONS, type ReadingOptions } from './reading-options.js';
import { RowConverter } from './row-converter.js';
import { ServerText } from './server-text.js';
import { requireKnownNames, TextFile } from './text-file.js';

export const CSV_OPTIONS = Object.keys(READING_OPTIONS).map((name) => name.replaceAll('-', '_'));

const ALIASES: Partial<Record<string, string>> = { int: 'int4', decimal: 'numeric', float: 'float8', char: 'bpchar' };
/** Types without a text form, or whose input takes the catalog. */
const UNREADABLE = /^(reg|record|void|unknown|any|pg_|_)/;

export interface CsvDetails {
  readonly options: ReadingOptions;
}

export function describeCsv(file: OpenFile, given: FileOptions): FileDescription {
  const named = Object.entries(given).map(([name, value]) => [name.replaceAll('_', '-'), value]);
  const options: ReadingOptions = { ...parseReadingOptions(Object.fromEntries(named), 'argument'), format: 'csv' };
  const head = new ServerText(file, options).head();
  const text = new TextFile(file.version.name, head, options);
  requireKnownNames([text], options);
  const reader = text.openReader();
  reader.feed(head.bytes, head.isLast);
  new RowConverter(text, [], options).convert(reader);
  const details: CsvDetails = { options };
  const rows = Math.round(reader.nextLine * Math.max(1, file.version.size / Math.max(head.bytes.length, 1)));
  return { columns: columnsOf(text, planColumns([text], options, { mayGuess: !head.isLast })), rows, details };
}

export function columnsOf(text: TextFile, { columns }: Plan): FileColumn[] {
  if (columns.length === 0) throw fileProblem(text.name, undefined, 'the file has no columns');
  return columns.map(({ name, type }) => ({ name, type: builtInType(type) }));
}

function builtInType(written: string): SqlType {
  const [, before = '', modifiers, after, brackets] =
    /^([a-z\d ]+?) ?(?:\(([-\d, ]+)\)([a-z ]*))?(\[\])*$/.exec(written.toLowerCase()) ?? [];
  const words = before + (after ?? '');
  const name = BUILT_IN_TYPES.find((own) => own.displayName === words)?.name ?? ALIASES[words] ?? words;
  const type = UNREADABLE.test(name) ? undefined : typeNamed(name, modifiers?.split(',').map(Number));
  if (!type) throw new DatabaseError('42704', `${shown(written)} is not a type that read_csv can read`);
  return brackets ? arrayOf(type) : type;
}
