import type { Logger } from 'pino';
import type { WorkerPool } from '../storage/workers/worker-pool.js';
import type { Table } from './table.js';
import type { Client } from './transaction.js';

export interface StoreOptions {
  /** Absent: nothing is written anywhere. */
  readonly folder?: string;
  /** For merges, index builds and bulk loads. */
  readonly workers: WorkerPool;
  readonly logger: Logger;
}

export interface MergeRecord {
  readonly tableId: number;
  readonly reason: 'delta size' | 'dead versions' | 'small mains' | 'requested';
  readonly startedAt: Date;
  readonly milliseconds: number;
  readonly mainRows: number;
  readonly deltaRows: number;
  readonly droppedRows: number;
  readonly resultRows: number;
  readonly resultBytes: number;
  readonly error?: string;
}

/** All tables of a data folder, and the catalog entries that describe them. */
export declare class Store {
  /** Creates or recovers the folder. */
  static open(options: StoreOptions): Promise<Store>;
  connect(): Client;
  table(id: number): Table;
  /** The committed catalog entries. `entriesVersion` changes in the same tick as they do. */
  readonly entries: ReadonlyMap<string, string>;
  get entriesVersion(): number;
  /** Merges all rows written so far into mains, without waiting for any transaction. */
  merge(table: Table): Promise<void>;
  /** The most recent merges. */
  readonly merges: readonly MergeRecord[];
  checkpoint(): Promise<void>;
  /** Writes a consistent copy, which `open` accepts, into an empty or new folder. */
  backup(folder: string): Promise<void>;
  close(): Promise<void>;
}
