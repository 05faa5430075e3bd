/**
 * Turns PostgreSQL's parse tree into a typed logical plan: resolves names, picks functions and casts, infers the types
 * of parameters, and lowers SQL's many forms to the plan's few.
 *
 *   SELECT a, sum(b) + 1 FROM t WHERE c = '5' GROUP BY a
 *
 *   project    #6 = #5, #7 = #4 + 1
 *   aggregate  keys #5 = #1; #4 = sum(#2)
 *   filter     #3 = 5
 *   scan t     #1 a, #2 b, #3 c
 *
 * A `Binder` holds what the whole statement shares, and a `Scope` one level of a query. Every clause is bound over the
 * columns of FROM. A call that needs an operator of its own (an aggregate, a window or a set-returning function) is
 * left with its scope and stands in the expression as a column, like #4. Then the operators are stacked in SQL's order,
 * and `Grouping` rewrites what lies above the aggregate to use its keys (#5 for #1).
 *
 * The plan is the plain one: nothing is folded, pruned or reordered here. Rows that cannot come from the same plan
 * (of a system table, a locking subquery or a WITH query that writes) become the statement's `inputs`.
 */
import type { Node, TypeName } from 'libpg-query';
import type { TableDefinition } from '../catalog/definitions.js';
import type { PartitionTree } from '../plan/partitions/partition-tree.js';
import type { SqlType } from '../types/sql-type.js';
import { Binder, type BindContext, type Grammar } from './binder.js';
import type { BoundBody, BoundStatement, RowExpressions } from './bound-statement.js';
import { coerceArgument, settle } from './coerce.js';
import { bindExpression } from './expression.js';
import { IndexedKeys } from './index-expressions.js';
import { bindInsert } from './insert.js';
import { bindMerge } from './merge.js';
import { closeSelect } from './open-query.js';
import { kindOf } from './parse-tree.js';
import { partitionTree } from './partitions.js';
import { bindQuery, bindSubquery } from './query.js';
import { Scope } from './scope.js';
import { narrowSystemReads } from './system-source.js';
import { resolveTypeName } from './type-name.js';
import { bindDelete, bindUpdate } from './update.js';
import { noteWritePrivileges } from './write-privileges.js';
import { assign } from './write-target.js';

export type { BindContext };

const GRAMMAR: Grammar = { expression: bindExpression, subquery: bindSubquery, statement: bindBody };

const CONSTRUCTS: Readonly<Record<string, string>> = {
  'check constraints': 'CHECK',
  'COPY FROM WHERE conditions': 'WHERE',
  'index predicates': 'WHERE',
};

/** For SelectStmt, InsertStmt, UpdateStmt, DeleteStmt and MergeStmt. */
export function bindStatement(node: Node, context: BindContext): BoundStatement {
  const binder = new Binder(context, GRAMMAR);
  const body = bindBody(node, new Scope(binder));
  narrowSystemReads(binder, body);
  const parameterTypes = binder.parameters.finish((error, use) => binder.positioned(error, use));
  const { inputs, files, locks, needs, unpopulated } = binder;
  const bound = { body, inputs, files, parameterTypes, locks, needs, unpopulated };
  if (!binder.meetsComputedKeys || !context.readsIndexKeys) return bound;
  const keys = new IndexedKeys(binder);
  const rewritten: BoundBody =
    body.kind === 'select'
      ? { ...body, query: keys.rewrite(body.query) }
      : { ...body, source: keys.rewrite(body.source) };
  return { ...bound, body: rewritten, indexKeys: { constantsMatter: keys.constantsMatter } };
}

/**
 * Binds a DEFAULT, CHECK or similar expression and casts it to `type` as an assignment. It may use the columns of
 * `table`, if given, which become `over`; no subqueries or aggregates. `clause` names it in errors, and so does
 * `column` if it is that column's default.
 */
export function bindStandalone(
  node: Node,
  context: BindContext,
  {
    type,
    clause,
    column,
    table,
  }: { type?: SqlType; clause: string; column?: string; table?: Pick<TableDefinition, 'name' | 'columns'> },
): RowExpressions {
  const binder = new Binder(context, GRAMMAR);
  const scope = new Scope(binder);
  const over = table?.columns.map((column) => binder.column(column.name, column.type)) ?? [];
  if (table) scope.visible = [{ name: table.name, attributes: over }];
  scope.standalone = true;
  const value = scope.bindIn(clause, node);
  if (!type) return { over, expressions: [settle(binder, value)] };
  const converted = column
    ? assign(binder, { name: column, type }, value, 'default expression')
    : coerceArgument(binder, value, type, CONSTRUCTS[clause] ?? clause);
  return { over, expressions: [converted] };
}

export function bindTypeName(name: TypeName, context: BindContext): SqlType {
  return resolveTypeName(new Binder(context, GRAMMAR), name);
}

export function bindPartitionTree(table: TableDefinition, context: BindContext): PartitionTree {
  return partitionTree(new Binder(context, GRAMMAR), table);
}

function bindBody(node: Node, scope: Scope): BoundBody {
  if ('SelectStmt' in node) return closeSelect(scope.binder, bindQuery(node.SelectStmt, scope));
  const { binder } = scope;
  const outer = binder.target;
  const write = bindWrite(node, scope);
  noteWritePrivileges(binder, write, binder.target!);
  binder.target = outer;
  return write;
}

function bindWrite(node: Node, scope: Scope): Exclude<BoundBody, { kind: 'select' }> {
  if ('InsertStmt' in node) return bindInsert(node.InsertStmt, scope);
  if ('UpdateStmt' in node) return bindUpdate(node.UpdateStmt, scope);
  if ('DeleteStmt' in node) return bindDelete(node.DeleteStmt, scope);
  if ('MergeStmt' in node) return bindMerge(node.MergeStmt, scope);
  throw scope.binder.unsupported(kindOf(node).replace(/Stmt$/, '').toUpperCase());
}
