import type { IndexLayout, TableLayout } from '../index/layout.js';
import { buildIndexTask } from '../index/merge-partitions.js';
import type { MainPartition } from '../index/partition.js';
import { requireRoomInTables } from '../storage/memory/governor.js';
import type { WorkerPool } from '../storage/workers/worker-pool.js';
import { allSettled } from './all-settled.js';
import { DuplicateKey } from './keys/duplicate-key.js';
import { findDuplicateTask } from './keys/find-duplicate.js';
import type { Table } from './table.js';
import type { Transaction } from './transaction.js';
import type { StoredRows } from './versions/table-partition.js';

/** Merges the deltas, so that workers can do all the rest, and indexes each main. Nobody writes the table meanwhile. */
export function buildIndex(transaction: Transaction, table: Table, index: IndexLayout): Promise<void> {
  const { manager, slot } = transaction;
  const guard = transaction.guard();
  const build = async (): Promise<void> => {
    guard();
    if (table.estimatedRows > 0) requireRoomInTables(false);
    table.freezeDelta();
    await manager.merges.mergeDeltas(table, Infinity);
    guard();
    const view = table.view();
    const { partitions } = view;
    try {
      await allSettled(partitions.map(({ rows }) => indexMain(manager.workers, rows, table.layout, index)));
      guard();
      if (index.unique) {
        const layout = { ...view.layout, indices: [...view.layout.indices, index] };
        const handles = view.handle().partitions;
        const searches = handles.map((_, last) => ({ layout, partitions: handles.slice(0, last + 1) }));
        const duplicates = await allSettled(
          searches.map((each) => manager.workers.run(findDuplicateTask, { view: each, indices: [index], slot })),
        );
        guard();
        const duplicate = duplicates.find((each) => each !== undefined);
        if (duplicate !== undefined) throw new DuplicateKey(index.id, table.read(duplicate.rival));
      }
      transaction.writes.schemaChanges.push({ kind: 'add index', table, index });
      table.addIndex(index);
      // The new index is resident, and its mains may have to be converted.
      manager.merges.watch(table);
    } catch (error) {
      for (const { rows } of partitions) rows.keepIndices((each) => each !== index);
      throw error;
    } finally {
      view.release();
    }
  };
  return manager.track(table.maintenance.run(build));
}

export async function indexMain(
  workers: WorkerPool,
  rows: StoredRows,
  layout: TableLayout,
  index: IndexLayout,
): Promise<void> {
  const main = rows.data as MainPartition;
  main.attachIndex(await workers.run(buildIndexTask, { main: main.handle, layout, index }));
  rows.indices = [...rows.indices, index];
}
