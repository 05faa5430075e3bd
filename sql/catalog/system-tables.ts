import { memoryStatistics } from '../../storage/memory/governor.js';
import type { Store } from '../../txn/store.js';
import type { VersionedPartition } from '../../txn/table.js';
import { AggregateCache } from '../execute/cache/aggregate-cache.js';
import { timestampFromUnixMilliseconds } from '../types/calendar.js';
import { typeName } from '../types/registry.js';
import { BIGINT, BOOLEAN, DOUBLE, INTEGER, TEXT, TIMESTAMPTZ, type SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { SystemTableDefinition, TableDefinition } from './definitions.js';
import { usageOf } from './index-usage.js';
import { CATALOG_TABLES, findCatalogTable } from './pg/catalog-tables.js';
import { columnsAt, largestPageRows } from './stored-indices.js';
import { indexBytes } from './stored-sizes.js';
import { isPageLoadable } from './table-paging.js';

/** What the rows of a system table are computed from. */
interface SystemSource {
  readonly store: Store;
  /** Those of the current database that the role may know about. */
  readonly tables: readonly TableDefinition[];
}

interface SystemTable extends SystemTableDefinition {
  rows(source: SystemSource): Value[][];
}

/** `items` gives one item for each row, and each column says how to get its value from an item. */
function systemTable<Item>(
  oid: number,
  name: string,
  items: (source: SystemSource) => Item[],
  columns: Record<string, [SqlType, (item: Item) => Value]>,
): SystemTable {
  return {
    kind: 'system',
    oid,
    schema: 'sys',
    name,
    columns: Object.entries(columns).map(([name, [type]]) => ({ name, type })),
    rows: (source) => items(source).map((item) => Object.values(columns).map(([, value]) => value(item))),
  };
}

/** For each table, what `measure` finds in its partitions while they are held. */
function measureTables<Item>(
  { store, tables }: SystemSource,
  measure: (table: TableDefinition, partitions: readonly VersionedPartition[]) => Item[],
): Item[] {
  return tables.flatMap((table) => {
    const view = store.table(table.storageId).view();
    try {
      return measure(table, view.partitions);
    } finally {
      view.release();
    }
  });
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

const tables = systemTable(
  12001,
  'tables',
  ({ store, tables }) => tables.map((table) => ({ table, ...store.table(table.storageId).statistics() })),
  {
    schema_name: [TEXT, ({ table }) => table.schema],
    table_name: [TEXT, ({ table }) => table.name],
    mains: [INTEGER, (item) => item.mains],
    main_rows: [BIGINT, (item) => item.mainRows],
    delta_rows: [BIGINT, (item) => item.deltaRows],
    dead_rows: [BIGINT, (item) => item.deadRows],
    main_bytes: [BIGINT, (item) => item.mainBytes],
    delta_bytes: [BIGINT, (item) => item.deltaBytes],
    page_loadable: [BOOLEAN, ({ table }) => isPageLoadable(table, undefined)],
    paged_bytes: [BIGINT, (item) => item.pagedBytes],
  },
);

const columns = systemTable(
  12002,
  'columns',
  (source) =>
    measureTables(source, (table, partitions) =>
      table.columns.map((column) => {
        const mains = partitions.flatMap(({ data }) => (data.kind === 'main' && data.column(column.slot)) || []);
        const deltas = partitions.filter(({ data }) => data.kind === 'delta');
        return {
          table,
          column,
          mainRows: sum(partitions.map(({ data, rowCount }) => (data.kind === 'main' ? rowCount : 0))),
          deltaRows: sum(deltas.map((delta) => delta.rowCount)),
          mainBytes: sum(mains.map((main) => main.bytes)),
          deltaBytes: sum(deltas.map(({ data }) => data.column(column.slot)?.bytes ?? 0)),
          pagedBytes: sum(mains.map((main) => main.pagedBytes)),
          dictionarySize: sum(mains.map((main) => main.dictionary.distinct)),
          dictionaryBytes: sum(mains.map((main) => main.dictionary.bytes)),
          bitWidth: mains.length > 0 ? Math.max(...mains.map((main) => main.bits)) : null,
        };
      }),
    ),
  {
    schema_name: [TEXT, ({ table }) => table.schema],
    table_name: [TEXT, ({ table }) => table.name],
    column_name: [TEXT, ({ column }) => column.name],
    column_number: [INTEGER, ({ column }) => column.number],
    data_type: [TEXT, ({ column }) => typeName(column.type)],
    main_rows: [BIGINT, (item) => item.mainRows],
    delta_rows: [BIGINT, (item) => item.deltaRows],
    main_bytes: [BIGINT, (item) => item.mainBytes],
    delta_bytes: [BIGINT, (item) => item.deltaBytes],
    dictionary_size: [BIGINT, (item) => item.dictionarySize],
    dictionary_bytes: [BIGINT, (item) => item.dictionaryBytes],
    bit_width: [INTEGER, (item) => item.bitWidth],
    page_loadable: [BOOLEAN, ({ table, column }) => isPageLoadable(table, column)],
    paged_bytes: [BIGINT, (item) => item.pagedBytes],
  },
);

const indexes = systemTable(
  12003,
  'indexes',
  (source) =>
    measureTables(source, (table, partitions) =>
      table.indices.map((index) => {
        const names = index.keys.map(
          ({ column, expression }) => expression?.text ?? columnsAt(table, [column!])[0].name,
        );
        return {
          table,
          index,
          names,
          ...usageOf(source.store, index.oid),
          bytes: indexBytes(index, partitions),
          pageRows: largestPageRows(index, partitions),
        };
      }),
    ),
  {
    schema_name: [TEXT, ({ table }) => table.schema],
    index_name: [TEXT, ({ index }) => index.name],
    table_name: [TEXT, ({ table }) => table.name],
    kind: [TEXT, ({ index }) => index.kind],
    column_names: [TEXT, ({ names }) => names.join(', ')],
    is_unique: [BOOLEAN, ({ index }) => index.unique],
    bytes: [BIGINT, (item) => item.bytes],
    page_rows: [INTEGER, (item) => item.pageRows ?? null],
    lookups: [BIGINT, (item) => item.lookups],
    rows_read: [BIGINT, (item) => item.rows],
  },
);

const merges = systemTable(
  12004,
  'merges',
  ({ store, tables }) => {
    const byStorage = new Map(tables.map((table) => [table.storageId, table]));
    return store.merges.flatMap((merge) => {
      const table = byStorage.get(merge.tableId);
      return table ? [{ table, ...merge }] : [];
    });
  },
  {
    schema_name: [TEXT, ({ table }) => table.schema],
    table_name: [TEXT, ({ table }) => table.name],
    reason: [TEXT, (merge) => merge.reason],
    started_at: [TIMESTAMPTZ, (merge) => timestampFromUnixMilliseconds(merge.startedAt.getTime())],
    milliseconds: [DOUBLE, (merge) => Math.round(merge.milliseconds * 1000) / 1000],
    main_rows: [BIGINT, (merge) => merge.mainRows],
    delta_rows: [BIGINT, (merge) => merge.deltaRows],
    dropped_rows: [BIGINT, (merge) => merge.droppedRows],
    result_rows: [BIGINT, (merge) => merge.resultRows],
    result_bytes: [BIGINT, (merge) => merge.resultBytes],
    error: [TEXT, (merge) => merge.error ?? null],
  },
);

const pagePool = systemTable(12010, 'page_pool', ({ store }) => [store.pagePool.statistics()], {
  size_bytes: [BIGINT, (pool) => pool.sizeBytes],
  upper_limit_bytes: [BIGINT, (pool) => pool.upperLimitBytes],
  lower_limit_bytes: [BIGINT, (pool) => pool.lowerLimitBytes],
  used_bytes: [BIGINT, (pool) => pool.usedBytes],
  pages: [BIGINT, (pool) => pool.pages],
  warm_pages: [BIGINT, (pool) => pool.warmPages],
  pins: [INTEGER, (pool) => pool.pins],
  hits: [BIGINT, (pool) => pool.hits],
  loads: [BIGINT, (pool) => pool.loads],
  evictions: [BIGINT, (pool) => pool.evictions],
  proactive_evictions: [BIGINT, (pool) => pool.proactiveEvictions],
});

const memory = systemTable(
  12030,
  'memory',
  ({ store }) => [{ ...memoryStatistics(), pool: store.pagePool.statistics() }],
  {
    limit_bytes: [BIGINT, (item) => item.limitBytes],
    used_bytes: [BIGINT, (item) => item.usedBytes],
    table_bytes: [BIGINT, (item) => item.tableBytes],
    table_limit_bytes: [BIGINT, (item) => item.tableLimitBytes],
    query_bytes: [BIGINT, (item) => item.queryBytes],
    work_bytes: [BIGINT, (item) => item.workBytes],
    page_pool_bytes: [BIGINT, (item) => item.pool.usedBytes],
    heap_bytes: [BIGINT, (item) => item.heapBytes],
    reliefs: [BIGINT, (item) => item.reliefs],
    refusals: [BIGINT, (item) => item.refusals],
  },
);

const aggregateCache = systemTable(
  12020,
  'aggregate_cache',
  ({ store, tables }) => {
    const byStorage = new Map(tables.map((table) => [table.storageId, table]));
    const cache = AggregateCache.of(store);
    return [...cache.entries.values()].flatMap((entry) => {
      const table = byStorage.get(entry.storageId);
      return table ? [{ table, entry, profit: cache.profitOf(entry) }] : [];
    });
  },
  {
    schema_name: [TEXT, ({ table }) => table.schema],
    table_name: [TEXT, ({ table }) => table.name],
    aggregate: [TEXT, ({ entry }) => entry.description],
    partitions: [INTEGER, ({ entry }) => entry.summaries.size],
    partial_groups: [BIGINT, ({ entry }) => sum([...entry.summaries.values()].map(({ groups }) => groups.count))],
    bytes: [BIGINT, ({ entry }) => entry.bytes],
    hits: [BIGINT, ({ entry }) => entry.hits],
    misses: [BIGINT, ({ entry }) => entry.misses],
    saved_rows: [BIGINT, ({ entry }) => entry.savedRows],
    profit: [DOUBLE, (item) => item.profit],
  },
);

const SYSTEM_TABLES: readonly SystemTable[] = [tables, columns, indexes, merges, pagePool, memory, aggregateCache];

/** With those of `pg_catalog` and `information_schema`. */
export const ALL_SYSTEM_TABLES: readonly SystemTableDefinition[] = [...SYSTEM_TABLES, ...CATALOG_TABLES];

export function findSystemTable(schema: string, name: string): SystemTableDefinition | undefined {
  return schema === 'sys' ? SYSTEM_TABLES.find((table) => table.name === name) : findCatalogTable(schema, name);
}

export function systemRows({ oid }: SystemTableDefinition, source: SystemSource): Value[][] {
  return SYSTEM_TABLES.filter((table) => table.oid === oid).flatMap((table) => table.rows(source));
}
