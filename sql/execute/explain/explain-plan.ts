/** Describes a plan for EXPLAIN, with what each operator did if it has been run. */
import type { IndexDefinition } from '../../catalog/definitions.js';
import type { Frame } from '../../evaluate/compile-scalar.js';
import { functionById } from '../../functions/registry.js';
import { outputOf } from '../../plan/columns.js';
import { allOf, compare } from '../../plan/expressions.js';
import type { ColumnId, Expression, JoinType, SortKey } from '../../plan/logical.js';
import { orderingIndices } from '../../plan/lower/first-rows.js';
import { splitCondition } from '../../plan/lower/lower-join.js';
import type { PlanNode } from '../../plan/lower/lowering.js';
import type { Estimator } from '../../plan/optimize/estimator.js';
import { isLateral } from '../../plan/optimize/push-down.js';
import { passesTests } from '../../plan/partitions/pruning.js';
import type { NodeId, TableScan } from '../../plan/physical.js';
import { searchRelation } from '../../plan/traverse.js';
import type { Lookup } from '../row-plan.js';
import type { Counters, Profile } from '../run/profile.js';
import { describeFileScan } from './describe-file-scan.js';
import { expressionText } from './expression-text.js';
import { operatorEstimate, scanEstimate } from './plan-cost.js';
import type { ExplainedNode } from './plan-formats.js';

const JOIN_NAMES: Record<JoinType, string> = {
  inner: 'Join',
  left: 'Left Join',
  full: 'Full Join',
  semi: 'Semi Join',
  anti: 'Anti Join',
  single: 'Single Join',
};

/** A heading, then details as pairs of a label and its items. Those without items are left out. */
export type Description = [heading: string, ...details: [label: string, items: readonly string[]][]];

/** `lookup` is set for a plan that just looks up one row. */
export function explainPlan(
  root: PlanNode,
  estimator: Estimator,
  lookup: Lookup | undefined,
  frame: Frame,
  cacheNotes: readonly [NodeId, string][],
  profile?: Profile,
): ExplainedNode {
  const names = columnNames(root);
  const text = (node: Expression): string => expressionText(node, names);
  const explain = (node: PlanNode): ExplainedNode => {
    const { relation, subqueries, scan, partitions } = node;
    const children = partitions === undefined ? node.children : leavesRead(node, frame);
    const isRenaming =
      relation.kind === 'project' && relation.columns.every(({ expression }) => expression.kind === 'column');
    if (isRenaming) return explain(children[0]);
    const counters = profile?.of(node.id);
    const [heading, ...details] = scan
      ? describeScan(scan, lookup, counters, names)
      : node.file
        ? describeFileScan(node.file, counters, text)
        : partitions === undefined
          ? describe(node, text)
          : describeAppend(children.length, partitions);
    const notes = cacheNotes.flatMap(([id, note]) => (id === node.id ? [note] : []));
    if (notes.length > 0) details.push(['Aggregate Cache', [notes.join('; ')]]);
    if (counters && counters.hits + counters.loads > 0) {
      details.push(['Pages', [`hits=${counters.hits} loads=${counters.loads} evictions=${counters.evictions}`]]);
    }
    const below = [
      ...subqueries.map(({ label, root: subquery }) => ({ label, node: explain(subquery) })),
      ...children.map((child) => ({ node: explain(child) })),
    ];
    const rows = lookup ? 1 : Math.round(estimator.rows(relation));
    return {
      heading,
      properties: scan && {
        'Node Type': scanKind(lookup),
        'Relation Name': scan.table.name,
        Alias: scan.alias,
        ...(lookup?.index && { 'Index Name': lookup.index }),
      },
      estimate: scan
        ? scanEstimate(relation, rows, estimator.storedRows(scan.table), !!lookup || usableIndices(scan).length > 0)
        : operatorEstimate(
            relation,
            rows,
            below.map((child) => child.node.estimate),
          ),
      actual: counters,
      details: details.filter(([, items]) => items.length > 0).map(([label, items]) => [label, items.join(', ')]),
      children: below,
    };
  };
  return explain(root);
}

function describeAppend(read: number, partitions: number): Description {
  return ['Append', ['Partitions', [`read=${read} pruned=${partitions - read}`]]];
}

function leavesRead({ children }: PlanNode, frame: Frame): PlanNode[] {
  return children.filter(({ scan }) => scan?.leaf && passesTests(scan.leaf.tests, frame));
}

function columnNames(root: PlanNode): Map<ColumnId, string> {
  const names = new Map<ColumnId, string>();
  searchRelation(root.relation, {
    relation(relation) {
      for (const { id, name } of outputOf(relation)) names.set(id, name);
      return false;
    },
  });
  const addSubqueries = ({ subqueries, children }: PlanNode): void => {
    for (const { column } of subqueries) if (column) names.set(column.id, '(InitPlan)');
    for (const node of [...children, ...subqueries.map((subquery) => subquery.root)]) addSubqueries(node);
  };
  addSubqueries(root);
  return names;
}

function scanKind(lookup: Lookup | undefined): string {
  return lookup === undefined ? 'Column Scan' : lookup.index ? 'Index Lookup' : 'Tid Lookup';
}

function usableIndices({ table, conditions, joinFilters, columns }: TableScan): IndexDefinition[] {
  const restricted = [
    ...conditions.map(({ column, restriction }) => restriction && column?.slot),
    ...joinFilters.map((filter) => columns.find((column) => column.id === filter.column)?.slot),
  ];
  return table.indices.filter((index) => restricted.includes(index.slots[0]));
}

function describeScan(
  scan: TableScan,
  lookup: Lookup | undefined,
  counters: Counters | undefined,
  names: ReadonlyMap<ColumnId, string>,
): Description {
  const { table, alias, conditions, joinFilters, firstRows = [] } = scan;
  const ordering = new Set(firstRows.flatMap((first) => orderingIndices(scan, first)));
  const target = alias === table.name ? table.name : `${table.name} ${alias}`;
  const label = (index: IndexDefinition): string => `${index.name} (${index.kind})`;
  const blocks = counters && counters.blocksRead + counters.blocksSkipped > 0;
  return [
    `${scanKind(lookup)}${lookup?.index ? ` using ${lookup.index}` : ''} on ${target}`,
    ['Filter', conditions.length > 0 ? [expressionText(allOf(conditions.map((own) => own.expression)), names)] : []],
    ['Join Filter Keys', [...new Set(joinFilters.map((filter) => names.get(filter.column)!))]],
    ['Index for order', lookup ? [] : [...ordering].map(label)],
    ['Index if selective', counters || lookup ? [] : usableIndices(scan).map(label)],
    ['Index', table.indices.filter((index) => counters?.indices.has(index.name)).map(label)],
    ['Rows', counters ? [`main=${counters.mainRows} delta=${counters.deltaRows}`] : []],
    ['Blocks', blocks ? [`read=${counters.blocksRead} skipped=${counters.blocksSkipped}`] : []],
  ];
}

function describe({ relation }: PlanNode, text: (node: Expression) => string): Description {
  const orderText = ({ expression, descending, nullsFirst }: SortKey): string =>
    `${text(expression)}${descending ? ' DESC' : ''}${nullsFirst === descending ? '' : nullsFirst ? ' NULLS FIRST' : ' NULLS LAST'}`;
  const callText = (call: { function: Parameters<typeof functionById>[0]; args: readonly Expression[] }): string =>
    `${functionById(call.function).name}(${call.args.map(text).join(', ')})`;
  switch (relation.kind) {
    case 'scan':
    case 'file':
    case 'values':
      return ['Values'];
    case 'input':
      return [`Input ${relation.name}`];
    case 'filter':
      return ['Filter', ['Condition', [text(relation.condition)]]];
    case 'project':
      return ['Compute', ['Output', relation.columns.map((column) => text(column.expression))]];
    case 'expand':
      return ['Function Scan', ['Call', relation.calls.map(callText)]];
    case 'join': {
      if (isLateral(relation)) return [`Lateral ${JOIN_NAMES[relation.type]}`];
      const { keys, residual } = splitCondition(relation);
      return [
        `${keys.length > 0 ? 'Hash' : 'Nested Loop'} ${JOIN_NAMES[relation.type]}`,
        ['Keys', keys.map(({ left, right }) => text(compare('=', left, right)))],
        ['Filter', residual.map(text)],
        ['Builds', relation.type === 'inner' ? [] : [relation.buildLeft ? 'left side' : 'right side']],
      ];
    }
    case 'aggregate':
      return [
        'Aggregate',
        ['Group Key', relation.keys.map((key) => text(key.expression))],
        ['Functions', relation.aggregates.map(callText)],
      ];
    case 'window':
      return ['Window', ['Partition', relation.partition.map(text)], ['Order', relation.order.map(orderText)]];
    case 'sort':
      return ['Sort', ['Sort Key', relation.keys.map(orderText)]];
    case 'limit':
      return ['Limit'];
    case 'union':
      return ['Append'];
    case 'with':
      return ['Materialize CTE'];
    case 'shared':
      return ['CTE Scan'];
    case 'recursive':
      return ['Recursive Union'];
  }
}
