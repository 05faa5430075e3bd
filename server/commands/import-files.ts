import { stat } from 'node:fs/promises';
import { counted } from '../../sql/files/csv/file-problem.js';
import { parseReadingOptions, type ReadingOptions } from '../../sql/files/csv/reading-options.js';
import { TextTable } from '../../sql/files/csv/text-table.js';
import { connect, ConnectionError, messageOf } from '../transfer/connect.js';
import { findTable, quoteTableName, type NamedTable } from '../transfer/find-table.js';
import { inputFile, type InputFile } from '../transfer/input-file.js';
import { createTableSql, Loader } from '../transfer/loader.js';
import { ProgressBar } from '../transfer/progress-bar.js';
import type { RowSource } from '../transfer/row-source.js';
import { textSource } from '../transfer/text-source.js';
import { type Options, UsageError } from './command.js';
import { asUsage, formatFlag, isSet } from './transfer-options.js';

/** A type's name and nothing more, since it becomes part of a statement. */
const TYPE_NAME = /^(\w+\.)?\w+( precision| varying)?( ?\( *\d+ *(, *-?\d+ *)?\))?( with(out)? time zone)?(\[\])*$/i;

export async function importFiles(flags: Options, paths: readonly string[]): Promise<void> {
  if (flags.table === undefined) throw new UsageError('import needs --table NAME');
  const format = formatFlag(flags);
  const isDryRun = isSet(flags, 'dry-run');
  const options = {
    ...asUsage(() => parseReadingOptions(flags, 'flag')),
    format: format === 'parquet' ? undefined : format,
  };
  for (const [, type] of options.types ?? []) {
    if (!TYPE_NAME.test(type)) throw new UsageError(`"${type}" in --types is not the name of a type`);
  }
  const files: InputFile[] = [];
  for (const path of paths) files.push(await inputFile(path, format));
  if (flags.rejects !== undefined) await requireOtherFile(flags.rejects, files);

  const client = await connect(flags.url).catch((error) => {
    if (!isDryRun || flags.url !== undefined || !(error instanceof ConnectionError)) throw error;
    console.log(`Taking the table to be new: ${error.message}`);
    return undefined;
  });
  const bar = new ProgressBar();
  let source: RowSource | undefined;
  let loader: Loader | undefined;
  showProgress(files, bar, () => loader?.rows ?? 0);
  try {
    const table = client ? await findTable(client, flags.table) : { sql: quoteTableName(flags.table) };
    source = await openSource(files, options, table);
    if (!table.columns && source.columns().length === 0)
      throw new Error(`${files[0].name} has no columns to make a table of`);
    const fileNames = files.map((file) => file.name);
    loader = new Loader({
      source,
      fileNames,
      table,
      client: isDryRun ? undefined : client,
      rejectsPath: flags.rejects,
    });
    await loader.run();
    bar.clear();
    const statement = isDryRun && !table.columns ? [`${createTableSql({ source, table })};`] : [];
    console.log(
      [...source.describeFiles(), '', ...describeColumns(source), '', ...statement, loader.summary()].join('\n'),
    );
  } catch (error) {
    bar.clear();
    if (source) console.log(source.describeFiles().join('\n'));
    throw error instanceof UsageError ? error : new Error(messageOf(error));
  } finally {
    await client?.end();
  }
}

async function openSource(files: readonly InputFile[], options: ReadingOptions, table: NamedTable): Promise<RowSource> {
  if (!files.some((file) => file.isParquet)) return textSource(await TextTable.open(files, options, table.columns));
  if (!files.every((file) => file.isParquet))
    throw new UsageError('Parquet and text files cannot be imported together');
  return (await import('../transfer/parquet-source.js')).parquetSource(files, options, table.columns);
}

async function requireOtherFile(path: string, files: readonly InputFile[]): Promise<void> {
  const own = await stat(path).catch(() => undefined);
  for (const file of own ? files : []) {
    const { dev, ino } = await stat(file.path);
    if (dev === own?.dev && ino === own.ino) throw new UsageError(`--rejects would overwrite ${file.name}`);
  }
}

function showProgress(files: readonly InputFile[], bar: ProgressBar, rows: () => number): void {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  let before = 0;
  for (const file of files) {
    const start = before;
    file.onProgress = (bytes) => bar.show(`${counted(rows(), 'row')}  ${file.name}`, (start + bytes) / total);
    before += file.size;
  }
}

function describeColumns(source: RowSource): string[] {
  const columns = source.columns();
  const widest = (part: 'name' | 'type'): number => Math.max(...columns.map((column) => column[part].length));
  const [nameWidth, typeWidth] = [widest('name'), widest('type')];
  return columns.map(({ name, type }) =>
    `  ${name.padEnd(nameWidth)}  ${type.padEnd(typeWidth)}  ${source.describeColumn(name).join('; ')}`.trimEnd(),
  );
}
