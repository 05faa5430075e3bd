import type { RowId } from '../../../txn/snapshot.js';
import type { RowLockMode } from '../../../txn/transaction.js';
import type { BoundDelete, BoundUpdate } from '../../bind/bound-statement.js';
import { Query, type QueryContext, type Row } from '../../execute/query.js';
import { Pacer } from '../pacer.js';
import type { Runner } from '../runner.js';
import type { StatementContext } from '../statement.js';
import { wait } from '../steps.js';
import { compileReturning } from './returning.js';
import { TableWriter } from './table-writer.js';

/** Changes a locked version, given its row of the source, and adds what RETURNING gives to `returned`. */
type Change = (rowId: RowId, row: Row, returned: Row[], context: QueryContext) => unknown;

export function planUpdate(bound: BoundUpdate, context: StatementContext): Runner {
  const writer = new TableWriter(bound.table, context);
  const assigned = writer.select(bound.assigned);
  const returning = compileReturning(bound.returning, writer, context.store);
  return planChange('Update', bound, writer, writer.lockMode(assigned), context, (rowId, row, returned, execution) => {
    const cells = writer.table.read(rowId);
    writer.assign(cells, assigned, row, 1);
    writer.validate(cells, execution);
    if (returning) returned.push(returning(cells, row.slice(1 + assigned.length), execution));
    return execution.transaction.update(writer.table, rowId, cells);
  });
}

export function planDelete(bound: BoundDelete, context: StatementContext): Runner {
  const writer = new TableWriter(bound.table, context);
  const returning = compileReturning(bound.returning, writer, context.store);
  return planChange('Delete', bound, writer, 'update', context, (rowId, row, returned, execution) => {
    if (returning) returned.push(returning(writer.table.read(rowId), row.slice(1), execution));
    execution.transaction.delete(writer.table, rowId);
  });
}

/**
 * Locks each row of the source, then changes it. In READ COMMITTED the lock may land on a newer version than the
 * snapshot saw; the source is then computed again for that version alone, and the row is left if it no longer matches.
 */
function planChange(
  command: string,
  bound: BoundUpdate | BoundDelete,
  writer: TableWriter,
  mode: RowLockMode,
  { store }: StatementContext,
  change: Change,
): Runner {
  const query = Query.plan(bound.source, store);
  const { table } = writer;
  return {
    query,
    title: `${command} on ${bound.table.name}`,
    *run(source, context) {
      const { transaction } = context;
      const throttled = transaction.throttle(table);
      if (throttled) yield throttled;
      const pacer = new Pacer(context, table);
      const rows: Row[] = [];
      let count = 0;
      try {
        for (let chunk; (chunk = yield* wait(source.next()));) {
          for (const seen of chunk) {
            if (pacer.due()) yield pacer.pause();
            const locked = yield* wait(transaction.lockRow(table, seen[0] as RowId, mode, 'wait'));
            if (typeof locked === 'string') continue;
            const row =
              locked === seen[0] ? seen : yield* wait(query.recheck(context, new Map([[bound.rowId.id, locked]])));
            if (!row) continue;
            const loading = command === 'Update' || bound.returning ? transaction.preloadRow(table, locked) : undefined;
            if (loading) yield loading;
            const changed = change(locked, row, rows, context);
            if (changed instanceof Promise) yield changed;
            count++;
          }
        }
      } catch (error) {
        throw writer.explain(error, context.environment);
      }
      return { count, rows };
    },
  };
}
