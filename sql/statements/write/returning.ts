import type { Cell } from '../../../storage/cell.js';
import type { Store } from '../../../txn/store.js';
import type { RowExpressions } from '../../bind/bound-statement.js';
import { compileRow, type QueryContext, type Row } from '../../execute/query.js';
import type { Value } from '../../types/value.js';
import type { TableWriter } from './table-writer.js';

type Returning = (cells: readonly Cell[], extra: readonly Value[], context: QueryContext) => Row;

/** RETURNING, over a written row and the extra values that it needs from the statement's other tables. */
export function compileReturning(
  returning: RowExpressions | undefined,
  writer: TableWriter,
  store: Store,
): Returning | undefined {
  if (!returning) return undefined;
  const evaluate = compileRow(returning.over, returning.expressions, store);
  return (cells, extra, context) => evaluate([...writer.decode(cells), ...extra], context);
}
