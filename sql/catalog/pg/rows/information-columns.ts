/** The columns of `information_schema`, with their types in the standard's terms. */
import { typeFacts } from '../../../types/type-facts.js';
import { definitionOf, elementOf, typeName, withoutModifier } from '../../../types/registry.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { SequenceDefinition } from '../../definitions.js';
import { attributesOf } from '../attributes.js';
import type { CatalogReader } from '../catalog-reader.js';
import type { CatalogAttribute } from '../inventory.js';
import { type Columns, type Getter, type RowSources, rowsFrom } from '../row-source.js';
import { database, name, yesOrNo } from './common-columns.js';
import { isWritable, standardRelations, tableColumns } from './information-objects.js';
import { sequences } from './relations.js';

function attributes(reader: CatalogReader): CatalogAttribute[] {
  return standardRelations(reader).flatMap(attributesOf);
}

const COLUMN: Columns<CatalogAttribute> = {
  ...tableColumns(({ relation }: CatalogAttribute) => relation),
  column_name: name,
};

const UNDERLYING_TYPE: Columns<CatalogAttribute> = {
  udt_catalog: database,
  udt_schema: ({ type }) => type.enumeration?.schema ?? 'pg_catalog',
  udt_name: ({ type }, reader) => reader.typeEntry(type.oid)!.name,
};

function dataType(type: SqlType): string {
  return definitionOf(type).element ? 'ARRAY' : type.enumeration ? 'USER-DEFINED' : typeName(withoutModifier(type));
}

function identity(field: (sequence: SequenceDefinition) => string): Getter<CatalogAttribute> {
  return ({ relation, number, column }, reader) => {
    const isOwned = ({ ownedBy }: SequenceDefinition): boolean =>
      ownedBy?.tableOid === relation.oid && ownedBy.columnNumber === number;
    const sequence = column?.identity && reader.inventory.once('sequences', () => sequences(reader)).find(isOwned);
    return sequence ? field(sequence) : null;
  };
}

const cycles = identity(({ cycle }) => yesOrNo(cycle));

export const INFORMATION_COLUMN_ROWS: RowSources = {
  columns: rowsFrom(attributes, {
    ...COLUMN,
    ...UNDERLYING_TYPE,
    ordinal_position: ({ number }) => number,
    column_default: ({ relation, column }, { print }) =>
      column?.default && !column.identity ? print.columnDefault(relation.table!, column, false) : null,
    is_nullable: ({ notNull }) => yesOrNo(!notNull),
    data_type: ({ type }) => dataType(type),
    character_maximum_length: ({ type }) => typeFacts.char_max_length(type),
    character_octet_length: ({ type }) => typeFacts.char_octet_length(type),
    numeric_precision: ({ type }) => typeFacts.numeric_precision(type),
    numeric_precision_radix: ({ type }) => typeFacts.numeric_precision_radix(type),
    numeric_scale: ({ type }) => typeFacts.numeric_scale(type),
    datetime_precision: ({ type }) => typeFacts.datetime_precision(type),
    interval_type: ({ type }) => /^interval ([a-z].*[^\]])$/.exec(typeName(type))?.[1].toUpperCase() ?? null,
    dtd_identifier: ({ number }) => `${number}`,
    is_self_referencing: 'NO',
    is_identity: ({ column }) => yesOrNo(column?.identity),
    identity_generation: ({ column }) => column?.identity?.toUpperCase() ?? null,
    identity_start: identity(({ start }) => start),
    identity_increment: identity(({ increment }) => increment),
    identity_maximum: identity(({ maximum }) => maximum),
    identity_minimum: identity(({ minimum }) => minimum),
    identity_cycle: (attribute, reader) => cycles(attribute, reader) ?? 'NO',
    is_generated: ({ column }) => (column?.generated ? 'ALWAYS' : 'NEVER'),
    generation_expression: ({ relation, column }, { print }) =>
      column?.generated ? print.columnDefault(relation.table!, column, false) : null,
    is_updatable: ({ relation }) => yesOrNo(isWritable(relation)),
  }),
  column_udt_usage: rowsFrom(attributes, { ...COLUMN, ...UNDERLYING_TYPE }),
  element_types: rowsFrom(
    (reader: CatalogReader) =>
      attributes(reader).flatMap((attribute) => {
        const type = elementOf(attribute.type);
        return type ? [{ ...attribute, type }] : [];
      }),
    {
      ...UNDERLYING_TYPE,
      object_catalog: database,
      object_schema: ({ relation }) => relation.schema,
      object_name: ({ relation }) => relation.name,
      object_type: 'TABLE',
      collection_type_identifier: ({ number }) => `${number}`,
      data_type: ({ type }) => dataType(type),
      dtd_identifier: ({ number }) => `a${number}`,
    },
  ),
};
