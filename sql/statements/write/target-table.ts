/**
 * The table that a statement writes to, partitioned or not. INSERT, UPDATE, DELETE, MERGE, COPY and the actions of
 * foreign keys all change rows through it.
 *
 *   TargetTable   finds the leaf of a row, and moves rows whose partition key changes
 *   LeafWriter    one stored table; tells foreign keys of each change
 *   TableWriter   values to cells, NOT NULL and CHECK
 *
 * Row ids here are those that a scan of the named table gives (see partition-tree.ts).
 */
import type { Cell } from '../../../storage/cell.js';
import type { RowId } from '../../../txn/snapshot.js';
import type { Eventually, RowLockMode, RowLockResult } from '../../../txn/transaction.js';
import { bindPartitionTree } from '../../bind/bind-statement.js';
import type { ColumnDefinition, TableDefinition } from '../../catalog/definitions.js';
import { TableLinks } from '../../catalog/table-links.js';
import type { QueryContext, Row } from '../../execute/query.js';
import { PartitionRouter } from '../../plan/partitions/partition-router.js';
import { LeafNumbering, type PartitionTree } from '../../plan/partitions/partition-tree.js';
import type { Value } from '../../types/value.js';
import { bindContext } from '../contexts.js';
import type { StatementContext } from '../statement.js';
import { runSteps, wait, type Steps } from '../steps.js';
import { LeafWriter } from './leaf-writer.js';
import type { WrittenColumn } from './table-writer.js';
import { noPartition, partitionViolation } from './violations.js';

/** A row as it was written or deleted. */
export interface WrittenRow {
  readonly leaf: LeafWriter;
  readonly cells: readonly Cell[];
  /** In the leaf. Absent until it is written, and in a bulk load. */
  rowId?: RowId;
}

/** Some columns of the named table, as each leaf has them. */
export type Assigned = (leaf: LeafWriter) => readonly WrittenColumn[];

const targets = new WeakMap<TableLinks, Map<number, TargetTable>>();

export class TargetTable {
  /** Shared by all statements until the catalog changes. */
  static of(table: TableDefinition, context: StatementContext): TargetTable {
    const links = TableLinks.of(context.catalog.view(context.transaction));
    const known = targets.get(links) ?? targets.set(links, new Map()).get(links)!;
    return known.get(table.oid) ?? known.set(table.oid, new TargetTable(table, links, context)).get(table.oid)!;
  }

  readonly partitions: PartitionTree | undefined;
  readonly numbering: LeafNumbering;
  /** Of the topmost table, whose routing is also the constraint of every partition below it. */
  readonly router: PartitionRouter | undefined;
  /** For each column of the topmost table, its position in the named one. */
  readonly routedColumns: readonly number[];
  private readonly leaves: (LeafWriter | undefined)[] = [];
  private readonly leafNumbers: ReadonlyMap<number, number>;

  private constructor(
    readonly definition: TableDefinition,
    private readonly links: TableLinks,
    context: StatementContext,
  ) {
    const top = links.lineage(definition).at(-1)!;
    const treeOf = (table: TableDefinition): PartitionTree | undefined =>
      table.partitionKey && bindPartitionTree(table, bindContext(context, ''));
    this.partitions = treeOf(definition);
    this.numbering = new LeafNumbering({ table: definition, partitions: this.partitions });
    this.leafNumbers = new Map(this.numbering.tables.map(({ oid }, number) => [oid, number]));
    this.router = top.partitionKey && PartitionRouter.of(treeOf(top)!);
    this.routedColumns = top.columns.map(({ name }) => definition.columns.findIndex((own) => own.name === name));
  }

  leaf(number: number, context: StatementContext): LeafWriter {
    const { definition, links, numbering } = this;
    return (this.leaves[number] ??= new LeafWriter(number, numbering.tables[number], definition, links, context));
  }

  assigned(columns: readonly ColumnDefinition[]): Assigned {
    const positions = columns.map(({ slot }) => this.definition.columns.findIndex((own) => own.slot === slot));
    const known: WrittenColumn[][] = [];
    return ({ number, writer }) => (known[number] ??= positions.map((position) => writer.columns[position]));
  }

  /** The number of the leaf where a row belongs. Throws 23514 if that is none of this table's. */
  route(row: readonly Value[], execution: QueryContext): number {
    const { router, definition } = this;
    if (!router) return 0;
    const routed = this.routed(row);
    const reached = router.route(routed, execution);
    const number = this.leafNumbers.get(reached.table.oid);
    if (number !== undefined) return number;
    throw this.links.lineage(reached.table).some(({ oid }) => oid === definition.oid)
      ? noPartition(reached.table, router.keyOf(reached, routed, execution), execution.environment)
      : partitionViolation(definition, row, execution.environment);
  }

  staysIn({ writer }: LeafWriter, row: readonly Value[], execution: QueryContext): boolean {
    return !this.router || this.router.route(this.routed(row), execution).table.oid === writer.definition.oid;
  }

  /** Routes, encodes and checks a new row, which has a value for each column. */
  prepare(row: readonly Value[], execution: QueryContext, context: StatementContext): WrittenRow & { cells: Cell[] } {
    const leaf = this.leaf(this.partitions ? this.route(row, execution) : 0, context);
    const cells = leaf.writer.encode(row);
    leaf.writer.validate(cells, execution);
    if (this.router && !this.partitions) this.route(leaf.writer.decode(cells), execution);
    return { leaf, cells, rowId: undefined };
  }

  lock(rowId: RowId, mode: RowLockMode, context: StatementContext): Eventually<RowLockResult> {
    const { numbering } = this;
    const leaf = this.leaf(numbering.leaf(rowId), context);
    const result = context.transaction.lockRow(leaf.table, numbering.stored(rowId), mode, 'wait');
    if (!this.partitions) return result;
    const scanned = (locked: RowLockResult): RowLockResult =>
      typeof locked === 'string' ? locked : numbering.scanned(leaf.number, locked);
    return result instanceof Promise ? result.then(scanned) : scanned(result);
  }

  /** To be awaited before a locked row is read or updated. */
  preload(rowId: RowId, context: StatementContext): Promise<void> | undefined {
    const { table } = this.leaf(this.numbering.leaf(rowId), context);
    return context.transaction.preloadRow(table, this.numbering.stored(rowId));
  }

  /** A promise while the writes to the row's leaf have outrun its merges. */
  throttle(rowId: RowId, context: StatementContext): Promise<void> | undefined {
    return context.transaction.throttle(this.leaf(this.numbering.leaf(rowId), context).table);
  }

  read(rowId: RowId, context: StatementContext): WrittenRow & { cells: Cell[] } {
    const leaf = this.leaf(this.numbering.leaf(rowId), context);
    const stored = this.numbering.stored(rowId);
    return { leaf, cells: leaf.table.read(stored), rowId: stored };
  }

  /** Sets columns of a locked row to the values from `first` on. */
  update(
    rowId: RowId,
    assigned: Assigned,
    values: readonly Value[],
    first: number,
    execution: QueryContext,
    context: StatementContext,
  ): Eventually<WrittenRow> {
    const written = this.read(rowId, context);
    const { leaf, cells } = written;
    leaf.writer.assign(cells, assigned(leaf), values, first);
    if (this.router) {
      const row = leaf.writer.decode(cells);
      if (this.route(row, execution) !== leaf.number) return runSteps(this.move(rowId, row, execution, context));
    }
    leaf.writer.validate(cells, execution);
    const updating = leaf.update(this.numbering.stored(rowId), cells, context);
    if (updating instanceof Promise) return updating.then((rowId) => ({ leaf, cells, rowId }));
    written.rowId = updating;
    return written;
  }

  /** The row must be locked. */
  *delete(rowId: RowId, context: StatementContext): Steps<void> {
    const { table, watch } = this.leaf(this.numbering.leaf(rowId), context);
    if (watch?.isReferenced) {
      yield* wait(this.preload(rowId, context));
      watch.deleted(this.read(rowId, context).cells, context.keyEvents);
    }
    context.transaction.delete(table, this.numbering.stored(rowId));
  }

  private routed(row: readonly Value[]): readonly Value[] {
    return this.definition.partitionOf ? this.routedColumns.map((position) => row[position]) : row;
  }

  private *move(rowId: RowId, row: Row, execution: QueryContext, context: StatementContext): Steps<WrittenRow> {
    const { transaction, keyEvents } = context;
    const moved = this.prepare(row, execution, context);
    yield* wait(this.lock(rowId, 'update', context));
    const { leaf, cells } = this.read(rowId, context);
    leaf.watch?.moved(cells, moved.leaf.watch, moved.cells, keyEvents);
    transaction.moveOut(leaf.table, this.numbering.stored(rowId));
    yield* wait(transaction.throttle(moved.leaf.table));
    moved.rowId = yield* wait(moved.leaf.insert(moved.cells, context));
    return moved;
  }
}
