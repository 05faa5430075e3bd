/**
 * One state of one database, cut into the objects that PostgreSQL's catalogs list: there an index is a relation, and
 * a constraint or a default has an oid of its own. Each list is made when it is first asked for.
 *
 * An oid need only be unique within its catalog. So a key constraint has the oid of its index, and a row type or a
 * view's rule that of its relation. Other parts of a table get one from a hash, which keeps it across restarts.
 */
import type { SqlType } from '../../types/sql-type.js';
import type { CatalogView } from '../catalog-view.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  EnumDefinition,
  IndexDefinition,
  RelationDefinition,
  SchemaDefinition,
  TableDefinition,
} from '../definitions.js';
import type { ForeignKeyDefinition } from '../link-definitions.js';
import { SYSTEM_SCHEMAS } from '../schemas.js';
import { columnsAt } from '../stored-indices.js';
import { sameColumns, TableLinks } from '../table-links.js';
import { CATALOG_TABLES } from './catalog-tables.js';

/** `relkind`. */
type RelationKind = 'r' | 'i' | 'S' | 'v' | 'm' | 'p' | 'I';

export interface CatalogRelation {
  readonly oid: number;
  readonly name: string;
  readonly schema: string;
  readonly kind: RelationKind;
  /** For an index, its table's. */
  readonly definition: RelationDefinition;
  /** The same, if it is a table or a materialized view. */
  readonly table?: TableDefinition;
  readonly index?: IndexDefinition;
  readonly comment?: string;
}

export interface CatalogAttribute {
  readonly relation: CatalogRelation;
  readonly name: string;
  readonly type: SqlType;
  readonly number: number;
  readonly notNull: boolean;
  readonly comment?: string;
  /** Of a table. */
  readonly column?: ColumnDefinition;
}

export interface CatalogConstraint {
  readonly oid: number;
  readonly name: string;
  /** `contype`. */
  readonly kind: 'p' | 'u' | 'c' | 'f';
  readonly table: TableDefinition;
  readonly columns: readonly ColumnDefinition[];
  readonly comment?: string;
  readonly isValid: boolean;
  readonly index?: IndexDefinition;
  readonly check?: CheckDefinition;
  readonly foreignKey?: {
    readonly key: ForeignKeyDefinition;
    readonly target: TableDefinition;
    readonly targetColumns: readonly ColumnDefinition[];
    /** Of ON DELETE SET NULL (…). */
    readonly cleared: readonly ColumnDefinition[];
  };
  /** It is a partition's copy of its parent's. */
  readonly isInherited: boolean;
  /** Of the key that it is a copy of. */
  readonly parentOid?: number;
}

/** The default or the generation expression of a column. */
export interface CatalogDefault {
  readonly oid: number;
  readonly table: TableDefinition;
  readonly column: ColumnDefinition;
}

/** Hashed oids lie above those that are counted out, and fit a signed 32-bit integer. */
const FIRST_HASHED_OID = 2 ** 30;

function hashedOid(key: string, taken: ReadonlyMap<number, unknown>): number {
  let hash = 0x811c9dc5;
  for (let place = 0; place < key.length; place++) hash = Math.imul(hash ^ key.charCodeAt(place), 0x01000193);
  while (taken.has(FIRST_HASHED_OID + (hash >>> 2))) hash += 4;
  return FIRST_HASHED_OID + (hash >>> 2);
}

export function relationsOf(definition: RelationDefinition): CatalogRelation[] {
  const { oid, name, schema } = definition;
  if (definition.kind === 'system')
    return [{ oid, name, schema, definition, kind: definition.hasSystemColumns ? 'r' : 'v' }];
  const own = { oid, name, schema, definition, comment: definition.comment };
  if (definition.kind !== 'table') return [{ ...own, kind: definition.kind === 'view' ? 'v' : 'S' }];
  const table = definition;
  const indices = table.indices.map((index): CatalogRelation => ({
    ...own,
    oid: index.oid,
    name: index.name,
    comment: index.comment,
    kind: table.partitionKey ? 'I' : 'i',
    table,
    index,
  }));
  return [{ ...own, kind: table.materialized ? 'm' : table.partitionKey ? 'p' : 'r', table }, ...indices];
}

const SYSTEM_RELATIONS = CATALOG_TABLES.flatMap(relationsOf);

/** Of a partition, or of its part of a partitioned index. */
export function parentOid({ table, index }: CatalogRelation): number | undefined {
  return index ? index.parent : table?.partitionOf?.parent;
}

export function hasDefault(column: ColumnDefinition): boolean {
  return column.generated !== undefined || (column.default !== undefined && !column.identity);
}

export class Inventory {
  private static readonly known = new WeakMap<CatalogView, Map<number, Inventory>>();

  static of(view: CatalogView, databaseOid: number): Inventory {
    const byDatabase = this.known.get(view) ?? this.known.set(view, new Map()).get(view)!;
    return (
      byDatabase.get(databaseOid) ?? byDatabase.set(databaseOid, new Inventory(view, databaseOid)).get(databaseOid)!
    );
  }

  private readonly made = new Map<string, unknown>();

  private constructor(
    readonly view: CatalogView,
    readonly databaseOid: number,
  ) {}

  /** Computes a list, or an index over one, once for this state. */
  once<T>(name: string, make: () => T): T {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as T;
  }

  /** Without `sys`, which tools would take for the application's, and try to dump or migrate. */
  get schemas(): readonly SchemaDefinition[] {
    return this.once('schemas', () => [
      ...SYSTEM_SCHEMAS.filter(({ name }) => name !== 'sys'),
      ...this.view.objects(this.databaseOid, 'schema'),
    ]);
  }

  schemaOid(name: string): number {
    return this.once('schema oids', () => new Map(this.schemas.map(({ name, oid }) => [name, oid]))).get(name) ?? 0;
  }

  get tables(): readonly TableDefinition[] {
    return this.once('tables', () => this.view.tables(this.databaseOid));
  }

  get enums(): readonly EnumDefinition[] {
    return this.once('enums', () => this.view.objects(this.databaseOid, 'enum'));
  }

  get relations(): readonly CatalogRelation[] {
    return this.once('relations', () => [
      ...this.view
        .objects(this.databaseOid)
        .flatMap((object) =>
          object.kind === 'table' || object.kind === 'view' || object.kind === 'sequence' ? relationsOf(object) : [],
        ),
      ...SYSTEM_RELATIONS,
    ]);
  }

  relationsOfKind(kinds: string): CatalogRelation[] {
    return this.relations.filter(({ kind }) => kinds.includes(kind));
  }

  relation(oid: number): CatalogRelation | undefined {
    return this.once('relation oids', () => new Map(this.relations.map((relation) => [relation.oid, relation]))).get(
      oid,
    );
  }

  get constraints(): ReadonlyMap<number, CatalogConstraint> {
    return this.once('constraints', () => {
      const all = new Map<number, CatalogConstraint>();
      for (const table of this.tables) {
        for (const constraint of constraintsOf(table, TableLinks.of(this.view))) {
          const own = constraint.index ?? (constraint.isInherited ? undefined : constraint.foreignKey?.key);
          const oid = own?.oid ?? hashedOid(`${table.oid} ${constraint.name}`, all);
          all.set(oid, { ...constraint, oid });
        }
      }
      return all;
    });
  }

  get defaults(): ReadonlyMap<number, CatalogDefault> {
    return this.once('defaults', () => {
      const all = new Map<number, CatalogDefault>();
      for (const table of this.tables) {
        for (const column of table.columns.filter(hasDefault)) {
          const oid = hashedOid(`${table.oid} ${column.number}`, all);
          all.set(oid, { oid, table, column });
        }
      }
      return all;
    });
  }
}

function* constraintsOf(table: TableDefinition, links: TableLinks): Generator<Omit<CatalogConstraint, 'oid'>> {
  for (const index of table.indices) {
    if (!index.constraint) continue;
    const kind = index.constraint === 'primary key' ? 'p' : 'u';
    const columns = columnsAt(
      table,
      index.keys.flatMap((key) => key.column ?? []),
    );
    const { name, constraintComment: comment, parent: parentOid } = index;
    yield {
      name,
      kind,
      table,
      columns,
      comment,
      isValid: true,
      index,
      isInherited: parentOid !== undefined,
      parentOid,
    };
  }
  for (const check of table.checks) {
    const columns = columnsAt(
      table,
      check.expression.columns.map(({ slot }) => slot),
    );
    const isInherited = links.parentOf(table)?.checks.some(({ name }) => name === check.name) ?? false;
    yield {
      name: check.name,
      kind: 'c',
      table,
      columns,
      comment: check.comment,
      isValid: !check.notValid,
      check,
      isInherited,
    };
  }
  for (const { table: owner, key } of links.keysFrom(table)) {
    const target = links.table(key.referenced.table)!;
    const isInherited = owner.oid !== table.oid;
    yield {
      name: key.name,
      kind: 'f',
      table,
      columns: sameColumns(owner, key.slots, table),
      comment: isInherited ? undefined : key.comment,
      isValid: key.validated,
      foreignKey: {
        key,
        target,
        targetColumns: columnsAt(target, key.referenced.slots),
        cleared: sameColumns(owner, key.clearedSlots ?? [], table),
      },
      isInherited,
      parentOid: isInherited ? key.oid : undefined,
    };
  }
}
