import type { Cursor, Query, QueryContext, Row } from '../execute/query.js';
import type { StatementContext } from './statement.js';
import type { Steps } from './steps.js';

export interface Outcome {
  readonly count: number;
  /** What a SELECT or RETURNING gives. */
  readonly rows: Row[];
}

/** A planned SELECT, INSERT, UPDATE or DELETE: a query, and what is done with its rows. */
export interface Runner {
  readonly query: Query;
  /** What EXPLAIN shows above the query. */
  readonly title?: string;
  /** The caller opens `query`, plainly or for EXPLAIN ANALYZE, and closes it. */
  run(source: Cursor, execution: QueryContext, context: StatementContext): Steps<Outcome>;
}
