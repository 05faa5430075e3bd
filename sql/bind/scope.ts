import type { Node, SelectStmt, WindowDef } from 'libpg-query';
import type { AggregateCall, Column, ColumnId, Expression, Relation, SetCall } from '../plan/logical.js';
import type { Binder } from './binder.js';
import type { ResultColumn } from './bound-statement.js';
import type { OpenQuery } from './open-query.js';
import type { BoundWindow, WindowGroup } from './window.js';
import type { CommonTable } from './with-clause.js';

/** A column that a name can refer to. One that JOIN USING has merged is an expression over both sides. */
export type Attribute = Column | { readonly name: string; readonly expression: Expression };

/** A table, subquery or function in FROM. */
export interface Source {
  readonly kind: 'table' | 'view' | 'subquery' | 'function' | 'WITH query';
  readonly name: string;
  readonly relation: Relation;
  /** The columns of `relation`, under the names that the query uses. */
  readonly columns: readonly Column[];
  /** System columns, which a name finds but `*` does not. */
  readonly hidden?: readonly Column[];
  readonly origins?: readonly ResultColumn['origin'][];
  /** A function that returns no row: its name stands for its only column. */
  readonly scalar?: boolean;
  /** An outer join may pad it with NULL. */
  nullable?: boolean;
}

/** The names that a source or a join brings into a query. */
export interface RangeName {
  /** Absent for a join without an alias. */
  readonly name?: string;
  /** Set for a table without an alias. */
  readonly schema?: string;
  readonly attributes: readonly Attribute[];
  readonly source?: Source;
  /** Its columns are reached by qualified names only, because a join above it stands for them. */
  readonly qualifiedOnly?: boolean;
  /** LATERAL sees it, but may not use it. */
  readonly barred?: boolean;
}

/** A call of GROUPING. */
export interface GroupingCall extends Column {
  readonly args: readonly Expression[];
}

export const SELECT_LIST = 'SELECT';

/**
 * One level of a query: the names that its expressions can see, and the calls that they leave for it to compute.
 * An aggregate, window or set-returning call is collected here and stands in its expression as a column.
 */
export class Scope {
  /** What names resolve to just now. In FROM that changes from item to item. */
  visible: readonly RangeName[] = [];
  readonly sources: Source[] = [];
  /** The clause that is being bound, as error messages name it. */
  clause = SELECT_LIST;
  /** The expression stands outside any query, and so may not hold one. */
  standalone = false;
  commonTables: Map<string, CommonTable> | undefined;
  windowClause: readonly WindowDef[] = [];
  boundWindows: Map<WindowDef, BoundWindow> | undefined;

  readonly aggregates: AggregateCall[] = [];
  readonly groupingCalls: GroupingCall[] = [];
  readonly windows: WindowGroup[] = [];
  readonly setCalls: SetCall[] = [];

  constructor(
    readonly binder: Binder,
    readonly parent?: Scope,
    /** The query is an operand in an expression of its parent. */
    readonly inExpression = false,
  ) {}

  bind(node: Node): Expression {
    return this.binder.grammar.expression(node, this);
  }

  bindIn(clause: string, node: Node): Expression {
    const outer = this.clause;
    this.clause = clause;
    const expression = this.bind(node);
    this.clause = outer;
    return expression;
  }

  subquery(select: SelectStmt, inExpression = false): OpenQuery {
    return this.binder.grammar.subquery(select, new Scope(this.binder, this, inExpression));
  }

  sourceOf(id: ColumnId): Source | undefined {
    return this.sources.find(({ columns, hidden, relation }) => {
      if (columns.some((column) => column.id === id) || hidden?.some((column) => column.id === id)) return true;
      // These may have gained a column that marks their rows, for a reference to the whole row.
      if (relation.kind === 'scan') return relation.rowId?.id === id;
      return relation.kind === 'project' && relation.columns.at(-1)?.id === id;
    });
  }

  isAggregate(id: ColumnId): boolean {
    return this.aggregates.some((call) => call.id === id) || this.groupingCalls.some((call) => call.id === id);
  }

  isWindowCall(id: ColumnId): boolean {
    return this.windows.some(({ calls }) => calls.some((call) => call.id === id));
  }

  setCallOf(id: ColumnId): SetCall | undefined {
    return this.setCalls.find(({ columns }) => columns.some((column) => column.id === id));
  }
}
