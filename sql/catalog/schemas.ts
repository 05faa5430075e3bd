import type { SchemaDefinition } from './definitions.js';

const TEMPORARY_PREFIX = 'pg_temp_';

/** Every database has them, and they cannot be changed. */
export const SYSTEM_SCHEMAS: readonly SchemaDefinition[] = [
  { kind: 'schema', oid: 11, name: 'pg_catalog', comment: 'system catalog schema' },
  { kind: 'schema', oid: 12000, name: 'sys' },
  { kind: 'schema', oid: 13000, name: 'information_schema' },
];

export function isSystemSchema(name: string): boolean {
  return SYSTEM_SCHEMAS.some((schema) => schema.name === name);
}

export function isTemporarySchema(name: string): boolean {
  return name.startsWith(TEMPORARY_PREFIX);
}
