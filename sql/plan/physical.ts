/**
 * What the executor runs: a list of stages, as plain data that can travel to workers.
 *
 *   select c.name, sum(o.total) from c join o on o.cid = c.id group by c.name
 *
 *   stage 0  pipeline   scan c ─▶ rows
 *   stage 1  hash       rows of 0, by id
 *   stage 2  pipeline   scan o (only keys of 1) ─▶ probe 1 ─▶ partial groups
 *   output              groups of 2 ─▶ client
 *
 * A pipeline streams batches from a source through operators into a sink, and many workers can run it at once. The
 * other stages need all of their input and run in one thread. A stage reads only the results of earlier ones.
 */
import type { FileTable } from '../files/file-table.js';
import type {
  AggregateCall,
  Column,
  ColumnId,
  Comparison,
  Computed,
  Expression,
  Scan,
  SetCall,
  StoredColumn,
  WindowCall,
} from './logical.js';

export type StageId = number;
/** The line of EXPLAIN that gets the rows and the time. */
export type NodeId = number;

/** What a condition says about the values of one column. Its expressions read no row. */
export type Restriction =
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly value: Expression }
  | { readonly kind: 'list'; readonly values: readonly Expression[] }
  | { readonly kind: 'array'; readonly array: Expression }
  | { readonly kind: 'null'; readonly negated: boolean }
  | { readonly kind: 'like'; readonly pattern: Expression; readonly negated: boolean; readonly ignoresCase: boolean };

export interface ScanCondition {
  readonly expression: Expression;
  /** Set if it reads just this column, so that a dictionary's entries can be tested in place of rows. */
  readonly column?: StoredColumn;
  readonly restriction?: Restriction;
}

/** A later join will drop the rows whose `column` is not among its hash table's values of the `key`-th key. */
export interface JoinFilter {
  readonly column: ColumnId;
  readonly table: StageId;
  readonly key: number;
}

/** No row passes unless these columns, compared as a row, are at least these values or, unless `isLower`, at most. */
export interface RowBound {
  readonly isLower: boolean;
  readonly fields: readonly { readonly column: StoredColumn; readonly value: Expression }[];
}

/** Of the rows that pass a scan, the first `count + offset` in an order. */
export interface FirstRows {
  readonly order: readonly {
    readonly column: StoredColumn;
    readonly descending: boolean;
    readonly nullsFirst: boolean;
  }[];
  /** False if the order has further keys, so that all rows that tie with the last one count too. */
  readonly isWholeOrder: boolean;
  readonly count: Expression;
  readonly offset?: Expression;
  readonly bounds: readonly RowBound[];
}

export interface TableScan extends Scan {
  readonly conditions: readonly ScanCondition[];
  readonly joinFilters: readonly JoinFilter[];
  /** If there are any, the scan may leave out the rows that are in none of them. */
  readonly firstRows?: readonly FirstRows[];
  /** The aggregate cache's: it reads just one partition and, if given, just these ascending rows of it, visible or not. */
  readonly only?: { readonly partition: number; readonly positions?: Int32Array };
}

export interface FileRead {
  readonly kind: 'file';
  /** Its place among the plan's `files`. */
  readonly number: number;
  readonly columns: readonly StoredColumn[];
  readonly conditions: readonly ScanCondition[];
  readonly joinFilters: readonly JoinFilter[];
  /** Set if its stage runs on the coordinator. */
  readonly isLocal?: boolean;
}

/** The table stays on the coordinator. */
export interface PlannedFileScan {
  readonly table: FileTable;
  readonly read: FileRead;
}

export interface Grouping {
  readonly keys: readonly Computed[];
  readonly carried: readonly Computed[];
  readonly aggregates: readonly AggregateCall[];
}

/** The rows of a stage, with the results of window functions. Keys are positions among `columns`. */
export interface WindowSource {
  readonly kind: 'window';
  readonly stage: StageId;
  readonly columns: readonly Column[];
  readonly partition: readonly number[];
  readonly order: readonly OrderKey[];
  /** Each argument and filter is one of `columns`, or reads no row. */
  readonly calls: readonly WindowCall[];
  /** It may leave out all rows but the first of each partition. */
  readonly firstOnly: boolean;
}

export type Source = { readonly node: NodeId } & (
  | TableScan
  | FileRead
  | WindowSource
  | { readonly kind: 'values'; readonly columns: readonly Column[]; readonly rows: readonly (readonly Expression[])[] }
  | { readonly kind: 'input'; readonly index: number; readonly columns: readonly Column[]; readonly key?: InputKey }
  /** `generate_series` over integers. */
  | { readonly kind: 'series'; readonly column: Column; readonly args: readonly Expression[] }
  | { readonly kind: 'stored'; readonly stage: StageId; readonly columns: readonly Column[] }
  /** The rows of `start`, then those of `step`, which runs again and again with the last round's as the stage `previous`. */
  | {
      readonly kind: 'recursive';
      readonly start: StageId;
      readonly step: Subplan;
      readonly previous: StageId;
      readonly distinct: boolean;
      readonly columns: readonly Column[];
    }
  /** Combines the partial groups of a stage. */
  | { readonly kind: 'groups'; readonly stage: StageId; readonly grouping: Grouping }
  /** The rows of a hash table that probes did or did not match, with NULL for the columns `absent`. */
  | {
      readonly kind: 'marked';
      readonly table: StageId;
      readonly matched: boolean;
      readonly columns: readonly Column[];
      readonly absent: readonly Column[];
    }
);

export interface Probe {
  readonly kind: 'probe';
  readonly table: StageId;
  /** The hash table's columns. The first ones are its keys. */
  readonly columns: readonly Column[];
  readonly keys: readonly Expression[];
  readonly residual?: Expression;
  /** Of the probing rows. `none` only marks the table's rows. */
  readonly gives: 'pairs' | 'pairs or null' | 'one pair or null' | 'matched' | 'unmatched' | 'none';
}

export type Operator = { readonly node: NodeId } & (
  | Probe
  | { readonly kind: 'filter'; readonly condition: Expression }
  /** Adds columns. */
  | { readonly kind: 'compute'; readonly columns: readonly Computed[] }
  | { readonly kind: 'expand'; readonly calls: readonly SetCall[]; readonly ordinality?: Column }
  /** Joins each row to the rows that a subplan gives for it. */
  | { readonly kind: 'apply'; readonly plan: Subplan; readonly keepsUnmatched: boolean }
  | { readonly kind: 'limit'; readonly count?: Expression; readonly offset?: Expression }
);

export interface Branch {
  readonly source: Source;
  readonly operators: readonly Operator[];
}

/** By position among the stored columns. */
export interface OrderKey {
  readonly index: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type Sink =
  | { readonly kind: 'rows'; readonly columns: readonly Column[] }
  | { readonly kind: 'groups'; readonly node: NodeId; readonly grouping: Grouping }
  /** As `rows`, dealt into buckets by the hash of the columns at `keys`. */
  | {
      readonly kind: 'buckets';
      readonly node: NodeId;
      readonly columns: readonly Column[];
      readonly keys: readonly number[];
    }
  /** As `rows`, but may leave out those that are not among the first `count + offset` in the order. */
  | {
      readonly kind: 'top';
      readonly node: NodeId;
      readonly columns: readonly Column[];
      readonly order: readonly OrderKey[];
      readonly count: Expression;
      readonly offset?: Expression;
    };

export interface Pipeline {
  readonly kind: 'pipeline';
  /** They run one after the other, into the same kind of sink. */
  readonly branches: readonly Branch[];
  readonly sink: Sink;
  /** The order of rows matters, so one thread reads them all. */
  readonly serial: boolean;
}

interface WholeInput {
  readonly node: NodeId;
  readonly input: StageId;
  readonly columns: readonly Column[];
}

export type StageBody =
  | Pipeline
  /** The first `keys` columns are the key. With `marks`, probes record which rows they match. */
  | ({ readonly kind: 'hash'; readonly keys: number; readonly marks: boolean } & WholeInput)
  | ({ readonly kind: 'sort'; readonly order: readonly OrderKey[] } & WholeInput)
  /** Gives `computed`, whose functions may wait. */
  | ({ readonly kind: 'wait'; readonly computed: readonly Computed[] } & WholeInput)
  /** Runs a subquery once, and makes its value that of `column` for all later stages. */
  | {
      readonly kind: 'bind';
      readonly plan: Subplan;
      readonly form: 'scalar' | 'exists' | 'array';
      readonly column: Column;
    };

export type Stage = StageBody & {
  readonly id: StageId;
  /** It calls functions that need the session, so it must run on the coordinator. */
  readonly local: boolean;
};

/** Stages whose last one gives the rows. */
export interface Subplan {
  readonly stages: readonly Stage[];
  readonly columns: readonly Column[];
  /** The correlated columns that must be bound before it runs. */
  readonly outer: readonly Pick<Column, 'id' | 'type'>[];
  readonly volatile: boolean;
}

export interface Plan {
  readonly stages: readonly Stage[];
  /** A pipeline into `rows`, whose rows are streamed to the client instead of stored. */
  readonly output: Stage & Pipeline;
  /** All scans, also those of subplans. */
  readonly scans: readonly TableScan[];
  readonly files: readonly PlannedFileScan[];
}

/** Only the rows of an input with this value in the column at `place` can pass the filter above it. */
export interface InputKey {
  readonly place: number;
  readonly value: Expression;
}
