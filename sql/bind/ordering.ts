// DISTINCT, ORDER BY and LIMIT: what happens to a query's rows once its targets can be computed.
import type { Node, SelectStmt } from 'libpg-query';
import { resolveCall } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import { compare, constant } from '../plan/expressions.js';
import type { Expression, Relation, SortKey } from '../plan/logical.js';
import { BIGINT } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { coerceArgument, requireComparable } from './coerce.js';
import { computeOutputs, type OpenQuery, type Output } from './open-query.js';
import { applyOperator } from './operator.js';
import { unwrapAll } from './parse-tree.js';
import { DEFAULT_FRAME, filter } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { sortKey } from './sort-key.js';
import type { TargetList } from './target-list.js';
import { bindRowIndependent } from './window-frame.js';

/** Refers to targets by position, because grouping has yet to rewrite their expressions. */
export interface Ordering {
  readonly keys: readonly (Omit<SortKey, 'expression'> & { readonly target: number })[];
  readonly distinct: boolean;
  readonly distinctOn: readonly number[] | undefined;
}

export interface Limit {
  readonly count?: Expression;
  readonly offset?: Expression;
  readonly withTies?: boolean;
}

export function bindOrdering(select: SelectStmt, targets: TargetList, scope: Scope): Ordering {
  const { binder } = scope;
  const syntax = unwrapAll(select.sortClause, 'SortBy');
  const keys = syntax.map((item) => {
    const target = targets.resolve(item.node!, 'ORDER BY');
    const { descending, nullsFirst } = sortKey(binder, item, targets.entries[target].expression);
    return { target, descending, nullsFirst };
  });
  if (!select.distinctClause) return { keys, distinct: false, distinctOn: undefined };

  // The grammar writes plain DISTINCT as a list of one empty node.
  if (Object.keys(select.distinctClause[0]).length === 0) {
    const stray = keys.findIndex(({ target }) => target >= targets.outputCount);
    const message = 'for SELECT DISTINCT, ORDER BY expressions must appear in select list';
    if (stray >= 0) throw binder.error('42P10', message, syntax[stray].node);
    for (let index = 0; index < targets.outputCount; index++) {
      requireComparable(binder, targets.entries[targets.settled(index)].expression, 'equality');
    }
    return { keys, distinct: true, distinctOn: undefined };
  }

  const distinctOn = select.distinctClause.map((node) => targets.resolve(node, 'DISTINCT ON'));
  const firstOther = keys.findIndex(({ target }) => !distinctOn.includes(target));
  distinctOn.forEach((target, index) => {
    const node = select.distinctClause![index];
    requireComparable(binder, targets.entries[target].expression, 'equality', node);
    if (firstOther >= 0 && !keys.slice(0, firstOther).some((key) => key.target === target)) {
      throw binder.error('42P10', 'SELECT DISTINCT ON expressions must match initial ORDER BY expressions', node);
    }
  });
  return { keys, distinct: false, distinctOn };
}

export function bindLimit({ limitCount, limitOffset, limitOption }: SelectStmt, scope: Scope): Limit | undefined {
  if (!limitCount && !limitOffset) return undefined;
  const bind = (node: Node | undefined, clause: string): Expression | undefined =>
    node && coerceArgument(scope.binder, bindRowIndependent(node, clause, clause, scope), BIGINT, clause);
  const offset = bind(limitOffset, 'OFFSET');
  const count = bind(limitCount, 'LIMIT');
  const withTies = limitOption === 'LIMIT_OPTION_WITH_TIES';
  if (withTies && count?.kind === 'constant' && count.value === null) {
    throw scope.binder.error('2201W', 'row count cannot be null in FETCH FIRST ... WITH TIES clause');
  }
  return { count, offset, withTies };
}

/** The result has an output for every target. */
export function applyOrdering(
  binder: Binder,
  rows: Relation,
  targets: readonly Output[],
  ordering: Ordering,
  limit: Limit | undefined,
): OpenQuery {
  const { keys, distinct, distinctOn } = ordering;
  let query: OpenQuery = { input: rows, outputs: targets };
  if (distinct) query = removeDuplicates(binder, query);
  else if (distinctOn || keys.some(({ target }) => targets[target].expression.kind !== 'column')) {
    // An output that is also a key must be computed once: it may be costly or volatile.
    query = computeOutputs(binder, rows, targets);
  }

  const { outputs } = query;
  const sortKeys = (some: Ordering['keys']): SortKey[] =>
    some.map(({ target, descending, nullsFirst }) => ({
      expression: outputs[target].expression,
      descending,
      nullsFirst,
    }));
  let { input } = query;
  if (distinctOn) {
    const partition = distinctOn.map((target) => outputs[target].expression);
    const order = sortKeys(keys.filter(({ target }) => !distinctOn.includes(target)));
    input = keepRanked(binder, input, 'row_number', partition, order, constant(1, BIGINT));
  }
  if (limit?.withTies) input = keepRanked(binder, input, 'rank', [], sortKeys(keys), lastRank(binder, limit));
  if (keys.length > 0) input = { kind: 'sort', input, keys: sortKeys(keys) };
  if (limit) input = { kind: 'limit', input, count: limit.withTies ? undefined : limit.count, offset: limit.offset };
  return { input, outputs };
}

export function removeDuplicates(binder: Binder, { input, outputs }: OpenQuery): OpenQuery {
  // An aggregate without keys would give a row for an empty input too.
  if (outputs.length === 0) return { input: { kind: 'limit', input, count: constant(1, BIGINT) }, outputs };
  const keys = outputs.map(({ name, expression }) => binder.computed(name, expression));
  return {
    input: { kind: 'aggregate', input, keys, aggregates: [] },
    outputs: outputs.map((output, index) => ({ ...output, expression: reference(keys[index]) })),
  };
}

function lastRank(binder: Binder, { count, offset }: Limit): Expression {
  if (!offset) return count!;
  const skipped: Expression = { kind: 'coalesce', args: [offset, constant(0, BIGINT)], type: BIGINT };
  return applyOperator(binder, '+', [count!, skipped], undefined);
}

function keepRanked(
  binder: Binder,
  input: Relation,
  ranking: 'row_number' | 'rank',
  partition: readonly Expression[],
  order: readonly SortKey[],
  last: Expression,
): Relation {
  const call = {
    ...binder.column(ranking, BIGINT),
    function: resolveCall('function', ranking, []).id,
    args: [],
    frame: DEFAULT_FRAME,
  };
  return filter({ kind: 'window', input, partition, order, calls: [call] }, compare('<=', reference(call), last));
}
