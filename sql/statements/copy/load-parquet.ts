import { DatabaseError } from '../../../storage/database-error.js';
import type { FileColumn } from '../../files/file-format.js';
import { FileTable } from '../../files/file-table.js';
import type { FilePath } from '../../files/open-file.js';
import { serverFiles } from '../../files/server-files.js';
import type { StatementContext } from '../statement.js';
import { malformed } from './copy-format.js';
import type { Loader } from './loader.js';
import type { TargetPlan } from './parse-chunk.js';
import { parseParquetPartTask } from './parse-parquet-part.js';
import { conversionOf } from './vector-loader.js';

/**
 * The file's column for each copied one. They go by name if all are found, and else by position, but never so that a
 * value lands in one column when another has its name.
 */
function matchColumns(own: readonly FileColumn[], names: readonly string[], areListed: boolean): number[] {
  const placeOf = (name: string): number => {
    const exact = own.findIndex((column) => column.name === name);
    return exact >= 0 ? exact : own.findIndex((column) => column.name.toLowerCase() === name.toLowerCase());
  };
  const byName = names.map(placeOf);
  const isAsLong = own.length === names.length;
  if (!byName.includes(-1) && new Set(byName).size === names.length && (isAsLong || areListed)) return byName;
  if (isAsLong && byName.every((place, field) => place < 0 || place === field)) return names.map((_name, at) => at);
  const missing = names.find((_name, field) => byName[field] < 0);
  throw malformed(
    missing === undefined ? 'extra data after last expected column' : `missing data for column "${missing}"`,
    `The file has the columns ${own.map(({ name }) => name).join(', ')}. List those to load after the table's name.`,
  );
}

/** Has workers turn each part of the file into a delta. */
export async function loadParquet(
  loader: Loader,
  path: FilePath,
  plan: TargetPlan,
  { names, areListed }: { readonly names: readonly string[]; readonly areListed: boolean },
  context: StatementContext,
): Promise<void> {
  const { workers, session } = context;
  const call = { format: 'read_parquet', pattern: path.name, options: {} } as const;
  const table = new FileTable(call, serverFiles(context, 'read'));
  if (table.files.length > 1) throw new DatabaseError('22023', `"${path.name}" matches more than one file`);
  const sources = matchColumns(table.columns, names, areListed);
  for (const { field, type } of plan.targets) conversionOf(table.columns[sources[field]], type);
  await table.prepare(workers.query, session.signal);
  const [{ version, division, description }] = table.files;
  for (const part of division!.parts) {
    const input = { plan, names, sources, version, columns: description.columns, part };
    await loader.add({ parsed: workers.query.run(parseParquetPartTask, input), describeRow: () => '', free() {} });
  }
}
