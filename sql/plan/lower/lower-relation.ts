/** Turns each kind of relation into sources, operators and stages. */
import { functionById } from '../../functions/registry.js';
import { BIGINT, INTEGER } from '../../types/sql-type.js';
import { computed, idsOf, outputOf, passThrough, reference } from '../columns.js';
import { conjunctsOf, waits } from '../expressions.js';
import type { Column, Computed, Expression, FileScan, Relation, RelationOf, Scan, SortKey } from '../logical.js';
import type { JoinFilter, OrderKey, Sink } from '../physical.js';
import { mapExpressions } from '../traverse.js';
import { demandsOfAggregate, firstRowsOf, passDemands } from './first-rows.js';
import { inputKeyOf } from './input-key.js';
import { lowerJoin } from './lower-join.js';
import { keepsFirstRows, lowerWindow, presort } from './lower-window.js';
import { lowerPartitions } from './lower-partitions.js';
import { from, NO_NODE, through, type Flow, type Lowering, type PlanNode } from './lowering.js';
import { scanConditions } from './scan-conditions.js';

type Limit = Pick<RelationOf<'limit'>, 'count' | 'offset'>;

export function lowerRelation(lowering: Lowering, node: PlanNode, filters: readonly JoinFilter[]): Flow {
  const { relation } = node;
  const planned = <R extends Relation>(own: R): R => {
    const row = 'input' in own ? outputOf(own.input) : [];
    return mapExpressions(own, (expression) => lowering.expression(expression, row, node)) as R;
  };
  switch (relation.kind) {
    case 'scan':
      return lowerScan(lowering, relation, [], node, filters);
    case 'file':
      return lowerFileScan(lowering, relation, [], node, filters);
    case 'values':
      return from({ ...planned(relation), node: node.id });
    case 'input':
      return from({ ...relation, node: node.id });
    case 'shared':
      return from({
        kind: 'stored',
        node: node.id,
        stage: lowering.shared.get(relation.name)!,
        columns: relation.columns,
      });
    case 'filter': {
      const { input } = relation;
      if (waits(relation.condition)) {
        const flow = lowering.flow(input, node, filters);
        const passes = computed('passes', planned(relation).condition);
        const waited = wait(lowering, flow, outputOf(input), [...outputOf(input).map(passThrough), passes], NO_NODE);
        return through(waited, { kind: 'filter', node: node.id, condition: reference(passes) });
      }
      if (input.kind === 'window' && keepsFirstRows(input, relation.condition)) lowering.firstOnly.add(input);
      if (input.kind === 'scan')
        return lowerScan(lowering, input, conjunctsOf(planned(relation).condition), node, filters);
      if (input.kind === 'file')
        return lowerFileScan(lowering, input, conjunctsOf(planned(relation).condition), node, filters);
      const keyed = input.kind === 'input' ? { ...input, key: inputKeyOf(input.columns, relation.condition) } : input;
      const flow = lowering.flow(keyed, node, filters);
      return through(flow, { kind: 'filter', node: node.id, condition: planned(relation).condition });
    }
    case 'project': {
      const flow = lowering.flow(relation.input, node, rename(filters, relation.columns));
      const { columns } = planned(relation);
      if (columns.some((column) => waits(column.expression)))
        return wait(lowering, flow, outputOf(relation.input), columns, node.id);
      return through(flow, { kind: 'compute', node: node.id, columns });
    }
    case 'expand': {
      if (isSeries(relation)) {
        const [{ args, columns }] = planned(relation).calls;
        return from({ kind: 'series', node: node.id, column: columns[0], args });
      }
      const flow = lowering.flow(relation.input, node, filters);
      return through(flow, {
        kind: 'expand',
        node: node.id,
        calls: planned(relation).calls,
        ordinality: relation.ordinality,
      });
    }
    case 'join':
      return lowerJoin(lowering, relation, node, filters);
    case 'aggregate': {
      passDemands(relation.input, demandsOfAggregate(relation), lowering.demands);
      const flow = lowering.flow(relation.input, node, rename(filters, relation.keys));
      const { keys, carried = [], aggregates } = planned(relation);
      const [sorted, grouping] = presort(lowering, flow, relation.input, { keys, carried, aggregates });
      const stage = lowering.finish(sorted, { kind: 'groups', node: node.id, grouping });
      return from({ kind: 'groups', node: node.id, stage, grouping });
    }
    case 'sort': {
      const { count, offset } = lowering.limits.get(relation) ?? {};
      if (count) passDemands(relation.input, [{ keys: relation.keys, count, offset }], lowering.demands);
      const flow = lowering.flow(relation.input, node, filters);
      return lowerSort(lowering, flow, outputOf(relation), planned(relation).keys, node, lowering.limits.get(relation));
    }
    case 'limit': {
      const { count, offset } = planned(relation);
      let below = relation.input;
      while (below.kind === 'project') below = below.input;
      lowering.limits.set(below, { count, offset });
      const columns = outputOf(relation);
      const stored = (flow: Flow): Flow =>
        from(
          { kind: 'stored', node: NO_NODE, stage: lowering.store({ ...flow, ordered: true }, columns), columns },
          true,
        );
      return stored(through(lowering.flow(relation.input, node), { kind: 'limit', node: node.id, count, offset }));
    }
    case 'union': {
      const flows = relation.inputs.map((input) => {
        const own = outputOf(input);
        const columns = relation.columns.map((column, index) => ({ ...column, expression: reference(own[index]) }));
        return through(lowering.flow(input, node, rename(filters, columns)), {
          kind: 'compute',
          node: node.id,
          columns,
        });
      });
      return { branches: flows.flatMap((flow) => flow.branches), ordered: flows.some((flow) => flow.ordered) };
    }
    case 'with': {
      const { definition, name, input } = relation;
      lowering.shared.set(name, lowering.store(lowering.flow(definition, node), outputOf(definition)));
      return lowering.flow(input, node, filters);
    }
    case 'recursive': {
      const { start, name, columns, distinct } = relation;
      const input = lowering.store(lowering.flow(start, node), outputOf(start));
      const previous = lowering.newStageId();
      lowering.shared.set(name, previous);
      const step = lowering.subplan(relation.step, node);
      return from({ kind: 'recursive', node: node.id, start: input, step, previous, distinct, columns }, true);
    }
    case 'window': {
      const firstOnly = lowering.firstOnly.delete(relation);
      return lowerWindow(lowering, lowering.flow(relation.input, node), planned(relation), node.id, firstOnly);
    }
  }
}

/** The filters whose columns are plain copies of the input's, under the input's ids. */
function rename(filters: readonly JoinFilter[], columns: readonly Computed[]): JoinFilter[] {
  return filters.flatMap((filter) => {
    const source = columns.find((column) => column.id === filter.column)?.expression;
    return source?.kind === 'column' ? [{ ...filter, column: source.id }] : [];
  });
}

function lowerScan(
  lowering: Lowering,
  scan: Scan,
  conjuncts: readonly Expression[],
  node: PlanNode,
  filters: readonly JoinFilter[],
): Flow {
  if (scan.partitions) return lowerPartitions(lowering, scan, conjuncts, node, filters);
  const own = idsOf(scan.columns);
  const joinFilters = filters.filter((filter) => own.has(filter.column));
  const planned = { ...scan, conditions: scanConditions(scan, conjuncts), joinFilters };
  node.scan = { ...planned, firstRows: firstRowsOf(planned, lowering.demands.get(scan) ?? []) };
  lowering.demands.delete(scan);
  lowering.scans.push(node.scan);
  return from({ ...node.scan, node: node.id });
}

function lowerFileScan(
  lowering: Lowering,
  scan: FileScan,
  conjuncts: readonly Expression[],
  node: PlanNode,
  filters: readonly JoinFilter[],
): Flow {
  const { table, columns } = scan;
  const joinFilters = filters.filter((filter) => columns.some(({ id }) => id === filter.column));
  const conditions = scanConditions(scan, conjuncts);
  const read = { kind: 'file', number: lowering.files.length, columns, conditions, joinFilters } as const;
  lowering.files.push((node.file = { table, read }));
  return from({ ...read, node: node.id });
}

function isSeries({ input, calls, ordinality }: RelationOf<'expand'>): boolean {
  return (
    input.kind === 'values' &&
    input.rows.length === 1 &&
    input.columns.length === 0 &&
    calls.length === 1 &&
    !ordinality &&
    functionById(calls[0].function).name === 'generate_series' &&
    [INTEGER.oid, BIGINT.oid].includes(calls[0].columns[0].type.oid)
  );
}

function wait(
  lowering: Lowering,
  flow: Flow,
  columns: readonly Column[],
  results: readonly Computed[],
  node: number,
): Flow {
  const stage = lowering.emit({ kind: 'wait', node, input: lowering.store(flow, columns), columns, computed: results });
  return from({ kind: 'stored', node, stage, columns: results }, true);
}

function lowerSort(
  lowering: Lowering,
  flow: Flow,
  given: readonly Column[],
  keys: readonly SortKey[],
  { id: node }: PlanNode,
  limit?: Limit,
): Flow {
  const added: Computed[] = [];
  const order = keys.map(({ expression, descending, nullsFirst }): OrderKey => {
    const index = expression.kind === 'column' ? given.findIndex((column) => column.id === expression.id) : -1;
    return {
      index: index >= 0 ? index : given.length + added.push(computed('key', expression)) - 1,
      descending,
      nullsFirst,
    };
  });
  const columns = [...given, ...added];
  const sink: Sink = limit?.count
    ? { kind: 'top', node, columns, order, count: limit.count, offset: limit.offset }
    : { kind: 'rows', columns };
  const input = lowering.finish(through(flow, { kind: 'compute', node: NO_NODE, columns: added }), sink);
  const stage = lowering.emit({ kind: 'sort', node, input, columns, order });
  return from({ kind: 'stored', node, stage, columns }, true);
}
