import { compareCells } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { RowId } from '../../../txn/snapshot.js';
import type { Store } from '../../../txn/store.js';
import type { Table } from '../../../txn/table.js';
import type { BoundInsert } from '../../bind/bound-statement.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import { enforcingId } from '../../catalog/stored-indices.js';
import { compileRow, type QueryContext } from '../../execute/query.js';
import type { StatementContext } from '../statement.js';
import { wait, type Steps } from '../steps.js';
import type { LeafWriter } from './leaf-writer.js';
import type { Assigned, TargetTable, WrittenRow } from './target-table.js';

interface ConflictUpdate {
  readonly assigned: Assigned;
  readonly values: ReturnType<typeof compileRow>;
  readonly where?: ReturnType<typeof compileRow>;
}

/** The versions that one execution has written, by their ids in the named table. */
type Written = Set<RowId>;

/** INSERT … ON CONFLICT. After any wait the key may have come or gone, so every wait starts the row afresh. */
export class Upsert {
  private readonly arbiters: IndexDefinition[][] = [];
  private readonly update: ConflictUpdate | undefined;

  constructor(
    private readonly clause: NonNullable<BoundInsert['onConflict']>,
    private readonly target: TargetTable,
    store: Store,
  ) {
    const { update } = clause;
    this.update = update && {
      assigned: target.assigned(update.assigned),
      values: compileRow(update.values.over, update.values.expressions, store),
      where: update.where && compileRow(update.where.over, update.where.expressions, store),
    };
  }

  /** For one execution: the function that writes a proposed row, and returns the row written, if any. */
  start(execution: QueryContext, context: StatementContext): (proposed: WrittenRow) => Steps<WrittenRow | undefined> {
    const written: Written = new Set();
    return (proposed) => this.write(proposed, written, execution, context);
  }

  private *write(
    proposed: WrittenRow,
    written: Written,
    execution: QueryContext,
    context: StatementContext,
  ): Steps<WrittenRow | undefined> {
    const { update, target } = this;
    const { leaf } = proposed;
    const { writer, table } = leaf;
    const { transaction } = execution;
    const idOf = (rowId: RowId): RowId => target.numbering.scanned(leaf.number, rowId);
    const loading = transaction.preloadKeys(table, proposed.cells);
    if (loading) yield loading;
    for (;;) {
      const conflict = this.findConflict(proposed, execution);
      if (conflict instanceof Promise) {
        yield conflict;
        continue;
      }
      if (conflict === undefined) {
        try {
          proposed.rowId = yield* wait(leaf.insert(proposed.cells, context));
          written.add(idOf(proposed.rowId));
          return proposed;
        } catch (error) {
          // While the insert waited on another unique index, somebody may have taken the arbiter's key.
          const taken = error instanceof DatabaseError && error.code === '23505' && error.fields.constraint;
          if (this.arbitersOf(leaf).some(({ name }) => name === taken)) continue;
          throw error;
        }
      }
      if (!update) {
        if (!written.has(idOf(conflict))) requireVisible(table, conflict, execution);
        return undefined;
      }
      if (written.has(idOf(conflict))) throw affectedTwice();
      const assigned = update.assigned(leaf);
      if ((yield* wait(transaction.lockRow(table, conflict, writer.lockMode(assigned), 'wait'))) !== conflict) continue;
      requireVisible(table, conflict, execution);
      yield* wait(transaction.preloadRow(table, conflict));
      const cells = table.read(conflict);
      const both = [...writer.decode(cells), ...writer.decode(proposed.cells)];
      if (update.where && update.where(both, execution)[0] !== true) return undefined;
      writer.assign(cells, assigned, update.values(both, execution), 0);
      if (target.router && !target.staysIn(leaf, writer.decode(cells), execution)) throw wouldMove();
      writer.validate(cells, execution);
      const rowId = yield* wait(leaf.update(conflict, cells, context));
      written.add(idOf(rowId));
      return { leaf, cells, rowId };
    }
  }

  private arbitersOf(leaf: LeafWriter): IndexDefinition[] {
    const { arbiters, anyKey } = this.clause;
    return (this.arbiters[leaf.number] ??= anyKey
      ? leaf.writer.definition.indices.filter((index) => index.unique)
      : arbiters.map((index) => leaf.partOf(index)));
  }

  private findConflict({ leaf, cells }: WrittenRow, { transaction }: QueryContext): RowId | undefined | Promise<void> {
    const { table } = leaf;
    for (const index of this.arbitersOf(leaf)) {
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
}

/** Above READ COMMITTED, the outcome may not depend on a row that the snapshot does not see. */
function requireVisible(table: Table, rowId: RowId, { transaction, snapshot }: QueryContext): void {
  if (transaction.isolation === 'read committed') return;
  const { partition, position } = table.locate(rowId);
  if (partition.isVisible(position, snapshot)) return;
  throw new DatabaseError('40001', 'could not serialize access due to concurrent update');
}

function wouldMove(): DatabaseError {
  return new DatabaseError('0A000', 'invalid ON UPDATE specification', {
    detail: 'The result tuple would appear in a different partition than the original tuple.',
  });
}

function affectedTwice(): DatabaseError {
  return new DatabaseError('21000', 'ON CONFLICT DO UPDATE command cannot affect row a second time', {
    hint: 'Ensure that no rows proposed for insertion within the same command have duplicate constrained values.',
  });
}
