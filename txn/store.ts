import type { Logger } from 'pino';
import { DatabaseError } from '../storage/database-error.js';
import { DEFAULT_POOL_BYTES, PoolKeeper } from '../storage/pages/pool-keeper.js';
import type { WorkerPool } from '../storage/workers/worker-pool.js';
import { Client } from './client.js';
import type { Counters } from './counters.js';
import { writeBackup } from './folder/backup.js';
import { DataFolder } from './folder/data-folder.js';
import { type FileSystem, realFileSystem } from './folder/file-system.js';
import { FolderFiles } from './folder/folder-files.js';
import { PageFiles } from './folder/page-files.js';
import { Mutex } from './locks/mutex.js';
import type { MergeRecord, MergeTotals } from './merge/merge-scheduler.js';
import type { Paging } from './paging.js';
import type { Table } from './table.js';
import { TransactionManager } from './transaction-manager.js';
import { DEFAULT_TUNING, type Tuning } from './tuning.js';
import type { WriteSet } from './write-set.js';

export type { MergeRecord } from './merge/merge-scheduler.js';

export interface StoreOptions {
  /** Absent: nothing is written anywhere. */
  readonly folder?: string;
  /** For merges, index builds and bulk loads. It must stay open until the store has closed. */
  readonly workers: WorkerPool;
  readonly logger: Logger;
  /** The size of the pool for page-loadable columns. */
  readonly pagePoolBytes?: number;
  readonly tuning?: Partial<Tuning>;
  readonly files?: FileSystem;
}

/** All tables of a data folder, and the catalog entries that describe them. */
export class Store {
  /** The committed catalog entries. `entriesVersion` changes in the same tick as they do. */
  readonly entries: ReadonlyMap<string, string>;
  /** The most recent merges. */
  readonly merges: readonly MergeRecord[];
  /** Checkpoints and backups take turns. */
  private readonly imaging = new Mutex();
  private closing: Promise<void> | undefined;

  private constructor(
    private readonly manager: TransactionManager,
    private readonly files: FileSystem,
    readonly pagePool: PoolKeeper,
  ) {
    this.entries = manager.entries;
    this.merges = manager.merges.history;
  }

  /** Creates or recovers the folder. */
  static async open(options: StoreOptions): Promise<Store> {
    const { folder, workers, logger, pagePoolBytes = DEFAULT_POOL_BYTES, tuning, files = realFileSystem } = options;
    const manager = new TransactionManager(workers, logger, { ...DEFAULT_TUNING, ...tuning });
    const store = new Store(manager, files, new PoolKeeper(pagePoolBytes, 2 * workers.threads + 1));
    if (folder === undefined) return store;
    try {
      const folderFiles = new FolderFiles(files, folder);
      manager.pageFiles = new PageFiles(manager, folderFiles, store.pagePool);
      await DataFolder.open(manager, folderFiles, store.imaging);
    } catch (error) {
      await store.close();
      throw error;
    }
    for (const table of manager.tables.values()) manager.merges.watch(table);
    return store;
  }

  connect(): Client {
    return new Client(this.manager);
  }

  table(id: number): Table {
    const table = this.manager.tables.get(id);
    if (table === undefined) throw new DatabaseError('42P01', `table ${id} does not exist`);
    return table;
  }

  get counters(): Counters {
    return this.manager.counters;
  }

  get entriesVersion(): number {
    return this.manager.entriesVersion;
  }

  /** Since the start, of transactions that wrote something. */
  get commits(): number {
    return this.manager.commits;
  }

  get mergeTotals(): Readonly<MergeTotals> {
    return this.manager.merges.totals;
  }

  /** From then on, nothing that writes can commit until the next start. */
  get logHasFailed(): boolean {
    return this.manager.folder?.log.hasFailed === true;
  }

  /** `observer` is called as each commit that wrote something becomes visible. It must only take note. */
  observeCommits(observer: ((writes: WriteSet) => void) | undefined): void {
    this.manager.commitObserver = observer;
  }

  /** Merges all rows written so far into mains, without waiting for any transaction. */
  merge(table: Table): Promise<void> {
    return this.manager.merges.mergeNow(table);
  }

  /** Without a folder there is nowhere to put pages, and all columns are resident. */
  get hasPageFiles(): boolean {
    return this.manager.pageFiles !== undefined;
  }

  /** For a committed table, at start. Later changes go through `Transaction.setPaging`. */
  setPaging(table: Table, paging: Paging): void {
    this.manager.setPaging(table, paging);
  }

  /** A bulk load should make no main from more bytes than this. */
  mainBytes(table: Table): number {
    return this.manager.merges.mainBytes(table);
  }

  async checkpoint(): Promise<void> {
    await this.manager.folder?.checkpoint();
  }

  /** Writes a consistent copy, which `open` accepts, into an empty or new folder. */
  backup(folder: string): Promise<void> {
    return this.imaging.run(() => writeBackup(this.manager, new FolderFiles(this.files, folder)));
  }

  /** Rolls back open transactions, lets commits under way finish, takes a checkpoint and frees all memory. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    const { manager } = this;
    manager.committer.closed = true;
    manager.merges.stop();
    for (const transaction of manager.slots) transaction?.rollback();
    await manager.finishBackgroundWork();
    try {
      await manager.folder?.close();
    } finally {
      await this.imaging.idle();
      for (const transaction of manager.slots) transaction?.rollback();
      for (const table of manager.tables.values()) manager.removeTable(table);
      await manager.finishBackgroundWork();
      manager.pageFiles?.close();
    }
  }
}
