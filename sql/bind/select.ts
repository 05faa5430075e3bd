import type { Node, SelectStmt } from 'libpg-query';
import { reference } from '../plan/columns.js';
import type { Expression, Relation } from '../plan/logical.js';
import { toBoolean } from './coerce.js';
import { bindFromClause } from './from-clause.js';
import { bindGroupBy } from './group-by.js';
import { Grouping } from './grouping.js';
import { bindLocking } from './locking.js';
import type { OpenQuery } from './open-query.js';
import { applyOrdering, bindLimit, bindOrdering } from './ordering.js';
import { unwrapAll } from './parse-tree.js';
import { filter } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { bindSelectList } from './select-list.js';
import { expandSetCalls } from './set-call.js';
import { TargetList } from './target-list.js';
import { checkWindowClause, computeWindows } from './window.js';

/** One SELECT … FROM. Its clauses are bound in PostgreSQL's order, which decides the types of parameters. */
export function bindSelect(select: SelectStmt, scope: Scope): OpenQuery {
  const { binder } = scope;
  scope.windowClause = unwrapAll(select.windowClause, 'WindowDef');
  const from = bindFromClause(select.fromClause, scope);
  const targets = new TargetList(bindSelectList(select.targetList, scope), scope);
  let rows: Relation = filter(from, bindCondition(select.whereClause, 'WHERE', scope));
  const having = bindCondition(select.havingClause, 'HAVING', scope);
  const ordering = bindOrdering(select, targets, scope);
  const groupBy = select.groupClause && bindGroupBy(select, targets, scope);
  const limit = bindLimit(select, scope);
  checkWindowClause(scope);
  const tables = select.lockingClause ? bindLocking(select, scope) : [];

  let { windows, setCalls } = scope;
  if (groupBy || having || scope.aggregates.length > 0 || scope.groupingCalls.length > 0) {
    const grouping = new Grouping(groupBy ?? { keys: [], sets: [[]] }, scope);
    targets.entries = targets.entries.map((entry) => ({ ...entry, expression: grouping.lift(entry.expression) }));
    windows = grouping.lift(windows);
    setCalls = grouping.lateCalls();
    const condition = having && grouping.lift(having);
    rows = filter(grouping.aggregate(rows), condition);
  }
  rows = expandSetCalls(computeWindows(rows, windows), setCalls);

  const rowIds = tables.map(({ rowId }) => targets.add(reference(rowId)));
  const { input, outputs: all } = applyOrdering(
    binder,
    rows,
    targets.entries,
    ordering,
    tables.length > 0 ? undefined : limit,
  );
  const outputs = all.slice(0, targets.outputCount);
  if (tables.length === 0) return { input, outputs };
  const locking = {
    tables,
    count: limit?.count,
    offset: limit?.offset,
    rowIds: rowIds.map((index) => all[index].expression),
  };
  return { input, outputs, locking };
}

export function bindCondition(node: Node | undefined, clause: string, scope: Scope): Expression | undefined {
  return node && toBoolean(scope.binder, scope.bindIn(clause, node), clause);
}
