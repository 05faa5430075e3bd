/** Stores the input of a window, with all that its keys and functions compute from a row, for the window source. */
import { functionById } from '../../functions/registry.js';
import { computed, idsOf, outputOf, reference } from '../columns.js';
import { conjunctsOf, constant, isVolatile, mayFail, MIRRORED, sameExpression } from '../expressions.js';
import type {
  AggregateCall,
  Column,
  Computed,
  Expression,
  Relation,
  RelationOf,
  SortKey,
  WindowCall,
} from '../logical.js';
import type { Grouping, NodeId, Sink } from '../physical.js';
import { usesAny } from '../traverse.js';
import { from, NO_NODE, through, type Flow, type Lowering } from './lowering.js';

type Window = RelationOf<'window'>;

export function lowerWindow(lowering: Lowering, flow: Flow, window: Window, node: NodeId, firstOnly: boolean): Flow {
  const given = outputOf(window.input);
  const added: Computed[] = [];
  const indexOf = (expression: Expression): number => {
    const index = expression.kind === 'column' ? given.findIndex((column) => column.id === expression.id) : -1;
    if (index >= 0) return index;
    const known = isVolatile(expression) ? -1 : added.findIndex((own) => sameExpression(own.expression, expression));
    return given.length + (known >= 0 ? known : added.push(computed('operand', expression)) - 1);
  };
  const ids = idsOf(given);
  const stored = (expression: Expression): Expression => {
    if (!usesAny(expression, ids) && !isVolatile(expression)) return expression;
    const index = indexOf(expression);
    return reference(given[index] ?? added[index - given.length]);
  };
  const partition = window.partition.map(indexOf);
  const order = window.order.map(({ expression, ...key }) => ({ ...key, index: indexOf(expression) }));
  const calls = window.calls.map((call) => ({
    ...call,
    args: call.args.map((arg) => stored(guarded(arg, call))),
    filter: call.filter && stored(call.filter),
  }));

  const columns: Column[] = [...given, ...added].map(({ id, type, name }) => ({ id, type, name }));
  const sink: Sink =
    partition.length > 0 ? { kind: 'buckets', node, columns, keys: partition } : { kind: 'rows', columns };
  const stage = lowering.finish(through(flow, { kind: 'compute', node: NO_NODE, columns: added }), sink);
  return from({ kind: 'window', node, stage, columns, partition, order, calls, firstOnly });
}

/**
 * Aggregates with an ORDER BY, or WITHIN GROUP, would each keep their rows as values and sort them at the end. A window
 * without functions brings each group to one worker in that order, far faster. The first order gets one.
 */
export function presort(lowering: Lowering, flow: Flow, input: Relation, grouping: Grouping): [Flow, Grouping] {
  const isEligible = ({ distinct, order, filter }: AggregateCall): boolean =>
    !distinct &&
    order.length > 0 &&
    !order.some(({ expression }) => isVolatile(expression) || (filter && mayFail(expression)));
  const order = grouping.aggregates.find(isEligible)?.order;
  const partition = grouping.keys.map((key) => key.expression);
  if (!order || flow.ordered || partition.some(isVolatile)) return [flow, grouping];
  const isSameKey = (key: SortKey, index: number): boolean =>
    key.descending === order[index]?.descending &&
    key.nullsFirst === order[index].nullsFirst &&
    sameExpression(key.expression, order[index].expression);
  const aggregates = grouping.aggregates.map((call) =>
    isEligible(call) && call.order.every(isSameKey) ? { ...call, order: [] } : call,
  );
  const sorted = lowerWindow(lowering, flow, { kind: 'window', input, partition, order, calls: [] }, NO_NODE, false);
  return [sorted, { ...grouping, aggregates }];
}

/** An argument is not computed for the rows that FILTER rejects. */
function guarded(arg: Expression, { filter }: WindowCall): Expression {
  if (!filter || arg.kind === 'column' || arg.kind === 'constant' || isVolatile(filter)) return arg;
  return { kind: 'case', type: arg.type, branches: [{ when: filter, then: arg }], otherwise: constant(null, arg.type) };
}

/** Whether the condition keeps only the first row of each partition, and nothing is computed from the others. */
export function keepsFirstRows({ calls }: Window, condition: Expression): boolean {
  if (calls.length !== 1 || functionById(calls[0].function).name !== 'row_number') return false;
  return conjunctsOf(condition).some((test) => {
    if (test.kind !== 'compare') return false;
    const [column, operator, bound] =
      test.left.kind === 'column'
        ? [test.left, test.operator, test.right]
        : [test.right, MIRRORED[test.operator], test.left];
    if (column.kind !== 'column' || column.id !== calls[0].id || bound.kind !== 'constant') return false;
    return operator === '<' ? bound.value === 2 : (operator === '=' || operator === '<=') && bound.value === 1;
  });
}
