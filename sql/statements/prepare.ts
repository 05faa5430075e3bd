import type { ParsedStatement } from '../bind/parse.js';
import type { SqlType } from '../types/sql-type.js';
import type { Statement, StatementContext } from './statement.js';

/**
 * For every statement but those about the session itself (transaction control, SET, SHOW, PREPARE, cursors, LISTEN,
 * DISCARD). Unknown kinds get 0A000. `parameterTypes` is as in `BindContext`.
 */
export declare function prepareStatement(
  parsed: ParsedStatement,
  context: StatementContext,
  parameterTypes?: readonly (SqlType | undefined)[],
): Statement;
