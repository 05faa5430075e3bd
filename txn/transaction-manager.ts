import type { Logger } from 'pino';
import type { TableLayout } from '../index/layout.js';
import type { WorkerPool } from '../storage/workers/worker-pool.js';
import { Committer } from './committer.js';
import { Counters } from './counters.js';
import type { DataFolder } from './folder/data-folder.js';
import type { PageFiles } from './folder/page-files.js';
import type { LockName, NamedLock } from './locks/named-locks.js';
import { RowLocks } from './locks/row-locks.js';
import { MergeScheduler } from './merge/merge-scheduler.js';
import type { Paging } from './paging.js';
import { SerializationGraph } from './serializable.js';
import { type CommitId, FIRST_COMMIT } from './snapshot.js';
import { Table } from './table.js';
import type { Transaction } from './transaction.js';
import type { Tuning } from './tuning.js';
import type { WriteMark, WriteSet } from './write-set.js';

/** What the transactions of one store share, and the two ways in which their writes end: `publish` and `undo`. */
export class TransactionManager {
  /** Includes tables whose creation has not committed. */
  readonly tables = new Map<number, Table>();
  readonly entries = new Map<string, string>();
  entriesVersion = 0;
  /** The last commit that changed an entry. */
  entriesCommitId = 0;
  readonly counters = new Counters(this);
  lastCommitId = FIRST_COMMIT;
  commits = 0;
  lastTableId = 0;
  lastTransactionId = 0;
  /** The open transactions, by the slot that their stamps name. */
  readonly slots: (Transaction | undefined)[] = [];
  /** The state that a checkpoint is reading. */
  checkpointCommitId = Infinity;
  readonly namedLocks = new Map<LockName, NamedLock>();
  readonly rowLocks = new RowLocks();
  readonly serialization = new SerializationGraph();
  readonly committer = new Committer(this);
  readonly merges: MergeScheduler;
  folder: DataFolder | undefined;
  /** Absent without a folder, where all columns are resident. */
  pageFiles: PageFiles | undefined;
  commitObserver: ((writes: WriteSet) => void) | undefined;
  private readonly freeSlots: number[] = [];
  private readonly background = new Set<Promise<unknown>>();

  constructor(
    readonly workers: WorkerPool,
    readonly logger: Logger,
    readonly tuning: Tuning,
  ) {
    this.merges = new MergeScheduler(this);
  }

  occupySlot(transaction: Transaction): number {
    const slot = this.freeSlots.pop() ?? this.slots.length;
    this.slots[slot] = transaction;
    return slot;
  }

  vacateSlot(slot: number): void {
    this.slots[slot] = undefined;
    this.freeSlots.push(slot);
  }

  /** Every snapshot, present or future, sees this commit. */
  horizon(): number {
    let horizon = Math.min(this.lastCommitId, this.checkpointCommitId);
    for (const transaction of this.slots) if (transaction) horizon = Math.min(horizon, transaction.oldestCommitId);
    return horizon;
  }

  createTable(layout: TableLayout, id = ++this.lastTableId): Table {
    const table = new Table(id, { columns: [], indices: [] }, this.merges);
    for (const column of layout.columns) table.addColumn(column);
    for (const index of layout.indices) table.addIndex(index);
    this.tables.set(id, table);
    return table;
  }

  /** Its mains are converted in the background. */
  setPaging(table: Table, paging: Paging | undefined): void {
    if (this.pageFiles === undefined) return;
    table.paging = paging;
    this.merges.watch(table);
  }

  removeTable(table: Table): void {
    this.tables.delete(table.id);
    table.release();
  }

  /** Makes the writes visible, all in this tick. */
  publish(writes: WriteSet): void {
    const commitId = (this.lastCommitId + 1) as CommitId;
    for (const each of writes.tables) {
      each.commit(commitId);
      this.merges.watch(each.table);
      for (const { file } of each.bulkMains) if (file !== undefined) this.folder!.commitBulkMain(file);
    }
    for (const change of writes.schemaChanges) {
      const { table } = change;
      if (change.kind === 'create table') table.committedIndices = [];
      else if (change.kind === 'add index') table.committedIndices = [...table.committedIndices!, change.index];
      else if (change.kind === 'drop index') {
        table.committedIndices = table.committedIndices!.filter((index) => index.id !== change.index.id);
        table.removeIndex(change.index.id);
      } else if (change.kind === 'drop table') this.removeTable(table);
    }
    for (const [key, value] of writes.entries) {
      if (value === undefined) this.entries.delete(key);
      else this.entries.set(key, value);
    }
    if (writes.entries.length > 0) {
      this.entriesVersion++;
      this.entriesCommitId = commitId;
    }
    this.lastCommitId = commitId;
    this.commits++;
    this.commitObserver?.(writes);
  }

  undo(writes: WriteSet, mark: WriteMark): void {
    writes.tables.forEach((each, index) => {
      const [inserted, deleted, bulkMains] = mark.tables[index] ?? [0, 0, 0];
      for (const { file } of each.undo(inserted, deleted, bulkMains)) {
        if (file !== undefined) this.folder!.discardBulkMain(file);
      }
      this.merges.watch(each.table);
    });
    writes.tables.splice(mark.tables.length);
    for (const change of writes.schemaChanges.splice(mark.schemaChanges).reverse()) {
      if (change.kind === 'create table') this.removeTable(change.table);
      else if (change.kind === 'set paging') this.setPaging(change.table, change.before);
      else if (change.kind === 'add index') change.table.removeIndex(change.index.id);
      else if (change.kind === 'drop index' && change.uniqueFrom !== undefined) {
        change.table.uniqueFrom.set(change.index.id, change.uniqueFrom);
      }
    }
    writes.entries.splice(mark.entries);
  }

  /** Notes work that can outlive its statement, for `finishBackgroundWork`. */
  track<T>(work: Promise<T>): Promise<T> {
    const forget = (): boolean => this.background.delete(work);
    this.background.add(work);
    work.then(forget, forget);
    return work;
  }

  async finishBackgroundWork(): Promise<void> {
    while (this.background.size > 0) await Promise.allSettled(this.background);
  }
}
