/**
 * A merge in three steps, of which only the second is long:
 *
 *   coordinator   note which rows are dead to every snapshot
 *   worker        build one main of all others, committed or not
 *   coordinator   copy the stamps and locks of unsettled rows as they are by now, and swap the partitions
 *
 * Transactions go on stamping the sources during the second step, and never notice the third. Queries that began
 * earlier keep reading the sources, whose stamps stay right for their snapshots.
 */
import { openPartition } from '../../index/partition.js';
import { Region } from '../../storage/memory/region.js';
import type { Table } from '../table.js';
import type { TransactionManager } from '../transaction-manager.js';
import { RowIdMap } from '../versions/row-id-map.js';
import { StoredRows, TablePartition } from '../versions/table-partition.js';
import { mergeRowsTask } from './merge-rows.js';

/** The caller holds the table's `maintenance`. A failure changes nothing. Returns the size of the new main. */
export async function runMerge(
  manager: TransactionManager,
  table: Table,
  sources: readonly TablePartition[],
): Promise<{ resultRows: number; resultBytes: number }> {
  if (sources.every((source) => source.versions.deadRows === source.rowCount)) {
    table.replace(sources, undefined);
    return { resultRows: 0, resultBytes: 0 };
  }
  const keeps = sources.map((source) => source.versions.survivors(source.rowCount));
  table.retain();
  try {
    const rows = await buildMain(manager, table, sources, keeps);
    rows.keepIndices((index) => table.layout.indices.includes(index));
    return switchTo(table, sources, keeps, rows);
  } finally {
    table.release();
  }
}

/** Gives a main fresh versions, to be rid of the records of rows that have settled. Needs no worker. */
export function compactVersions(table: Table, main: TablePartition): void {
  const all = new Int32Array((main.rowCount + 31) >> 5).fill(-1);
  switchTo(table, [main], [all], main.rows);
}

async function buildMain(
  { workers, pageFiles }: TransactionManager,
  table: Table,
  sources: readonly TablePartition[],
  keeps: readonly Int32Array[],
): Promise<StoredRows> {
  const { layout } = table;
  const region = Region.create({ oneArena: true });
  let rowIdRegion: Region | undefined;
  try {
    rowIdRegion = Region.create();
    const { main, rowIds } = await workers.run(mergeRowsTask, {
      layout,
      sources: sources.map(({ data, versions }, index) => ({
        partition: data.handle,
        keep: versions.deadRows > 0 ? keeps[index] : undefined,
      })),
      rowIds: sources.map(({ rows, rowCount }) => ({ map: rows.rowIds.handle, rowCount })),
      region: region.handle,
      rowIdRegion: rowIdRegion.handle,
    });
    const resident = openPartition(main);
    const data = (await pageFiles?.pageOut(table, resident)) ?? resident;
    return new StoredRows(data, new RowIdMap(rowIds), layout.indices, rowIdRegion);
  } catch (error) {
    region.free();
    rowIdRegion?.free();
    throw error;
  }
}

function switchTo(
  table: Table,
  sources: readonly TablePartition[],
  keeps: readonly Int32Array[],
  rows: StoredRows,
): { resultRows: number; resultBytes: number } {
  const result = new TablePartition(table, rows);
  result.pin();
  try {
    sources.reduce((offset, source, index) => result.versions.adopt(source.versions, keeps[index], offset), 0);
    table.replace(sources, result);
    return { resultRows: result.rowCount, resultBytes: result.bytes };
  } finally {
    result.unpin();
  }
}
