import type { FuncCall, GroupingFunc } from 'libpg-query';
import type { ResolvedCall } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import type { Expression } from '../plan/logical.js';
import { INTEGER } from '../types/sql-type.js';
import type { Place } from './binder.js';
import { requireComparable, settle, toBoolean } from './coerce.js';
import { unwrapAll } from './parse-tree.js';
import { SELECT_LIST, type Scope } from './scope.js';
import { sortKey } from './sort-key.js';
import { freeColumns, isVolatile, sameTree } from './traverse.js';

export const WINDOW_DEFINITIONS = 'window definitions';

const ALLOWED_IN = new Set([SELECT_LIST, 'HAVING', 'ORDER BY', 'DISTINCT ON', WINDOW_DEFINITIONS]);
/** GROUPING gives one bit of an integer to each. */
const MAX_GROUPING_ARGUMENTS = 31;

export function bindAggregate(node: FuncCall, resolved: ResolvedCall, args: Expression[], scope: Scope): Expression {
  const { binder } = scope;
  const direct = node.args?.length ?? 0;
  const order = unwrapAll(node.agg_order, 'SortBy').map((key, index) =>
    sortKey(binder, key, node.agg_within_group ? args[direct + index] : scope.bind(key.node!)),
  );
  const distinct = node.agg_distinct ?? false;
  if (distinct) {
    for (const argument of args) requireComparable(binder, argument, 'equality');
    const isArgument = (key: Expression): boolean =>
      args.some((argument) => sameTree(argument, key) || (argument.kind === 'cast' && sameTree(argument.operand, key)));
    const stray = order.find(({ expression }) => !isArgument(expression));
    const message = 'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list';
    if (stray) throw binder.error('42P10', message, stray.expression);
  }
  const filter = bindFilter(node, scope);
  const column = binder.column(resolved.definition.name, resolved.type);
  const call = { ...column, function: resolved.id, args, distinct, order, ...(filter && { filter }) };

  const owner = owningScope(call, scope, 'aggregate functions', node.location);
  const earlier = owner.aggregates.find((other) => other.function === call.function && sameTree(other, call));
  if (earlier && !isVolatile(call)) return reference(earlier);
  owner.aggregates.push(call);
  return reference(call);
}

export function bindFilter({ agg_filter }: FuncCall, scope: Scope): Expression | undefined {
  return agg_filter && toBoolean(scope.binder, scope.bindIn('FILTER', agg_filter), 'FILTER');
}

export function bindGroupingCall(node: GroupingFunc, scope: Scope): Expression {
  const { binder } = scope;
  if (node.args!.length > MAX_GROUPING_ARGUMENTS) {
    throw binder.error('54023', `GROUPING must have fewer than ${MAX_GROUPING_ARGUMENTS + 1} arguments`, node.location);
  }
  const args = node.args!.map((argument) => settle(binder, scope.bind(argument)));
  const owner = owningScope(args, scope, 'grouping operations', node.location);
  const earlier = owner.groupingCalls.find((call) => sameTree(call.args, args));
  if (earlier) return reference(earlier);
  const column = binder.column('grouping', INTEGER);
  owner.groupingCalls.push({ ...column, args });
  return reference(column);
}

/** An aggregate belongs to the innermost query whose columns it uses, which need not be the one it is written in. */
function owningScope(operands: object, scope: Scope, what: string, place: Place): Scope {
  const { binder } = scope;
  const columns = freeColumns(operands);
  let owner: Scope | undefined = scope;
  while (owner && !columns.some(({ id }) => owner!.sourceOf(id) || owner!.isAggregate(id))) owner = owner.parent;
  owner ??= scope;

  for (const column of columns) {
    if (owner.isAggregate(column.id)) throw binder.error('42803', 'aggregate function calls cannot be nested', column);
    if (scope.isWindowCall(column.id)) {
      throw binder.error('42803', 'aggregate function calls cannot contain window function calls', column);
    }
    if (scope.setCallOf(column.id)) {
      const hint = 'You might be able to move the set-returning function into a LATERAL FROM item.';
      throw binder.error('0A000', 'aggregate function calls cannot contain set-returning function calls', column, {
        hint,
      });
    }
  }
  if (!ALLOWED_IN.has(owner.clause)) throw binder.error('42803', `${what} are not allowed in ${owner.clause}`, place);
  return owner;
}
