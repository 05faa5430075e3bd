/**
 * A session's way into `pg_catalog` and `information_schema`. Neither is stored: each is computed from the catalog's
 * definitions, the registries and the live sessions when a statement reads it.
 *
 *   CatalogView ──▶ Inventory ──▶ rows/ ───▶ the `input` nodes of an ordinary plan
 *   (definitions)   (cached with     ▲  └──▶ print/: definitions as SQL
 *                    the view)       │          ▲
 *                                 shapes/    catalog functions, and the text of reg* values
 *
 * The binder notes which columns a statement uses, and only those are computed. So a listing of names never prints a
 * definition, and a `pg_node_tree` is only a note of what to print if `pg_get_expr` is called on it.
 *
 * It lives on the coordinator. Functions get it as `session.objects`, and know only its type, as printing needs the
 * binder and so the registry of functions.
 */
import { extensionWith } from '../../functions/extensions.js';
import { quoteIdentifier } from '../../functions/text/quoting.js';
import type { SessionContext } from '../../session/session-context.js';
import type { ReferenceKind } from '../../types/object-reference.js';
import { typeName } from '../../types/registry.js';
import { CHAR, type SqlType } from '../../types/sql-type.js';
import type { ObjectNames, Value } from '../../types/value.js';
import type { CatalogView } from '../catalog-view.js';
import type { SystemTableDefinition } from '../definitions.js';
import { schemasToSearch } from '../schemas.js';
import { systemRows } from '../system-tables.js';
import { attributesOf } from './attributes.js';
import { catalogRows } from './catalog-rows.js';
import { findCatalogTable } from './catalog-tables.js';
import { descriptionOf } from './descriptions.js';
import { groupBy } from './group-by.js';
import { type CatalogAttribute, type CatalogRelation, Inventory, relationsOf } from './inventory.js';
import { REFERENCES } from './object-references.js';
import { DefinitionPrinter } from './print/definition-printer.js';
import { PROCEDURES, type Routine } from './routines.js';
import { typeEntries, type TypeEntry } from './type-entries.js';

export class CatalogReader implements ObjectNames {
  readonly print = new DefinitionPrinter(this);

  constructor(readonly context: SessionContext) {}

  get view(): CatalogView {
    return this.context.authority.view;
  }

  get inventory(): Inventory {
    return Inventory.of(this.view, this.context.databaseOid);
  }

  /** Each row has the columns with these names. Unless they come as an array, each is made when it is asked for. */
  rows(table: SystemTableDefinition, names: readonly string[]): Iterable<Value[]> {
    if (table.schema !== 'sys') return catalogRows(table, names, this);
    const places = names.map((name) => table.columns.findIndex((column) => column.name === name));
    const { authority } = this.context;
    const tables = this.inventory.tables.filter(
      (own) => authority.actsAs('pg_read_all_stats') || authority.mayRead(own),
    );
    const rows = systemRows(table, { store: this.context.store, tables });
    return rows.map((row) => places.map((place) => row[place]));
  }

  /** The oid and the name of each object in a table of `pg_catalog`. */
  listing(name: string): [oid: number, name: string | number][] {
    const table = findCatalogTable('pg_catalog', name)!;
    const label = table.columns.find((column) => column.name.endsWith('name'))!;
    return [...catalogRows(table, ['oid', label.name], this)] as [number, string][];
  }

  oidOf(kind: ReferenceKind, text: string): number {
    return REFERENCES[kind].find(text, this);
  }

  nameOf(kind: ReferenceKind, oid: number): string | undefined {
    return REFERENCES[kind].name(oid, this);
  }

  /** In the search path, unless a schema is given. */
  findRelation(schema: string | undefined, name: string): CatalogRelation | undefined {
    const owner = this.view.search(this.context.databaseOid, schemasToSearch(schema, this.context.searchPath), name);
    return owner && relationsOf(owner).find((relation) => relation.name === name);
  }

  attributes(relationOid: number): readonly CatalogAttribute[] {
    const relation = this.inventory.relation(relationOid);
    return relation ? attributesOf(relation) : [];
  }

  typeEntry(oid: number): TypeEntry | undefined {
    return typeEntries(this.inventory).get(oid);
  }

  procedure(oid: number): Routine | undefined {
    return PROCEDURES.get(oid);
  }

  /** Without a catalog's name, of the first object that has this oid. */
  description(oid: number, catalog: string | undefined, part = 0): string | undefined {
    return descriptionOf(this.inventory, oid, catalog, part);
  }

  /** Whether its bare name means it. */
  isRelationVisible({ schema, name }: { schema: string; name: string }): boolean {
    return this.view.search(this.context.databaseOid, this.context.searchPath, name)?.schema === schema;
  }

  /** Of any kind, in the search path, unless a schema is given. */
  findType(schema: string | undefined, name: string): TypeEntry | undefined {
    const { inventory } = this;
    const byName = inventory.once('type names', () => groupBy(typeEntries(inventory).values(), ({ name }) => name));
    for (const candidate of schemasToSearch(schema, this.context.searchPath)) {
      const found = byName.get(name)?.find((entry) => entry.schema === candidate);
      if (found) return found;
    }
    return undefined;
  }

  /** Quoted, and qualified where the search path would not find it. */
  relationName(relation: { schema: string; name: string }): string {
    return this.isRelationVisible(relation) ? quoteIdentifier(relation.name) : qualifiedName(relation);
  }

  /** As `format_type` has it. Without a modifier, `bpchar` is `character`, although that would be read as `char(1)`. */
  formatType(oid: number, modifier?: number): string | undefined {
    const entry = this.typeEntry(oid);
    if (!entry) return undefined;
    if (entry.elementOid && entry.name.startsWith('_')) return `${this.formatType(entry.elementOid, modifier)}[]`;
    if (entry.type) return oid === CHAR.oid && modifier === -1 ? 'bpchar' : typeName({ oid, modifier: modifier ?? -1 });
    return this.findType(undefined, entry.name) === entry ? quoteIdentifier(entry.name) : qualifiedName(entry);
  }

  /** Of an extension's function, qualified where the search path lacks that extension's schema. */
  functionName(name: string): string {
    const extension = name === 'gen_random_uuid' ? undefined : extensionWith(name);
    const schema = extension && this.view.extension(this.context.databaseOid, extension)?.schema;
    return schema && !this.context.searchPath.includes(schema)
      ? qualifiedName({ schema, name })
      : quoteIdentifier(name);
  }

  typeName({ oid, modifier }: SqlType): string {
    return this.formatType(oid, modifier)!;
  }

  qualifiedName(object: { schema: string; name: string }): string {
    return qualifiedName(object);
  }
}

function qualifiedName({ schema, name }: { schema: string; name: string }): string {
  return `${quoteIdentifier(schema)}.${quoteIdentifier(name)}`;
}
