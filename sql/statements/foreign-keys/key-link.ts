import { DatabaseError } from '../../../storage/database-error.js';
import type { ColumnDefinition, TableDefinition } from '../../catalog/definitions.js';
import type { ForeignKeyDefinition } from '../../catalog/link-definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { TableLinks, type DeclaredKey } from '../../catalog/table-links.js';
import type { Row } from '../../execute/query.js';
import { findCast } from '../../types/casts.js';
import { definitionOf } from '../../types/registry.js';
import {
  BIGINT,
  DATE,
  DOUBLE,
  INTEGER,
  REAL,
  SMALLINT,
  TIMESTAMP,
  TIMESTAMPTZ,
  type SqlType,
} from '../../types/sql-type.js';
import type { Environment } from '../../types/value.js';
import type { StatementContext } from '../statement.js';
import { TargetTable } from '../write/target-table.js';
import { KeySearch } from './key-search.js';

/** Within each, every type can be compared with every other. */
const FAMILIES = [
  [SMALLINT, INTEGER, BIGINT],
  [REAL, DOUBLE],
  [DATE, TIMESTAMP, TIMESTAMPTZ],
];

/** The type in which a referencing column is compared with the referenced one. Undefined if they cannot be. */
export function comparedAs(referencing: SqlType, referenced: SqlType): SqlType | undefined {
  if (referencing.oid === referenced.oid || findCast(referencing, referenced)?.context === 'implicit') {
    return { ...referenced, modifier: -1 };
  }
  const isKin = FAMILIES.some((family) =>
    [referencing, referenced].every(({ oid }) => family.some((own) => own.oid === oid)),
  );
  return isKin ? { ...referencing, modifier: -1 } : undefined;
}

const known = new WeakMap<DeclaredKey, KeyLink>();

/** A foreign key, ready to be searched from either end. */
export class KeyLink {
  /** Undefined if it has been dropped. Shared by all statements until the catalog changes. */
  static of(oid: number, context: StatementContext): KeyLink | undefined {
    const links = TableLinks.of(context.catalog.view(context.transaction));
    const declared = links.foreignKey(oid);
    if (!declared) return undefined;
    let link = known.get(declared);
    if (!link) known.set(declared, (link = new KeyLink(declared.key, declared.table, links, context)));
    return link;
  }

  readonly types: readonly SqlType[];
  /** Finds referenced rows by referencing keys. */
  readonly parents: KeySearch;
  /** Finds referencing rows by referenced keys. */
  readonly children: KeySearch;
  /** Each finds the rows of a table by its own keys. */
  readonly sameParents: KeySearch;
  readonly sameChildren: KeySearch;

  private constructor(
    readonly key: ForeignKeyDefinition,
    readonly table: TableDefinition,
    readonly links: TableLinks,
    context: StatementContext,
  ) {
    const referenced = links.table(key.referenced.table)!;
    const [child, parent] = [table, referenced].map((own) => TargetTable.of(own, context));
    const [from, to] = [columnsAt(table, key.slots), columnsAt(referenced, key.referenced.slots)];
    const [fromTypes, toTypes] = [from, to].map((columns) => columns.map(({ type }) => type));
    this.types = fromTypes.map((type, place) => comparedAs(type, toTypes[place])!);
    this.parents = new KeySearch(parent, to, fromTypes, this.types, context.store);
    this.children = new KeySearch(child, from, toTypes, this.types, context.store);
    this.sameParents = new KeySearch(parent, to, toTypes, toTypes, context.store);
    this.sameChildren = new KeySearch(child, from, fromTypes, fromTypes, context.store);
  }

  /** For a key that was written to `table`, which may be a partition. */
  notPresent(table: TableDefinition, key: Row, environment: Environment): DatabaseError {
    const detail = key.includes(null)
      ? 'MATCH FULL does not allow mixing of null and nonnull key values.'
      : `${describe(this.children.columns, key, environment)} is not present in table "${this.parents.target.definition.name}".`;
    const message = `insert or update on table "${table.name}" violates foreign key constraint "${this.key.name}"`;
    return new DatabaseError('23503', message, {
      detail,
      schema: table.schema,
      table: table.name,
      constraint: this.key.name,
    });
  }

  /** For a key that `referenced`, which may be a partition, has lost. */
  stillReferenced(referenced: TableDefinition, key: Row, environment: Environment): DatabaseError {
    const { schema, name: table } = this.table;
    const message = `update or delete on table "${referenced.name}" violates foreign key constraint "${this.key.name}" on table "${table}"`;
    const detail = `${describe(this.parents.columns, key, environment)} is still referenced from table "${table}".`;
    return new DatabaseError('23503', message, { detail, schema, table, constraint: this.key.name });
  }
}

function describe(columns: readonly ColumnDefinition[], key: Row, environment: Environment): string {
  const values = columns.map(({ type }, place) => definitionOf(type).format(key[place], environment));
  return `Key (${columns.map(({ name }) => name).join(', ')})=(${values.join(', ')})`;
}
