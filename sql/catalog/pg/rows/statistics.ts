/** The statistics views. A counter that is not kept is NULL. */
import { timestampFromUnixMilliseconds } from '../../../types/calendar.js';
import type { TableDefinition } from '../../definitions.js';
import { usageOf } from '../../index-usage.js';
import { changesOf } from '../../table-changes.js';
import type { CatalogReader } from '../catalog-reader.js';
import { type Getter, type RowSources, rowsFrom } from '../row-source.js';
import { name, oid, schema } from './common-columns.js';

const tables = ({ inventory }: CatalogReader): readonly TableDefinition[] => inventory.tables;
const TABLE = { relid: oid, schemaname: schema, relname: name };

function indexTotal(counter: 'lookups' | 'rows'): Getter<TableDefinition> {
  return ({ indices }, { context }) =>
    indices.length === 0 ? null : indices.reduce((sum, index) => sum + usageOf(context.store, index.oid)[counter], 0);
}

function changes(counter: 'insert' | 'update' | 'delete'): Getter<TableDefinition> {
  return (table, { context }) => changesOf(context.store, table.oid)[counter];
}

/** A merge is what a vacuum is to PostgreSQL. Only the recent ones are remembered. */
function merges({ storageId }: TableDefinition, { context }: CatalogReader, asked: boolean): number[] {
  return context.store.merges
    .filter(({ tableId, reason }) => tableId === storageId && (reason === 'requested') === asked)
    .map(({ startedAt }) => timestampFromUnixMilliseconds(startedAt.getTime()));
}

const tableStatistics = rowsFrom(tables, {
  ...TABLE,
  idx_scan: indexTotal('lookups'),
  idx_tup_fetch: indexTotal('rows'),
  n_tup_ins: changes('insert'),
  n_tup_upd: changes('update'),
  n_tup_del: changes('delete'),
  n_tup_hot_upd: 0,
  n_live_tup: ({ storageId }, { context }) => context.store.table(storageId).estimatedRows,
  n_dead_tup: ({ storageId }, { context }) => context.store.table(storageId).statistics().deadRows,
  n_ins_since_vacuum: ({ storageId }, { context }) => context.store.table(storageId).statistics().deltaRows,
  last_vacuum: (table, reader) => merges(table, reader, true).at(-1) ?? null,
  last_autovacuum: (table, reader) => merges(table, reader, false).at(-1) ?? null,
  vacuum_count: (table, reader) => merges(table, reader, true).length,
  autovacuum_count: (table, reader) => merges(table, reader, false).length,
});

const indexStatistics = rowsFrom(({ inventory }: CatalogReader) => inventory.relationsOfKind('i'), {
  relid: ({ definition }) => definition.oid,
  indexrelid: oid,
  schemaname: schema,
  relname: ({ definition }) => definition.name,
  indexrelname: name,
  idx_scan: ({ oid }, { context }) => usageOf(context.store, oid).lookups,
  idx_tup_read: ({ oid }, { context }) => usageOf(context.store, oid).rows,
  idx_tup_fetch: ({ oid }, { context }) => usageOf(context.store, oid).rows,
});

export const STATISTICS_ROWS: RowSources = {
  pg_stat_all_tables: tableStatistics,
  pg_stat_user_tables: tableStatistics,
  pg_stat_all_indexes: indexStatistics,
  pg_stat_user_indexes: indexStatistics,
  pg_statio_all_tables: rowsFrom(tables, TABLE),
  pg_statio_user_tables: rowsFrom(tables, TABLE),
  pg_stat_database: rowsFrom(({ view }: CatalogReader) => view.databases(), {
    datid: oid,
    datname: name,
    numbackends: ({ oid }, { context }) =>
      [...context.engine.sessions.values()].filter(({ databaseOid }) => databaseOid === oid).length,
  }),
};
