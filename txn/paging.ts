import { liesInPages } from '../index/page-out-main.js';
import type { PageOwner } from '../storage/pages/page-owners.js';
import type { Table } from './table.js';
import type { TablePartition } from './versions/table-partition.js';

/** Which columns of a table are page-loadable. The catalog stores that; a main only knows how it was written. */
export interface Paging {
  isPaged(slot: number): boolean;
  readonly names: PageOwner['names'];
}

/** Of the first `columns` slots. */
export function pagedSlots({ paging, layout }: Table, columns = layout.columns.length): number[] {
  const slots: number[] = [];
  for (let slot = 0; slot < columns; slot++) if (paging?.isPaged(slot)) slots.push(slot);
  return slots;
}

/** Whether this is a main that was written under other settings, or has since gained an index that should be paged. */
export function needsConversion(table: Table, { data, rows }: TablePartition): boolean {
  if (data.kind !== 'main' || table.paging === undefined) return false;
  const { columns, pages } = data.handle;
  const slots = pagedSlots(table, columns.length);
  if (slots.join() !== (pages?.slots.join() ?? '')) return true;
  return rows.indices.some((index) => liesInPages(index, slots) && !pages?.indices.includes(index.id));
}
