import type { Store } from '../../txn/store.js';

/** How much queries have used an index since the server started. */
interface IndexUsage {
  /** Executions of a query, however many keys, partitions and workers each had. */
  lookups: number;
  /** The rows that it led them to: for a Paged index, those in the blocks that it could not rule out. */
  rows: number;
}

const usages = new WeakMap<Store, Map<number, IndexUsage>>();

/** Only on the coordinator. */
export function usageOf(store: Store, indexOid: number): IndexUsage {
  const known = usages.get(store) ?? usages.set(store, new Map()).get(store)!;
  return known.get(indexOid) ?? known.set(indexOid, { lookups: 0, rows: 0 }).get(indexOid)!;
}

export function noteLookup(store: Store, indexOid: number, rows: number): void {
  const usage = usageOf(store, indexOid);
  usage.lookups++;
  usage.rows += rows;
}
