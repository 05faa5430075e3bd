import { DatabaseError } from '../../../storage/database-error.js';
import type { RowId } from '../../../txn/snapshot.js';
import type { BoundMerge } from '../../bind/bound-statement.js';
import { changesOf } from '../../catalog/table-changes.js';
import { compileRow, Query, type QueryContext, type Row } from '../../execute/query.js';
import type { Expression } from '../../plan/logical.js';
import { Pacer } from '../pacer.js';
import type { Runner } from '../runner.js';
import type { StatementContext } from '../statement.js';
import { wait, type Steps } from '../steps.js';
import { TargetTable } from './target-table.js';

/**
 * The query joins source and target; the WHEN clauses are tried here, row by row. So when a lock lands on a newer
 * version, that version's values take the place of the old ones, and the same source row is judged again.
 */
export function planMerge(bound: BoundMerge, planning: StatementContext): Runner {
  const { store } = planning;
  const target = TargetTable.of(bound.table, planning);
  const compile = (expressions: readonly Expression[]): ReturnType<typeof compileRow> =>
    compileRow(bound.over, expressions, store);
  const joins = compile([bound.condition]);
  const clauses = bound.clauses.map((clause) => ({
    ...clause,
    applies: clause.condition && compile([clause.condition]),
    compute: compile(clause.values),
    columns: target.assigned(clause.assigned),
  }));
  const choose = (matched: boolean, row: Row, execution: QueryContext): (typeof clauses)[number] | undefined => {
    const chosen = clauses.find(
      (own) => own.matched === matched && (!own.applies || own.applies(row, execution)[0] === true),
    );
    return chosen?.action === 'nothing' ? undefined : chosen;
  };

  /** The number of rows changed, or undefined if the row turns out to match no longer. */
  function* whenMatched(row: Row, execution: QueryContext, context: StatementContext): Steps<number | undefined> {
    for (let clause; (clause = choose(true, row, execution));) {
      const seen = row[0] as RowId;
      yield* wait(target.throttle(seen, context));
      const locked = yield* wait(target.lock(seen, clause.action === 'delete' ? 'update' : 'no key update', context));
      if (locked === 'changed') throw affectedTwice();
      if (typeof locked === 'string') return undefined;
      yield* wait(target.preload(locked, context));
      if (locked === seen) {
        if (clause.action === 'delete') yield* target.delete(locked, context);
        else yield* wait(target.update(locked, clause.columns, clause.compute(row, execution), 0, execution, context));
        changesOf(store, bound.table.oid)[clause.action === 'delete' ? 'delete' : 'update']++;
        return 1;
      }
      const { leaf, cells } = target.read(locked, context);
      const values = leaf.writer.decode(cells);
      row[0] = locked;
      bound.targetColumns.forEach((position, place) => (row[1 + place] = values[position]));
      if (joins(row, execution)[0] !== true) return undefined;
    }
    return 0;
  }

  function* whenNotMatched(row: Row, execution: QueryContext, context: StatementContext): Steps<number> {
    const clause = choose(false, row, execution);
    if (!clause) return 0;
    const { leaf, cells } = target.prepare(clause.compute(row, execution), execution, context);
    yield* wait(execution.transaction.throttle(leaf.table));
    yield* wait(leaf.insert(cells, context));
    changesOf(store, bound.table.oid).insert++;
    return 1;
  }

  return {
    query: Query.plan(bound.source, store),
    title: `Merge on ${bound.table.name}`,
    *run(source, execution, context) {
      const pacer = new Pacer(execution);
      let count = 0;
      for (let chunk; (chunk = yield* wait(source.next()));) {
        for (const row of chunk) {
          if (pacer.due()) yield pacer.pause();
          const changed = row[0] === null ? undefined : yield* whenMatched(row, execution, context);
          count += changed ?? (yield* whenNotMatched(row, execution, context));
        }
      }
      return { count, rows: [] };
    },
  };
}

function affectedTwice(): DatabaseError {
  return new DatabaseError('21000', 'MERGE command cannot affect row a second time', {
    hint: 'Ensure that not more than one source row matches any one target row.',
  });
}
