import type { LockMode, RowLockMode, WaitPolicy } from '../../txn/transaction.js';
import type { Authority } from '../access/authority.js';
import type { Owned, Privilege } from '../catalog/access.js';
import type {
  ColumnDefinition,
  IndexDefinition,
  SystemTableDefinition,
  TableDefinition,
} from '../catalog/definitions.js';
import type { FileTable } from '../files/file-table.js';
import type { Column, Expression, Relation } from '../plan/logical.js';
import type { PartitionTree } from '../plan/partitions/partition-tree.js';
import type { SqlType } from '../types/sql-type.js';
import type { CellKind } from './scan-values.js';

export interface ResultColumn {
  readonly name: string;
  readonly type: SqlType;
  /** Where it comes straight from a table. */
  readonly origin?: { readonly tableOid: number; readonly columnNumber: number };
}

/** Expressions that are evaluated for one row at a time. `over` names that row's values, in order. */
export interface RowExpressions {
  readonly over: readonly Column[];
  readonly expressions: readonly Expression[];
}

export interface BoundSelect {
  readonly kind: 'select';
  /** Gives the result columns and then, with `locking`, one row id for each of its `tables`. */
  readonly query: Relation;
  readonly columns: readonly ResultColumn[];
  /** FOR UPDATE and its kin. LIMIT and OFFSET count locked rows, so they are here and not in `query`. */
  readonly locking?: {
    readonly tables: readonly {
      readonly table: TableDefinition;
      readonly partitions?: PartitionTree;
      readonly rowId: Column;
      readonly mode: RowLockMode;
      readonly policy: WaitPolicy;
    }[];
    readonly count?: Expression;
    readonly offset?: Expression;
  };
}

interface BoundWrite {
  readonly table: TableDefinition;
  /** Over the table's columns (the new row; for DELETE the old), then the `extra` columns of `source`, and the row id. */
  readonly returning?: RowExpressions;
  /** Of RETURNING. */
  readonly columns?: readonly ResultColumn[];
}

export interface BoundInsert extends BoundWrite {
  readonly kind: 'insert';
  /** Gives every column of the table in order, cast to its type, with defaults filled in. */
  readonly source: Relation;
  readonly onConflict?: {
    readonly arbiters: readonly IndexDefinition[];
    /** No key was named, so those that only a partition has count too. */
    readonly anyKey?: boolean;
    /** Absent for DO NOTHING. Both are over the existing row's columns, then those of `excluded`. */
    readonly update?: {
      readonly assigned: readonly ColumnDefinition[];
      readonly values: RowExpressions;
      readonly where?: RowExpressions;
    };
  };
}

export interface BoundUpdate extends BoundWrite {
  readonly kind: 'update';
  /** Gives `rowId`, the new value of each of `assigned`, then extra columns that RETURNING needs from FROM. */
  readonly source: Relation;
  /** The `rowId` column of the target's scan. */
  readonly rowId: Column;
  readonly assigned: readonly ColumnDefinition[];
}

export interface BoundDelete extends BoundWrite {
  readonly kind: 'delete';
  /** Gives `rowId`, then extra columns that RETURNING needs from USING. */
  readonly source: Relation;
  readonly rowId: Column;
}

export interface BoundMerge extends BoundWrite {
  readonly kind: 'merge';
  /** Gives `over`: the target's row id or NULL, its columns at `targetColumns`, then columns of the data source. */
  readonly source: Relation;
  readonly over: readonly Column[];
  readonly targetColumns: readonly number[];
  /** Of ON. It and the clauses' expressions are over `over`. */
  readonly condition: Expression;
  readonly clauses: readonly {
    readonly matched: boolean;
    readonly condition?: Expression;
    readonly action: 'insert' | 'update' | 'delete' | 'nothing';
    readonly assigned: readonly ColumnDefinition[];
    /** For each of `assigned` or, to insert, for each column. */
    readonly values: readonly Expression[];
  }[];
}

export type BoundBody = BoundSelect | BoundInsert | BoundUpdate | BoundDelete | BoundMerge;

export interface SystemRead {
  readonly kind: 'system';
  readonly table: SystemTableDefinition;
  /** The names of those that the statement uses. */
  readonly columns: readonly string[];
}

/** Makes the values of the cells of one form. */
export interface CellReader {
  readonly kind: CellKind;
  /** Stands for the cell's literal or parameter in `value`. */
  readonly literal?: Column;
  /** The type that reads the literal, with the modifier on which an interval's meaning depends. */
  readonly readAs?: SqlType;
  readonly value: Expression;
}

/** The rows of a long VALUES list, which are still in the statement's text. */
export interface LiftedInput {
  readonly kind: 'lifted';
  readonly text: string;
  readonly width: number;
  /** Row by row, three numbers for each cell: its reader, and the start and end of its literal. */
  readonly cells: Int32Array;
  readonly readers: readonly CellReader[];
  /** For each column of the table: the position of its cell, or its default. */
  readonly columns: readonly (number | Expression)[];
}

/** What an `input` node reads. Each is computed once, in order, before the body runs, and may read earlier ones. */
export type BoundInput = SystemRead | LiftedInput | BoundBody;

/** A privilege that a role must have for a statement to run. Inside a view, that role is the view's owner. */
export interface Need {
  readonly authority: Authority;
  readonly privilege: Privilege;
  readonly object: Owned;
}

export interface BoundStatement {
  readonly needs: readonly Need[];
  readonly body: BoundBody;
  readonly inputs: readonly BoundInput[];
  readonly files: readonly FileTable[];
  readonly parameterTypes: readonly SqlType[];
  /** A materialized view without data that it reads, which keeps it from running. */
  readonly unpopulated?: string;
  /** Present if it may read the computed keys of indices. See index-expressions.ts. */
  readonly indexKeys?: { readonly constantsMatter: boolean };
  /** Every table and view that it uses, with the lock that it needs. */
  readonly locks: readonly { readonly oid: number; readonly mode: LockMode }[];
}
