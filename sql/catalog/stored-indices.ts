import type { IndexLayout } from '../../index/layout.js';
import type { VersionedPartition } from '../../txn/table.js';
import type { ColumnDefinition, IndexDefinition, TableDefinition } from './definitions.js';

/** The stored indices behind an index. The last one enforces its uniqueness. */
export function storedIndices({ oid, kind, slots, unique, canonical, pageRows }: IndexDefinition): IndexLayout[] {
  if (kind === 'paged') return [{ id: oid, kind, columns: slots, unique, pageRows }];
  if (!canonical) return [{ id: oid, kind, columns: slots, unique }];
  return [
    { id: oid, kind, columns: slots, unique: false },
    { id: canonical.id, kind, columns: canonical.slots, unique: true },
  ];
}

/** The largest pages that a Paged index has in any main. */
export function largestPageRows(
  { oid, pageRows }: IndexDefinition,
  partitions: readonly VersionedPartition[],
): number | undefined {
  const sizes = partitions.map(({ data }) => (data.kind === 'main' && data.pagedIndex(oid)?.pageRows) || 0);
  return pageRows && Math.max(pageRows, ...sizes);
}

/** Whether the key at `place` is computed into a slot of its own. */
export function hasHiddenSlot({ keys, slots }: IndexDefinition, place: number): boolean {
  return keys[place].column !== slots[place];
}

export function hasComputedKeys(index: IndexDefinition): boolean {
  return index.keys.some((_, place) => hasHiddenSlot(index, place));
}

export function enforcingId(index: IndexDefinition): number {
  return index.canonical?.id ?? index.oid;
}

/** The hidden slot of each column whose canonical cells a unique index needs, by the column's own slot. */
export function canonicalSlots(table: TableDefinition): Map<number, number> {
  const hidden = new Map<number, number>();
  for (const { slots, canonical, nullsNotDistinct } of table.indices) {
    if (nullsNotDistinct) continue;
    canonical?.slots.forEach((slot, place) => {
      if (slot !== slots[place]) hidden.set(slots[place], slot);
    });
  }
  return hidden;
}

export function columnsAt(table: TableDefinition, slots: readonly number[]): ColumnDefinition[] {
  return slots.flatMap((slot) => table.columns.filter((column) => column.slot === slot));
}
