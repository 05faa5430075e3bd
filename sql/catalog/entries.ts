/**
 * The catalog as it is stored: JSON under a key that says what it is.
 *
 *   format                       the version of this format
 *   oid/<n>                      no oid up to n may be given out again
 *   secret                       random text, which no client ever sees
 *   database/<oid>               a `DatabaseDefinition`
 *   role/<oid>                   a `RoleDefinition`
 *   <kind>/<database oid>/<oid>  an `ObjectDefinition`: schema, table, view, sequence, enum or extension
 *   access/<database oid>/<oid>  the `AccessDefinition` of an object or, in database 0, of a database
 *   defaults/<database oid>/<oid>  a `DefaultsDefinition`
 *
 * A value is the definition without `kind` and `oid`, with each type cut down to its oid and modifier. So the fields in
 * definitions.ts are the format, and data folders outlive releases: a new field must be optional, and anything that an
 * older release must not overlook raises the version. The schema `public` has an entry only once it has been changed.
 *
 * Version 2 added roles and privileges. A catalog of version 1 is a valid one without any, and keeps its number until
 * it gets the first, so that up to then the release before can still open it.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { SqlType } from '../types/sql-type.js';
import type { AccessDefinition, DefaultsDefinition } from './access.js';
import type { DatabaseDefinition, ObjectDefinition, SchemaDefinition } from './definitions.js';
import type { RoleDefinition } from './roles.js';

export const FORMAT_KEY = 'format';
export const FORMAT_VERSION = 2;
export const SECRET_KEY = 'secret';
export const OID_MARK_PREFIX = 'oid/';
/** The value of `public` after DROP SCHEMA. */
export const DROPPED = 'null';
export const PUBLIC_SCHEMA: SchemaDefinition = {
  kind: 'schema',
  oid: 2200,
  name: 'public',
  comment: 'standard public schema',
};

const OBJECT_KINDS: readonly ObjectDefinition['kind'][] = ['schema', 'table', 'view', 'sequence', 'enum', 'extension'];
const ENTRY_KINDS: readonly string[] = [...OBJECT_KINDS, 'database', 'role', 'access', 'defaults'];

export type AccessEntry = AccessDefinition | DefaultsDefinition;

export interface CatalogEntry {
  readonly key: string;
  readonly text: string;
  /** Of the database that holds the object; 0 for a database itself, and for a role. */
  readonly databaseOid: number;
  readonly definition: DatabaseDefinition | RoleDefinition | ObjectDefinition | AccessEntry;
}

export function isAccessEntry(definition: CatalogEntry['definition']): definition is AccessEntry {
  return definition.kind === 'access' || definition.kind === 'defaults';
}

export function databaseKey(oid: number): string {
  return `database/${oid}`;
}

export function roleKey(oid: number): string {
  return `role/${oid}`;
}

export function objectKey(
  databaseOid: number,
  { kind, oid }: Pick<ObjectDefinition | AccessEntry, 'kind' | 'oid'>,
): string {
  return `${kind}/${databaseOid}/${oid}`;
}

/** Where the object with this oid may be. */
export function possibleKeys(databaseOid: number, oid: number): string[] {
  return OBJECT_KINDS.map((kind) => objectKey(databaseOid, { kind, oid }));
}

export function encode(definition: CatalogEntry['definition']): string {
  return JSON.stringify({ ...definition, kind: undefined, oid: undefined }, (key, value: unknown) => {
    if (key !== 'type' || typeof value !== 'object') return value;
    const { oid, modifier } = value as SqlType;
    return { oid, modifier };
  });
}

/** Undefined for the entries that describe no object. */
export function decodeEntry(key: string, text: string): CatalogEntry | undefined {
  const [kind, ...numbers] = key.split('/');
  if (text === DROPPED || !ENTRY_KINDS.includes(kind)) return undefined;
  const [oid, databaseOid = 0] = numbers.map(Number).reverse();
  const definition = { kind, oid, ...(JSON.parse(text) as object) } as CatalogEntry['definition'];
  return { key, text, databaseOid, definition };
}

export function checkFormat(version: string): void {
  if (Number(version) <= FORMAT_VERSION) return;
  throw new DatabaseError(
    '55000',
    `the data folder's catalog has format version ${version}, but this release reads up to version ${FORMAT_VERSION}`,
  );
}
