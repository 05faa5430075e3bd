import type { BoundInsert } from '../../bind/bound-statement.js';
import { Query, type Cursor, type QueryContext, type Row } from '../../execute/query.js';
import { Pacer } from '../pacer.js';
import type { Outcome, Runner } from '../runner.js';
import type { StatementContext } from '../statement.js';
import { wait, type Steps } from '../steps.js';
import { BulkLoad } from './bulk-load.js';
import { compileReturning } from './returning.js';
import { TableWriter } from './table-writer.js';
import { Upsert } from './upsert.js';

/** An INSERT that turns out longer than this hands the rest of its rows to a bulk load. */
const DIRECT_ROWS = 1000;

export function planInsert(bound: BoundInsert, context: StatementContext): Runner {
  const writer = new TableWriter(bound.table, context);
  const clauses = {
    returning: compileReturning(bound.returning, writer, context.store),
    upsert: bound.onConflict && new Upsert(bound.onConflict, writer, context.store),
  };
  return {
    query: Query.plan(bound.source, context.store),
    title: `Insert on ${bound.table.name}`,
    run: (source, execution) => insertRows(writer, source, execution, clauses),
  };
}

/** The rows of `source` have a value for each column. */
export function* insertRows(
  writer: TableWriter,
  source: Cursor,
  context: QueryContext,
  { returning, upsert }: { returning?: ReturnType<typeof compileReturning>; upsert?: Upsert } = {},
): Steps<Outcome> {
  const { transaction } = context;
  const { table } = writer;
  const throttled = transaction.throttle(table);
  if (throttled) yield throttled;
  const pacer = new Pacer(context, table);
  const resolve = upsert?.start(context);
  const rows: Row[] = [];
  let count = 0;
  let load: BulkLoad | undefined;
  try {
    for (let chunk; (chunk = yield* wait(source.next()));) {
      if (!resolve && count + chunk.length > DIRECT_ROWS) load ??= new BulkLoad(table, context);
      for (const row of chunk) {
        if (pacer.due()) yield pacer.pause();
        const proposed = writer.encode(row);
        writer.validate(proposed, context);
        const cells = resolve ? yield* resolve(proposed) : proposed;
        if (!cells) continue;
        if (!resolve) {
          const inserted = load ? load.addRow(cells) : transaction.insert(table, cells);
          if (inserted instanceof Promise) yield inserted;
        }
        if (returning) rows.push(returning(cells, [], context));
        count++;
      }
    }
    if (load) yield load.finish();
  } catch (error) {
    const explained = writer.explain(error, context.environment);
    if (load) yield load.abandon();
    throw explained;
  }
  return { count, rows };
}
