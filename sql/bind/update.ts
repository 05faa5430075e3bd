// UPDATE and DELETE: a query that finds the rows, and what to do with each.
import type { DeleteStmt, UpdateStmt } from 'libpg-query';
import { reference } from '../plan/columns.js';
import type { Computed, Expression, Relation } from '../plan/logical.js';
import { bindAssignments } from './assignments.js';
import type { Binder } from './binder.js';
import type { BoundDelete, BoundUpdate } from './bound-statement.js';
import { rowIdOf } from './column-reference.js';
import { bindFromClause } from './from-clause.js';
import { filter } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { bindCondition } from './select.js';
import { addTable } from './source.js';
import { freeColumns, replaceExpressions } from './traverse.js';
import { bindWithClause } from './with-clause.js';
import { bindReturning, bindWriteTarget } from './write-target.js';

export function bindUpdate(update: UpdateStmt, scope: Scope): BoundUpdate {
  const { binder } = scope;
  const common = bindWithClause(update, scope);
  const scan = bindWriteTarget(binder, update.relation!, 'update');
  const rowId = rowIdOf(binder, scan);
  const from = bindFromClause(update.fromClause, scope, addTable(scope, scan, update.relation!.alias));
  const found = filter(from, bindCondition(update.whereClause, 'WHERE', scope));
  const { returning, columns, extra } = bindReturning(update.returningClause, scan, scope);
  const { assigned, values, rows } = bindAssignments(update.targetList!, scan, scope);

  const results = [
    binder.computed(rowId.name, reference(rowId)),
    ...values.map((value, index) => binder.computed(assigned[index].name, value)),
    ...extra.map((column) => binder.computed(column.name, reference(column))),
  ];
  const changes: Relation =
    rows.length > 0
      ? projectInTwoSteps(binder, found, rows, results)
      : { kind: 'project', input: found, columns: results };
  return {
    kind: 'update',
    table: scan.table,
    source: common?.around(changes) ?? changes,
    rowId,
    assigned,
    returning,
    columns,
  };
}

export function bindDelete(statement: DeleteStmt, scope: Scope): BoundDelete {
  const { binder } = scope;
  const common = bindWithClause(statement, scope);
  const scan = bindWriteTarget(binder, statement.relation!, 'delete from');
  const rowId = rowIdOf(binder, scan);
  const from = bindFromClause(statement.usingClause, scope, addTable(scope, scan, statement.relation!.alias));
  const input = filter(from, bindCondition(statement.whereClause, 'WHERE', scope));
  const { returning, columns, extra } = bindReturning(statement.returningClause, scan, scope);

  const results = [rowId, ...extra].map((column) => binder.computed(column.name, reference(column)));
  const found: Relation = { kind: 'project', input, columns: results };
  return { kind: 'delete', table: scan.table, source: common?.around(found) ?? found, rowId, returning, columns };
}

/** Computes `rows` first, so that a subquery runs once however many of its fields `results` use. */
function projectInTwoSteps(
  binder: Binder,
  input: Relation,
  rows: readonly Computed[],
  results: readonly Computed[],
): Relation {
  const first = new Map(rows.map((row) => [row.id, row]));
  for (const column of freeColumns(results)) {
    if (!first.has(column.id)) first.set(column.id, binder.computed('value', column));
  }
  const overFirst = (old: Expression): Expression | undefined =>
    old.kind === 'column' && first.has(old.id) ? reference(first.get(old.id)!) : undefined;
  return {
    kind: 'project',
    input: { kind: 'project', input, columns: [...first.values()] },
    columns: replaceExpressions(results, overFirst),
  };
}
