/** What values take in a thread's heap, roughly. */
import { DatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';

const SLOT_BYTES = 8;
const OBJECT_BYTES = 24;
const [WIDE, NEGATIVE_WIDE] = [2n ** 192n, -(2n ** 192n)];
/** V8 ends the process if an array grows much beyond this. */
const MOST_ITEMS = 100_000_000;
const ITEMS_PER_CLAIM = 1 << 16;

/** For a value, or any plain data around values. What occurs twice counts twice, as it will once it is copied. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return SLOT_BYTES + value.length;
  if (typeof value === 'bigint')
    return value < WIDE && value > NEGATIVE_WIDE ? OBJECT_BYTES : value.toString(32).length;
  if (typeof value !== 'object' || value === null) return SLOT_BYTES;
  if (ArrayBuffer.isView(value)) return OBJECT_BYTES + value.byteLength;
  let size = OBJECT_BYTES;
  if (Array.isArray(value)) for (let index = 0; index < value.length; index++) size += sizeOf(value[index]);
  else for (const name in value) size += sizeOf((value as Record<string, unknown>)[name]);
  return size;
}

/** Due before items are pushed on a list that has no bound. A full array is copied into one half as large again. */
export function claimListGrowth(length: number, added: number): void {
  if (length + added > MOST_ITEMS) {
    throw new DatabaseError('54000', `a statement cannot keep more than ${MOST_ITEMS} values in one list`);
  }
  if ((length % ITEMS_PER_CLAIM) + added >= ITEMS_PER_CLAIM) claimMemory(SLOT_BYTES * (length + added));
}

export function append<Item>(items: Item[], item: Item): Item[] {
  if ((items.push(item) + 1) % ITEMS_PER_CLAIM === 0) claimListGrowth(items.length, 1);
  return items;
}
