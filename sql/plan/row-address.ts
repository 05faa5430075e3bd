/** The system column `ctid`, which is computed from a scan's row id. */
import { resolveCall } from '../functions/registry.js';
import { BIGINT, TID } from '../types/sql-type.js';
import { idsOf, outputOf, reference } from './columns.js';
import { callOperator, constant, isVolatile } from './expressions.js';
import type { Column, Expression, Scan } from './logical.js';
import { LeafNumbering } from './partitions/partition-tree.js';
import { usesAny } from './traverse.js';

export const ROW_ADDRESS = resolveCall('function', 'row_address', [BIGINT]).id;

/** As in PostgreSQL, it is the address within the row's own partition. */
export function rowAddress(scan: Scan, rowId: Column): Expression {
  const leaves = new LeafNumbering(scan).tables.length;
  const stored = leaves > 1 ? callOperator('/', [reference(rowId), constant(leaves, BIGINT)]) : reference(rowId);
  return { kind: 'call', function: ROW_ADDRESS, args: [stored], type: TID };
}

/** The `x` of a condition `ctid = x` that leaves one row of the scan. */
export function soughtAddress(scan: Scan, conjuncts: readonly Expression[]): Expression | undefined {
  if (!scan.rowId || scan.partitions) return undefined;
  const isAddress = (node: Expression): boolean =>
    node.kind === 'call' &&
    node.function === ROW_ADDRESS &&
    node.args[0].kind === 'column' &&
    node.args[0].id === scan.rowId!.id;
  for (const node of conjuncts) {
    if (node.kind !== 'compare' || node.operator !== '=') continue;
    const sought = isAddress(node.left) ? node.right : isAddress(node.right) ? node.left : undefined;
    if (sought && !isVolatile(sought) && !usesAny(sought, idsOf(outputOf(scan)))) return sought;
  }
  return undefined;
}
