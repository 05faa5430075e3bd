import type { SelectStmt } from 'libpg-query';
import { spendOnNode } from '../evaluate/effort.js';
import type { Expression } from '../plan/logical.js';
import { unify } from './coerce.js';
import { bindLocking } from './locking.js';
import { closeSelect, passThrough, project, type OpenQuery } from './open-query.js';
import { applyOrdering, bindLimit, bindOrdering } from './ordering.js';
import { isSetOperation, unwrapAll } from './parse-tree.js';
import type { Scope } from './scope.js';
import { bindExpressionList } from './select-list.js';
import { bindSelect } from './select.js';
import { refuseSetCallsInValues } from './set-call.js';
import { bindSetOperation } from './set-operation.js';
import { addSource } from './source.js';
import { TargetList } from './target-list.js';
import { freeColumns } from './traverse.js';
import { bindWithClause } from './with-clause.js';

/** SELECT, VALUES or a set operation, with its WITH clause. `scope` is new and the query's own. */
export function bindQuery(select: SelectStmt, scope: Scope): OpenQuery {
  spendOnNode();
  const { binder } = scope;
  if (select.intoClause) throw binder.error('42601', 'SELECT ... INTO is not allowed here', select.intoClause);
  binder.descend();
  const common = bindWithClause(select, scope);
  let query: OpenQuery;
  if (select.valuesLists) query = orderResult(select, bindValues(select, scope), '*VALUES*', scope);
  else if (isSetOperation(select)) query = orderResult(select, bindSetOperation(select, scope), '*SETOP*', scope);
  else query = bindSelect(select, scope);
  binder.ascend();
  return common ? common.aroundQuery(query) : query;
}

/** A query inside another. If it locks rows it runs first, and the other reads its result. */
export function bindSubquery(select: SelectStmt, scope: Scope): OpenQuery {
  const { binder } = scope;
  const query = bindQuery(select, scope);
  if (!query.locking) return query;
  const body = closeSelect(binder, query);
  const [outer] = freeColumns([body.query, [body.locking!.count ?? {}, body.locking!.offset ?? {}]]);
  if (outer) throw binder.unsupported('FOR UPDATE or FOR SHARE in a correlated subquery', outer);
  return passThrough(binder.readInput(binder.inputs.push(body) - 1, 'locked rows', body.columns));
}

function bindValues(select: SelectStmt, scope: Scope): OpenQuery {
  const { binder } = scope;
  scope.clause = 'VALUES';
  const lists = unwrapAll(select.valuesLists, 'List');
  const rows: Expression[][] = lists.map(({ items }) => bindExpressionList(items, scope));
  refuseSetCallsInValues(scope, rows);
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged >= 0) throw binder.error('42601', 'VALUES lists must all be the same length', lists[ragged]);
  const columns = rows[0].map((_, index) => {
    const { type, args } = unify(
      binder,
      'VALUES',
      rows.map((row) => row[index]),
    );
    args.forEach((value, row) => (rows[row][index] = value));
    return binder.column(`column${index + 1}`, type);
  });
  return passThrough({ kind: 'values', columns, rows });
}

/** The ORDER BY and LIMIT of VALUES or a set operation, which see its result columns only. */
function orderResult(select: SelectStmt, query: OpenQuery, name: string, scope: Scope): OpenQuery {
  const { binder } = scope;
  if (select.lockingClause) bindLocking(select, scope);
  const limit = bindLimit(select, scope);
  if (!select.sortClause && !limit) return query;
  const relation = project(binder, query.input, query.outputs);
  scope.visible = addSource(scope, { kind: 'subquery', name, relation, columns: relation.columns }).names;
  const targets = new TargetList([...passThrough(relation).outputs], scope);
  const ordering = bindOrdering(select, targets, scope);
  const computesRows =
    scope.aggregates.length + scope.groupingCalls.length + scope.windows.length + scope.setCalls.length > 0;
  if (isSetOperation(select) && targets.entries.length > targets.outputCount) {
    throw binder.error(
      '0A000',
      'invalid UNION/INTERSECT/EXCEPT ORDER BY clause',
      targets.entries[targets.outputCount].expression,
      {
        detail: 'Only result column names can be used, not expressions or functions.',
        hint: 'Add the expression/function to every SELECT, or move the UNION into a FROM clause.',
      },
    );
  }
  if (computesRows)
    throw binder.unsupported(
      'an aggregate, window or set-returning function in the ORDER BY of VALUES',
      select.sortClause,
    );
  const { input, outputs } = applyOrdering(binder, relation, targets.entries, ordering, limit);
  return { input, outputs: outputs.slice(0, targets.outputCount) };
}
