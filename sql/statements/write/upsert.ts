import { compareCells, type Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { RowId } from '../../../txn/snapshot.js';
import type { Store } from '../../../txn/store.js';
import { DuplicateKey, type RowLockMode } from '../../../txn/transaction.js';
import type { BoundInsert } from '../../bind/bound-statement.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import { enforcingId } from '../../catalog/stored-indices.js';
import { compileRow, type QueryContext } from '../../execute/query.js';
import { wait, type Steps } from '../steps.js';
import type { TableWriter, WrittenColumn } from './table-writer.js';

interface ConflictUpdate {
  readonly assigned: readonly WrittenColumn[];
  readonly mode: RowLockMode;
  readonly values: ReturnType<typeof compileRow>;
  readonly where?: ReturnType<typeof compileRow>;
}

/** INSERT … ON CONFLICT. After any wait the key may have come or gone, so every wait starts the row afresh. */
export class Upsert {
  private readonly arbiters: readonly IndexDefinition[];
  private readonly update: ConflictUpdate | undefined;

  constructor(
    { arbiters, update }: NonNullable<BoundInsert['onConflict']>,
    private readonly writer: TableWriter,
    store: Store,
  ) {
    this.arbiters = arbiters;
    this.update = update && {
      assigned: writer.select(update.assigned),
      mode: writer.lockMode(update.assigned),
      values: compileRow(update.values.over, update.values.expressions, store),
      where: update.where && compileRow(update.where.over, update.where.expressions, store),
    };
  }

  /** For one execution: the function that writes a proposed row, and returns the cells written, if any. */
  start(context: QueryContext): (proposed: Cell[]) => Steps<Cell[] | undefined> {
    const written = new Set<RowId>();
    return (proposed) => this.write(proposed, written, context);
  }

  private *write(proposed: Cell[], written: Set<RowId>, context: QueryContext): Steps<Cell[] | undefined> {
    const { writer, update } = this;
    const { transaction } = context;
    const loading = transaction.preloadKeys(writer.table, proposed);
    if (loading) yield loading;
    for (;;) {
      const conflict = this.findConflict(proposed, context);
      if (conflict instanceof Promise) {
        yield conflict;
        continue;
      }
      if (conflict === undefined) {
        try {
          written.add(yield* wait(transaction.insert(writer.table, proposed)));
          return proposed;
        } catch (error) {
          // While the insert waited on another unique index, somebody may have taken the arbiter's key.
          if (error instanceof DuplicateKey && this.arbiters.map(enforcingId).includes(error.indexId)) continue;
          throw error;
        }
      }
      if (!update) {
        if (!written.has(conflict)) this.requireVisible(conflict, context);
        return undefined;
      }
      if (written.has(conflict)) throw affectedTwice();
      if ((yield* wait(transaction.lockRow(writer.table, conflict, update.mode, 'wait'))) !== conflict) continue;
      this.requireVisible(conflict, context);
      yield* wait(transaction.preloadRow(writer.table, conflict));
      const cells = writer.table.read(conflict);
      const both = [...writer.decode(cells), ...writer.decode(proposed)];
      if (update.where && update.where(both, context)[0] !== true) return undefined;
      writer.assign(cells, update.assigned, update.values(both, context), 0);
      writer.validate(cells, context);
      written.add(yield* wait(transaction.update(writer.table, conflict, cells)));
      return cells;
    }
  }

  private findConflict(cells: readonly Cell[], { transaction }: QueryContext): RowId | undefined | Promise<void> {
    const { table } = this.writer;
    for (const index of this.arbiters) {
      const conflict = transaction.findConflict(table, enforcingId(index), cells);
      if (conflict === undefined) continue;
      if (transaction.isolation === 'serializable') {
        const { columns } = table.layout;
        transaction.noteRead(table, (cellAt) =>
          (index.canonical ?? index).slots.every((slot) => {
            const cell = cellAt(slot);
            return cell !== null && compareCells(columns[slot].type, cell, cells[slot]) === 0;
          }),
        );
      }
      return conflict;
    }
    return undefined;
  }

  /** Above READ COMMITTED, the outcome may not depend on a row that the snapshot does not see. */
  private requireVisible(rowId: RowId, { transaction, snapshot }: QueryContext): void {
    if (transaction.isolation === 'read committed') return;
    const { partition, position } = this.writer.table.locate(rowId);
    if (partition.isVisible(position, snapshot)) return;
    throw new DatabaseError('40001', 'could not serialize access due to concurrent update');
  }
}

function affectedTwice(): DatabaseError {
  return new DatabaseError('21000', 'ON CONFLICT DO UPDATE command cannot affect row a second time', {
    hint: 'Ensure that no rows proposed for insertion within the same command have duplicate constrained values.',
  });
}
