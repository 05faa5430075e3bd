import type { DatabaseDefinition, NameResolver, SystemTableDefinition, TableDefinition } from './definitions.js';
import { decodeEntry, type CatalogEntry } from './entries.js';
import { findSystemTable } from './system-tables.js';

export const SCHEMAS: readonly string[] = ['public', 'sys'];

/** Tables and indices share one namespace in a schema. No name can hold a NUL. */
export function relationName(databaseOid: number, schema: string, name: string): string {
  return `${databaseOid}\0${schema}\0${name}`;
}

function namesOf({ databaseOid, definition }: CatalogEntry): string[] {
  if (definition.kind === 'database') return [definition.name];
  return [definition, ...definition.indices].map(({ name }) => relationName(databaseOid, definition.schema, name));
}

/** One unchanging state of the catalog: the committed one, or a transaction's changes laid over it. */
export class CatalogView {
  private readonly byKey = new Map<string, CatalogEntry | undefined>();
  private readonly byName = new Map<string, CatalogEntry>();

  /** Entries that are as they were in `previous` are not decoded again. */
  constructor(
    entries: ReadonlyMap<string, string | undefined>,
    previous: CatalogView | undefined,
    readonly base?: CatalogView,
  ) {
    for (const [key, text] of entries) {
      const known = previous?.byKey.get(key);
      const entry = text === undefined ? undefined : known?.text === text ? known : decodeEntry(key, text);
      this.byKey.set(key, entry);
      if (entry) for (const name of namesOf(entry)) this.byName.set(name, entry);
    }
  }

  database(name: string): DatabaseDefinition | undefined {
    const definition = this.named(name)?.definition;
    return definition?.kind === 'database' ? definition : undefined;
  }

  /** The table that has this name, or that has an index of this name. */
  owner(databaseOid: number, schema: string, name: string): TableDefinition | SystemTableDefinition | undefined {
    const definition = this.named(relationName(databaseOid, schema, name))?.definition;
    return definition?.kind === 'table' ? definition : findSystemTable(schema, name);
  }

  /** As `owner`, in the first of these schemas that has the name. */
  search(
    databaseOid: number,
    schemas: readonly string[],
    name: string,
  ): TableDefinition | SystemTableDefinition | undefined {
    for (const schema of schemas) {
      const found = this.owner(databaseOid, schema, name);
      if (found) return found;
    }
    return undefined;
  }

  /** Of one database or of all, in the order of their creation. */
  tables(databaseOid?: number): TableDefinition[] {
    const tables: TableDefinition[] = [];
    for (const entry of new Map([...(this.base?.byKey ?? []), ...this.byKey]).values()) {
      if (entry?.definition.kind !== 'table') continue;
      if (databaseOid === undefined || entry.databaseOid === databaseOid) tables.push(entry.definition);
    }
    return tables.sort((a, b) => a.oid - b.oid);
  }

  resolver(databaseOid: number, searchPath: readonly string[]): NameResolver {
    return {
      findRelation: (schema, name) => {
        const found = this.search(databaseOid, schema === undefined ? searchPath : [schema], name);
        return found?.name === name ? found : undefined;
      },
    };
  }

  private named(name: string): CatalogEntry | undefined {
    const own = this.byName.get(name);
    if (own) return own;
    const inherited = this.base?.named(name);
    return inherited && !this.byKey.has(inherited.key) ? inherited : undefined;
  }
}
