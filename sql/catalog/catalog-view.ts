import { FIRST_USER_OID, type SqlType } from '../types/sql-type.js';
import { type AccessDefinition, accessOid, builtInAccess, type DefaultsDefinition, type Owned } from './access.js';
import type {
  DatabaseDefinition,
  EnumDefinition,
  ExtensionDefinition,
  NameResolver,
  ObjectDefinition,
  RelationDefinition,
  SchemaDefinition,
  SequenceDefinition,
  TableDefinition,
} from './definitions.js';
import {
  type AccessEntry,
  databaseKey,
  decodeEntry,
  isAccessEntry,
  objectKey,
  possibleKeys,
  PUBLIC_SCHEMA,
  roleKey,
  type CatalogEntry,
} from './entries.js';
import { BUILT_IN_ROLES, type RoleDefinition } from './roles.js';
import { schemasToSearch, SYSTEM_SCHEMAS } from './schemas.js';
import { findSystemTable } from './system-tables.js';
import { TableLinks } from './table-links.js';

type Definition = CatalogEntry['definition'];
type OfKind<Kind> = Extract<ObjectDefinition, { kind: Kind }>;

/** Tables, indices, views and sequences share one namespace in a schema. No name can hold a NUL. */
export function relationName(databaseOid: number, schema: string, name: string): string {
  return `${databaseOid}\0${schema}\0${name}`;
}

function otherName(databaseOid: number, kind: string, ...parts: string[]): string {
  return [kind, databaseOid, ...parts].join('\0');
}

/** A migration makes a new view after each of its changes, mostly from the same entries. */
const knownNames = new WeakMap<CatalogEntry, readonly string[]>();

function namesOf({ databaseOid, definition }: CatalogEntry): string[] {
  if (isAccessEntry(definition)) return [];
  const { kind, name } = definition;
  if (kind === 'database') return [name];
  if (kind === 'role' || kind === 'schema' || kind === 'extension') return [otherName(databaseOid, kind, name)];
  if (kind === 'enum') {
    return [
      otherName(databaseOid, kind, definition.schema, name),
      otherName(databaseOid, 'array', `${definition.arrayOid}`),
    ];
  }
  const named = kind === 'table' ? [definition, ...definition.indices] : [definition];
  return named.map((part) => relationName(databaseOid, definition.schema, part.name));
}

/** One unchanging state of the catalog: the committed one, or a transaction's changes laid over it. */
export class CatalogView {
  private readonly byKey = new Map<string, CatalogEntry | undefined>();
  private readonly byName = new Map<string, CatalogEntry>();
  private readonly defaultsKeys: string[] = [];
  private readonly completed = new Map<CatalogEntry, Definition>();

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
      if (!entry) continue;
      if (entry.definition.kind === 'defaults') this.defaultsKeys.push(key);
      for (const name of knownNames.get(entry) ?? knownNames.set(entry, namesOf(entry)).get(entry)!)
        this.byName.set(name, entry);
    }
  }

  database(name: string): DatabaseDefinition | undefined {
    const definition = this.named(name);
    return definition?.kind === 'database' ? definition : undefined;
  }

  databaseWithOid(oid: number): DatabaseDefinition | undefined {
    return this.entry(databaseKey(oid))?.definition as DatabaseDefinition | undefined;
  }

  databases(): DatabaseDefinition[] {
    return this.all(0).filter((definition) => definition.kind === 'database');
  }

  role(oid: number): RoleDefinition | undefined {
    return (this.entry(roleKey(oid))?.definition as RoleDefinition) ?? BUILT_IN_ROLES.find((role) => role.oid === oid);
  }

  roleNamed(name: string): RoleDefinition | undefined {
    const stored = this.named(otherName(0, 'role', name)) as RoleDefinition | undefined;
    return stored ?? BUILT_IN_ROLES.find((role) => role.name === name);
  }

  roles(): RoleDefinition[] {
    const stored = this.all(0).filter((definition) => definition.kind === 'role');
    return [...BUILT_IN_ROLES.map(({ oid }) => this.role(oid)!), ...stored.filter(({ oid }) => oid >= FIRST_USER_OID)];
  }

  access(databaseOid: number, object: Owned): AccessDefinition {
    const key = objectKey(object.kind === 'database' ? 0 : databaseOid, { kind: 'access', oid: accessOid(object) });
    return (this.entry(key)?.definition as AccessDefinition | undefined) ?? builtInAccess(object);
  }

  /** Those that are stored, of both kinds. */
  accessEntries(databaseOid: number): AccessEntry[] {
    return this.all(databaseOid).filter(isAccessEntry);
  }

  /** Every new object asks, so it does not search all entries. */
  defaults(databaseOid: number): DefaultsDefinition[] {
    const keys = new Set([...(this.base?.defaultsKeys ?? []), ...this.defaultsKeys]);
    const entries = [...keys].map((key) => this.entry(key));
    return entries.flatMap((entry) =>
      entry?.databaseOid === databaseOid ? (entry.definition as DefaultsDefinition) : [],
    );
  }

  /** System schemas included. */
  schema(databaseOid: number, name: string): SchemaDefinition | undefined {
    const stored = this.named(otherName(databaseOid, 'schema', name)) as SchemaDefinition | undefined;
    return stored ?? [...SYSTEM_SCHEMAS, ...this.untouched(databaseOid)].find((schema) => schema.name === name);
  }

  /** The relation that has this name, or the table that has an index of this name. */
  owner(databaseOid: number, schema: string, name: string): RelationDefinition | undefined {
    const stored = this.named(relationName(databaseOid, schema, name)) as RelationDefinition | undefined;
    return stored ?? findSystemTable(schema, name);
  }

  /** As `owner`, in the first of these schemas that has the name. */
  search(databaseOid: number, schemas: readonly string[], name: string): RelationDefinition | undefined {
    for (const schema of schemas) {
      const found = this.owner(databaseOid, schema, name);
      if (found) return found;
    }
    return undefined;
  }

  enumNamed(databaseOid: number, schema: string, name: string): EnumDefinition | undefined {
    return this.named(otherName(databaseOid, 'enum', schema, name)) as EnumDefinition | undefined;
  }

  extension(databaseOid: number, name: string): ExtensionDefinition | undefined {
    return this.named(otherName(databaseOid, 'extension', name)) as ExtensionDefinition | undefined;
  }

  /** An enum type or its array type, with its labels as they are now. */
  userType(databaseOid: number, oid: number): SqlType | undefined {
    const found = this.object(databaseOid, oid) ?? this.named(otherName(databaseOid, 'array', `${oid}`));
    return found?.kind === 'enum' ? { oid, modifier: -1, enumeration: found } : undefined;
  }

  /** An index is not an object of its own, but part of its table. */
  object(databaseOid: number, oid: number): ObjectDefinition | undefined {
    for (const key of possibleKeys(databaseOid, oid)) {
      const entry = this.entry(key);
      if (entry) return this.complete(entry) as ObjectDefinition;
    }
    return this.untouched(databaseOid).find((schema) => schema.oid === oid);
  }

  /** Of all databases. */
  sequences(): SequenceDefinition[] {
    return this.all(undefined).filter((definition) => definition.kind === 'sequence');
  }

  /** All of a database or those of one kind, in the order of their creation. The system's own are not among them. */
  objects<Kind extends ObjectDefinition['kind']>(databaseOid: number, kind?: Kind): OfKind<Kind>[] {
    const all = [...this.untouched(databaseOid), ...this.all(databaseOid)];
    return all.filter((object) =>
      kind === undefined ? !isAccessEntry(object) : object.kind === kind,
    ) as OfKind<Kind>[];
  }

  /** Of one database or of all, in the order of their creation. Materialized views are among them. */
  tables(databaseOid?: number): TableDefinition[] {
    return this.all(databaseOid).filter((definition) => definition.kind === 'table');
  }

  resolver(databaseOid: number, searchPath: readonly string[]): NameResolver {
    return {
      links: () => TableLinks.of(this),
      findRelation: (schema, name) => {
        const found = this.search(databaseOid, schemasToSearch(schema, searchPath), name);
        return found?.name === name ? found : undefined;
      },
      findType: (qualifier, name) => {
        for (const schema of schemasToSearch(qualifier, searchPath)) {
          const element = name.startsWith('_') ? this.enumNamed(databaseOid, schema, name.slice(1)) : undefined;
          const oid = this.enumNamed(databaseOid, schema, name)?.oid ?? element?.arrayOid;
          if (oid !== undefined) return this.userType(databaseOid, oid);
        }
        return undefined;
      },
      relationWithOid: (oid) => {
        const found = this.object(databaseOid, oid);
        return found?.kind === 'table' || found?.kind === 'view' || found?.kind === 'sequence' ? found : undefined;
      },
      typeWithOid: (oid) => this.userType(databaseOid, oid),
      findExtension: (schema, name) => {
        const found = this.extension(databaseOid, name);
        return found && schemasToSearch(schema, searchPath).includes(found.schema) ? found : undefined;
      },
    };
  }

  private entry(key: string): CatalogEntry | undefined {
    return (this.byKey.has(key) ? this : this.base)?.byKey.get(key);
  }

  private untouched(databaseOid: number): SchemaDefinition[] {
    const key = objectKey(databaseOid, PUBLIC_SCHEMA);
    return this.byKey.has(key) || this.base?.byKey.has(key) ? [] : [PUBLIC_SCHEMA];
  }

  private all(databaseOid: number | undefined): Definition[] {
    const definitions: Definition[] = [];
    for (const entry of (this.base ? new Map([...this.base.byKey, ...this.byKey]) : this.byKey).values()) {
      if (entry && (databaseOid ?? entry.databaseOid) === entry.databaseOid) definitions.push(this.complete(entry));
    }
    return definitions.sort((a, b) => a.oid - b.oid);
  }

  private named(name: string): Definition | undefined {
    const own = this.byName.get(name);
    if (own) return this.complete(own);
    const inherited = this.base?.byName.get(name);
    return inherited && !this.byKey.has(inherited.key) ? this.complete(inherited) : undefined;
  }

  /** An entry knows an enum type by its oid alone, since the labels change without it. */
  private complete(entry: CatalogEntry): Definition {
    const { definition, databaseOid } = entry;
    if (definition.kind !== 'table' && definition.kind !== 'view') return definition;
    let result = this.completed.get(entry);
    if (result) return result;
    const isOpen = ({ type }: { type: SqlType }): boolean => type.oid >= FIRST_USER_OID;
    const typed = <Part extends { type: SqlType }>(parts: readonly Part[]): Part[] =>
      parts.map((part) =>
        isOpen(part) ? { ...part, type: this.userType(databaseOid, part.type.oid) ?? part.type } : part,
      );
    if (definition.kind === 'view') result = { ...definition, columns: typed(definition.columns) };
    else if (definition.columns.some(isOpen) || definition.indices.some(({ keys }) => keys.some(isOpen))) {
      const partitionKey = definition.partitionKey && {
        ...definition.partitionKey,
        parts: typed(definition.partitionKey.parts),
      };
      const indices = definition.indices.map((index) => ({ ...index, keys: typed(index.keys) }));
      result = { ...definition, columns: typed(definition.columns), indices, partitionKey };
    } else result = definition;
    this.completed.set(entry, result);
    return result;
  }
}
