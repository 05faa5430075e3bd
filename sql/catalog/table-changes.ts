import type { Store } from '../../txn/store.js';

/** The rows that statements have written to a table since the server started, whether they then committed or not. */
type TableChanges = Record<'insert' | 'update' | 'delete', number>;

const changes = new WeakMap<Store, Map<number, TableChanges>>();

export function changesOf(store: Store, tableOid: number): TableChanges {
  const known = changes.get(store) ?? changes.set(store, new Map()).get(store)!;
  return known.get(tableOid) ?? known.set(tableOid, { insert: 0, update: 0, delete: 0 }).get(tableOid)!;
}
