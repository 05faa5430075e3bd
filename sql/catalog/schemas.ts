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

export function temporarySchemaOf(processId: number): string {
  return TEMPORARY_PREFIX + processId;
}

/** Where to look for a name. `pg_temp` means the session's own temporary schema, and those of others are closed. */
export function schemasToSearch(qualifier: string | undefined, searchPath: readonly string[]): readonly string[] {
  if (qualifier === undefined) return searchPath;
  if (qualifier === 'pg_temp') return searchPath.filter(isTemporarySchema);
  return isTemporarySchema(qualifier) && !searchPath.includes(qualifier) ? [] : [qualifier];
}

/** The setting with the schemas that are searched first unless it places them: the temporary one, then `pg_catalog`. */
export function effectivePath(setting: readonly string[], temporary: string | undefined): string[] {
  const path = [...['pg_temp', 'pg_catalog'].filter((name) => !setting.includes(name)), ...setting];
  return path.flatMap((name) => (name === 'pg_temp' ? (temporary ?? []) : isTemporarySchema(name) ? [] : name));
}
