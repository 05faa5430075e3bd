/**
 * COPY FROM the client or a file. In a Parquet file, a chunk is a row group or less, which a worker reads by itself.
 *
 *   coordinator   cut at row ends ──▶ chunk ─┐            ┌─▶ take in order ──▶ batch of deltas ─┐
 *   workers                                  └─▶ parse ──▶ delta                                 └─▶ build a main
 *
 * The coordinator touches each byte once, to copy it into shared memory, and as a rule touches no row. Chunks are
 * taken in the order of the data, so the first bad row is the one reported, and its line is known. Only a few chunks
 * and two batches exist at a time: while they are busy the socket is not read, which holds the client back.
 */
import type { CopyStmt } from 'libpg-query';
import { changesOf } from '../../catalog/table-changes.js';
import { queryContext, requireWritable } from '../contexts.js';
import { enforceKeys } from '../foreign-keys/enforce.js';
import { columnNamed, lockTable, requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { runSteps } from '../steps.js';
import { TableWriter } from '../write/table-writer.js';
import { TargetTable } from '../write/target-table.js';
import { copiedNames } from './copied-names.js';
import { copyEncoding, copyInput } from './copy-encoding.js';
import { copyFile } from './copy-file.js';
import { readFormat } from './copy-format.js';
import { loadStream } from './load-stream.js';
import { Loader } from './loader.js';
import { parquetOptions } from './parquet-options.js';
import type { TargetPlan } from './parse-chunk.js';
import { RowFinisher } from './row-finisher.js';
import { planSplit } from './split-chunk.js';

/** Returns the number of rows. */
export async function copyFrom(node: CopyStmt, context: StatementContext, text: string): Promise<number> {
  const file = copyFile(node, context);
  requireWritable(context, 'COPY FROM');
  const table = await lockTable(node.relation ?? {}, 'row exclusive', context, ['INSERT']);
  const names = copiedNames(table, node.attlist);
  const target = TargetTable.of(table, context);
  const writer = target.partitions ? new TableWriter(table, context) : target.leaf(0, context).writer;
  const copied = writer.select(names.map((name) => columnNamed(table, name)));
  requireDistinctColumns(names);
  const format = parquetOptions(node) ? undefined : readFormat(node, names, (name) => columnNamed(table, name));
  const execution = queryContext(context, context.transaction.startStatement());
  const finisher = new RowFinisher(writer, copied, node.whereClause, context, text);
  const plan: TargetPlan = {
    columns: writer.table.layout.columns,
    targets: copied.flatMap(({ slot, type, canonicalSlot }, field) => [
      { field, slot, type, canonical: false },
      ...(canonicalSlot === undefined ? [] : [{ field, slot: canonicalSlot, type, canonical: true }]),
    ]),
    constants: finisher.constantCells(execution),
    environment: context.environment,
    split: planSplit(target, writer, context),
  };
  const loader = new Loader(plan, target, writer, finisher, context, execution, format ? 'line' : 'row');
  const count = await loader.run(async () => {
    if (format) {
      const encoding = copyEncoding(format, context)?.name;
      return loadStream(loader, copyInput(format, file, context), { ...plan, format, encoding }, context.workers.query);
    }
    const { loadParquet } = await import('./load-parquet.js');
    return loadParquet(loader, file!, plan, { names, areListed: node.attlist !== undefined }, context);
  });
  changesOf(context.store, table.oid).insert += count;
  await runSteps(enforceKeys(context));
  return count;
}
