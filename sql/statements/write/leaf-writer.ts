import type { Cell } from '../../../storage/cell.js';
import type { RowId } from '../../../txn/snapshot.js';
import type { Table } from '../../../txn/table.js';
import type { Eventually } from '../../../txn/transaction.js';
import type { IndexDefinition, TableDefinition } from '../../catalog/definitions.js';
import { sameColumns, type TableLinks } from '../../catalog/table-links.js';
import { KeyWatch } from '../foreign-keys/key-watch.js';
import type { StatementContext } from '../statement.js';
import { TableWriter } from './table-writer.js';

/** A table that holds rows, with its columns in the order of the one that the statement names. */
export class LeafWriter {
  readonly writer: TableWriter;
  readonly table: Table;
  /** Absent if no foreign key concerns the table. */
  readonly watch: KeyWatch | undefined;

  constructor(
    readonly number: number,
    private readonly definition: TableDefinition,
    private readonly named: TableDefinition,
    private readonly links: TableLinks,
    context: StatementContext,
  ) {
    const slots = named.columns.map((column) => column.slot);
    const ordered = definition === named ? named : { ...definition, columns: sameColumns(named, slots, definition) };
    this.writer = new TableWriter(ordered, context);
    this.table = this.writer.table;
    this.watch = KeyWatch.of(this.writer, links);
  }

  /** Its part of an index of the named table. */
  partOf(index: IndexDefinition): IndexDefinition {
    const lineage = this.links.lineage(this.definition);
    const below = lineage.slice(
      0,
      lineage.findIndex(({ oid }) => oid === this.named.oid),
    );
    return below.reduceRight((whole, { indices }) => indices.find(({ parent }) => parent === whole.oid)!, index);
  }

  insert(cells: readonly Cell[], context: StatementContext): Eventually<RowId> {
    this.watch?.inserted(cells, context.keyEvents);
    return this.explained(context, () => context.transaction.insert(this.table, cells));
  }

  /** The row must be locked, and its pages loaded. */
  update(rowId: RowId, cells: readonly Cell[], context: StatementContext): Eventually<RowId> {
    this.watch?.updated(this.table.read(rowId), cells, context.keyEvents);
    return this.explained(context, () => context.transaction.update(this.table, rowId, cells));
  }

  private explained(context: StatementContext, write: () => Eventually<RowId>): Eventually<RowId> {
    try {
      const written = write();
      return written instanceof Promise ? written.catch((error: unknown) => this.fail(error, context)) : written;
    } catch (error) {
      return this.fail(error, context);
    }
  }

  private fail(error: unknown, context: StatementContext): never {
    throw this.writer.explain(error, context.environment);
  }
}
