import { columnNames, findNamed, nameKey } from './column-names.js';
import { ColumnProfile, Sort } from './column-profile.js';
import { DelimitedReader, type Dialect } from './delimited-reader.js';
import { detectDialect } from './detect-dialect.js';
import { detectHeader, type Header } from './detect-header.js';
import { fileBytes, startsWith, type SourceFile } from './file-bytes.js';
import { counted, fileProblem, shown } from './file-problem.js';
import { JsonReader } from './json-reader.js';
import type { NamedType } from './plan-columns.js';
import { spell, type ReadingOptions } from './reading-options.js';
import type { RowReader } from './row-reader.js';
import { sampleRows, type Head } from './sample-rows.js';
import { Transcoder } from './transcoder.js';
import { truncateName } from '../../types/text.js';
import { familyOf, type Family } from './type-family.js';

const HEAD_BYTES = 1 << 20;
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
  /** The names by which an option may mean it. */
  readonly spellings: readonly string[];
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
  readonly name: string;
  readonly fields: Field[] = [];
  /** Both are absent for JSON. */
  dialect: Dialect | undefined;
  header: Header | undefined;
  /** Whether every row has been profiled. */
  isSurveyed = false;
  /** As of the last time that the file was read to its end. */
  facts = { encoding: 'UTF-8', emptyRows: 0, totalRows: 0, firstTotalLine: 0 };
  private spansLines = false;
  private written: string[] = [];

  private constructor(
    private readonly source: SourceFile,
    private readonly options: ReadingOptions,
    private readonly table: readonly TargetColumn[] | undefined,
  ) {
    this.name = source.name;
  }

  /** `table` has the columns that the fields must go to, if they exist already. */
  static async open(source: SourceFile, options: ReadingOptions, table?: readonly TargetColumn[]): Promise<TextFile> {
    const file = new TextFile(source, options, table);
    for await (const { bytes, isLast } of file.pieces(HEAD_BYTES)) {
      file.detect({ file: source.name, bytes, isWhole: isLast, firstLine: (options.skip ?? 0) + 1 });
      break;
    }
    return file;
  }

  /** Gives one reader again and again, each time with about `size` more bytes. */
  async *read(size: number): AsyncGenerator<RowReader> {
    const { name, dialect, header, options } = this;
    const reader =
      dialect && header
        ? new DelimitedReader(name, dialect, header, options)
        : new JsonReader(name, this.written, this.spansLines, options);
    for await (const { bytes, isLast, encoding } of this.pieces(size)) {
      reader.feed(bytes, isLast);
      yield reader;
      if (!isLast) continue;
      const { emptyRows, totalRows, firstTotalLine } = reader instanceof DelimitedReader ? reader : this.facts;
      this.facts = { encoding, emptyRows, totalRows, firstTotalLine };
      this.isSurveyed = true;
    }
  }

  /** Finds a column for each name that has none yet. JSON brings new names at any time. */
  addFields(): void {
    const { written, options, fields } = this;
    const names = options.columns && this.header ? columnNames(written, truncateName) : columnNames(written);
    for (let index = fields.length; index < written.length; index++) {
      const isUnnamed = written[index] === '' && this.header?.kind !== 'absent';
      const column = this.columnFor(index, names, isUnnamed);
      const name = column?.name ?? this.unusedName(names[index]);
      const spellings = written.indexOf(written[index]) === index ? [name, written[index]] : [name];
      const isMeant = (given: string): boolean => spellings.some((own) => nameKey(own) === nameKey(given));
      const type = options.types?.findLast(([given]) => isMeant(given))?.[1] ?? column?.type;
      const isIgnored = column?.isGenerated || options.ignore?.some(isMeant);
      const declared = isIgnored ? Sort.text : type === undefined ? undefined : (SORTS[familyOf(type)] ?? Sort.text);
      const field = { written: written[index], spellings, name: isIgnored ? undefined : name, type };
      fields.push({
        ...field,
        isUnnamed: isUnnamed && type === undefined,
        profile: new ColumnProfile(options, declared),
      });
    }
  }

  /** A late key of JSON may want the name that an earlier one was given. */
  private unusedName(name: string): string {
    const taken = this.fields.map((field) => field.spellings[0]);
    return taken.includes(name) ? columnNames([...taken, name], truncateName).at(-1)! : name;
  }

  private columnFor(index: number, names: readonly string[], isUnnamed: boolean): TargetColumn | undefined {
    const { table, written, options } = this;
    if (!table) return undefined;
    const free = table.filter(({ name }) => !this.fields.some((field) => field.spellings[0] === name));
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

  private async *pieces(size: number): AsyncGenerator<{ bytes: Buffer; isLast: boolean; encoding: string }> {
    const transcoder = new Transcoder(this.name, this.options);
    let gathered: Buffer[] = [];
    let length = 0;
    const take = (isLast: boolean): { bytes: Buffer; isLast: boolean; encoding: string } => {
      const bytes = gathered.length === 1 ? gathered[0] : Buffer.concat(gathered);
      [gathered, length] = [[], 0];
      return { bytes, isLast, encoding: transcoder.name };
    };
    let isFirst = true;
    for await (const piece of fileBytes(this.source)) {
      if (isFirst && startsWith(piece, 'PAR1\x15')) throw fileProblem(this.name, undefined, 'the file is Parquet');
      isFirst = false;
      if (length >= size) yield take(false);
      gathered.push(transcoder.convert(piece));
      length += piece.length;
    }
    gathered.push(transcoder.convert());
    yield take(true);
  }

  private detect(head: Head): void {
    const start = head.bytes.toString('utf8', 0, 4096).trimStart();
    const isNamedJson = /\.(jsonl?|ndjson)(\.gz)?$/i.test(this.name);
    const looksLikeJson = /^(\[\s*)?\{\s*("([^"\\]|\\.)*"\s*:|\})/.test(start) && !/\.[ct]sv(\.gz)?$/i.test(this.name);
    if (this.options.format ? this.options.format === 'jsonl' : isNamedJson || looksLikeJson) {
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
      throw fileProblem(this.name, undefined, 'no row ends in the first megabyte; a quote may not be closed');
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
