/** The schemas, relations and routines of `information_schema`. */
import { definitionOf, typeName } from '../../../types/registry.js';
import { CLASSES, classOf, type Owned } from '../../access.js';
import { isTemporarySchema } from '../../schemas.js';
import { ownerName } from '../acl.js';
import type { CatalogReader } from '../catalog-reader.js';
import type { CatalogRelation } from '../inventory.js';
import { PROCEDURES, type Routine } from '../routines.js';
import { type Columns, oneRow, type RowSources, rowsFrom } from '../row-source.js';
import { COLLATIONS } from '../type-entries.js';
import { database, name, schema, yesOrNo } from './common-columns.js';
import { sequences } from './relations.js';

/** The columns that name the table of an item. */
export function tableColumns<Item>(tableOf: (item: Item) => { schema: string; name: string }): Columns<Item> {
  return {
    table_catalog: database,
    table_schema: (item) => tableOf(item).schema,
    table_name: (item) => tableOf(item).name,
  };
}

/** `information_schema` shows a role only what it owns or has some privilege on. */
export function isUsable(object: Owned, { context: { authority } }: CatalogReader): boolean {
  return authority.owns(object) || CLASSES[classOf(object)].all.some((privilege) => authority.may(privilege, object));
}

/** The standard knows no materialized views, and other sessions' temporary tables are not this one's to see. */
export function standardRelations(reader: CatalogReader, kinds = 'rvp'): CatalogRelation[] {
  const { inventory, context } = reader;
  return inventory
    .relationsOfKind(kinds)
    .filter(({ schema }) => !isTemporarySchema(schema) || context.searchPath.includes(schema))
    .filter(({ definition }) => isUsable(definition, reader));
}

export function isWritable({ kind }: CatalogRelation): boolean {
  return kind !== 'v';
}

const TABLE = tableColumns((relation: CatalogRelation) => relation);

const SPECIFIC: Columns<Routine> = {
  specific_catalog: database,
  specific_schema: 'pg_catalog',
  specific_name: ({ name, oid }) => `${name}_${oid}`,
};

function routineType<Item>(oidOf: (item: Item) => number, prefix: string): Columns<Item> {
  return {
    data_type: (item, reader) =>
      reader.typeEntry(oidOf(item))!.elementOid ? 'ARRAY' : reader.formatType(oidOf(item))!,
    [`${prefix}_catalog`]: database,
    [`${prefix}_schema`]: 'pg_catalog',
    [`${prefix}_name`]: (item, reader) => reader.typeEntry(oidOf(item))!.name,
  };
}

export const INFORMATION_OBJECT_ROWS: RowSources = {
  information_schema_catalog_name: oneRow({ catalog_name: database }),
  schemata: rowsFrom((reader: CatalogReader) => reader.inventory.schemas.filter((own) => isUsable(own, reader)), {
    catalog_name: database,
    schema_name: name,
    schema_owner: ownerName,
  }),
  tables: rowsFrom(standardRelations, {
    ...TABLE,
    table_type: ({ kind, schema }) =>
      isTemporarySchema(schema) ? 'LOCAL TEMPORARY' : kind === 'v' ? 'VIEW' : 'BASE TABLE',
    is_insertable_into: (relation) => yesOrNo(isWritable(relation)),
    is_typed: 'NO',
  }),
  views: rowsFrom((reader: CatalogReader) => standardRelations(reader, 'v'), {
    ...TABLE,
    view_definition: ({ oid, definition }, { print, context }) =>
      context.authority.owns(definition) ? (print.view(oid) ?? null) : null,
    check_option: 'NONE',
    is_updatable: 'NO',
    is_insertable_into: 'NO',
    is_trigger_updatable: 'NO',
    is_trigger_deletable: 'NO',
    is_trigger_insertable_into: 'NO',
  }),
  view_table_usage: rowsFrom(
    ({ view, context, inventory }: CatalogReader) =>
      view.objects(context.databaseOid, 'view').flatMap((user) => {
        const used = new Set(
          user.query.relations?.flatMap(({ oid, columns }) => (columns && inventory.relation(oid)) ?? []),
        );
        return [...used]
          .filter(({ definition }) => context.authority.owns(definition))
          .map((table) => ({ ...user, table }));
      }),
    {
      view_catalog: database,
      view_schema: schema,
      view_name: name,
      ...tableColumns(({ table }: { table: CatalogRelation }) => table),
    },
  ),
  sequences: rowsFrom(
    (reader: CatalogReader) => sequences(reader).filter((own) => !own.ownedBy?.identity && isUsable(own, reader)),
    {
      sequence_catalog: database,
      sequence_schema: schema,
      sequence_name: name,
      data_type: ({ type }) => typeName(type),
      numeric_precision: ({ type }) => definitionOf(type).length * 8,
      numeric_precision_radix: 2,
      numeric_scale: 0,
      start_value: ({ start }) => start,
      minimum_value: ({ minimum }) => minimum,
      maximum_value: ({ maximum }) => maximum,
      increment: ({ increment }) => increment,
      cycle_option: ({ cycle }) => yesOrNo(cycle),
    },
  ),
  character_sets: oneRow({ character_set_name: 'UTF8', character_repertoire: 'UCS', form_of_use: 'UTF8' }),
  collations: rowsFrom(() => COLLATIONS, {
    collation_catalog: database,
    collation_schema: 'pg_catalog',
    collation_name: name,
    pad_attribute: 'NO PAD',
  }),
  routines: rowsFrom(() => [...PROCEDURES.values()], {
    ...SPECIFIC,
    ...routineType(({ returns }: Routine) => returns, 'type_udt'),
    routine_catalog: database,
    routine_schema: 'pg_catalog',
    routine_name: name,
    routine_type: ({ definition }) =>
      definition?.kind === 'aggregate' || definition?.kind === 'window' ? null : 'FUNCTION',
    routine_body: 'EXTERNAL',
    routine_definition: name,
    external_language: 'INTERNAL',
    parameter_style: 'GENERAL',
    is_deterministic: ({ definition }) =>
      yesOrNo(definition?.kind !== 'scalar' || definition.volatility === 'immutable'),
    security_type: 'INVOKER',
  }),
  parameters: rowsFrom(
    () =>
      [...PROCEDURES.values()].flatMap((routine) =>
        routine.parameters.map((type, place) => ({ ...routine, type, place })),
      ),
    {
      ...SPECIFIC,
      ...routineType(({ type }: { type: number }) => type, 'udt'),
      ordinal_position: ({ place }) => place + 1,
      parameter_mode: 'IN',
      is_result: 'NO',
      as_locator: 'NO',
    },
  ),
};
