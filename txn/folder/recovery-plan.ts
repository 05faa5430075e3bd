import type { ColumnLayout, IndexLayout } from '../../index/layout.js';
import type { Redo } from '../log/commit-record.js';
import type { Checkpoint, CheckpointedMain } from './manifest.js';

/** What is known of one table after the whole log has been read. */
export interface TablePlan {
  columns: readonly ColumnLayout[];
  indices: readonly IndexLayout[];
  readonly mains: CheckpointedMain[];
  /** The logged rows in the order of their commits, and where in which record their cells lie. */
  readonly inserted: { readonly rowIds: number[]; readonly records: Buffer[]; readonly offsets: number[] };
  /** Pairs of first row id and length. */
  readonly deleted: number[];
}

/** Gathers checkpoint and log without building anything, so that what was dropped or deleted later costs nothing. */
export class RecoveryPlan implements Redo {
  readonly tables = new Map<number, TablePlan>();
  readonly entries: Map<string, string>;
  /** Every file that checkpoint or log names, also those of tables dropped since. */
  readonly files = new Set<number>();
  lastTableId: number;

  constructor(checkpoint: Checkpoint) {
    this.entries = new Map(checkpoint.entries);
    this.lastTableId = checkpoint.lastTableId;
    for (const { id, layout, mains } of checkpoint.tables) {
      this.createTable(id);
      Object.assign(this.table(id), layout, { mains: [...mains] });
      for (const { file } of mains) this.files.add(file);
    }
  }

  createTable(id: number): void {
    const inserted = { rowIds: [], records: [], offsets: [] };
    this.tables.set(id, { columns: [], indices: [], mains: [], inserted, deleted: [] });
    this.lastTableId = Math.max(this.lastTableId, id);
  }

  dropTable(id: number): void {
    this.tables.delete(id);
  }

  /** A checkpoint may already know columns that were added after its cut. */
  setColumns(id: number, columns: ColumnLayout[]): void {
    if (columns.length > this.table(id).columns.length) this.table(id).columns = columns;
  }

  addIndex(id: number, index: IndexLayout): void {
    this.table(id).indices = [...this.table(id).indices, index];
  }

  dropIndex(id: number, indexId: number): void {
    this.table(id).indices = this.table(id).indices.filter((index) => index.id !== indexId);
  }

  insert(id: number, rowId: number, record: Buffer, offset: number): void {
    const { rowIds, records, offsets } = this.table(id).inserted;
    rowIds.push(rowId);
    records.push(record);
    offsets.push(offset);
  }

  delete(id: number, firstRowId: number, rowCount: number): void {
    this.table(id).deleted.push(firstRowId, rowCount);
  }

  bulkMain(id: number, file: number): void {
    this.table(id).mains.push({ file });
    this.files.add(file);
  }

  setEntry(key: string, value: string | undefined): void {
    if (value === undefined) this.entries.delete(key);
    else this.entries.set(key, value);
  }

  private table(id: number): TablePlan {
    const table = this.tables.get(id);
    if (table === undefined) throw new RangeError(`it refers to table ${id}, which does not exist`);
    return table;
  }
}
