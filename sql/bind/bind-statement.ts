import type { Node, TypeName } from 'libpg-query';
import type { NameResolver, TableDefinition } from '../catalog/definitions.js';
import type { SqlType } from '../types/sql-type.js';
import type { Environment } from '../types/value.js';
import type { BoundStatement, RowExpressions } from './bound-statement.js';

export interface BindContext {
  readonly names: NameResolver;
  /** The text that the tree's locations point into, for the positions of errors. */
  readonly text: string;
  /** For reading literals. One whose value depends on it (`'now'`, a timestamptz) stays a cast until it runs. */
  readonly environment: Environment;
  /** As the client declared them; `undefined` or missing ones are inferred. Absent: `$1` is an error. */
  readonly parameterTypes?: readonly (SqlType | undefined)[];
}

/** For SelectStmt, InsertStmt, UpdateStmt and DeleteStmt. */
export declare function bindStatement(node: Node, context: BindContext): BoundStatement;

/**
 * Binds a DEFAULT, CHECK or similar expression and casts it to `type` as an assignment. It may use the columns of
 * `table`, if given, which become `over`; no subqueries or aggregates. `clause` names it in errors.
 */
export declare function bindStandalone(
  node: Node,
  context: BindContext,
  options: { type: SqlType; clause: string; table?: Pick<TableDefinition, 'name' | 'columns'> },
): RowExpressions;

export declare function bindTypeName(name: TypeName, context: BindContext): SqlType;
