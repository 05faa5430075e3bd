import type { Store } from '../../txn/store.js';
import type { VersionedPartition } from '../../txn/table.js';
import type { IndexDefinition, TableDefinition } from './definitions.js';
import { storedIndices } from './stored-indices.js';

export function indexBytes(index: IndexDefinition, partitions: readonly VersionedPartition[]): number {
  let bytes = 0;
  for (const { id } of storedIndices(index)) {
    for (const { data } of partitions) {
      bytes += (data.index(id) ?? (data.kind === 'main' ? data.pagedIndex(id) : undefined))?.bytes ?? 0;
    }
  }
  return bytes;
}

/** Of one index, or else of the table without its indices. */
export function tableBytes(store: Store, table: TableDefinition, index?: IndexDefinition): number {
  const view = store.table(table.storageId).view();
  try {
    if (index) return indexBytes(index, view.partitions);
    const total = view.partitions.reduce((sum, { bytes }) => sum + bytes, 0);
    return Math.max(
      0,
      table.indices.reduce((rest, own) => rest - indexBytes(own, view.partitions), total),
    );
  } finally {
    view.release();
  }
}
