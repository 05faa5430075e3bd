import { DatabaseError } from '../../../storage/database-error.js';
import { truncateName } from '../../types/text.js';
import { columnNames, findNamed, placeOf } from './column-names.js';
import { ColumnProfile, Sort } from './column-profile.js';
import { DelimitedReader, type Dialect } from './delimited-reader.js';
import { detectDialect } from './detect-dialect.js';
import { detectHeader, type Header } from './detect-header.js';
import { counted, fileProblem, shown } from './file-problem.js';
import { JsonReader } from './json-reader.js';
import type { NamedType } from './plan-columns.js';
import { spell, type ReadingOptions } from './reading-options.js';
import type { RowReader } from './row-reader.js';
import { sampleRows, type Head } from './sample-rows.js';
import type { TextPiece } from './text-pieces.js';
import { familyOf, type Family } from './type-family.js';

const ONLY_DELIMITED = ['delimiter', 'quote', 'escape', 'skip', 'header', 'columns', 'trim', 'quoted-empty'] as const;
const SORTS: Partial<Record<Family, number>> = {
  number: Sort.number,
  date: Sort.date,
  timestamp: Sort.date,
  timestamptz: Sort.date,
};

export interface TargetColumn extends NamedType {
  /** The table computes it, so a field for it is left out. */
  readonly isGenerated: boolean;
}

export interface Field {
  readonly written: string;
  /** Of its column. Undefined if it is left out. */
  readonly name: string | undefined;
  /** If the table or an option declares it. */
  readonly type: string | undefined;
  /** Such a field is left out if it has no value either. */
  readonly isUnnamed: boolean;
  readonly profile: ColumnProfile;
}

/** One file of CSV, TSV or JSON Lines: how it is written, and what its values have shown. */
export class TextFile {
  readonly fields: Field[] = [];
  /** Both are absent for JSON. */
  dialect: Dialect | undefined;
  header: Header | undefined;
  /** Whether every row has been profiled. */
  isSurveyed = false;
  /** As of the last time that the file was read to its end. */
  facts = { encoding: 'UTF-8', emptyRows: 0, totalRows: 0, totalLine: undefined as number | undefined };
  /** The names in options that mean a field of this file. */
  readonly usedNames = new Set<string>();
  private readonly taken = new Set<string>();
  private spansLines = false;
  private written: string[] = [];

  /** `head` is the file's start. `table` has the columns that the fields must go to, if they exist already. */
  constructor(
    readonly name: string,
    head: TextPiece,
    private readonly options: ReadingOptions,
    private readonly table?: readonly TargetColumn[],
  ) {
    this.facts.encoding = head.encoding;
    this.detect({ file: name, bytes: head.bytes, isWhole: head.isLast, firstLine: (options.skip ?? 0) + 1 });
  }

  openReader(): RowReader {
    const { name, dialect, header, options } = this;
    if (dialect && header) return new DelimitedReader(name, dialect, header, options);
    return new JsonReader(name, this.written, this.spansLines, options);
  }

  /** Due when every row of the reader has been profiled. */
  noteEnd(reader: RowReader, encoding: string): void {
    const { emptyRows, totalRows, totalLine } = reader instanceof DelimitedReader ? reader : this.facts;
    this.facts = { encoding, emptyRows, totalRows, totalLine };
    this.isSurveyed = true;
  }

  /** Finds a column for each name that has none yet. JSON brings new names at any time. */
  addFields(): void {
    const { written, options, fields } = this;
    const names = options.columns ? columnNames(written, truncateName) : columnNames(written);
    const given = [...(options.types ?? []).map(([name]) => name), ...(options.ignore ?? [])];
    const places = new Map(
      given.map((name) => [name, [placeOf(written, name), placeOf(names, name)].find((own) => own >= 0)]),
    );
    for (let index = fields.length; index < written.length; index++) {
      const isUnnamed = written[index] === '' && this.header?.kind !== 'absent';
      const column = this.columnFor(index, names, isUnnamed);
      // A late key of JSON may want the name that an earlier one was given.
      const isTaken = !column && this.taken.has(names[index]);
      const name =
        column?.name ?? (isTaken ? columnNames([...this.taken, names[index]], truncateName).at(-1)! : names[index]);
      this.taken.add(name);
      const meant = given.filter((own) => own === name || places.get(own) === index);
      for (const own of meant) this.usedNames.add(own);
      const type = options.types?.findLast(([own]) => meant.includes(own))?.[1] ?? column?.type;
      const isIgnored = column?.isGenerated || options.ignore?.some((own) => meant.includes(own));
      const declared = isIgnored ? Sort.text : type === undefined ? undefined : (SORTS[familyOf(type)] ?? Sort.text);
      fields.push({
        written: written[index],
        name: isIgnored ? undefined : name,
        type,
        isUnnamed: isUnnamed && type === undefined,
        profile: new ColumnProfile(options, declared),
      });
    }
  }

  private columnFor(index: number, names: readonly string[], isUnnamed: boolean): TargetColumn | undefined {
    const { table, written, options } = this;
    if (!table) return undefined;
    const free = table.filter(({ name }) => !this.taken.has(name));
    const column = findNamed(free, written[index]) ?? findNamed(free, names[index]);
    if (column || isUnnamed) return column;
    if (this.header?.kind === 'absent' && !options.columns) {
      if (written.length === table.length) return table[index];
      const sizes = `its rows have ${counted(written.length, 'field')}, and the table has ${counted(table.length, 'column')}`;
      const fix = `name the fields with ${spell(options, 'columns', 'a,b,c')}`;
      throw fileProblem(this.name, undefined, `the file has no header, ${sizes}; ${fix}`, '42703');
    }
    return undefined;
  }

  private detect(head: Head): void {
    const start = head.bytes.toString('utf8', 0, 4096).trimStart();
    const isNamedJson = /\.(jsonl?|ndjson)(\.gz)?$/i.test(this.name);
    const looksLikeJson = /^(\[\s*)?\{\s*("([^"\\]|\\.)*"\s*:|\})/.test(start) && !/\.[ct]sv(\.gz)?$/i.test(this.name);
    if (this.options.format ? this.options.format === 'jsonl' : isNamedJson || looksLikeJson) {
      const misplaced = ONLY_DELIMITED.find((name) => this.options[name] !== undefined);
      if (misplaced)
        throw fileProblem(this.name, undefined, `${spell(this.options, misplaced)} is not for JSON`, '22023');
      this.spansLines = /^(\[\s*[{\]]|\{\s*[\r\n])|^[^\n]*\r[^\n]/.test(start);
      return;
    }
    // Excel takes the delimiter from a first line such as `sep=;`.
    const hint = /^"?sep=([\t -/:-@|])"?[\r\n]/.exec(head.bytes.toString('latin1', 0, 8))?.[1];
    const options = { ...this.options, delimiter: this.options.delimiter ?? hint };
    const table = { ...head, firstLine: Math.max(head.firstLine, hint ? 2 : 1) };
    this.dialect = detectDialect(table, options);
    const known = this.table?.map(({ name }) => name) ?? [];
    const rows = sampleRows(table, this.dialect, options);
    if (rows.length === 0 && !head.isWhole) {
      throw fileProblem(this.name, undefined, 'the first row is too long, or a quote in it is not closed');
    }
    this.header = detectHeader(table, rows, options, known);
    const { names, width } = this.header;
    if (options.columns && width > 0 && options.columns.length !== width) {
      const given = `${spell(options, 'columns', shown(options.columns.join()))} has ${counted(options.columns.length, 'name')}`;
      throw fileProblem(this.name, undefined, `${given}, and the rows have ${counted(width, 'field')}`, '22023');
    }
    this.written = [...((width > 0 && options.columns) || names)];
    this.addFields();
  }
}

/** The first name in an option that no file has a field for. */
export function unknownName(
  files: readonly TextFile[],
  { types = [], ignore = [] }: ReadingOptions,
): string | undefined {
  if (files.every((file) => file.fields.length === 0)) return undefined;
  return [...types.map(([name]) => name), ...ignore].find((name) => !files.some((file) => file.usedNames.has(name)));
}

/** A mistyped name in an option must not pass for one that took effect. */
export function requireKnownNames(files: readonly TextFile[], options: ReadingOptions): void {
  const name = unknownName(files, options);
  if (name === undefined) return;
  const option = spell(options, options.ignore?.includes(name) ? 'ignore' : 'types', name);
  throw new DatabaseError('42703', `${option} names no column of the file`);
}
