/** The definitions of the tables and views in `pg_catalog` and `information_schema`. Their rows are in rows/. */
import { typeNamed } from '../../types/registry.js';
import type { SystemTableDefinition } from '../definitions.js';
import { INFORMATION_SHAPES } from './shapes/information-schema.js';
import type { Shape } from './shapes/shape.js';
import { TABLE_SHAPES } from './shapes/tables.js';
import { VIEW_SHAPES } from './shapes/views.js';

function define(schema: string, shapes: readonly Shape[], hasSystemColumns: boolean): SystemTableDefinition[] {
  return shapes.map(([oid, name, written]) => {
    const columns = written.split(/\s+/).map((column) => {
      const [name, type = 'oid'] = column.split(':');
      return { name, type: typeNamed(type)! };
    });
    return { kind: 'system', oid, schema, name, columns, hasSystemColumns };
  });
}

export const CATALOG_TABLES: readonly SystemTableDefinition[] = [
  ...define('pg_catalog', TABLE_SHAPES, true),
  ...define('pg_catalog', VIEW_SHAPES, false),
  ...define('information_schema', INFORMATION_SHAPES, false),
];

const byName = new Map(CATALOG_TABLES.map((table) => [`${table.schema}.${table.name}`, table]));

export function findCatalogTable(schema: string, name: string): SystemTableDefinition | undefined {
  return byName.get(`${schema}.${name}`);
}

/** The oid of a table of `pg_catalog`, by which `pg_depend` and `pg_description` tell the kind of an object. */
export function classOid(name: string): number {
  return findCatalogTable('pg_catalog', name)!.oid;
}
