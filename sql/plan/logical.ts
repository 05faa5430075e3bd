/**
 * What the binder hands to the planner: typed expressions and relational operators, as plain data.
 *
 * Every column that any node produces has an id that is unique in the statement, and expressions refer to columns
 * by id alone. So a correlated reference needs no special form: it is an id that its subquery does not produce.
 */
import type { TableDefinition } from '../catalog/definitions.js';
import type { FileTable } from '../files/file-table.js';
import type { FunctionId } from '../functions/registry.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { PartitionTree } from './partitions/partition-tree.js';
import type { PartitionTest } from './partitions/pruning.js';
import type { Subplan } from './physical.js';

export type ColumnId = number;

export interface Column {
  readonly id: ColumnId;
  readonly type: SqlType;
  /** For EXPLAIN. */
  readonly name: string;
}

export interface Computed extends Column {
  readonly expression: Expression;
}

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'is distinct from' | 'is not distinct from';

/** Operands that meet (in `compare`, `in`, `case`, `coalesce`) have been cast to one type, modifiers aside. */
export type Expression = { readonly type: SqlType } & (
  | { readonly kind: 'constant'; readonly value: Value }
  /** Zero-based. */
  | { readonly kind: 'parameter'; readonly index: number }
  | { readonly kind: 'column'; readonly id: ColumnId }
  | { readonly kind: 'call'; readonly function: FunctionId; readonly args: readonly Expression[] }
  /** Converts, then applies the modifier of `type`. */
  | { readonly kind: 'cast'; readonly operand: Expression; readonly explicit: boolean }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'and' | 'or' | 'coalesce'; readonly args: readonly Expression[] }
  | { readonly kind: 'not' | 'isNull'; readonly operand: Expression }
  | { readonly kind: 'in'; readonly operand: Expression; readonly list: readonly Expression[] }
  | { readonly kind: 'case'; readonly branches: readonly CaseBranch[]; readonly otherwise: Expression }
  /** Evaluates `value` once, for a `body` that uses it several times as the column `id`. */
  | { readonly kind: 'let'; readonly id: ColumnId; readonly value: Expression; readonly body: Expression }
  /** ANY: the OR of `test` over the array's elements, each as the column `element`. ALL is NOT ANY NOT. */
  | { readonly kind: 'anyElement'; readonly array: Expression; readonly element: Column; readonly test: Expression }
  /** `scalar` and `array` take the first column of `query`. */
  | { readonly kind: 'subquery'; readonly form: 'scalar' | 'exists' | 'array'; readonly query: Relation }
  /** IN and ANY: the OR of `test` over the rows of `query`. */
  | { readonly kind: 'anyRow'; readonly query: Relation; readonly test: Expression }
  /** What the planner makes of a subquery that must run once per row. `test` goes with the form `any`. */
  | {
      readonly kind: 'subplan';
      readonly form: 'scalar' | 'exists' | 'array' | 'any';
      readonly plan: Subplan;
      readonly test?: Expression;
    }
);

export interface CaseBranch {
  readonly when: Expression;
  readonly then: Expression;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface AggregateCall extends Column {
  readonly function: FunctionId;
  /** Empty for `count(*)`. For an ordered-set aggregate, the direct arguments and then the ordered ones. */
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly filter?: Expression;
  readonly order: readonly SortKey[];
}

export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  /** The offset is a bigint, or in RANGE a distance between values of the sort key. */
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };

export interface WindowCall extends Column {
  /** A window function or an aggregate. */
  readonly function: FunctionId;
  readonly args: readonly Expression[];
  readonly filter?: Expression;
  readonly frame: {
    readonly unit: 'rows' | 'range' | 'groups';
    readonly start: FrameBound;
    readonly end: FrameBound;
    readonly exclude: 'no others' | 'current row' | 'group' | 'ties';
  };
}

export interface SetCall {
  readonly function: FunctionId;
  readonly args: readonly Expression[];
  readonly columns: readonly Column[];
}

export interface StoredColumn extends Column {
  readonly slot: number;
}

export interface Scan {
  readonly kind: 'scan';
  readonly table: TableDefinition;
  readonly alias: string;
  readonly columns: readonly StoredColumn[];
  /** The version's `RowId` as a bigint column, after the others, for statements that lock or change rows. */
  readonly rowId?: Column;
  /** The scan may leave out the rows with lower ids. */
  readonly firstRowId?: number;
  /** Of a partitioned table, unless the query says ONLY. */
  readonly partitions?: PartitionTree;
  /** The planner's: this is leaf `number` of `count` in a scan whose row id column was `rowId`. */
  readonly leaf?: {
    readonly number: number;
    readonly count: number;
    readonly rowId?: ColumnId;
    /** It is read only if all of these pass. */
    readonly tests: readonly PartitionTest[];
  };
}

/** `read_parquet` and its kin. A column's `slot` is its place among the table's. */
export interface FileScan {
  readonly kind: 'file';
  readonly table: FileTable;
  readonly columns: readonly StoredColumn[];
}

/** The binder makes the first three. `semi` and `anti` give left rows only; `single` is `left` with at most one match. */
export type JoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti' | 'single';

/** A node gives its input's columns unless it says otherwise. */
export type Relation =
  | Scan
  | FileScan
  /** One empty row stands for a missing FROM. */
  | { readonly kind: 'values'; readonly columns: readonly Column[]; readonly rows: readonly (readonly Expression[])[] }
  /** Rows that the statement supplies when it runs: a system table, or the result of a locking or writing subquery. */
  | { readonly kind: 'input'; readonly index: number; readonly name: string; readonly columns: readonly Column[] }
  | { readonly kind: 'filter'; readonly input: Relation; readonly condition: Expression }
  /** Gives `columns` only, each under a new id. */
  | { readonly kind: 'project'; readonly input: Relation; readonly columns: readonly Computed[] }
  /** Repeats each row for the results of set-returning functions, which run in step and are padded with NULL. */
  | {
      readonly kind: 'expand';
      readonly input: Relation;
      readonly calls: readonly SetCall[];
      readonly ordinality?: Column;
    }
  /** Left columns, then right. `right` may use columns of `left` (LATERAL). */
  | {
      readonly kind: 'join';
      readonly type: JoinType;
      readonly left: Relation;
      readonly right: Relation;
      readonly condition: Expression;
      /** The planner's choice: the hash table holds the left rows, not the right ones. */
      readonly buildLeft?: boolean;
    }
  /** Gives keys, then aggregates. Without keys, exactly one row. DISTINCT is one without aggregates. */
  | {
      readonly kind: 'aggregate';
      readonly input: Relation;
      readonly keys: readonly Computed[];
      readonly aggregates: readonly AggregateCall[];
      /** The planner's: former keys that the remaining ones determine. Given between keys and aggregates. */
      readonly carried?: readonly Computed[];
    }
  /** Adds `calls`. */
  | {
      readonly kind: 'window';
      readonly input: Relation;
      readonly partition: readonly Expression[];
      readonly order: readonly SortKey[];
      readonly calls: readonly WindowCall[];
    }
  /** Its order lasts through `project`, `filter`, `expand` and `limit`. */
  | { readonly kind: 'sort'; readonly input: Relation; readonly keys: readonly SortKey[] }
  /** Both are bigints. */
  | { readonly kind: 'limit'; readonly input: Relation; readonly count?: Expression; readonly offset?: Expression }
  /** Gives `columns`, which match each input's columns by position and type. `union` keeps duplicates. */
  | { readonly kind: 'union'; readonly inputs: readonly Relation[]; readonly columns: readonly Column[] }
  /** Computes `definition` once, for the `shared` nodes with this `name` in `input`. */
  | { readonly kind: 'with'; readonly name: number; readonly definition: Relation; readonly input: Relation }
  /** Gives `columns`, which match the definition's by position. */
  | { readonly kind: 'shared'; readonly name: number; readonly columns: readonly Column[] }
  /** WITH RECURSIVE. In `step`, the `shared` node with this `name` is the previous round's rows. Gives `columns`. */
  | {
      readonly kind: 'recursive';
      readonly name: number;
      readonly start: Relation;
      readonly step: Relation;
      readonly distinct: boolean;
      readonly columns: readonly Column[];
    };

export type RelationOf<Kind extends Relation['kind']> = Extract<Relation, { kind: Kind }>;
export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };
