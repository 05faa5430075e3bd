import { BIGINT } from '../../types/sql-type.js';
import { idsOf, newColumn, reference } from '../columns.js';
import { allOf, callOperator, constant, filtered, partition } from '../expressions.js';
import type { Expression, Scan } from '../logical.js';
import { leavesOf, scanOfLeaf } from '../partitions/partition-tree.js';
import { chooseLeaves } from '../partitions/pruning.js';
import type { JoinFilter } from '../physical.js';
import { usesAny } from '../traverse.js';
import { NO_NODE, through, type Flow, type Lowering, type PlanNode } from './lowering.js';

/** One branch for each leaf that pruning leaves. Without any, the table's own empty rows are scanned. */
export function lowerPartitions(
  lowering: Lowering,
  scan: Scan,
  conjuncts: readonly Expression[],
  node: PlanNode,
  filters: readonly JoinFilter[],
): Flow {
  const { rowId } = scan;
  const count = (node.partitions = leavesOf(scan.partitions!).length);
  const [later, pushed] = partition(conjuncts, (conjunct) => usesAny(conjunct, idsOf(rowId ? [rowId] : [])));
  const demands = later.length === 0 ? lowering.demands.get(scan) : undefined;
  const flows = chooseLeaves(scan, allOf(pushed)).map(({ leaf, number, tests }) => {
    const stored = rowId && newColumn(rowId.name, BIGINT);
    const own = { ...scanOfLeaf(scan, leaf), rowId: stored, leaf: { number, count, tests, rowId: rowId?.id } };
    if (demands) lowering.demands.set(own, demands);
    const flow = lowering.flow(filtered(own, pushed), node, filters);
    if (!rowId) return flow;
    const scaled = callOperator('*', [reference(stored!), constant(count, BIGINT)]);
    const expression = callOperator('+', [scaled, constant(number, BIGINT)]);
    return through(flow, { kind: 'compute', node: NO_NODE, columns: [{ ...rowId, expression }] });
  });
  if (flows.length === 0) flows.push(lowering.flow({ ...scan, partitions: undefined }, node));
  const all = { branches: flows.flatMap((flow) => flow.branches), ordered: false };
  return later.length > 0
    ? through(all, { kind: 'filter', node: node.id, condition: allOf(later) })
    : through(all, { kind: 'compute', node: node.id, columns: [] });
}
