/** The constraints of `information_schema`. */
import type { IndexDefinition, TableDefinition } from '../../definitions.js';
import type { CatalogReader } from '../catalog-reader.js';
import type { CatalogConstraint } from '../inventory.js';
import { type Columns, type RowSources, rowsFrom } from '../row-source.js';
import { database, name, yesOrNo } from './common-columns.js';
import { isUsable, tableColumns } from './information-objects.js';

type Named = Pick<CatalogConstraint, 'name' | 'table' | 'kind' | 'foreignKey' | 'index'>;

const TYPES = { p: 'PRIMARY KEY', u: 'UNIQUE', c: 'CHECK', f: 'FOREIGN KEY' };

const CONSTRAINT: Columns<Named> = {
  constraint_catalog: database,
  constraint_schema: ({ table }) => table.schema,
  constraint_name: name,
};
const TABLE = tableColumns(({ table }: { table: TableDefinition }) => table);
const USED_TABLE = tableColumns(({ table, foreignKey }: Named) => foreignKey?.target ?? table);

function referencedIndex({ key, target }: NonNullable<Named['foreignKey']>): IndexDefinition {
  return target.indices.find(({ oid }) => oid === key.referenced.index)!;
}

function constraints(reader: CatalogReader, kinds: string): CatalogConstraint[] {
  return [...reader.inventory.constraints.values()].filter(
    ({ kind, table }) => kinds.includes(kind) && isUsable(table, reader),
  );
}

/** To the standard, NOT NULL is a check. */
function notNullChecks(reader: CatalogReader): (Named & { clause: string })[] {
  const { inventory } = reader;
  return inventory.tables
    .filter((table) => isUsable(table, reader))
    .flatMap((table) =>
      table.columns
        .filter(({ notNull }) => notNull)
        .map(({ name, number }) => ({
          name: `${inventory.schemaOid(table.schema)}_${table.oid}_${number}_not_null`,
          kind: 'c' as const,
          table,
          clause: `${name} IS NOT NULL`,
        })),
    );
}

export const INFORMATION_CONSTRAINT_ROWS: RowSources = {
  table_constraints: rowsFrom(
    (reader: CatalogReader): Named[] => [...constraints(reader, 'pucf'), ...notNullChecks(reader)],
    {
      ...CONSTRAINT,
      ...TABLE,
      constraint_type: ({ kind }) => TYPES[kind],
      is_deferrable: ({ foreignKey }) => yesOrNo(foreignKey?.key.deferrable),
      initially_deferred: ({ foreignKey }) => yesOrNo(foreignKey?.key.initiallyDeferred),
      enforced: 'YES',
      nulls_distinct: ({ kind, index }) => (kind === 'u' ? yesOrNo(!index?.nullsNotDistinct) : null),
    },
  ),
  check_constraints: rowsFrom((reader: CatalogReader) => [...constraints(reader, 'c'), ...notNullChecks(reader)], {
    ...CONSTRAINT,
    check_clause: (item, { print }) =>
      'clause' in item ? item.clause : print.constraint(item.oid, false)!.slice('CHECK '.length),
  }),
  key_column_usage: rowsFrom(
    (reader: CatalogReader) =>
      constraints(reader, 'puf').flatMap((key) => key.columns.map((column, place) => ({ ...key, column, place }))),
    {
      ...CONSTRAINT,
      ...TABLE,
      column_name: ({ column }) => column.name,
      ordinal_position: ({ place }) => place + 1,
      position_in_unique_constraint: ({ foreignKey, place }) =>
        foreignKey ? referencedIndex(foreignKey).slots.indexOf(foreignKey.key.referenced.slots[place]) + 1 : null,
    },
  ),
  constraint_column_usage: rowsFrom(
    (reader: CatalogReader) =>
      constraints(reader, 'pucf').flatMap((constraint) =>
        (constraint.foreignKey?.targetColumns ?? constraint.columns).map((column) => ({ ...constraint, column })),
      ),
    { ...CONSTRAINT, ...USED_TABLE, column_name: ({ column }) => column.name },
  ),
  constraint_table_usage: rowsFrom((reader: CatalogReader) => constraints(reader, 'puf'), {
    ...CONSTRAINT,
    ...USED_TABLE,
  }),
  referential_constraints: rowsFrom(
    (reader: CatalogReader) => constraints(reader, 'f').map((own) => ({ ...own, ...own.foreignKey! })),
    {
      ...CONSTRAINT,
      unique_constraint_catalog: (item, { context }) => (referencedIndex(item).constraint ? context.database : null),
      unique_constraint_schema: (item) => (referencedIndex(item).constraint ? item.target.schema : null),
      unique_constraint_name: (item) => (referencedIndex(item).constraint ? referencedIndex(item).name : null),
      match_option: ({ key }) => (key.match === 'full' ? 'FULL' : 'NONE'),
      update_rule: ({ key }) => key.onUpdate.toUpperCase(),
      delete_rule: ({ key }) => key.onDelete.toUpperCase(),
    },
  ),
};
