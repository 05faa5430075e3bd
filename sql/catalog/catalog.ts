import type { Store } from '../../txn/store.js';

/** The databases of a store and the objects in them, kept in the store's catalog entries. */
export declare class Catalog {
  /** Creates the database `postgres` in a new store. */
  static open(store: Store): Promise<Catalog>;
  /** Throws 3D000. The database cannot be dropped until `leave` is called. */
  enter(database: string): { databaseOid: number; leave(): void };
}
