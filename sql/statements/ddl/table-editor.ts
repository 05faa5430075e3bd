import type { ColumnLayout } from '../../../index/layout.js';
import type { Cell } from '../../../storage/cell.js';
import type { RowId } from '../../../txn/snapshot.js';
import type { Table } from '../../../txn/table.js';
import type { Eventually, RowLockMode } from '../../../txn/transaction.js';
import type { RowExpressions } from '../../bind/bound-statement.js';
import type { ColumnDefinition, TableDefinition } from '../../catalog/definitions.js';
import { storedIndices } from '../../catalog/stored-indices.js';
import { Query, type Cursor, type QueryContext } from '../../execute/query.js';
import type { Relation } from '../../plan/logical.js';
import { queryContext, viewOf } from '../contexts.js';
import { Pacer } from '../pacer.js';
import type { StatementContext } from '../statement.js';
import { runSteps } from '../steps.js';
import type { Filler } from '../write/computed-slots.js';
import { insertRows } from '../write/insert.js';
import { TableWriter } from '../write/table-writer.js';

/**
 * A table that a statement is creating or changing, under a lock that keeps out writers and other DDL. Each change is
 * saved at once; if a later step fails, the statement's rollback undoes it.
 */
export class TableEditor {
  constructor(
    public definition: TableDefinition,
    readonly context: StatementContext,
    /** Of the statement. */
    readonly text: string,
  ) {}

  get table(): Table {
    return this.context.store.table(this.definition.storageId);
  }

  change(changes: Partial<TableDefinition>): void {
    const { catalog, transaction, databaseOid } = this.context;
    this.definition = { ...this.definition, ...changes };
    catalog.save(transaction, databaseOid, this.definition);
  }

  changeColumn({ slot }: ColumnDefinition, changes: Partial<ColumnDefinition>): void {
    const columns = this.definition.columns.map((column) =>
      column.slot === slot ? { ...column, ...changes } : column,
    );
    this.change({ columns });
  }

  /** After a step that may have changed the table without this editor. */
  reload(): void {
    this.definition = viewOf(this.context).object(this.context.databaseOid, this.definition.oid) as TableDefinition;
  }

  /** It has no row versions at all, live or dead. */
  get isEmpty(): boolean {
    const { mainRows, deltaRows } = this.table.statistics();
    return mainRows + deltaRows === 0;
  }

  /** Puts an empty stored table in the place of the old one, which a rollback brings back. */
  replaceStorage(columns: readonly ColumnLayout[] = this.table.layout.columns): void {
    const { transaction } = this.context;
    const old = this.table;
    const indices = this.definition.indices.flatMap(storedIndices);
    this.change({ storageId: transaction.createTable({ columns, indices }).id });
    transaction.dropTable(old);
  }

  /** Inserts rows that have a value for each column, closes their cursor and returns their number. */
  async load(source: Cursor): Promise<number> {
    try {
      const writer = new TableWriter(this.definition, this.context);
      return (await runSteps(insertRows(writer, source, this.latest()))).count;
    } finally {
      source.close();
    }
  }

  addSlot(column: ColumnLayout): number {
    return this.context.transaction.addColumn(this.table, column);
  }

  hasConstraint(name: string): boolean {
    const { checks, indices, foreignKeys = [] } = this.definition;
    return [...checks, ...foreignKeys, ...indices.filter((index) => index.constraint)].some(
      (other) => other.name === name,
    );
  }

  /** Constraints hold for the newest rows, whatever the transaction's own snapshot shows. */
  latest(): QueryContext {
    return queryContext(this.context, this.context.transaction.latestSnapshot());
  }

  /** Whether a row satisfies the condition, whose columns are those in `slots`. */
  async someRow({ over, expressions }: RowExpressions, slots: readonly number[]): Promise<boolean> {
    const { definition } = this;
    if (this.isEmpty) return false;
    const columns = over.map((column, place) => ({ ...column, slot: slots[place] }));
    const input: Relation = { kind: 'scan', table: definition, alias: definition.name, columns };
    const query = Query.plan({ kind: 'filter', input, condition: expressions[0] }, this.context.store);
    const cursor = query.open(this.latest());
    try {
      for (let chunk; (chunk = await cursor.next());) if (chunk.length > 0) return true;
      return false;
    } finally {
      cursor.close();
    }
  }

  /** Gives every row a new version, as UPDATE would, so that older snapshots go on seeing the rows. */
  updateAll(change: (cells: Cell[]) => void): Promise<void> {
    const { table } = this;
    const { transaction } = this.context;
    return this.lockEachRow(async (rowId) => {
      await transaction.preloadRow(table, rowId);
      const cells = table.read(rowId);
      change(cells);
      await transaction.update(table, rowId, cells);
    });
  }

  fillAll(fillers: readonly Filler[]): Promise<void> {
    const execution = this.latest();
    return this.updateAll((cells) => fillers.forEach((fill) => fill(cells, execution)));
  }

  deleteAll(): Promise<void> {
    const { table } = this;
    return this.lockEachRow((rowId) => this.context.transaction.delete(table, rowId), 'update');
  }

  private async lockEachRow(
    visit: (rowId: RowId) => Eventually<void>,
    mode: RowLockMode = 'no key update',
  ): Promise<void> {
    const { table, context } = this;
    const { transaction } = context;
    const pacer = new Pacer(context, table);
    transaction.startStatement();
    const snapshot = transaction.latestSnapshot();
    const view = table.view();
    try {
      for (const partition of view.partitions) {
        for (let position = 0; position < partition.rowCount; position++) {
          if (pacer.due()) await pacer.pause();
          if (!partition.isVisible(position, snapshot)) continue;
          const rowId = await transaction.lockRow(table, partition.rowIdAt(position), mode, 'wait');
          if (typeof rowId !== 'string') await visit(rowId);
        }
      }
    } finally {
      view.release();
    }
  }
}
