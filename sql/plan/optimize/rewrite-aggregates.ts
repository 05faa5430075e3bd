/** Reduces aggregations to few keys and to the aggregates that have kernels: count, sum, min and max. */
import { functionById, resolveCall } from '../../functions/registry.js';
import { definitionOf } from '../../types/registry.js';
import { BIGINT, DOUBLE, NUMERIC } from '../../types/sql-type.js';
import { computed, newColumn, outputOf, passThrough, reference } from '../columns.js';
import { callOperator, castTo, conjunctsOf, constant, partition, sameExpression } from '../expressions.js';
import type { AggregateCall, ColumnId, Computed, Expression, Relation, RelationOf } from '../logical.js';
import { mapInputs } from '../traverse.js';
import { isNeverNull } from './nullability.js';

type Aggregate = RelationOf<'aggregate'>;

export function rewriteAggregates(original: Relation): Relation {
  const relation = mapInputs(original, rewriteAggregates);
  if (relation.kind !== 'aggregate') return relation;
  const calls = new Calls();
  const results = relation.aggregates.map((call) => ({
    ...passThrough(call),
    expression: reduce(call, relation, calls),
  }));
  const reduced = { ...relation, aggregates: calls.list };
  const input = splitDistinct(reduced) ?? carryDependentKeys(reduced);
  return { kind: 'project', input, columns: [...relation.keys.map(passThrough), ...results] };
}

/** A list of aggregate calls without repeats. */
class Calls {
  readonly list: AggregateCall[] = [];

  add(call: AggregateCall): Expression {
    const same = (a?: Expression, b?: Expression): boolean => (a && b ? sameExpression(a, b) : a === b);
    const twin = this.list.find(
      (other) =>
        other.function === call.function &&
        other.distinct === call.distinct &&
        other.order.length + call.order.length === 0 &&
        same(other.filter, call.filter) &&
        other.args.length === call.args.length &&
        other.args.every((arg, index) => same(arg, call.args[index])),
    );
    if (twin) return reference(twin);
    const added = { ...call, id: newColumn(call.name, call.type).id };
    this.list.push(added);
    return reference(added);
  }

  /** Adds the aggregate of that name, with the DISTINCT and FILTER of `like`. */
  named(name: string, args: readonly Expression[], like?: AggregateCall): Expression {
    const types = args.map((arg) => arg.type);
    const { id, type } = resolveCall('function', name, types);
    const { distinct = false, filter } = like ?? {};
    return this.add({ id: 0, name, type, function: id, args, distinct, filter, order: [] });
  }
}

const nameOf = (call: AggregateCall): string => functionById(call.function).name;

function reduce(call: AggregateCall, { input }: Aggregate, calls: Calls): Expression {
  const [arg] = call.args;
  const count = (): Expression =>
    calls.named('count', !arg || (!call.distinct && isNeverNull(arg, input)) ? [] : [arg], call);
  switch (nameOf(call)) {
    case 'count':
      return count();
    case 'avg': {
      const isExact = call.type.oid === NUMERIC.oid;
      if (!isExact && definitionOf(arg.type).numberForm !== 'float') break;
      const sum = calls.named('sum', [isExact ? arg : castTo(DOUBLE, arg)], call);
      return callOperator('/', [castTo(call.type, sum), castTo(call.type, count())]);
    }
    case 'min':
    case 'max':
      return calls.add({ ...call, distinct: false, order: [] });
  }
  return calls.add(call);
}

/**
 * With one DISTINCT argument, groups by it as well, and then again without it. The other aggregates must be ones
 * that can be computed from their own partial results.
 */
function splitDistinct(aggregate: Aggregate): Relation | undefined {
  const [distinct, plain] = partition(aggregate.aggregates, (call) => call.distinct);
  if (distinct.length === 0) return undefined;
  const [arg] = distinct[0].args;
  const fits = (call: AggregateCall): boolean =>
    ['count', 'sum', 'min', 'max'].includes(nameOf(call)) &&
    (!call.distinct || (!call.filter && sameExpression(call.args[0], arg)));
  if (!aggregate.aggregates.every(fits)) return undefined;

  const value = computed('value', arg);
  const innerKeys = aggregate.keys.map((key) => computed(key.name, key.expression));
  const [inner, outer] = [new Calls(), new Calls()];
  const results = distinct.map((call) => ({
    ...passThrough(call),
    expression: outer.add({ ...call, distinct: false, args: [reference(value)] }),
  }));
  for (const call of plain) {
    const isCount = nameOf(call) === 'count';
    const total = castTo(call.type, outer.named(isCount ? 'sum' : nameOf(call), [inner.add(call)]));
    const expression: Expression = isCount
      ? { kind: 'coalesce', type: BIGINT, args: [total, constant(0, BIGINT)] }
      : total;
    results.push({ ...passThrough(call), expression });
  }
  const input: Relation = {
    kind: 'aggregate',
    input: { ...aggregate, keys: [...innerKeys, value], aggregates: inner.list },
    keys: aggregate.keys.map((key, index) => ({ ...key, expression: reference(innerKeys[index]) })),
    aggregates: outer.list,
  };
  return { kind: 'project', input, columns: [...aggregate.keys.map(passThrough), ...results] };
}

/** Rows that agree in the columns `from` agree in the columns `to`. */
interface Dependency {
  readonly from: readonly ColumnId[];
  readonly to: readonly ColumnId[];
}

function dependenciesOf(relation: Relation): Dependency[] {
  switch (relation.kind) {
    case 'scan': {
      const to = outputOf(relation).map((column) => column.id);
      return relation.table.indices.flatMap((index) => {
        const key = relation.columns.filter((column) => index.slots.includes(column.slot));
        const isKey = index.unique && !index.incomplete && key.length === index.slots.length;
        const from = key.map((column) => column.id);
        return isKey && key.every((column) => isNeverNull(reference(column), relation)) ? [{ from, to }] : [];
      });
    }
    case 'filter':
      return dependenciesOf(relation.input);
    case 'join': {
      if (relation.type === 'full') return [];
      if (relation.type !== 'inner') return dependenciesOf(relation.left);
      const equal = conjunctsOf(relation.condition).flatMap((node) => {
        if (node.kind !== 'compare' || node.operator !== '=') return [];
        if (node.left.kind !== 'column' || node.right.kind !== 'column') return [];
        const [a, b] = [[node.left.id], [node.right.id]];
        return [
          { from: a, to: b },
          { from: b, to: a },
        ];
      });
      return [...dependenciesOf(relation.left), ...dependenciesOf(relation.right), ...equal];
    }
    default:
      return [];
  }
}

/** A key that the others determine is not hashed or compared: the group's first row supplies it. */
function carryDependentKeys(aggregate: Aggregate): Aggregate {
  if (aggregate.keys.length < 2) return aggregate;
  const dependencies = dependenciesOf(aggregate.input);
  const determines = (keys: readonly Computed[], id: ColumnId): boolean => {
    const known = new Set(keys.flatMap(({ expression }) => (expression.kind === 'column' ? [expression.id] : [])));
    for (let before = 0; known.size > before && !known.has(id);) {
      before = known.size;
      for (const { from, to } of dependencies) if (from.every((part) => known.has(part))) to.forEach(known.add, known);
    }
    return known.has(id);
  };
  let { keys } = aggregate;
  const carried: Computed[] = [];
  for (const key of aggregate.keys.toReversed()) {
    const others = keys.filter((other) => other !== key);
    if (key.expression.kind !== 'column' || !determines(others, key.expression.id)) continue;
    keys = others;
    carried.push(key);
  }
  return { ...aggregate, keys, carried };
}
