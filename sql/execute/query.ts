/** The executor's face: plans a relation once, and runs it any number of times. */
import { loadingPages } from '../../storage/pages/page-miss.js';
import type { RowId } from '../../txn/snapshot.js';
import type { Store } from '../../txn/store.js';
import type { Eventually } from '../../txn/transaction.js';
import { compileScalar } from '../evaluate/compile-scalar.js';
import { unlessCostly, spend } from '../evaluate/effort.js';
import { computed } from '../plan/columns.js';
import { hasSubquery, ONE_ROW } from '../plan/expressions.js';
import type { Column, ColumnId, Expression, Relation } from '../plan/logical.js';
import { lower } from '../plan/lower/lower.js';
import { Estimator } from '../plan/optimize/estimator.js';
import { optimize } from '../plan/optimize/optimize.js';
import type { TableScan } from '../plan/physical.js';
import { searchRelation } from '../plan/traverse.js';
import type { Value } from '../types/value.js';
import { cacheNotes } from './cache/cache-notes.js';
import { explainPlan } from './explain/explain-plan.js';
import type { ExplainedNode } from './explain/plan-formats.js';
import type { Cursor, EncodedRows, QueryContext, Row, RowFormat } from './query-context.js';
import { noteRead } from './read-tracking.js';
import { rowPlanOf, type RowPlan } from './row-plan.js';
import { Driver } from './run/driver.js';
import { Profile } from './run/profile.js';
import { runSubplan } from './run/run-stage.js';
import { BATCH_ROWS } from './vectors/pool.js';

export type { Cursor, EncodedRows, QueryContext, Row, RowFormat };

/** A plan is made again when a table has this many times more or fewer rows than it was made for. */
const STALE_RATIO = 3;
const STALE_FROM_ROWS = 100;
/** About the work between two checkpoints. */
const CHECKPOINT_STEPS = BATCH_ROWS;

function withEstimator<T>(store: Store, work: (estimator: Estimator) => T): T {
  const estimator = new Estimator(store);
  try {
    return work(estimator);
  } finally {
    estimator.close();
  }
}

/** A planned relation. It picks its own way to run: row by row, on the coordinator in batches, or on workers. */
export class Query {
  static plan(relation: Relation, store: Store): Query {
    const direct: RowPlan | undefined =
      relation.kind === 'input' ? { run: ({ inputs }) => inputs[relation.index] as Row[] } : rowPlanOf(relation);
    if (direct && !direct.lookup) return new Query(relation, store, direct);
    const optimized = withEstimator(store, (estimator) => optimize(relation, estimator));
    return new Query(optimized, store, rowPlanOf(optimized));
  }

  private lowering: ReturnType<typeof lower> | undefined;
  private readonly sizes: { table: number; rows: number }[] = [];

  private constructor(
    private readonly relation: Relation,
    private readonly store: Store,
    private readonly rowPlan: RowPlan | undefined,
  ) {
    const scans = rowPlan ? [] : this.lowered.plan.scans;
    if (scans.length > 1 || searchRelation(relation, { relation: (node) => node.kind === 'join' })) {
      this.sizes = scans.map(({ table }) => ({
        table: table.storageId,
        rows: store.table(table.storageId).estimatedRows,
      }));
    }
  }

  private get lowered(): ReturnType<typeof lower> {
    return (this.lowering ??= lower(this.relation));
  }

  /** True when the plan is the same for all constants: it joins nothing, so no estimate has shaped it. */
  get isSimple(): boolean {
    return this.rowPlan !== undefined || this.lowered.plan.scans.length <= 1;
  }

  /** True once its tables have grown or shrunk enough to plan again. */
  isStale(): boolean {
    for (const { table, rows } of this.sizes) {
      const now = this.store.table(table).estimatedRows;
      if (Math.max(now, rows) > STALE_RATIO * (Math.min(now, rows) + STALE_FROM_ROWS)) return true;
    }
    return false;
  }

  open(context: QueryContext): Cursor {
    return this.rowPlan ? new RowsCursor(this.rowPlan, context, this) : this.openInBatches(context);
  }

  /** As `open`, also for a plan that could run row by row. */
  openInBatches(context: QueryContext): Cursor {
    return cursorOf(this.drive(context)) as Cursor;
  }

  /** As `open`, but may encode on workers. */
  openEncoded(context: QueryContext, format: RowFormat): Cursor<Row[] | EncodedRows> {
    return this.rowPlan ? new RowsCursor(this.rowPlan, context, this) : cursorOf(this.drive(context), format);
  }

  /** The first row that results when each scan with one of these `rowId` columns sees only that version. */
  recheck(context: QueryContext, versions: ReadonlyMap<ColumnId, RowId>): Eventually<Row | undefined> {
    const { rowPlan } = this;
    if (rowPlan) return loadingPages(() => rowPlan.run(context, versions)[0], context.transaction.guard());
    const driver = this.drive(context, versions);
    const first = driver.chunks().next();
    return first.then(({ value }) => (value as Row[] | undefined)?.[0]).finally(() => driver.close());
  }

  explain(context: QueryContext, profile?: Profile): ExplainedNode {
    const notes = profile?.cacheNotes ?? cacheNotes(this.lowered.plan.stages, context);
    return withEstimator(this.store, (estimator) =>
      explainPlan(this.lowered.root, estimator, this.rowPlan?.lookup, context, notes, profile),
    );
  }

  /** As `open`; after the last row, `explain` also tells what each operator did. */
  openAnalyzed(context: QueryContext): Cursor & { explain(): ExplainedNode } {
    const driver = this.drive(context);
    const profile = (driver.execution.profile = new Profile());
    return { ...(cursorOf(driver) as Cursor), explain: () => this.explain(context, profile) };
  }

  private drive(context: QueryContext, versions?: ReadonlyMap<ColumnId, RowId>): Driver {
    const { plan } = this.lowered;
    for (const scan of plan.scans) noteRead(scan, context);
    return new Driver(plan, context, versions && versionsInLeaves(plan.scans, versions));
  }
}

/** A version of a partitioned table is in one of its leaves. The others get an id that no row has. */
function versionsInLeaves(scans: readonly TableScan[], versions: ReadonlyMap<ColumnId, RowId>): Map<ColumnId, RowId> {
  const all = new Map(versions);
  for (const { leaf, rowId } of scans) {
    const version = leaf?.rowId === undefined ? undefined : versions.get(leaf.rowId);
    if (!leaf || version === undefined) continue;
    const stored = (version - leaf.number) / leaf.count;
    all.set(rowId!.id, (Number.isInteger(stored) ? stored : 0) as RowId);
  }
  return all;
}

function cursorOf(driver: Driver, format?: RowFormat): Cursor<Row[] | EncodedRows> {
  const chunks = driver.chunks(format);
  return { next: async () => (await chunks.next()).value, close: () => driver.close() };
}

/** Runs a plan row by row, unless that proves costly: only batches can go to a worker. */
class RowsCursor implements Cursor {
  private inBatches: Cursor | undefined;
  private rows: Row[] | undefined;
  private given = 0;

  constructor(
    private readonly plan: RowPlan,
    private readonly context: QueryContext,
    private readonly query: Query,
  ) {}

  next(): Eventually<Row[] | undefined> {
    if (this.inBatches) return this.inBatches.next();
    const { plan, context } = this;
    const rows =
      this.rows ??
      loadingPages(
        () => unlessCostly(() => plan.run(context)) ?? null,
        () => context.session.signal.throwIfAborted(),
      );
    return rows instanceof Promise ? rows.then((loaded) => this.take(loaded)) : this.take(rows);
  }

  private take(rows: Row[] | null): Eventually<Row[] | undefined> {
    if (rows === null) return (this.inBatches = this.query.openInBatches(this.context)).next();
    this.rows = rows;
    if (this.given >= rows.length) return undefined;
    return rows.length <= BATCH_ROWS
      ? ((this.given = BATCH_ROWS), rows)
      : rows.slice(this.given, (this.given += BATCH_ROWS));
  }

  close(): void {
    this.inBatches?.close();
  }
}

/** Compiles expressions over one row, for RETURNING, CHECK and the like. They may hold subqueries. */
export function compileRow(
  over: readonly Column[],
  expressions: readonly Expression[],
  store: Store,
): (row: readonly Value[], context: QueryContext) => Row {
  if (!expressions.some(hasSubquery)) {
    const scalars = expressions.map((expression) => compileScalar(expression, over));
    return (row, context) => scalars.map((scalar) => scalar(row, context));
  }
  const columns = expressions.map((expression) => computed('value', expression));
  const { plan } = lower(
    withEstimator(store, (estimator) => optimize({ kind: 'project', input: ONE_ROW, columns }, estimator)),
  );
  const whole = { stages: [...plan.stages, plan.output], columns, outer: over, volatile: true };
  return (row, context) => {
    for (const scan of plan.scans) noteRead(scan, context);
    const driver = new Driver(plan, context);
    driver.execution.checkpoint = () => spend(CHECKPOINT_STEPS, context.session);
    try {
      over.forEach(({ id }, index) => driver.execution.bindings.set(id, { value: row[index] }));
      return runSubplan(whole, driver.execution)[0];
    } finally {
      driver.close();
    }
  };
}
