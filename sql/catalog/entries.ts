/**
 * The catalog as it is stored: JSON under a key that says what it is.
 *
 *   format                      the version of this format
 *   oid/<n>                     no oid up to n may be given out again
 *   database/<oid>              { name }
 *   table/<database oid>/<oid>  { schema, name, storageId, columns, indices, checks, lastColumnNumber, options }
 *
 * Data folders outlive releases, so every field is spelled out here. A new kind of object takes a new prefix, and a
 * new field must be optional. Anything that an older release must not overlook raises the version.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { DatabaseDefinition, TableDefinition } from './definitions.js';

export const FORMAT_KEY = 'format';
export const FORMAT_VERSION = 1;
export const OID_MARK_PREFIX = 'oid/';

export interface CatalogEntry {
  readonly key: string;
  readonly text: string;
  /** Of the database that holds the object; 0 for a database itself. */
  readonly databaseOid: number;
  readonly definition: DatabaseDefinition | TableDefinition;
}

type Stored<Definition> = Omit<Definition, 'kind' | 'oid'>;

export function databaseKey(oid: number): string {
  return `database/${oid}`;
}

export function tableKey(databaseOid: number, oid: number): string {
  return `table/${databaseOid}/${oid}`;
}

export function encodeDatabase(name: string): string {
  return JSON.stringify({ name } satisfies Stored<DatabaseDefinition>);
}

export function encodeTable(table: TableDefinition): string {
  return JSON.stringify({
    schema: table.schema,
    name: table.name,
    storageId: table.storageId,
    columns: table.columns.map((column) => ({
      name: column.name,
      type: { oid: column.type.oid, modifier: column.type.modifier },
      number: column.number,
      slot: column.slot,
      notNull: column.notNull,
      default: column.default,
      pageLoadable: column.pageLoadable,
    })),
    indices: table.indices.map(
      ({ oid, name, kind, slots, unique, constraint, canonical, pageRows, parent, incomplete }) => {
        return { oid, name, kind, slots, unique, constraint, canonical, pageRows, parent, incomplete };
      },
    ),
    checks: table.checks.map(({ name, expression, tableName, columns }) => ({ name, expression, tableName, columns })),
    lastColumnNumber: table.lastColumnNumber,
    options: table.options,
    foreignKeys: table.foreignKeys,
    partitionKey: table.partitionKey,
    partitionOf: table.partitionOf,
  } satisfies Stored<TableDefinition>);
}

/** Undefined for the entries that describe no object. */
export function decodeEntry(key: string, text: string): CatalogEntry | undefined {
  const [kind, first, second] = key.split('/');
  if (kind === 'database') {
    const stored = JSON.parse(text) as Stored<DatabaseDefinition>;
    return { key, text, databaseOid: 0, definition: { kind, oid: Number(first), ...stored } };
  }
  if (kind === 'table') {
    const stored = JSON.parse(text) as Stored<TableDefinition>;
    return { key, text, databaseOid: Number(first), definition: { kind, oid: Number(second), ...stored } };
  }
  return undefined;
}

export function checkFormat(version: string): void {
  if (Number(version) <= FORMAT_VERSION) return;
  throw new DatabaseError(
    '55000',
    `the data folder's catalog has format version ${version}, but this release reads up to version ${FORMAT_VERSION}`,
  );
}
