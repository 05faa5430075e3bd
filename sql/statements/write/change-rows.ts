import type { RowId } from '../../../txn/snapshot.js';
import type { BoundDelete, BoundUpdate } from '../../bind/bound-statement.js';
import { Query, type Row } from '../../execute/query.js';
import { Pacer } from '../pacer.js';
import type { Runner } from '../runner.js';
import type { StatementContext } from '../statement.js';
import { wait } from '../steps.js';
import { compileReturning } from './returning.js';
import { TargetTable } from './target-table.js';

/**
 * Locks each row of the source, then changes it. In READ COMMITTED the lock may land on a newer version than the
 * snapshot saw; the source is then computed again for that version alone, and the row is left if it no longer matches.
 * An update takes the stronger lock only when it finds that a key changes.
 */
export function planChange(bound: BoundUpdate | BoundDelete, planning: StatementContext): Runner {
  const query = Query.plan(bound.source, planning.store);
  const target = TargetTable.of(bound.table, planning);
  const assigned = bound.kind === 'update' ? target.assigned(bound.assigned) : undefined;
  const firstExtra = 1 + (bound.kind === 'update' ? bound.assigned.length : 0);
  const returning = compileReturning(bound.returning, target, planning.store);
  return {
    query,
    title: `${assigned ? 'Update' : 'Delete'} on ${bound.table.name}`,
    *run(source, execution, context) {
      const pacer = new Pacer(execution);
      const rows: Row[] = [];
      let count = 0;
      for (let chunk; (chunk = yield* wait(source.next()));) {
        for (const seen of chunk) {
          if (pacer.due()) yield pacer.pause();
          const throttled = target.throttle(seen[0] as RowId, context);
          if (throttled) yield throttled;
          const locked = yield* wait(target.lock(seen[0] as RowId, assigned ? 'no key update' : 'update', context));
          if (typeof locked === 'string') continue;
          const row =
            locked === seen[0] ? seen : yield* wait(query.recheck(execution, new Map([[bound.rowId.id, locked]])));
          if (!row) continue;
          const loading = assigned || returning ? target.preload(locked, context) : undefined;
          if (loading) yield loading;
          const written = assigned
            ? yield* wait(target.update(locked, assigned, row, 1, execution, context))
            : returning && target.read(locked, context);
          if (!assigned) yield* target.delete(locked, context);
          if (returning) rows.push(returning(written!, row.slice(firstExtra), execution));
          count++;
        }
      }
      return { count, rows };
    },
  };
}
