/**
 * Finds where the table begins, and whether it begins with names.
 *
 *   Sales, March          a title: it fills too few of the columns
 *   id;name;price         a header: it has words where the rows below have numbers
 *   1;Tea;2,50
 */
import { nameKey } from './column-names.js';
import { NULL_WORD } from './column-profile.js';
import type { Body } from './delimited-reader.js';
import { counted, fileProblem } from './file-problem.js';
import { spell, type ReadingOptions } from './reading-options.js';
import { MAX_FIELDS } from './row-reader.js';
import { commonest, looksLikeValue, shapeOf, type Head, type SampleRow } from './sample-rows.js';

const MOST_TITLE_ROWS = 30;
const YEAR = /^(1[89]|20)\d\d$/;

export interface Header extends Body {
  /** As written, one for each field; empty without a header. */
  readonly names: readonly string[];
  /** Of the first row of the table, be it names or data. */
  readonly topLine: number;
  readonly hasTitle: boolean;
  /** `assumed` where all columns are text, so that nothing tells names from data. */
  readonly kind: 'present' | 'assumed' | 'absent';
}

/** `known` are the columns of the table that the file is for, if it exists. */
export function detectHeader(
  head: Head,
  rows: readonly SampleRow[],
  options: ReadingOptions,
  known: readonly string[],
): Header {
  const finder = new HeaderFinder(head.file, rows, options, known);
  const top = options.skip !== undefined || options.header === 0 || rows.length === 0 ? 0 : finder.findTop();
  const height = Math.min(options.header ?? (rows.length > 0 ? finder.headerHeight(top) : 0), rows.length - top);
  const header = rows.slice(top, top + height);
  for (const { line, problem } of header) if (problem) throw fileProblem(head.file, line, problem);
  const usual = commonest(rows.slice(top + height).flatMap((row) => (row.problem ? [] : [row.cells.length])));
  const width = height > 0 ? Math.max(...header.map((row) => row.cells.length)) : usual || Math.min(rows.length, 1);
  if (width > MAX_FIELDS) throw fileProblem(head.file, undefined, `there are over ${MAX_FIELDS} columns`, '54011');
  const names = Array.from({ length: width }, (_, field) => header.flatMap((row) => row.cells[field] || []).join(' '));
  const topLine = rows[top]?.line ?? head.firstLine;
  const isAssumed = options.header === undefined && finder.isAllText && !finder.hasKnownNames(rows[top]);
  return {
    names,
    topLine,
    hasTitle: top > 0,
    kind: height === 0 ? 'absent' : isAssumed ? 'assumed' : 'present',
    firstLine: header.at(-1)?.nextLine ?? (top > 0 ? topLine : head.firstLine),
    width,
    least: Math.max(usedWidth(names), Math.min(usual || width, width)),
    most: Math.max(width, usual),
  };
}

function usedWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

function filled({ cells }: SampleRow): string[] {
  return cells.filter((cell) => cell !== '');
}

class HeaderFinder {
  /** How many fields the rows use, and how many they fill. */
  private readonly width: number;
  private readonly fill: number;
  /** The commonest of each field. */
  private readonly shapes: number[];
  /** The fields that hold numbers, dates and the like. */
  private readonly typed: number[];
  private readonly known: Set<string>;

  constructor(
    private readonly file: string,
    private readonly rows: readonly SampleRow[],
    private readonly options: ReadingOptions,
    known: readonly string[],
  ) {
    const body = rows.slice(Math.min(rows.length >> 1, MOST_TITLE_ROWS)).slice(0, MOST_TITLE_ROWS);
    this.width = commonest(body.map((row) => usedWidth(row.cells)));
    this.fill = commonest(body.map((row) => filled(row).length));
    this.shapes = Array.from({ length: commonest(body.map((row) => row.cells.length)) }, (_, field) => {
      const cells = body.map((row) => row.cells[field]).filter((cell) => cell && !this.isNullWord(cell));
      return commonest(cells.map(shapeOf));
    });
    this.typed = [...this.shapes.keys()].filter((field) => this.shapes[field] > 0);
    this.known = new Set([...known, ...(options.columns ?? [])].map(nameKey));
  }

  get isAllText(): boolean {
    return this.typed.length === 0;
  }

  hasKnownNames(row: SampleRow | undefined): boolean {
    const names = row ? filled(row) : [];
    return 2 * names.filter((name) => this.known.has(nameKey(name))).length > names.length;
  }

  /** The index of the first row that is no title. */
  findTop(): number {
    const { rows, options } = this;
    const candidates = rows.slice(0, MOST_TITLE_ROWS);
    let top = Math.max(
      candidates.findIndex((row, index) => !this.isTitle(row, index)),
      0,
    );
    const named = candidates.slice(0, top + 1).findLastIndex((row) => this.isWide(row) && this.hasKnownNames(row));
    if (named >= 0) return named;
    // What stands right above data is more data, or a header that leaves names out.
    while (top > 0 && this.isData(rows[top]) && this.isWide(rows[top - 1])) top--;
    if (top === 0 || !this.isData(rows[top]) || rows[top - 1].cells[0]?.startsWith('#')) return top;
    const { line, cells, problem } = rows[top - 1];
    const sizes = `the row has ${counted(cells.length, 'field')}, and the data below it has ${this.width}`;
    const asTitle = `give ${spell(options, 'skip', rows[top].line - 1)} if it is a title`;
    const fixes = `${asTitle}, or ${spell(options, 'delimiter', 'none')} if there is one column`;
    throw fileProblem(this.file, line, problem ?? `${sizes}; ${fixes}`);
  }

  headerHeight(top: number): number {
    const { options } = this;
    const [row, next] = this.rows.slice(top);
    const { names, values } = this.votes(row);
    if (this.hasKnownNames(row)) return 1;
    if (next === undefined) return Number(!row.cells.some(looksLikeValue));
    if (names > values && this.isSecondHeader(row, next)) {
      const fixes = `${spell(options, 'header', 2)} if so, or ${spell(options, 'header', 1)} if it is data`;
      throw fileProblem(this.file, next.line, `the row looks like a second row of the header; give ${fixes}`);
    }
    if (names > values || this.hasYearsAsNames(top)) return 1;
    if (this.isAllText) return Number(!this.recurs(top));
    if (names === 0) return Number(values === 0 && !this.recurs(top));
    const fixes = `${spell(options, 'header', 'yes')} or ${spell(options, 'header', 'no')}`;
    throw fileProblem(this.file, row.line, `the row may be a header or data; give ${fixes}`);
  }

  private isNullWord(cell: string): boolean {
    return NULL_WORD.test(cell) || this.options.null?.includes(cell) === true;
  }

  private isWide(row: SampleRow): boolean {
    return row.cells.length >= this.width;
  }

  /** How many of the typed fields hold something else in this row, and how many hold the same. */
  private votes({ cells }: SampleRow): { names: number; values: number } {
    const own = this.typed.filter((field) => cells[field] && !this.isNullWord(cells[field]));
    const values = own.filter((field) => shapeOf(cells[field]) === this.shapes[field]).length;
    return { names: own.length - values, values };
  }

  private isData(row: SampleRow): boolean {
    const { names, values } = this.votes(row);
    return values > 0 && names === 0 && !this.hasYearsAsNames(this.rows.indexOf(row));
  }

  private isTitle(row: SampleRow, index: number): boolean {
    const cells = filled(row);
    const next = this.rows[index + 1];
    if (next === undefined) return false;
    if (row.problem !== undefined) return next.problem === undefined && this.votes(next).names > 0;
    if (/^#.*:|^```/.test(cells[0]) || (cells[0]?.endsWith(':') && cells.length <= 2 && this.fill > 2)) return true;
    if (!this.isWide(row)) {
      const later = this.rows.slice(index + 1, MOST_TITLE_ROWS);
      const header = later.find((other) => this.isWide(other) && 2 * filled(other).length > this.fill);
      return cells.length === 1 || cells[0]?.[0] === '#' || (header !== undefined && this.votes(header).names > 0);
    }
    const isSetApart = next.line > row.nextLine;
    if (this.isAllText) return cells.length === 1 && row.cells[0] !== '' && this.fill > (isSetApart ? 1 : 2);
    if (this.width === 1) return isSetApart && this.votes(row).names > 0 && this.votes(next).names > 0;
    return 2 * cells.length <= this.fill && (cells.length === 1 || isSetApart || this.votes(row).values > 0);
  }

  /** Names of groups above the names, or units below them. */
  private isSecondHeader(row: SampleRow, next: SampleRow): boolean {
    if (this.rows.length < 4 || this.votes(next).names === 0 || next.cells.some(looksLikeValue)) return false;
    const hasOnlyUnits =
      next.cells.length > 1 && next.cells.every((cell, field) => !cell || this.typed.includes(field));
    return hasOnlyUnits || filled(next).length > filled(row).length;
  }

  /** `country,2022,2023`, over values that are not years. */
  private hasYearsAsNames(top: number): boolean {
    const [{ cells }, ...below] = this.rows.slice(top);
    const fields = this.typed.filter((field) => cells[field] && looksLikeValue(cells[field]));
    const years = fields.map((field) => (YEAR.test(cells[field]) ? Number(cells[field]) : NaN));
    const isEvenRun = years.every((year, index) => year === years[0] + index * (years[1] - years[0]));
    if (years.length < 2 || !isEvenRun || !(years[1] !== years[0] && Math.abs(years[1] - years[0]) <= 10)) return false;
    return below.some((row) => fields.some((field) => !YEAR.test(row.cells[field])));
  }

  /** Whether a cell of the row comes again and again in its column, as a name would not. */
  private recurs(top: number): boolean {
    const [{ cells }, ...below] = this.rows.slice(top);
    const others = below.filter((row) => row.cells.some((cell, field) => cell !== cells[field]));
    return cells.some((cell, field) => cell !== '' && others.filter((row) => row.cells[field] === cell).length > 1);
  }
}
