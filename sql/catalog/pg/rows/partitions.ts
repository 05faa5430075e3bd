import { columnsAt } from '../../stored-indices.js';
import { TableLinks } from '../../table-links.js';
import type { CatalogReader } from '../catalog-reader.js';
import { type CatalogRelation, parentOid } from '../inventory.js';
import { operatorClassOf } from '../operator-classes.js';
import { nodeTree } from '../print/node-tree.js';
import { type RowSources, rowsFrom, vectorOf } from '../row-source.js';
import { collationOf } from '../type-entries.js';
import { oid } from './common-columns.js';

export const PARTITION_ROWS: RowSources = {
  pg_inherits: rowsFrom(({ inventory }: CatalogReader) => inventory.relations.filter(parentOid), {
    inhrelid: oid,
    inhparent: (relation: CatalogRelation) => parentOid(relation)!,
    inhseqno: 1,
  }),
  pg_partitioned_table: rowsFrom(
    ({ inventory }: CatalogReader) =>
      inventory.tables.flatMap((table) => (table.partitionKey ? { ...table.partitionKey, table } : [])),
    {
      partrelid: ({ table }) => table.oid,
      partstrat: ({ strategy }) => strategy[0],
      partnatts: ({ parts }) => parts.length,
      partdefid: ({ table }, { view }) =>
        TableLinks.of(view)
          .partitionsOf(table)
          .find(({ partitionOf }) => partitionOf?.bound.kind === 'default')?.oid ?? 0,
      partattrs: ({ table, parts }) =>
        vectorOf(parts.map(({ expression, column }) => (expression ? 0 : columnsAt(table, [column!])[0].number))),
      partclass: ({ parts }) => vectorOf(parts.map(({ type }) => operatorClassOf({ type }))),
      partcollation: ({ parts }) => vectorOf(parts.map(({ type }) => collationOf(type))),
      partexprs: ({ table, parts }) =>
        parts.some((part) => part.expression) ? nodeTree('PARTITION_KEYS', table.oid) : null,
    },
  ),
};
