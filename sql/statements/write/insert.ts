import type { BoundInsert } from '../../bind/bound-statement.js';
import { Query, type Cursor, type QueryContext, type Row } from '../../execute/query.js';
import { Pacer } from '../pacer.js';
import type { Outcome, Runner } from '../runner.js';
import type { StatementContext } from '../statement.js';
import { wait, type Steps } from '../steps.js';
import { BulkLoad } from './bulk-load.js';
import { LeafLoads } from './leaf-loads.js';
import { compileReturning } from './returning.js';
import type { TableWriter } from './table-writer.js';
import { TargetTable, type WrittenRow } from './target-table.js';
import { Upsert } from './upsert.js';

/** An INSERT that turns out longer than this hands the rest of its rows to a bulk load. */
const DIRECT_ROWS = 1000;

export function planInsert(bound: BoundInsert, planning: StatementContext): Runner {
  const target = TargetTable.of(bound.table, planning);
  const returning = compileReturning(bound.returning, target, planning.store);
  const upsert = bound.onConflict && new Upsert(bound.onConflict, target, planning.store);
  // A bulk load numbers its rows only at its end, which is too late for RETURNING a system column.
  const mayLoad = !upsert && (bound.returning?.over.length ?? 0) <= bound.table.columns.length;
  return {
    query: Query.plan(bound.source, planning.store),
    title: `Insert on ${bound.table.name}`,
    *run(source, execution, context) {
      const pacer = new Pacer(execution);
      const resolve = upsert?.start(execution, context);
      const rows: Row[] = [];
      let count = 0;
      let loads: LeafLoads | undefined;
      try {
        for (let chunk; (chunk = yield* wait(source.next()));) {
          if (loads && target.partitions) yield loads.relieve();
          if (mayLoad && count + chunk.length > DIRECT_ROWS) loads ??= new LeafLoads(execution, context);
          for (const row of chunk) {
            if (pacer.due()) yield pacer.pause();
            const proposed = target.prepare(row, execution, context);
            const { leaf, cells } = proposed;
            const throttled = loads ? undefined : execution.transaction.throttle(leaf.table);
            if (throttled) yield throttled;
            const written: WrittenRow | undefined = resolve ? yield* resolve(proposed) : proposed;
            if (!written) continue;
            if (loads) {
              const flushing = loads.of(leaf).addRow(cells);
              if (flushing) yield flushing;
            } else if (!resolve) {
              const inserted = leaf.insert(cells, context);
              written.rowId = inserted instanceof Promise ? yield* wait(inserted) : inserted;
            }
            if (returning) rows.push(returning(written, [], execution));
            count++;
          }
        }
        if (loads) yield loads.finish();
      } catch (error) {
        const explained = loads?.duplicate(error)?.leaf.writer.explain(error, execution.environment) ?? error;
        if (loads) yield loads.abandon();
        throw explained;
      }
      return { count, rows };
    },
  };
}

/** Fills a new stored table. The rows of `source` have a value for each column. */
export function* insertRows(writer: TableWriter, source: Cursor, context: QueryContext): Steps<Outcome> {
  const pacer = new Pacer(context);
  const load = new BulkLoad(writer.table, context);
  try {
    for (let chunk; (chunk = yield* wait(source.next()));) {
      for (const row of chunk) {
        if (pacer.due()) yield pacer.pause();
        const cells = writer.encode(row);
        writer.validate(cells, context);
        const flushing = load.addRow(cells);
        if (flushing) yield flushing;
      }
    }
    yield load.finish();
  } catch (error) {
    const explained = writer.explain(error, context.environment);
    yield load.abandon();
    throw explained;
  }
  return { count: load.rowCount, rows: [] };
}
