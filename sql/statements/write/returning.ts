import type { Store } from '../../../txn/store.js';
import type { RowExpressions } from '../../bind/bound-statement.js';
import { compileRow, type QueryContext, type Row } from '../../execute/query.js';
import type { Value } from '../../types/value.js';
import type { TargetTable, WrittenRow } from './target-table.js';

type Returning = (row: WrittenRow, extra: readonly Value[], context: QueryContext) => Row;

/** RETURNING, over a written row and the extra values that it needs from the statement's other tables. */
export function compileReturning(
  returning: RowExpressions | undefined,
  { numbering }: TargetTable,
  store: Store,
): Returning | undefined {
  if (!returning) return undefined;
  const evaluate = compileRow(returning.over, returning.expressions, store);
  return ({ leaf, cells, rowId }, extra, context) =>
    evaluate(
      [...leaf.writer.decode(cells), ...extra, rowId === undefined ? null : numbering.scanned(leaf.number, rowId)],
      context,
    );
}
