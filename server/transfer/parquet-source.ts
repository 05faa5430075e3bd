import { columnNames, findNamed } from '../../sql/files/csv/column-names.js';
import { CopyBuffer } from '../../sql/files/csv/copy-buffer.js';
import { counted, fileProblem, shown } from '../../sql/files/csv/file-problem.js';
import type { NamedType } from '../../sql/files/csv/plan-columns.js';
import type { ReadingOptions } from '../../sql/files/csv/reading-options.js';
import type { RowBatch } from '../../sql/files/csv/row-converter.js';
import type { TargetColumn } from '../../sql/files/csv/text-file.js';
import { familyOf } from '../../sql/files/csv/type-family.js';
import { readLocalParquet, type LocalParquet } from '../../sql/files/parquet/local-parquet.js';
import { truncateName } from '../../sql/types/text.js';
import { UsageError } from '../commands/command.js';
import type { InputFile } from './input-file.js';
import type { RowSource } from './row-source.js';

const BATCH_BYTES = 1 << 20;
const USABLE_OPTIONS = ['style', 'format', 'types', 'ignore'];

/** A column of a file, and the column of the table that it goes to. */
interface Taken extends NamedType {
  readonly place: number;
  readonly isDeclared: boolean;
}

type TextRow = readonly (string | null)[];

/** Parquet has its own names and types, so there is nothing to guess. */
export function parquetSource(
  files: readonly InputFile[],
  options: ReadingOptions,
  target: readonly TargetColumn[] | undefined,
): RowSource {
  const misplaced = Object.keys(options).find((name) => !USABLE_OPTIONS.includes(name));
  if (misplaced) throw new UsageError(`--${misplaced} is not for Parquet files`);
  const described = files.map((file) => open(file));
  for (const name of [...(options.types ?? []).map(([own]) => own), ...(options.ignore ?? [])]) {
    if (!described.some(({ columns }) => findNamed(columns, name)))
      throw new Error(`no file has a column ${shown(name)}`);
  }
  const taken = described.map((parquet, file) => takeColumns(files[file].name, parquet, options, target));
  const columns = new Map<string, NamedType>();
  for (const { name, type, isDeclared } of taken.flat()) {
    const earlier = columns.get(name)?.type ?? type;
    if (earlier !== type && !isDeclared) {
      throw new Error(`column ${shown(name)} is ${earlier} in one file and ${type} in another; choose with --types`);
    }
    columns.set(name, { name, type });
  }
  return {
    unit: 'row',
    columns: () => [...columns.values()],
    columnsOf: (file) => taken[file].map(({ name }) => name),
    batches: (file, bytes = BATCH_BYTES) => batches(files[file], taken[file], bytes),
    describeFiles: () => files.map(({ name }, file) => `${name}: Parquet, ${counted(described[file].rowCount, 'row')}`),
    describeColumn: () => [],
  };
}

function open({ name, path }: InputFile, asText?: ReadonlySet<number>): LocalParquet {
  try {
    return readLocalParquet(path, asText);
  } catch (error) {
    throw new Error(
      (error as Error).message.replace(path, () => name),
      { cause: error },
    );
  }
}

function takeColumns(
  file: string,
  { columns }: LocalParquet,
  { types = [], ignore = [] }: ReadingOptions,
  target: readonly TargetColumn[] | undefined,
): Taken[] {
  const names = columnNames(
    columns.map(({ name }) => name),
    truncateName,
  );
  const free = new Set(target);
  return columns.flatMap((own, place) => {
    const isMeant = (name: string): boolean => findNamed(columns, name) === own;
    const column = findNamed([...free], own.name) ?? findNamed([...free], names[place]);
    if (ignore.some(isMeant) || column?.isGenerated) return [];
    if (target && !column) {
      throw fileProblem(file, undefined, `the table has no column ${shown(own.name)}; leave it out with --ignore`);
    }
    free.delete(column!);
    const declared = column?.type ?? types.findLast(([name]) => isMeant(name))?.[1];
    return {
      place,
      name: column?.name ?? names[place],
      type: declared ?? own.type,
      isDeclared: declared !== undefined,
    };
  });
}

async function* batches(file: InputFile, taken: readonly Taken[], bytes: number): AsyncGenerator<RowBatch> {
  const asText = new Set(taken.filter(({ type }) => familyOf(type) === 'text').map(({ place }) => place));
  const parquet = open(file, asText);
  let out = new CopyBuffer(Buffer.alloc(0), bytes);
  let ends = [0];
  let done = 0;
  const finish = (): RowBatch => {
    const [copy, own, first] = [out.finish(), ends, done];
    done += own.length - 1;
    [out, ends] = [new CopyBuffer(Buffer.alloc(0), bytes), [0]];
    file.onProgress?.((file.size * done) / Math.max(parquet.rowCount, 1));
    const source: RowBatch['source'] = (row) => ({
      line: first + row + 1,
      bytes: copy.subarray(own[row], own[row + 1] - 1),
    });
    return { copy, rowCount: own.length - 1, bad: [], source };
  };
  for (const rows of taken.length > 0 ? parquet.batches() : []) {
    for (const row of rows) {
      addRow(out, row, taken);
      ends.push(out.length);
    }
    if (out.length >= bytes) yield finish();
  }
  yield finish();
}

function addRow(out: CopyBuffer, row: TextRow, taken: readonly Taken[]): void {
  for (const { place } of taken) {
    const value = row[place];
    if (value === null) out.addNull();
    else out.addText(value);
  }
  out.endRow();
}
