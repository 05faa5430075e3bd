import type { Enumeration, SqlType } from '../types/sql-type.js';
import type { ForeignKeyDefinition, PartitionBound, PartitionKey } from './link-definitions.js';
import type { TableLinks } from './table-links.js';

/** A column under the name that it had when some SQL was stored. */
export interface ColumnUse {
  readonly name: string;
  readonly number: number;
}

/** What the name of a relation meant in stored SQL. */
export interface RelationUse {
  /** As written. */
  readonly qualifier?: string;
  readonly name: string;
  readonly oid: number;
  /** Where it was then. */
  readonly schema: string;
  /** All that it had then. Absent if it is only named in a `regclass` literal. */
  readonly columns?: readonly (ColumnUse & { readonly used: boolean })[];
}

/** What the name of a user's type meant in stored SQL. */
export interface TypeUse {
  /** As written. There is no name if the SQL only has literals of the type. */
  readonly qualifier?: string;
  readonly name?: string;
  readonly oid: number;
  readonly labels: Enumeration['labels'];
}

/** SQL as the user wrote it, with what its names meant then. See sql/bind/stored-names.ts. */
export interface StoredSql {
  readonly text: string;
  readonly relations?: readonly RelationUse[];
  readonly types?: readonly TypeUse[];
  /** The dates and times whose text depends on a session or the clock, in ISO form, by type oid and that text. */
  readonly literals?: Readonly<Record<string, string>>;
  /** The oids of those whose functions it calls. */
  readonly extensions?: readonly number[];
  /** The columns of each call such as `read_parquet`, by its arguments. */
  readonly files?: Readonly<Record<string, readonly { readonly name: string; readonly type: SqlType }[]>>;
}

/** An expression over one row of a table. */
export interface StoredExpression extends StoredSql {
  /** The table and the columns that it uses, under the names they had when it was written. */
  readonly tableName: string;
  readonly columns: readonly { readonly name: string; readonly slot: number }[];
}

interface Commented {
  readonly comment?: string;
}

/** An object in a schema. */
interface Member extends Commented {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
}

export interface ColumnDefinition extends Commented {
  readonly name: string;
  readonly type: SqlType;
  /** PostgreSQL's `attnum`. */
  readonly number: number;
  /** Its place in the stored table's layout. It keeps it for life. */
  readonly slot: number;
  readonly notNull: boolean;
  /** Of an identity column, the call of `nextval`, which PostgreSQL does not show as a default. */
  readonly default?: StoredSql;
  readonly identity?: 'always' | 'by default';
  readonly generated?: StoredExpression;
  /** Absent: as its table's `page_loadable` says. */
  readonly pageLoadable?: boolean;
}

/** Either a column or an expression. */
export interface IndexKey {
  readonly type: SqlType;
  /** The column's slot. */
  readonly column?: number;
  readonly expression?: StoredExpression;
  /** These are for the catalog to show. An index is read in either direction. */
  readonly descending?: boolean;
  readonly nullsFirst?: boolean;
  readonly operatorClass?: string;
}

export interface IndexDefinition extends Commented {
  /** Also the id of the stored index. */
  readonly oid: number;
  readonly name: string;
  readonly kind: 'group_key' | 'composite_group_key' | 'paged';
  /** As declared. */
  readonly keys: readonly IndexKey[];
  readonly predicate?: StoredExpression;
  /**
   * Where each key is stored. An expression has a hidden slot, which is NULL in rows that fail the predicate. So has
   * every key of a unique partial index. Thus an index on the slots of columns covers all rows.
   */
  readonly slots: readonly number[];
  readonly unique: boolean;
  /** Then each of the `canonical` slots holds bytes that stand for the key's value or for NULL. */
  readonly nullsNotDistinct?: boolean;
  readonly constraint?: 'primary key' | 'unique';
  readonly constraintComment?: string;
  /** The slots of INCLUDE, and the method after USING if it is not `btree`. Both are for the catalog to show. */
  readonly included?: readonly number[];
  readonly method?: string;
  /** Of a Paged index, as declared. */
  readonly pageRows?: number;
  /**
   * Where equal values can have different cells (1.5 and 1.50), a second stored index enforces uniqueness. In place of
   * each such key it has a hidden slot, which holds the value's canonical cell.
   */
  readonly canonical?: { readonly id: number; readonly slots: readonly number[] };
  /** On a partition: the oid of the parent's index that it is a part of. */
  readonly parent?: number;
  /** On a partitioned table: some partition still lacks its part, so it promises nothing. */
  readonly incomplete?: true;
}

export interface CheckDefinition extends Commented {
  readonly name: string;
  readonly expression: StoredExpression;
  readonly notValid?: boolean;
}

/** Also a materialized view. */
export interface TableDefinition extends Member {
  readonly kind: 'table';
  /** The id of the stored table, which TRUNCATE and a rewrite replace. */
  readonly storageId: number;
  readonly columns: readonly ColumnDefinition[];
  readonly indices: readonly IndexDefinition[];
  readonly checks: readonly CheckDefinition[];
  /** The numbers of dropped columns are not used again. */
  readonly lastColumnNumber: number;
  /** Storage parameters. Only `autovacuum_enabled` and `page_loadable`, each `true` or `false`, have an effect. */
  readonly options: Readonly<Record<string, string>>;
  readonly foreignKeys?: readonly ForeignKeyDefinition[];
  /** Of a partitioned table, whose own stored table stays empty. */
  readonly partitionKey?: PartitionKey;
  readonly partitionOf?: { readonly parent: number; readonly bound: PartitionBound };
  readonly materialized?: { readonly query: StoredSql; readonly populated: boolean };
  /** Of a temporary table. */
  readonly onCommit?: 'delete rows' | 'drop';
}

export interface DatabaseDefinition extends Commented {
  readonly kind: 'database';
  readonly oid: number;
  readonly name: string;
}

/** Everything in a schema whose name starts with `pg_temp_` is temporary. */
export interface SchemaDefinition extends Commented {
  readonly kind: 'schema';
  readonly oid: number;
  readonly name: string;
}

/** Its rows are computed when a statement starts. */
export interface SystemTableDefinition {
  readonly kind: 'system';
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[];
  /** It is a table in PostgreSQL, not a view, and so has `tableoid` and `xmin`. */
  readonly hasSystemColumns?: boolean;
}

export interface ViewDefinition extends Member {
  readonly kind: 'view';
  readonly columns: readonly (Commented & { readonly name: string; readonly type: SqlType })[];
  readonly query: StoredSql;
  readonly options?: Readonly<Record<string, string>>;
}

/** The numbers are bigints in decimal. */
export interface SequenceDefinition extends Member {
  readonly kind: 'sequence';
  readonly type: SqlType;
  readonly start: string;
  readonly increment: string;
  readonly minimum: string;
  readonly maximum: string;
  readonly cache: string;
  readonly cycle: boolean;
  /** The counter that holds its position. ALTER SEQUENCE takes a new one, so that a rollback finds the old. */
  readonly counterId: number;
  /** Its position until that counter is first moved. */
  readonly initial: { readonly last: string; readonly called: boolean };
  readonly ownedBy?: { readonly tableOid: number; readonly columnNumber: number; readonly identity: boolean };
}

export interface EnumDefinition extends Member, Enumeration {
  readonly kind: 'enum';
}

export interface ExtensionDefinition extends Member {
  readonly kind: 'extension';
  readonly version: string;
}

/** What a database holds. Each is one entry of the catalog. */
export type ObjectDefinition =
  SchemaDefinition | TableDefinition | ViewDefinition | SequenceDefinition | EnumDefinition | ExtensionDefinition;

export type UserRelation = TableDefinition | ViewDefinition | SequenceDefinition;
export type RelationDefinition = UserRelation | SystemTableDefinition;

/** One database's names, as one transaction and its search path see them. */
export interface NameResolver {
  /** Absent where no table can be named. */
  links?(): TableLinks;
  findRelation(schema: string | undefined, name: string): RelationDefinition | undefined;
  /** These find what users have created. */
  findType(schema: string | undefined, name: string): SqlType | undefined;
  relationWithOid(oid: number): UserRelation | undefined;
  typeWithOid(oid: number): SqlType | undefined;
  findExtension(schema: string | undefined, name: string): ExtensionDefinition | undefined;
}
