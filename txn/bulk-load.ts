import { mergeTask } from '../index/merge-partitions.js';
import { type DeltaHandle, type MainPartition, openPartition } from '../index/partition.js';
import type { TableLayout } from '../index/layout.js';
import { Region } from '../storage/memory/region.js';
import type { WorkerPool } from '../storage/workers/worker-pool.js';
import { allSettled } from './all-settled.js';
import { DuplicateKey } from './keys/duplicate-key.js';
import { findDuplicateTask } from './keys/find-duplicate.js';
import { asKeyHolder } from './keys/key-holder.js';
import type { RowId } from './snapshot.js';
import type { Table } from './table.js';
import type { Transaction } from './transaction.js';
import { RowIdMap } from './versions/row-id-map.js';
import { BEGIN } from './versions/row-versions.js';
import { StoredRows, TablePartition } from './versions/table-partition.js';
import { PinnedView } from './versions/table-view.js';
import type { BulkMain } from './write-set.js';

/**
 * Appends rows as a main, without passing through the table's delta or the log. The main takes its place before its
 * keys are checked, so later writers find it and wait, and it only has to be compared with what came before.
 */
export async function loadBulk(transaction: Transaction, table: Table, deltas: readonly DeltaHandle[]): Promise<void> {
  const { manager } = transaction;
  const guard = transaction.guard();
  const { layout } = table;
  const earlier = transaction.bulkOrder;
  const placing = (async () => {
    const main = await buildMain(manager.workers, layout, deltas)
      .then((built) => built && (manager.pageFiles?.pageOut(table, built) ?? built))
      .finally(() => earlier);
    if (main === undefined) return undefined;
    try {
      guard();
    } catch (error) {
      main.free();
      throw error;
    }
    return place(transaction, table, new StoredRows(main, RowIdMap.consecutive(table.nextRowId), layout.indices));
  })();
  transaction.bulkOrder = placing.catch(() => undefined);
  const placed = await manager.track(placing);
  if (placed === undefined) return;

  const { partition, bulkMain } = placed;
  const save = async (): Promise<void> => {
    if (bulkMain === undefined || manager.folder === undefined) return;
    const file = await manager.folder.writeBulkMain(partition.rows);
    try {
      guard();
      bulkMain.file = file;
    } catch (error) {
      manager.folder.discardBulkMain(file);
      throw error;
    }
  };
  await manager.track(
    allSettled([checkKeys(transaction, table, partition, guard), save()]).finally(() => partition.unpin()),
  );
}

async function buildMain(
  workers: WorkerPool,
  layout: TableLayout,
  deltas: readonly DeltaHandle[],
): Promise<MainPartition | undefined> {
  const opened = deltas.map((delta) => openPartition(delta));
  let region: Region | undefined;
  try {
    if (opened.every((delta) => delta.rowCount === 0)) return undefined;
    region = Region.create({ oneArena: true });
    const sources = deltas.map((partition) => ({ partition }));
    return openPartition(await workers.run(mergeTask, { layout, sources, region: region.handle }));
  } catch (error) {
    region?.free();
    throw error;
  } finally {
    for (const delta of opened) delta.free();
  }
}

/** Returns the new partition, pinned. */
function place(
  transaction: Transaction,
  table: Table,
  rows: StoredRows,
): { partition: TablePartition; bulkMain?: BulkMain } {
  const partition = new TablePartition(table, rows);
  const { rowCount, versions } = partition;
  const firstRowId = partition.firstRowId as RowId;
  const writes = transaction.writes.on(table);
  let bulkMain: BulkMain | undefined;
  if (rowCount >= transaction.manager.tuning.bulkRows) {
    versions.base = transaction.stamp;
    writes.bulkMains.push((bulkMain = { firstRowId, rowCount }));
  } else {
    try {
      for (let position = 0; position < rowCount; position++) versions.set(position, BEGIN, transaction.stamp);
    } catch (error) {
      versions.free();
      rows.free();
      throw error;
    }
    writes.inserted.add(firstRowId, rowCount);
  }
  table.appendPartition(partition);
  partition.pin();
  return { partition, bulkMain };
}

async function checkKeys(
  transaction: Transaction,
  table: Table,
  subject: TablePartition,
  guard: () => void,
): Promise<void> {
  const { manager, slot } = transaction;
  const indices = table.layout.indices.filter((index) => table.uniqueFrom.has(index.id));
  const { firstRowId } = subject;
  while (indices.length > 0) {
    guard();
    // Only a fresh view has current stamps.
    const earlier = table.partitions.filter((partition) => partition.firstRowId < firstRowId);
    const view = new PinnedView(table.layout, [...earlier, subject]);
    const search = { view: view.handle(), indices, slot };
    const duplicate = await manager.workers.run(findDuplicateTask, search).finally(() => view.release());
    guard();
    if (duplicate === undefined) return;
    const rival = table.tryLocate(duplicate.rival);
    const holder = rival && asKeyHolder(rival.partition, rival.position, slot);
    if (holder === undefined) continue;
    if (holder.decidedBy === undefined) {
      const cells = table.read((firstRowId + duplicate.position) as RowId);
      throw new DuplicateKey(duplicate.indexId, cells, duplicate.position);
    }
    await transaction.waitFor([manager.slots[holder.decidedBy]!]);
  }
}
