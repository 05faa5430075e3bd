import type { RowPredicate } from '../../txn/serializable.js';
import { compileScalar } from '../evaluate/compile-scalar.js';
import { idsOf } from '../plan/columns.js';
import { allOf, hasSubquery, isImmutableStep, isVolatile, scalarFunctionOf } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import type { TableScan } from '../plan/physical.js';
import { columnsUsedBy, someExpression } from '../plan/traverse.js';
import { codecOf } from '../types/column-codec.js';
import type { QueryContext } from './query-context.js';

type Scan = Omit<TableScan, 'joinFilters'>;

/** What a live query has read, and so depends on. */
export class ReadLog {
  /** By storage id, with a test for each scan of the table. A scan without a test has read all rows. */
  readonly tables = new Map<number, (RowPredicate | undefined)[]>();
  /** It has read a system table or a sequence, which change without a commit. */
  system = false;
}

/**
 * Tells a serializable transaction or a live query which rows a scan reads: those that pass the conditions that can be
 * tested again later, on another transaction's writes, with no more than the statement's parameters. A result that
 * comes from a cache must pass through here too.
 */
export function noteRead(scan: Scan, context: QueryContext): void {
  const { transaction, store, session } = context;
  if (session.reads !== undefined) {
    const { tables } = session.reads;
    const { storageId } = scan.table;
    tables.set(storageId, [...(tables.get(storageId) ?? []), rowTest(scan, context, isTimeless)]);
  }
  if (transaction.isolation !== 'serializable') return;
  transaction.noteRead(
    store.table(scan.table.storageId),
    rowTest(scan, context, () => true),
  );
}

/** The next run of a live query has another `now()`. */
function isTimeless(condition: Expression): boolean {
  return !someExpression(condition, (part) => part.kind !== 'parameter' && !isImmutableStep(part));
}

function rowTest(
  scan: Scan,
  { parameters, environment }: QueryContext,
  admits: (condition: Expression) => boolean,
): RowPredicate | undefined {
  const own = idsOf(scan.columns);
  const conjuncts = scan.conditions
    .map((condition) => condition.expression)
    .filter(
      (node) =>
        [...columnsUsedBy(node).keys()].every((id) => own.has(id)) &&
        admits(node) &&
        !isVolatile(node) &&
        !hasSubquery(node) &&
        !someExpression(node, (part) => scalarFunctionOf(part)?.needs !== undefined),
    );
  if (conjuncts.length === 0) return undefined;
  const condition = allOf(conjuncts);
  const used = columnsUsedBy(condition);
  const columns = scan.columns.filter((column) => used.has(column.id));
  const test = compileScalar(condition, columns);
  const frame = { parameters: [...parameters], environment };
  return (cellAt) => {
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
  };
}
