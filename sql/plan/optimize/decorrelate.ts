/**
 * Turns subqueries into joins, so that they run once instead of once per row.
 *
 *   WHERE EXISTS (… WHERE i.k = o.k)        o SEMI JOIN i ON i.k = o.k         NOT EXISTS: ANTI JOIN
 *   WHERE o.x IN (SELECT i.y …)             o SEMI JOIN i ON o.x = i.y
 *   (SELECT sum(i.y) … WHERE i.k = o.k)     o LEFT JOIN (i GROUP BY i.k) ON i.k = o.k
 *   (SELECT i.y … WHERE i.k = o.k)          o SINGLE JOIN i ON i.k = o.k
 *
 * Each works by lifting the correlated conditions out of the subquery. What does not fit stays a subquery, which
 * the executor runs for each distinct outer row.
 */
import { functionById, resolveCall } from '../../functions/registry.js';
import { BIGINT } from '../../types/sql-type.js';
import { computed, idsOf, newColumn, outputOf, passThrough, reference } from '../columns.js';
import {
  allOf,
  compare,
  conjunctsOf,
  constant,
  equalityBetween,
  filtered,
  hasSubquery,
  isVolatile,
  mayFail,
  partition,
  TRUE,
} from '../expressions.js';
import type { AggregateCall, ColumnId, Expression, ExpressionOf, JoinType, Relation, RelationOf } from '../logical.js';
import {
  dependsOn,
  expressionsOf,
  mapExpressions,
  mapInputs,
  mapOperands,
  mapQueries,
  searchRelation,
  substitute,
  usesAny,
} from '../traverse.js';
import { isNeverNull } from './nullability.js';

type Ids = ReadonlySet<ColumnId>;

export function decorrelate(original: Relation): Relation {
  let relation = mapInputs(original, decorrelate);
  if (relation.kind === 'join') relation = unnestLateral(relation);
  if (!expressionsOf(relation).some(hasSubquery)) return relation;
  relation = mapExpressions(relation, (expression) => mapQueries(expression, decorrelate));
  if (relation.kind === 'join' && relation.type === 'inner') {
    relation = { kind: 'filter', input: { ...relation, condition: TRUE }, condition: relation.condition };
  }
  if (relation.kind === 'filter') return unnestFilter(relation);
  if ((relation.kind !== 'project' && relation.kind !== 'aggregate') || isOrdered(relation.input)) return relation;
  const outer = { input: relation.input };
  const conditional = relation.kind === 'aggregate' && relation.aggregates.some((call) => call.filter);
  const joined = mapExpressions(relation, (expression) => joinScalars(expression, outer, conditional));
  return mapInputs(joined, () => outer.input);
}

/** A join would lose the order. */
function isOrdered(relation: Relation): boolean {
  return (
    relation.kind === 'sort' || (relation.kind !== 'aggregate' && 'input' in relation && isOrdered(relation.input))
  );
}

function unnestFilter(filter: RelationOf<'filter'>): Relation {
  if (isOrdered(filter.input)) return filter;
  const [nested, plain] = partition(conjunctsOf(filter.condition), hasSubquery);
  const outer = { input: filtered(filter.input, plain) };
  const rest: Expression[] = [];
  for (const conjunct of nested) {
    const joined = semiJoin(conjunct, outer.input);
    if (joined) outer.input = joined;
    else rest.push(joinScalars(conjunct, outer));
  }
  const result = filtered(outer.input, rest);
  const columns = outputOf(filter);
  if (outputOf(result).length === columns.length) return result;
  return { kind: 'project', input: result, columns: columns.map(passThrough) };
}

interface Lifted {
  readonly relation: Relation;
  /** Over the relation's columns and the outer ones. */
  readonly conditions: readonly Expression[];
}

/** Separates a relation from the conditions that tie it to the outer columns, if nothing else does. */
function lift(relation: Relation, outer: Ids): Lifted | undefined {
  if (!dependsOn(relation, outer)) return { relation, conditions: [] };
  const split = (condition: Expression): [Expression[], Expression[]] =>
    partition(conjunctsOf(condition), (conjunct) => usesAny(conjunct, outer));
  switch (relation.kind) {
    case 'filter': {
      const input = lift(relation.input, outer);
      const [correlated, own] = split(relation.condition);
      return input && { relation: filtered(input.relation, own), conditions: [...input.conditions, ...correlated] };
    }
    case 'project': {
      const input = lift(relation.input, outer);
      if (!input || relation.columns.some(({ expression }) => usesAny(expression, outer) || mayFail(expression))) {
        return undefined;
      }
      const given = idsOf(relation.columns);
      const needed = outputOf(input.relation).filter(
        ({ id }) => !given.has(id) && input.conditions.some((condition) => usesAny(condition, new Set([id]))),
      );
      const columns = [...relation.columns, ...needed.map(passThrough)];
      return { relation: { ...relation, input: input.relation, columns }, conditions: input.conditions };
    }
    case 'join': {
      const [left, right] = [lift(relation.left, outer), lift(relation.right, outer)];
      const [correlated, own] = split(relation.condition);
      if (!left || !right || relation.type === 'full') return undefined;
      if (relation.type !== 'inner' && correlated.length + right.conditions.length > 0) return undefined;
      return {
        relation: { ...relation, left: left.relation, right: right.relation, condition: allOf(own) },
        conditions: [...left.conditions, ...right.conditions, ...correlated],
      };
    }
    default:
      return undefined;
  }
}

/** Takes the projections off the top of a subquery, rewriting an expression over its columns to match. */
function peel(query: Relation, expression: Expression): [Relation, Expression] {
  if (query.kind === 'sort') return peel(query.input, expression);
  if (query.kind !== 'project') return [query, expression];
  return peel(
    query.input,
    substitute(expression, new Map(query.columns.map((column) => [column.id, column.expression]))),
  );
}

function isRepeatable(query: Relation): boolean {
  return !searchRelation(query, { expression: (node) => node.kind === 'call' && isVolatile(node) });
}

function join(type: JoinType, left: Relation, right: Relation, conditions: readonly Expression[]): Relation {
  return { kind: 'join', type, left, right, condition: allOf(conditions) };
}

function semiJoin(conjunct: Expression, input: Relation): Relation | undefined {
  const negated = conjunct.kind === 'not';
  const node = conjunct.kind === 'not' ? conjunct.operand : conjunct;
  if (node.kind !== 'anyRow' && !(node.kind === 'subquery' && node.form === 'exists')) return undefined;
  const outer = idsOf(outputOf(input));
  if (!usesAny(node, outer) || isVolatile(node)) return undefined;
  const [query, test] = peel(node.query, node.kind === 'anyRow' ? node.test : TRUE);
  const lifted = lift(query, outer);
  if (!lifted) return undefined;
  if (negated && node.kind === 'anyRow') {
    // NOT IN is an anti join only where the test is never unknown.
    const isKnown = (side: Expression): boolean => isNeverNull(side, usesAny(side, outer) ? input : query);
    if (!conjunctsOf(test).every((part) => part.kind === 'compare' && isKnown(part.left) && isKnown(part.right))) {
      return undefined;
    }
  }
  return join(negated ? 'anti' : 'semi', input, lifted.relation, [...lifted.conditions, ...conjunctsOf(test)]);
}

/** Replaces correlated subqueries by columns, which it joins to `outer.input`. */
function joinScalars(node: Expression, outer: { input: Relation }, conditional = false): Expression {
  if (node.kind === 'subquery') return joinScalar(node, outer, conditional) ?? node;
  if (node.kind === 'let' || node.kind === 'anyElement' || node.kind === 'anyRow') return node;
  const branches = ['case', 'coalesce', 'and', 'or'].includes(node.kind);
  return mapOperands(node, (operand) => joinScalars(operand, outer, conditional || branches));
}

/** Aggregates that give NULL for no rows, as an outer join does. */
const NULL_WHEN_EMPTY = new Set(['sum', 'avg', 'min', 'max', 'bool_and', 'bool_or', 'every']);

function joinScalar(
  node: ExpressionOf<'subquery'>,
  outer: { input: Relation },
  conditional: boolean,
): Expression | undefined {
  const outerIds = idsOf(outputOf(outer.input));
  if (node.form === 'array' || !dependsOn(node.query, outerIds) || !isRepeatable(node.query)) return undefined;
  const zero = constant(0, BIGINT);
  let [query, value] = peel(node.query, node.form === 'exists' ? TRUE : reference(outputOf(node.query)[0]));
  if (node.form === 'exists') {
    const { id } = resolveCall('function', 'count', []);
    const count: AggregateCall = { ...newColumn('count', BIGINT), function: id, args: [], distinct: false, order: [] };
    query = { kind: 'aggregate', input: query, keys: [], aggregates: [count] };
    value = compare('>', reference(count), zero);
  }
  const aggregate = query.kind === 'aggregate' && query.keys.length === 0 ? query : undefined;
  const lifted = lift(aggregate?.input ?? query, outerIds);
  if (!lifted || lifted.conditions.length === 0) return undefined;
  const innerIds = idsOf(outputOf(lifted.relation));
  const equalities = lifted.conditions.flatMap((condition) => equalityBetween(condition, outerIds, innerIds) ?? []);
  if (equalities.length < lifted.conditions.length || (conditional && lifted.conditions.some(mayFail)))
    return undefined;

  if (!aggregate) {
    // A second match is an error, which a branch that is not taken must not raise.
    if (conditional || value.kind !== 'column' || !innerIds.has(value.id)) return undefined;
    outer.input = join('single', outer.input, lifted.relation, lifted.conditions);
    return value;
  }
  if (expressionsOf(aggregate).some((part) => usesAny(part, outerIds) || mayFail(part))) return undefined;
  const counts = new Map<ColumnId, Expression>();
  for (const call of aggregate.aggregates) {
    const { name } = functionById(call.function);
    if (name === 'count') counts.set(call.id, { kind: 'coalesce', type: BIGINT, args: [reference(call), zero] });
    else if (!NULL_WHEN_EMPTY.has(name)) return undefined;
  }
  const keys = equalities.map(({ right }) => computed('key', right));
  const conditions = equalities.map(({ left }, index) => compare('=', left, reference(keys[index])));
  outer.input = join('left', outer.input, { ...aggregate, input: lifted.relation, keys }, conditions);
  return substitute(value, counts);
}

function unnestLateral(node: RelationOf<'join'>): Relation {
  const leftColumns = outputOf(node.left);
  const leftIds = idsOf(leftColumns);
  if (!dependsOn(node.right, leftIds)) return node;
  if (node.type === 'inner') {
    const stacked = stackOn(node.left, node.right);
    if (stacked) return filtered(stacked, conjunctsOf(node.condition));
  }
  const lifted = isRepeatable(node.right) ? lift(node.right, leftIds) : undefined;
  if (!lifted) return node;
  const input = join(node.type, node.left, lifted.relation, [...lifted.conditions, ...conjunctsOf(node.condition)]);
  return { kind: 'project', input, columns: outputOf(node).map(passThrough) };
}

/** A lateral item without a FROM of its own, such as `unnest(t.tags)`, can take the left rows as its input. */
function stackOn(left: Relation, right: Relation): Relation | undefined {
  if (right.kind === 'values') return right.rows.length === 1 && right.columns.length === 0 ? left : undefined;
  if (right.kind !== 'expand' && right.kind !== 'filter' && right.kind !== 'project') return undefined;
  const input = stackOn(left, right.input);
  if (!input) return undefined;
  if (right.kind !== 'project') return { ...right, input };
  return { ...right, input, columns: [...outputOf(left).map(passThrough), ...right.columns] };
}
