import { DeltaPartition } from '../../../index/partition.js';
import type { Cell } from '../../../storage/cell.js';
import { checkMemory } from '../../../storage/memory/budget.js';
import { requireRoomInTables } from '../../../storage/memory/governor.js';
import type { Table } from '../../../txn/table.js';
import { DuplicateKey } from '../../../txn/transaction.js';
import type { QueryContext } from '../../execute/query.js';
import { Pacer } from '../pacer.js';

const BATCH_ROWS = 1 << 20;
/** Wide rows end a batch early, so that a load's memory does not depend on their width. */
const BATCH_BYTES = 384 << 20;
/** Fewer rows than this are not worth a main and a file of their own. */
const SMALLEST_MAIN = 16384;

export function cellsAt(delta: DeltaPartition, slots: number, position: number): Cell[] {
  const cells: Cell[] = [];
  for (let slot = 0; slot < slots; slot++) cells.push(delta.column(slot)?.cellAt(position) ?? null);
  return cells;
}

/**
 * Collects rows that have passed NOT NULL and CHECK in deltas without indices, and has each batch built into a main on
 * a worker while the next one fills. It must be ended by `finish` or, after any error, `abandon`.
 */
export class BulkLoad {
  /** After a `DuplicateKey`, with the number of rows that were added before the one at fault. */
  duplicate: { readonly error: DuplicateKey; readonly row: number } | undefined;
  /** So many rows are known not to be duplicates. */
  checkedRows = 0;
  private readonly mostBytes: number;
  private batch: DeltaPartition[] = [];
  private batchRows = 0;
  private batchBytes = 0;
  private earlierRows = 0;
  private loadedBytes = 0;
  /** The last of `batch`, if `addRow` made it. */
  private open: DeltaPartition | undefined;
  private building: Promise<void> = Promise.resolve();

  constructor(
    private readonly table: Table,
    private readonly context: QueryContext,
  ) {
    this.mostBytes = Math.min(BATCH_BYTES, context.store.mainBytes(table));
  }

  get rowCount(): number {
    return this.earlierRows + this.batchRows;
  }

  get heldBytes(): number {
    return this.batchBytes + (this.open?.bytes ?? 0);
  }

  /** A promise, here and from `addDelta`, must be awaited before more is added. */
  addRow(cells: readonly Cell[]): Promise<void> | undefined {
    if (!this.open) this.batch.push((this.open = DeltaPartition.create({ ...this.table.layout, indices: [] })));
    this.open.append(cells);
    const full = ++this.batchRows >= BATCH_ROWS || this.open.bytes >= this.mostBytes;
    return full ? this.flush() : undefined;
  }

  /** Takes the delta over. */
  addDelta(delta: DeltaPartition): Promise<void> | undefined {
    this.open = undefined;
    this.batch.push(delta);
    this.batchRows += delta.rowCount;
    this.batchBytes += delta.bytes;
    return this.batchRows >= BATCH_ROWS || this.batchBytes >= this.mostBytes ? this.flush() : undefined;
  }

  /** The part of `finish` that is done on workers, so that several loads can do it at once. */
  async seal(): Promise<void> {
    if (this.batchRows >= SMALLEST_MAIN) await this.flush();
    await this.building;
  }

  async finish(): Promise<void> {
    await this.seal();
    await this.insertBatch();
  }

  /** Frees what it holds. The transaction may not roll back while a main is still being built for it. */
  async abandon(): Promise<void> {
    this.freeBatch();
    await Promise.allSettled([this.building]);
  }

  /** Ends the batch. */
  async flush(): Promise<void> {
    await this.building;
    this.context.session.signal.throwIfAborted();
    requireRoomInTables(false);
    checkMemory(0, (this.loadedBytes += this.heldBytes));
    const first = (this.checkedRows = this.earlierRows);
    const handles = this.takeBatch().map((delta) => delta.handle);
    this.building = this.context.transaction.appendBulk(this.table, handles).catch((error: unknown) => {
      if (error instanceof DuplicateKey) this.duplicate = { error, row: first + (error.offset ?? 0) };
      throw error;
    });
    // A failure surfaces when `building` is next awaited; until then it must not count as unhandled.
    this.building.catch(() => undefined);
  }

  private async insertBatch(): Promise<void> {
    const { table, context } = this;
    const pacer = new Pacer(context, table);
    let row = this.earlierRows;
    try {
      for (const delta of this.batch) {
        for (let position = 0; position < delta.rowCount; position++, row++) {
          if (pacer.due()) await pacer.pause();
          const inserted = context.transaction.insert(table, cellsAt(delta, table.layout.columns.length, position));
          if (inserted instanceof Promise) await inserted;
        }
      }
    } catch (error) {
      if (!(error instanceof DuplicateKey)) throw error;
      this.duplicate = { error, row };
      throw error;
    }
    this.freeBatch();
  }

  private takeBatch(): DeltaPartition[] {
    const { batch } = this;
    this.earlierRows += this.batchRows;
    this.batch = [];
    this.batchRows = this.batchBytes = 0;
    this.open = undefined;
    return batch;
  }

  private freeBatch(): void {
    for (const delta of this.takeBatch()) delta.free();
  }
}
