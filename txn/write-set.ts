import type { IndexLayout } from '../index/layout.js';
import type { Paging } from './paging.js';
import { type CommitId, ROLLED_BACK, type RowId } from './snapshot.js';
import type { Table } from './table.js';
import { BEGIN, END, NEXT } from './versions/row-versions.js';
import type { TablePartition } from './versions/table-partition.js';

/** Row ids in the order of adding. Consecutive ones share an entry, so a large write stays small. */
export class RowIdRuns {
  /** Pairs of first id and length. */
  readonly runs: number[] = [];
  size = 0;

  add(first: number, length: number): void {
    const { runs } = this;
    const end = runs.length;
    if (end > 0 && runs[end - 2] + runs[end - 1] === first) runs[end - 1] += length;
    else runs.push(first, length);
    this.size += length;
  }

  /** Visits all but the first `skip` rows, as stretches of positions [from, to). */
  forEach(table: Table, skip: number, visit: (partition: TablePartition, from: number, to: number) => void): void {
    for (let index = this.runs.length - 2, left = this.size - skip; left > 0; index -= 2) {
      const end = this.runs[index] + this.runs[index + 1];
      let rowId = end - Math.min(left, this.runs[index + 1]);
      left -= end - rowId;
      while (rowId < end) {
        const partition = table.partitionOf(rowId);
        const from = partition.positionOf(rowId);
        const to = Math.min(partition.rowCount, from + end - rowId);
        visit(partition, from, to);
        rowId += to - from;
      }
    }
  }

  truncate(size: number): void {
    const { runs } = this;
    while (this.size > size) {
      const cut = Math.min(this.size - size, runs[runs.length - 1]);
      this.size -= cut;
      if ((runs[runs.length - 1] -= cut) === 0) runs.length -= 2;
    }
  }
}

/** A main that a transaction appended whole. No merge touches it before every snapshot sees it. */
export interface BulkMain {
  readonly firstRowId: RowId;
  readonly rowCount: number;
  /** Absent without a data folder. */
  file?: number;
}

export class TableWrites {
  readonly inserted = new RowIdRuns();
  readonly deleted = new RowIdRuns();
  readonly bulkMains: BulkMain[] = [];

  constructor(readonly table: Table) {}

  get rowCount(): number {
    return this.bulkMains.reduce((sum, main) => sum + main.rowCount, this.inserted.size + this.deleted.size);
  }

  commit(commitId: CommitId): void {
    const table = this.table;
    this.inserted.forEach(table, 0, ({ versions }, from, to) => versions.restamp(from, to, BEGIN, commitId));
    this.deleted.forEach(table, 0, ({ versions }, from, to) => versions.restamp(from, to, END, commitId));
    for (const main of this.bulkMains) table.partitionOf(main.firstRowId).versions.base = commitId;
    table.loggedColumns = table.layout.columns.length;
  }

  /** Keeps so many of each kind of write. Returns the bulk mains that are gone. */
  undo(inserted: number, deleted: number, bulkMains: number): BulkMain[] {
    const table = this.table;
    table.estimatedRows += this.deleted.size - deleted - (this.inserted.size - inserted);
    this.deleted.forEach(table, deleted, ({ versions }, from, to) => {
      versions.restamp(from, to, END, 0);
      versions.restamp(from, to, NEXT, 0);
    });
    this.deleted.truncate(deleted);
    this.inserted.forEach(table, inserted, ({ versions }, from, to) => versions.rollBackInserts(from, to));
    this.inserted.truncate(inserted);
    const gone = this.bulkMains.splice(bulkMains);
    for (const main of gone) {
      const partition = table.partitionOf(main.firstRowId);
      partition.versions.base = ROLLED_BACK;
      table.replace([partition], undefined);
      table.estimatedRows -= main.rowCount;
    }
    return gone;
  }
}

export type SchemaChange =
  | { readonly kind: 'create table' | 'drop table'; readonly table: Table }
  | { readonly kind: 'set paging'; readonly table: Table; readonly before: Paging | undefined }
  | { readonly kind: 'add index'; readonly table: Table; readonly index: IndexLayout }
  | { readonly kind: 'drop index'; readonly table: Table; readonly index: IndexLayout; readonly uniqueFrom?: number };

/** The size of each part of a write set. */
export interface WriteMark {
  readonly tables: readonly (readonly [inserted: number, deleted: number, bulkMains: number])[];
  readonly schemaChanges: number;
  readonly entries: number;
}

export const NO_WRITES: WriteMark = { tables: [], schemaChanges: 0, entries: 0 };

/** All that a transaction has changed: enough to undo it, and to log it by reading the rows back at commit. */
export class WriteSet {
  readonly tables: TableWrites[] = [];
  readonly schemaChanges: SchemaChange[] = [];
  readonly entries: [key: string, value: string | undefined][] = [];

  get isEmpty(): boolean {
    return this.tables.length === 0 && !this.changesCatalog;
  }

  get changesCatalog(): boolean {
    return this.schemaChanges.length > 0 || this.entries.length > 0;
  }

  drops(table: Table): boolean {
    return this.schemaChanges.some((change) => change.kind === 'drop table' && change.table === table);
  }

  on(table: Table): TableWrites {
    for (let index = this.tables.length - 1; index >= 0; index--) {
      if (this.tables[index].table === table) return this.tables[index];
    }
    const writes = new TableWrites(table);
    this.tables.push(writes);
    return writes;
  }

  mark(): WriteMark {
    return {
      tables: this.tables.map((writes) => [writes.inserted.size, writes.deleted.size, writes.bulkMains.length]),
      schemaChanges: this.schemaChanges.length,
      entries: this.entries.length,
    };
  }
}
