/**
 * A partitioned table is a tree, and only its leaves hold rows.
 *
 *   orders  by range (day)
 *   ├─ orders_2023   [2023-01-01, 2024-01-01)         leaf 0
 *   └─ orders_2024   [2024-01-01, 2025-01-01)  by list (region)
 *      ├─ orders_2024_eu    ('eu')                    leaf 1
 *      └─ orders_2024_rest  default                   leaf 2
 *
 * The optimizer sees one scan of the root, with its keys and constraints. Only lowering turns that into a scan of each
 * leaf that the conditions leave (pruning.ts), under the same column ids. Such a scan gives as its row id
 * `id in the leaf * number of leaves + leaf`, so one number still names a version, for locks, changes and `tableoid`.
 */
import type { RowId } from '../../../txn/snapshot.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { Bound } from '../../catalog/partition-bounds.js';
import { sameColumns } from '../../catalog/table-links.js';
import type { ColumnId, Expression, Scan } from '../logical.js';

/** Plain data. */
export interface PartitionTree {
  readonly table: TableDefinition;
  /** Absent at the root. */
  readonly bound?: Bound;
  /** Over the root's columns, by `keyColumnId`. Absent in a leaf. */
  readonly keys?: readonly Expression[];
  /** In the order of their bounds, with the default last. */
  readonly children: readonly PartitionTree[];
}

/** Trees outlive statements, so their ids lie beyond any that a binder gives. */
export function keyColumnId(slot: number): ColumnId {
  return 2 ** 30 + slot;
}

const knownLeaves = new WeakMap<PartitionTree, readonly PartitionTree[]>();

export function leavesOf(tree: PartitionTree): readonly PartitionTree[] {
  let leaves = knownLeaves.get(tree);
  if (!leaves) knownLeaves.set(tree, (leaves = tree.keys ? tree.children.flatMap(leavesOf) : [tree]));
  return leaves;
}

/** The scan's columns as they lie in one leaf. */
export function scanOfLeaf(scan: Scan, { table }: PartitionTree): Scan {
  const slots = scan.columns.map((column) => column.slot);
  const own = sameColumns(scan.table, slots, table);
  const columns = scan.columns.map((column, place) => ({ ...column, slot: own[place].slot }));
  const alias = scan.alias === scan.table.name ? table.name : scan.alias;
  return { kind: 'scan', table, alias, columns, rowId: scan.rowId };
}

/** Converts between the row ids of a scan and those of its leaves. A plain table is its own only leaf. */
export class LeafNumbering {
  readonly tables: readonly TableDefinition[];

  constructor({ table, partitions }: Pick<Scan, 'table' | 'partitions'>) {
    this.tables = partitions ? leavesOf(partitions).map((leaf) => leaf.table) : [table];
  }

  leaf(scanned: RowId): number {
    return scanned % this.tables.length;
  }

  stored(scanned: RowId): RowId {
    return ((scanned - this.leaf(scanned)) / this.tables.length) as RowId;
  }

  scanned(leaf: number, stored: RowId): RowId {
    return (stored * this.tables.length + leaf) as RowId;
  }
}
