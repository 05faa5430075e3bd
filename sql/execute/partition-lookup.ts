import type { RowId } from '../../txn/snapshot.js';
import type { Scalar } from '../evaluate/compile-scalar.js';
import type { Scan } from '../plan/logical.js';
import { PartitionRouter } from '../plan/partitions/partition-router.js';
import { LeafNumbering, leavesOf, scanOfLeaf } from '../plan/partitions/partition-tree.js';
import type { RowPlan } from './row-plan.js';

/**
 * A unique key holds every column that the table is partitioned by, so its values lead to one leaf, and the cost does
 * not grow with the number of leaves. `fixed` has those values by slot.
 */
export function partitionLookup(
  scan: Scan,
  fixed: ReadonlyMap<number, { readonly value: Scalar }>,
  lookupIn: (leaf: Scan) => RowPlan,
): RowPlan['run'] {
  const { rowId, table } = scan;
  const leaves = leavesOf(scan.partitions!);
  const numbers = new Map(leaves.map((leaf, number) => [leaf, number]));
  const router = PartitionRouter.of(scan.partitions!);
  const numbering = new LeafNumbering(scan);
  const values = table.columns.map(({ slot }) => fixed.get(slot)?.value);
  const plans = new Map<number, RowPlan>();
  return (context, versions) => {
    const version = rowId && versions?.get(rowId.id);
    const number =
      version === undefined
        ? numbers.get(
            router.route(
              values.map((value) => (value ? value([], context) : null)),
              context,
            ),
          )
        : numbering.leaf(version);
    if (number === undefined) return [];
    let plan = plans.get(number);
    if (!plan) plans.set(number, (plan = lookupIn(scanOfLeaf(scan, leaves[number]))));
    const rows = plan.run(
      context,
      version === undefined ? undefined : new Map([[rowId!.id, numbering.stored(version)]]),
    );
    if (rowId) for (const row of rows) row.push(numbering.scanned(number, row.pop() as RowId));
    return rows;
  };
}
