/**
 * Keeps what a thread has derived from partitions' dictionaries, from one query to the next. A main never changes and
 * a delta only grows, so nothing here goes stale: it just stops being asked for, and makes way.
 */
import type { Partition } from '../../../index/partition.js';
import { evictUnderPressure } from '../../../storage/memory/this-thread.js';

const BUDGET_BYTES = 48 * 2 ** 20;
const ENTRY_OVERHEAD_BYTES = 512;

const identities = new WeakMap<Partition, number>();
let lastIdentity = 0;

/** A number that no other partition of this process has had. Workers are told the coordinator's. */
export function identityOf(partition: Partition): number {
  return identities.get(partition) ?? (identities.set(partition, ++lastIdentity), lastIdentity);
}

export function adoptIdentity(partition: Partition, identity: number): void {
  identities.set(partition, identity);
}

/** In order of their last use. */
const entries = new Map<string, { readonly value: unknown; readonly bytes: number }>();
let usedBytes = 0;

evictUnderPressure(() => {
  entries.clear();
  usedBytes = 0;
});

/** `bytes` is the size that the value has, or will have grown to by its next use. */
export function cached<T>(name: string, bytes: number, make: () => T): T {
  const known = entries.get(name);
  const entry = { value: known ? known.value : make(), bytes: bytes + ENTRY_OVERHEAD_BYTES };
  entries.delete(name);
  entries.set(name, entry);
  usedBytes += entry.bytes - (known?.bytes ?? 0);
  for (const [oldest, { bytes: size }] of entries) {
    if (usedBytes <= BUDGET_BYTES) break;
    entries.delete(oldest);
    usedBytes -= size;
  }
  return entry.value as T;
}
