import { isDeepStrictEqual } from 'node:util';
import { DeltaPartition, type MainPartition } from '../../index/partition.js';
import { Purpose } from '../../storage/memory/ledger.js';
import { Region } from '../../storage/memory/region.js';
import { allSettled } from '../all-settled.js';
import { indexMain } from '../build-index.js';
import { ByteReader } from '../log/bytes.js';
import type { Table } from '../table.js';
import type { TransactionManager } from '../transaction-manager.js';
import { RowIdMap, RowIdMapBuilder } from '../versions/row-id-map.js';
import { StoredRows, TablePartition } from '../versions/table-partition.js';
import type { FolderFiles } from './folder-files.js';
import { readMainFile } from './main-file.js';
import type { TablePlan } from './recovery-plan.js';

interface LoadedMain {
  readonly partition: TablePartition;
  readonly hidden: Uint8Array;
}

/**
 * Builds a table from its main files and its logged rows, each under the row id it had. A logged row that a main
 * already holds was uncommitted at the checkpoint, and only has to be shown. The others become frozen deltas.
 */
export async function restoreTable(
  manager: TransactionManager,
  folder: FolderFiles,
  id: number,
  plan: TablePlan,
): Promise<void> {
  const table = manager.createTable(plan, id);
  table.committedIndices = table.layout.indices;
  table.loggedColumns = plan.columns.length;
  const mains: LoadedMain[] = [];
  const load = async (file: number, hidden: Uint8Array | undefined): Promise<void> => {
    const partition = new TablePartition(table, await readMainFile(folder, file));
    partition.pin();
    mains.push({ partition, hidden: hidden ?? new Uint8Array((partition.rowCount + 7) >> 3) });
    const main = partition.data as MainPartition;
    manager.pageFiles!.keepFor(file, main);
    await manager.pageFiles!.open(table, main);
    await matchIndices(manager, table, partition.rows);
  };
  try {
    // Two at a time, so that one is read while the other is checksummed.
    const queue = [...plan.mains];
    const loadAll = async (): Promise<void> => {
      for (let main; (main = queue.pop()) !== undefined;) await load(main.file, main.hidden);
    };
    await allSettled([loadAll(), loadAll()]);
    mains.sort((a, b) => a.partition.firstRowId - b.partition.firstRowId);
    const rows = applyLog(mains, plan);
    let next = 0;
    const appendRowsBelow = (limit: number): void => {
      while (next < rows.length && plan.inserted.rowIds[rows[next]] < limit) {
        next = appendDelta(manager, table, plan, rows, next, limit);
      }
    };
    for (const { partition, hidden } of mains) {
      appendRowsBelow(partition.firstRowId);
      for (let byte = 0; byte < hidden.length; byte++) {
        for (let rest = hidden[byte]; rest !== 0; rest &= rest - 1) {
          partition.versions.markDead(byte * 8 + 31 - Math.clz32(rest & -rest));
        }
      }
      table.appendPartition(partition);
    }
    appendRowsBelow(Infinity);
  } finally {
    for (const { partition } of mains) partition.unpin();
  }
  // The log may be replayed again, so the ids of its deleted rows are not free.
  table.nextRowId = plan.inserted.rowIds.reduce((next, rowId) => Math.max(next, rowId + 1), table.nextRowId);
  const { deleted } = plan;
  for (let run = 0; run < deleted.length; run += 2)
    table.nextRowId = Math.max(table.nextRowId, deleted[run] + deleted[run + 1]);
  for (const indexId of table.uniqueFrom.keys()) table.uniqueFrom.set(indexId, table.nextRowId);
}

/** A file has the indices of the moment when it was written. */
async function matchIndices(manager: TransactionManager, table: Table, rows: StoredRows): Promise<void> {
  const { layout } = table;
  rows.keepIndices((had) => layout.indices.some((index) => isDeepStrictEqual(index, had)));
  for (const index of layout.indices) {
    if (!rows.indices.some((had) => had.id === index.id)) await indexMain(manager.workers, rows, layout, index);
  }
}

/** Updates the mains' hidden bits. Returns the other logged rows that are live, as indices into `inserted`, by id. */
function applyLog(mains: readonly LoadedMain[], { inserted, deleted }: TablePlan): number[] {
  const setHidden = (rowId: number, value: boolean): boolean => {
    const main = mains[countAtMost(mains.length, (index) => mains[index].partition.firstRowId, rowId) - 1];
    const position = main === undefined ? -1 : main.partition.positionOf(rowId);
    if (position < 0) return false;
    if (value) main.hidden[position >> 3] |= 1 << (position & 7);
    else main.hidden[position >> 3] &= ~(1 << (position & 7));
    return true;
  };
  const { rowIds } = inserted;
  const rows: number[] = [];
  for (let row = 0; row < rowIds.length; row++) if (!setHidden(rowIds[row], false)) rows.push(row);
  rows.sort((a, b) => rowIds[a] - rowIds[b]);
  const sortedIds = Float64Array.from(rows, (row) => rowIds[row]);
  const gone = new Uint8Array(rows.length);
  for (let run = 0; run < deleted.length; run += 2) {
    for (let rowId = deleted[run]; rowId < deleted[run] + deleted[run + 1]; rowId++) {
      if (setHidden(rowId, true)) continue;
      const index = countAtMost(rows.length, (each) => sortedIds[each], rowId) - 1;
      if (sortedIds[index] !== rowId) throw new Error(`the log deletes row ${rowId}, which does not exist`);
      gone[index] = 1;
    }
  }
  return rows.filter((_, index) => gone[index] === 0);
}

/** Appends one delta of `rows` from `start` on, with ids below `limit`. Returns where it stopped. */
function appendDelta(
  manager: TransactionManager,
  table: Table,
  { inserted }: TablePlan,
  rows: readonly number[],
  start: number,
  limit: number,
): number {
  const { layout } = table;
  const { deltaRows, deltaBytes } = manager.tuning;
  const delta = DeltaPartition.create(layout);
  const region = Region.create({ purpose: Purpose.work });
  try {
    const rowIds = new RowIdMapBuilder();
    let next = start;
    do {
      const row = rows[next++];
      const reader = new ByteReader(inserted.records[row], inserted.offsets[row]);
      const logged = reader.count();
      delta.append(layout.columns.map((column, slot) => (slot < logged ? reader.cell() : column.fill)));
      rowIds.add(inserted.rowIds[row]);
    } while (
      next < rows.length &&
      inserted.rowIds[rows[next]] < limit &&
      delta.rowCount < deltaRows &&
      ((next & 15) !== 0 || delta.bytes < deltaBytes)
    );
    const stored = new StoredRows(delta, new RowIdMap(rowIds.finish(region)), layout.indices, region);
    table.appendPartition(new TablePartition(table, stored));
    return next;
  } catch (error) {
    delta.free();
    region.free();
    throw error;
  }
}

/** How many of `length` ascending keys are at most `key`. */
function countAtMost(length: number, keyAt: (index: number) => number, key: number): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}
