// COPY into a partitioned table or a partition: the worker that has parsed a chunk also sorts its rows into leaves.
import type { ColumnLayout } from '../../../index/layout.js';
import { DeltaPartition, type DeltaHandle } from '../../../index/partition.js';
import { DatabaseError } from '../../../storage/database-error.js';
import { PartitionRouter } from '../../plan/partitions/partition-router.js';
import { keyColumnId, type PartitionTree } from '../../plan/partitions/partition-tree.js';
import { usesAny } from '../../plan/traverse.js';
import { codecOf } from '../../types/column-codec.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Environment, Value } from '../../types/value.js';
import type { StatementContext } from '../statement.js';
import type { TableWriter } from '../write/table-writer.js';
import type { TargetTable } from '../write/target-table.js';

interface LeafPlan {
  readonly number: number;
  readonly columns: readonly ColumnLayout[];
  /** For each of its slots, the parsed one that fills it, or -1. Absent if the parsed rows fit as they are. */
  readonly sources?: readonly number[];
}

/** Plain data. */
export interface SplitPlan {
  readonly tree: PartitionTree;
  /** The parsed slots that keys read, and their positions in the rows that the tree routes. */
  readonly keyColumns: readonly { readonly slot: number; readonly type: SqlType; readonly position: number }[];
  /** By oid. A leaf is missing if it has slots that parsing does not fill. */
  readonly leaves: ReadonlyMap<number, LeafPlan>;
}

/** The rows of a chunk for one leaf. */
export interface Piece {
  readonly leaf: number;
  /** Absent: the chunk's own. The caller frees it. */
  readonly delta?: DeltaHandle;
  /** Their positions in the chunk. */
  readonly rows?: Int32Array;
}

export function planSplit(target: TargetTable, parsed: TableWriter, context: StatementContext): SplitPlan | undefined {
  if (!target.router) return undefined;
  const { tree } = target.router;
  const uses = (node: PartitionTree, slot: number): boolean =>
    (node.keys ?? []).some((key) => usesAny(key, new Set([keyColumnId(slot)]))) ||
    node.children.some((child) => uses(child, slot));
  const keyColumns = tree.table.columns.flatMap((column, position) => {
    const { slot, type } = parsed.columns[target.routedColumns[position]];
    return uses(tree, column.slot) ? { slot, type, position } : [];
  });
  const leaves = new Map<number, LeafPlan>();
  target.numbering.tables.forEach(({ oid }, number) => {
    const { writer, table } = target.leaf(number, context);
    const { columns } = table.layout;
    const sources = columns.map(() => -1);
    for (const [place, { slot, canonicalSlot }] of writer.columns.entries()) {
      const source = parsed.columns[place];
      sources[slot] = source.slot;
      if (canonicalSlot === undefined) continue;
      if (source.canonicalSlot === undefined) return;
      sources[canonicalSlot] = source.canonicalSlot;
    }
    const own = parsed.table.layout.columns;
    const fits = own.length === columns.length && sources.every((source, slot) => source === slot);
    leaves.set(oid, { number, columns, sources: fits || writer === parsed ? undefined : sources });
  });
  return { tree, keyColumns, leaves };
}

/** Undefined if some row has no leaf here. The coordinator then takes them one by one, and finds the error. */
export function splitChunk(delta: DeltaPartition, plan: SplitPlan, environment: Environment): Piece[] | undefined {
  const groups = groupRows(delta, plan, environment);
  if (!groups) return undefined;
  const made: DeltaPartition[] = [];
  try {
    return [...groups].map(([{ number, columns, sources }, rows]): Piece => {
      if (!sources && groups.size === 1) return { leaf: number };
      const piece = DeltaPartition.create({ columns, indices: [] });
      made.push(piece);
      for (let slot = 0; slot < columns.length; slot++) {
        const source = sources?.[slot] ?? slot;
        const [from, to] = [source < 0 ? undefined : delta.column(source), piece.column(slot)!];
        for (const row of rows) to.append(from ? from.cellAt(row) : null);
      }
      for (let left = rows.length; left > 0; left--) piece.finishRow();
      return { leaf: number, delta: piece.handle, rows: Int32Array.from(rows) };
    });
  } catch (error) {
    for (const piece of made) piece.free();
    throw error;
  }
}

function groupRows(
  delta: DeltaPartition,
  plan: SplitPlan,
  environment: Environment,
): Map<LeafPlan, number[]> | undefined {
  const router = PartitionRouter.of(plan.tree);
  const frame = { parameters: [], environment };
  const keys = plan.keyColumns.map(({ slot, type, position }) => ({
    column: delta.column(slot)!,
    codec: codecOf(type),
    position,
  }));
  const row = plan.tree.table.columns.map((): Value => null);
  const groups = new Map<LeafPlan, number[]>();
  try {
    for (let at = 0; at < delta.rowCount; at++) {
      for (const { column, codec, position } of keys) {
        const cell = column.cellAt(at);
        row[position] = cell === null ? null : codec.decode(cell);
      }
      const leaf = plan.leaves.get(router.route(row, frame).table.oid);
      if (!leaf) return undefined;
      (groups.get(leaf) ?? groups.set(leaf, []).get(leaf)!).push(at);
    }
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
  return groups;
}
