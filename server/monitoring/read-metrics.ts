import { isTemporarySchema } from '../../sql/catalog/schemas.js';
import { IDLE_STATES } from '../../sql/session/activity.js';
import type { Engine } from '../../sql/session/engine.js';
import type { SessionContext } from '../../sql/session/session-context.js';
import { LATENCY_BOUNDS } from '../../sql/session/query-totals.js';
import { timestampFromUnixMilliseconds } from '../../sql/types/calendar.js';
import { memoryStatistics } from '../../storage/memory/governor.js';
import type { TableStatistics } from '../../txn/table.js';

/** So many tables, the largest, have series of their own. That bounds the cost of a scrape and of storing it. */
const NAMED_TABLES = 100;

type Labels = Record<string, string>;

export interface Sample {
  readonly value: number;
  readonly labels?: Labels;
  /** Of a histogram's series: `_bucket`, `_sum` or `_count`. */
  readonly suffix?: string;
}

type Metric = [name: string, type: 'counter' | 'gauge' | 'histogram', help: string, samples: number | Sample[]];

/** Every metric with its present value. All are read in one tick, from figures that the engine keeps anyway. */
export function readMetrics(engine: Engine, isReady: boolean): Metric[] {
  const { queries, store } = engine;
  const sessions = [...engine.sessions.values()];
  const merges = store.mergeTotals;
  const pool = store.pagePool.statistics();
  const memory = memoryStatistics();
  const tables = measureTables(engine);
  const total = (field: keyof TableStatistics): number => sum(tables.map((table) => table[field]));
  const largest = tables.filter(({ isTemporary }) => !isTemporary).slice(0, NAMED_TABLES);
  const each = (field: keyof TableStatistics): Sample[] =>
    largest.map((table) => ({ labels: table.labels, value: table[field] }));

  // prettier-ignore
  return [
    ['ready', 'gauge', 'Whether /readyz answers 200.', Number(isReady)],
    ['queries_total', 'counter', 'Queries that have ended, with or without an error.', sum(queries.buckets)],
    ['query_errors_total', 'counter', 'Queries that failed.', labelled('sqlstate', queries.errors)],
    ['query_duration_seconds', 'histogram', 'The time that queries took.', latencies(engine)],
    ['slow_queries_total', 'counter', 'Queries that reached log_min_duration_statement.', queries.slow],
    ['commits_total', 'counter', 'Committed transactions that wrote something.', store.commits],
    ['connections', 'gauge', 'Open sessions, by their state in pg_stat_activity.', sessionStates(sessions)],
    ['connections_total', 'counter', 'Sessions that have been opened.', engine.sessionsOpened],
    ['oldest_transaction_seconds', 'gauge', 'The age of the oldest open transaction.', oldestTransaction(sessions)],
    ['delta_rows', 'gauge', 'Row versions that are not merged yet.', total('deltaRows')],
    ['delta_bytes', 'gauge', 'The size of all deltas.', total('deltaBytes')],
    ['main_rows', 'gauge', 'Row versions in mains.', total('mainRows')],
    ['main_bytes', 'gauge', 'The size of all mains, their page files included.', total('mainBytes')],
    ['dead_rows', 'gauge', 'Ended row versions that no merge has dropped yet.', total('deadRows')],
    ['table_delta_rows', 'gauge', 'Row versions of a table that are not merged yet.', each('deltaRows')],
    ['table_delta_bytes', 'gauge', "The size of a table's deltas.", each('deltaBytes')],
    ['table_main_rows', 'gauge', "Row versions in a table's mains.", each('mainRows')],
    ['table_main_bytes', 'gauge', "The size of a table's mains.", each('mainBytes')],
    ['merges_total', 'counter', 'Merges that have succeeded.', merges.succeeded],
    ['merge_failures_total', 'counter', 'Merges that have failed.', merges.failed],
    ['merge_seconds_total', 'counter', 'The time that merges took.', merges.milliseconds / 1000],
    ['merged_rows_total', 'counter', 'Row versions that merges have written.', merges.rows],
    ['page_pool_size_bytes', 'gauge', 'The size of the page pool.', pool.sizeBytes],
    ['page_pool_used_bytes', 'gauge', 'The part of the page pool that holds pages.', pool.usedBytes],
    ['page_pool_hits_total', 'counter', 'Reads of a page that was in the pool.', pool.hits],
    ['page_pool_loads_total', 'counter', 'Pages that were read from disk.', pool.loads],
    ['page_pool_evictions_total', 'counter', 'Pages that were dropped from the pool.', pool.evictions],
    ['memory_limit_bytes', 'gauge', 'The memory limit.', memory.limitBytes],
    ['memory_used_bytes', 'gauge', 'The memory that counts against the limit.', memory.usedBytes],
    ['memory_table_limit_bytes', 'gauge', 'The part of the limit that tables may take.', memory.tableLimitBytes],
    ['memory_table_bytes', 'gauge', 'The memory that tables hold.', memory.tableBytes],
    ['memory_query_bytes', 'gauge', 'The memory that running queries hold.', memory.queryBytes],
    ['memory_reliefs_total', 'counter', 'Times that pages and caches were dropped to free memory.', memory.reliefs],
    ['memory_refusals_total', 'counter', 'Requests for memory that failed with 53200.', memory.refusals],
  ];
}

function sum(numbers: Iterable<number>): number {
  return [...numbers].reduce((total, number) => total + number, 0);
}

function labelled(label: string, counts: ReadonlyMap<string, number>): Sample[] {
  return [...counts].map(([text, value]) => ({ labels: { [label]: text }, value }));
}

/** Largest first. */
function measureTables({ catalog, store }: Engine): (TableStatistics & { labels: Labels; isTemporary: boolean })[] {
  const view = catalog.view();
  const tables = view.databases().flatMap((database) =>
    view.tables(database.oid).map(({ schema, name, storageId }) => ({
      ...store.table(storageId).statistics(),
      labels: { database: database.name, schema, table: name },
      isTemporary: isTemporarySchema(schema),
    })),
  );
  return tables.sort((a, b) => b.mainBytes + b.deltaBytes - a.mainBytes - a.deltaBytes);
}

function latencies({ queries }: Engine): Sample[] {
  let count = 0;
  const buckets = [...LATENCY_BOUNDS.map((bound) => String(bound / 1000)), '+Inf'].map((le, bucket) => ({
    suffix: '_bucket',
    labels: { le },
    value: (count += queries.buckets[bucket]),
  }));
  return [...buckets, { suffix: '_sum', value: queries.milliseconds / 1000 }, { suffix: '_count', value: count }];
}

function sessionStates(sessions: readonly SessionContext[]): Sample[] {
  const counts = new Map(['active', ...Object.values(IDLE_STATES)].map((state) => [state, 0]));
  for (const { activity, block } of sessions) {
    const state = activity.state(block.state);
    counts.set(state, counts.get(state)! + 1);
  }
  return labelled('state', counts);
}

function oldestTransaction(sessions: readonly SessionContext[]): number {
  const now = timestampFromUnixMilliseconds(Date.now());
  const starts = sessions.map(({ block }) => (block.state === 'idle' ? now : block.startedAt));
  return (now - starts.reduce((oldest, start) => Math.min(oldest, start), now)) / 1e6;
}
