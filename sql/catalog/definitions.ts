import type { SqlType } from '../types/sql-type.js';
import type { ForeignKeyDefinition, PartitionBound, PartitionKey } from './link-definitions.js';

export interface ColumnDefinition {
  readonly name: string;
  readonly type: SqlType;
  /** PostgreSQL's `attnum`. */
  readonly number: number;
  /** Its place in the stored table's layout. */
  readonly slot: number;
  readonly notNull: boolean;
  /** SQL text. */
  readonly default?: string;
  /** Absent: as its table's `page_loadable` says. */
  readonly pageLoadable?: boolean;
}

export interface IndexDefinition {
  /** Also the id of the stored index. */
  readonly oid: number;
  readonly name: string;
  readonly kind: 'group_key' | 'composite_group_key' | 'paged';
  /** The indexed columns, by slot. */
  readonly slots: readonly number[];
  readonly unique: boolean;
  readonly constraint?: 'primary key' | 'unique';
  /** Of a Paged index, as declared. */
  readonly pageRows?: number;
  /** On a partition: the oid of the parent's index that it is a part of. */
  readonly parent?: number;
  /** On a partitioned table: some partition still lacks its part, so it promises nothing. */
  readonly incomplete?: true;
  /**
   * Where equal values can have different cells (1.5 and 1.50), a second stored index enforces uniqueness. In place of
   * each such column it has a hidden slot, which holds the value's canonical cell.
   */
  readonly canonical?: { readonly id: number; readonly slots: readonly number[] };
}

export interface CheckDefinition {
  readonly name: string;
  /** SQL text. */
  readonly expression: string;
  /** The table and the columns that it uses, under the names they had when it was written. */
  readonly tableName: string;
  readonly columns: readonly { readonly name: string; readonly slot: number }[];
}

export interface TableDefinition {
  readonly kind: 'table';
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  /** The id of the stored table, which TRUNCATE replaces. */
  readonly storageId: number;
  readonly columns: readonly ColumnDefinition[];
  readonly indices: readonly IndexDefinition[];
  readonly checks: readonly CheckDefinition[];
  /** The numbers of dropped columns are not used again. */
  readonly lastColumnNumber: number;
  readonly foreignKeys?: readonly ForeignKeyDefinition[];
  /** Of a partitioned table, whose own stored table stays empty. */
  readonly partitionKey?: PartitionKey;
  readonly partitionOf?: { readonly parent: number; readonly bound: PartitionBound };
  /** Storage parameters. Only `autovacuum_enabled` and `page_loadable`, each `true` or `false`, have an effect. */
  readonly options: Readonly<Record<string, string>>;
}

export interface DatabaseDefinition {
  readonly kind: 'database';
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
}

export interface ViewDefinition {
  readonly kind: 'view';
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[];
  /** SQL text. */
  readonly query: string;
}

export type RelationDefinition = TableDefinition | SystemTableDefinition | ViewDefinition;

/** One database's names, as one transaction and its search path see them. */
export interface NameResolver {
  findRelation(schema: string | undefined, name: string): RelationDefinition | undefined;
}
