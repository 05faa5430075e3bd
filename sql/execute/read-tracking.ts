import { compileScalar } from '../evaluate/compile-scalar.js';
import { idsOf } from '../plan/columns.js';
import { allOf, hasSubquery, isVolatile, scalarFunctionOf } from '../plan/expressions.js';
import type { TableScan } from '../plan/physical.js';
import { columnsUsedBy, someExpression } from '../plan/traverse.js';
import { codecOf } from '../types/column-codec.js';
import type { QueryContext } from './query-context.js';

/** What a live query has read, and so depends on. */
export class ReadLog {
  /** By storage id. */
  readonly tables = new Set<number>();
  /** It has read a system table or a sequence, which change without a commit. */
  system = false;
}

/**
 * Tells a serializable transaction which rows a scan reads: those that pass the conditions that can be tested again
 * later, on another transaction's writes, with no more than the statement's parameters. Tells a live query
 * which table it reads, so a result that comes from a cache must pass through here too.
 */
export function noteRead(scan: Omit<TableScan, 'joinFilters'>, context: QueryContext): void {
  const { transaction, store, parameters, environment } = context;
  context.session.reads?.tables.add(scan.table.storageId);
  if (transaction.isolation !== 'serializable') return;
  const table = store.table(scan.table.storageId);
  const own = idsOf(scan.columns);
  const conjuncts = scan.conditions
    .map((condition) => condition.expression)
    .filter(
      (node) =>
        [...columnsUsedBy(node).keys()].every((id) => own.has(id)) &&
        !isVolatile(node) &&
        !hasSubquery(node) &&
        !someExpression(node, (part) => scalarFunctionOf(part)?.needs !== undefined),
    );
  if (conjuncts.length === 0) return transaction.noteRead(table);
  const condition = allOf(conjuncts);
  const used = columnsUsedBy(condition);
  const columns = scan.columns.filter((column) => used.has(column.id));
  const test = compileScalar(condition, columns);
  const frame = { parameters: [...parameters], environment };
  transaction.noteRead(table, (cellAt) => {
    const row = columns.map(({ slot, type }) => {
      const cell = cellAt(slot);
      return cell === null ? null : codecOf(type).decode(cell);
    });
    try {
      return test(row, frame) === true;
    } catch {
      // The row would have made the statement fail, so it would have changed the outcome.
      return true;
    }
  });
}
