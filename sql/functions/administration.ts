/** Small functions that administration and migration tools call. */
import { DatabaseError } from '../../storage/database-error.js';
import type { CatalogReader } from '../catalog/pg/catalog-reader.js';
import { listOf } from '../types/array.js';
import { arrayOf } from '../types/registry.js';
import { BOOLEAN, INTEGER, REGCLASS, SMALLINT, TEXT } from '../types/sql-type.js';
import type { SqlArray } from '../types/value.js';
import { lookup } from './catalog/define-lookup.js';
import { immutable, withDefaults } from './define.js';
import type { FunctionDefinition } from './definition.js';

/** The bits for UPDATE, INSERT and DELETE. */
const EVERY_WRITE = 28;

function parseIdentifier(text: string, strict: boolean): SqlArray {
  const part = /\s*(?:"((?:[^"]|"")+)"|([A-Za-z_\P{ASCII}][\w$\P{ASCII}]*))\s*(\.?)/uy;
  const names: string[] = [];
  for (let match; (match = part.exec(text));) {
    names.push(match[1]?.replaceAll('""', '"') ?? match[2].replace(/[A-Z]+/g, (upper) => upper.toLowerCase()));
    if (match[3]) continue;
    if (!strict || part.lastIndex === text.length) return listOf(names);
    break;
  }
  throw new DatabaseError('22023', `string is not a valid identifier: "${text}"`);
}

function keyProperty({ inventory }: CatalogReader, oid: number, place: number, property: string): boolean | undefined {
  const key = inventory.relation(oid)?.index?.keys[place - 1];
  if (!key) return undefined;
  const { descending = false, nullsFirst = false } = key;
  const properties = { asc: !descending, desc: descending, nulls_first: nullsFirst, nulls_last: !nullsFirst };
  const constants = {
    orderable: true,
    distance_orderable: false,
    returnable: true,
    search_array: true,
    search_nulls: true,
  };
  return new Map(Object.entries({ ...properties, ...constants })).get(property.toLowerCase());
}

/** Views cannot be written to. */
function isWritable({ inventory }: CatalogReader, oid: number): boolean {
  const { table, index } = inventory.relation(oid) ?? {};
  return table !== undefined && !index && !table.materialized;
}

export const ADMINISTRATION_FUNCTIONS: readonly FunctionDefinition[] = [
  ...withDefaults(immutable('parse_ident', [TEXT, BOOLEAN], arrayOf(TEXT), parseIdentifier), true),
  lookup('current_query', [], TEXT, ({ context }) => context.activity.query),
  lookup('pg_index_column_has_property', [REGCLASS, INTEGER, TEXT], BOOLEAN, keyProperty),
  lookup('pg_relation_is_updatable', [REGCLASS, BOOLEAN], INTEGER, (objects, oid: number) =>
    isWritable(objects, oid) ? EVERY_WRITE : 0,
  ),
  lookup(
    'pg_column_is_updatable',
    [REGCLASS, SMALLINT, BOOLEAN],
    BOOLEAN,
    (objects, oid: number, column: number) => column > 0 && isWritable(objects, oid),
  ),
];
