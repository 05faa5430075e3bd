/**
 * The databases of a store and the objects in them.
 *
 * The catalog has no storage or transactions of its own. Each object is one entry in the store (see entries.ts), set
 * by the transaction that changes it, so DDL commits, rolls back and recovers exactly as rows do.
 *
 *   store.entries ───────────────▶ committed view ◀── most statements
 *                                        ▲ base
 *   transaction.changedEntries ──▶ that transaction's view
 *
 * Views never change, so a cached plan is current as long as `view()` returns the object that it was bound with. As in
 * PostgreSQL, names are always looked up in the newest state, whatever the isolation level: it is the lock on a table
 * that keeps its definition still.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseError } from '../../storage/database-error.js';
import type { Store } from '../../txn/store.js';
import type { Transaction } from '../../txn/transaction.js';
import { FIRST_USER_OID } from '../types/sql-type.js';
import { CatalogView } from './catalog-view.js';
import type { DatabaseDefinition, ObjectDefinition } from './definitions.js';
import {
  type AccessEntry,
  checkFormat,
  databaseKey,
  DROPPED,
  encode,
  FORMAT_KEY,
  FORMAT_VERSION,
  objectKey,
  OID_MARK_PREFIX,
  PUBLIC_SCHEMA,
  roleKey,
  SECRET_KEY,
} from './entries.js';
import type { RoleDefinition } from './roles.js';
import { isTemporarySchema } from './schemas.js';
import { SequencePositions } from './sequence-positions.js';
import { pagingOf } from './table-paging.js';

const POSTGRES_DATABASE_OID = 5;
const OIDS_PER_MARK = 256;
/** Sessions that are just closing get this long to leave a database that is being dropped. */
const LEAVE_MILLISECONDS = 5000;

interface Visitor {
  readonly databaseOid: number;
  readonly terminate?: () => void;
}

export class Catalog {
  readonly sequences: SequencePositions;
  private committed = new CatalogView(new Map(), undefined);
  private version = 0;
  private readonly uncommitted = new WeakMap<Transaction, { changed: object; view: CatalogView }>();
  private lastOid: number;
  private readonly visitors = new Set<Visitor>();
  private readonly dropping = new Set<number>();
  /** Stays the same for the life of the data, once that has a role. */
  readonly secret: string;

  private constructor(private readonly store: Store) {
    this.sequences = new SequencePositions(store.counters);
    this.secret = store.entries.get(SECRET_KEY) ?? randomUUID();
    this.refresh();
    for (const table of this.committed.tables()) store.setPaging(store.table(table.storageId), pagingOf(table));
    const marks = oidMarks(store.entries).map((key) => Number(key.slice(OID_MARK_PREFIX.length)));
    this.lastOid = Math.max(FIRST_USER_OID - 1, ...marks);
  }

  /** Creates the database `postgres` in a new store. */
  static async open(store: Store): Promise<Catalog> {
    const format = store.entries.get(FORMAT_KEY);
    if (format !== undefined) checkFormat(format);
    else {
      await commitAlone(store, (transaction) => {
        transaction.setEntry(FORMAT_KEY, String(FORMAT_VERSION));
        const oid = POSTGRES_DATABASE_OID;
        transaction.setEntry(databaseKey(oid), encode({ kind: 'database', oid, name: 'postgres' }));
      });
    }
    const catalog = new Catalog(store);
    for (const { oid } of catalog.view().databases()) {
      const leftOver = catalog
        .view()
        .objects(oid, 'schema')
        .filter(({ name }) => isTemporarySchema(name));
      for (const { name } of leftOver) await catalog.dropTemporarySchema(oid, name);
    }
    return catalog;
  }

  /** What a transaction sees now or, without one, what is committed. */
  view(transaction?: Transaction): CatalogView {
    if (this.version !== this.store.entriesVersion) this.refresh();
    const changed = transaction?.changedEntries;
    if (changed === undefined) return this.committed;
    const last = this.uncommitted.get(transaction!);
    if (last?.changed === changed && last.view.base === this.committed) return last.view;
    const view = new CatalogView(changed, last?.view, this.committed);
    this.uncommitted.set(transaction!, { changed, view });
    return view;
  }

  /** Reads the committed entries into a new view, which makes every statement bind and plan again. */
  refresh(): void {
    this.committed = new CatalogView(this.store.entries, this.committed);
    this.version = this.store.entriesVersion;
    this.sequences.keepOnly(this.committed.sequences());
    for (const { storageId, options } of this.committed.tables()) {
      this.store.table(storageId).automaticMerges = options.autovacuum_enabled !== 'false';
    }
  }

  /** The first of `count` oids. Each mark has a key of its own, so the highest survives whichever commits last. */
  allocateOid(transaction: Transaction, count = 1): number {
    this.lastOid += count;
    const mark = OID_MARK_PREFIX + Math.ceil(this.lastOid / OIDS_PER_MARK) * OIDS_PER_MARK;
    if (!this.store.entries.has(mark) && !transaction.changedEntries?.has(mark)) {
      const seen = new Map([...this.store.entries, ...(transaction.changedEntries ?? [])]);
      for (const key of oidMarks(seen)) transaction.setEntry(key, undefined);
      transaction.setEntry(mark, '{}');
    }
    return this.lastOid - count + 1;
  }

  /** The caller holds a lock on the object that excludes other DDL, and on any name that is new. */
  save(transaction: Transaction, databaseOid: number, object: ObjectDefinition | DatabaseDefinition): void {
    const key = object.kind === 'database' ? databaseKey(object.oid) : objectKey(databaseOid, object);
    transaction.setEntry(key, encode(object));
    if (object.kind === 'table') transaction.setPaging(this.store.table(object.storageId), pagingOf(object));
  }

  /** The caller holds the lock on the role, and on its name if that is new. */
  saveRole(transaction: Transaction, role: RoleDefinition): void {
    this.raiseFormat(transaction);
    transaction.setEntry(SECRET_KEY, this.secret);
    transaction.setEntry(roleKey(role.oid), encode(role));
  }

  removeRole(transaction: Transaction, oid: number): void {
    transaction.setEntry(roleKey(oid), undefined);
  }

  saveAccess(transaction: Transaction, databaseOid: number, entry: AccessEntry): void {
    this.raiseFormat(transaction);
    transaction.setEntry(objectKey(databaseOid, entry), encode(entry));
  }

  removeAccess(transaction: Transaction, databaseOid: number, entry: Pick<AccessEntry, 'kind' | 'oid'>): void {
    const key = objectKey(databaseOid, entry);
    if (this.store.entries.has(key) || transaction.changedEntries?.has(key)) transaction.setEntry(key, undefined);
  }

  /** For the start of a server, when there are no sessions yet. */
  commitRole(role: RoleDefinition): Promise<void> {
    return commitAlone(this.store, (transaction) => this.saveRole(transaction, role));
  }

  /** Only the object itself, whatever depends on it. */
  remove(transaction: Transaction, databaseOid: number, object: ObjectDefinition): void {
    if (object.kind === 'table') transaction.dropTable(this.store.table(object.storageId));
    transaction.setEntry(objectKey(databaseOid, object), object.oid === PUBLIC_SCHEMA.oid ? DROPPED : undefined);
    this.removeAccess(transaction, databaseOid, { kind: 'access', oid: object.oid });
    if (object.kind !== 'schema') return;
    for (const defaults of this.view(transaction).defaults(databaseOid)) {
      if (defaults.schemaOid === object.oid) this.removeAccess(transaction, databaseOid, defaults);
    }
  }

  /** After its session has ended. Nothing outside of it depends on what is in it. */
  async dropTemporarySchema(databaseOid: number, name: string): Promise<void> {
    const contents = (): ObjectDefinition[] =>
      this.view()
        .objects(databaseOid)
        .filter((object) => (object.kind === 'schema' ? object.name : object.schema) === name);
    await commitAlone(this.store, async (transaction) => {
      for (const { oid } of contents()) await transaction.lock(oid, 'access exclusive', true);
      for (const object of contents()) this.remove(transaction, databaseOid, object);
    });
  }

  /** Throws 3D000. The database cannot be dropped until `leave` is called, which `terminate` must bring about. */
  enter(database: string, terminate?: () => void): { databaseOid: number; leave(): void } {
    const found = this.view().database(database);
    if (!found || this.dropping.has(found.oid)) {
      throw new DatabaseError('3D000', `database "${database}" does not exist`);
    }
    const visitor = { databaseOid: found.oid, terminate };
    this.visitors.add(visitor);
    return { databaseOid: found.oid, leave: () => void this.visitors.delete(visitor) };
  }

  /** Commits by itself, so that nobody can enter between the last check and the commit. */
  async dropDatabase({ oid, name }: DatabaseDefinition, force: boolean, signal: AbortSignal): Promise<void> {
    const inside = (): Visitor[] => [...this.visitors].filter((visitor) => visitor.databaseOid === oid);
    const deadline = performance.now() + LEAVE_MILLISECONDS;
    if (force) for (const visitor of inside()) visitor.terminate?.();
    for (let count = inside().length; count > 0; count = inside().length) {
      if (performance.now() > deadline) {
        const sessions = count === 1 ? 'is 1 other session' : `are ${count} other sessions`;
        throw new DatabaseError('55006', `database "${name}" is being accessed by other users`, {
          detail: `There ${sessions} using the database.`,
        });
      }
      await sleep(20);
      signal.throwIfAborted();
    }
    this.dropping.add(oid);
    try {
      await commitAlone(this.store, (transaction) => {
        for (const object of this.view().objects(oid)) this.remove(transaction, oid, object);
        transaction.setEntry(objectKey(oid, PUBLIC_SCHEMA), undefined);
        for (const entry of this.view().accessEntries(oid)) this.removeAccess(transaction, oid, entry);
        this.removeAccess(transaction, 0, { kind: 'access', oid });
        transaction.setEntry(databaseKey(oid), undefined);
      });
    } finally {
      this.dropping.delete(oid);
    }
  }

  /** In the transaction that writes what a release for an earlier format would overlook. */
  private raiseFormat(transaction: Transaction): void {
    const version = String(FORMAT_VERSION);
    if (this.store.entries.get(FORMAT_KEY) !== version) transaction.setEntry(FORMAT_KEY, version);
  }
}

function oidMarks(entries: ReadonlyMap<string, string | undefined>): string[] {
  return [...entries.keys()].filter((key) => key.startsWith(OID_MARK_PREFIX) && entries.get(key) !== undefined);
}

async function commitAlone(store: Store, change: (transaction: Transaction) => void | Promise<void>): Promise<void> {
  const client = store.connect();
  try {
    const transaction = client.begin();
    await change(transaction);
    await transaction.commit(true);
  } finally {
    client.close();
  }
}
