/** For ORDER BY with LIMIT: keeps the best rows so far, and drops those that the last of them already beats. */
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { reference } from '../../plan/columns.js';
import { anyOf, compare, constant } from '../../plan/expressions.js';
import type { Sink } from '../../plan/physical.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { Compiler, type Predicate } from '../expressions/compiler.js';
import type { Execution } from '../run/execution.js';
import type { Bar } from '../run/open-source.js';
import type { OpenSink } from '../run/sinks.js';
import { HEAP } from '../vectors/allocator.js';
import type { Batch } from '../vectors/batch.js';
import { pool } from '../vectors/pool.js';
import { reorder, RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';
import { nullsOf, valueAt } from '../vectors/vector.js';
import { sortOrder } from './sort-order.js';

const SPARE_ROWS = 512;

export function openTopSink(sink: Extract<Sink, { kind: 'top' }>, execution: Execution): OpenSink {
  const { columns, order } = sink;
  const [{ index, descending, nullsFirst }] = order;
  const [count, offset] = [sink.count, sink.offset].map((node) => node && evaluateConstant(node, execution));
  const wanted = Math.max(1, Number(count ?? Infinity) + Number(offset ?? 0));
  const context = { scratch: HEAP, checkpoint: () => execution.checkpoint() };
  let builder = new RowsBuilder(columns, HEAP);
  let bar: Bar | undefined;

  const best = (): StoredRows => {
    const rows = builder.rows();
    return rows.count <= wanted ? rows : reorder(rows, sortOrder(rows, order, columns, context), wanted, HEAP);
  };
  const cut = (): void => {
    const kept = best();
    builder = new RowsBuilder(columns, HEAP);
    builder.append(kept.columns, kept.count);
    bar = {
      operator: descending ? '>=' : '<=',
      value: valueAt(kept.columns[index], kept.count - 1),
      keepsNull: nullsFirst,
    };
  };

  return {
    connect(layout, narrow) {
      const places = columns.map((column) => layout.placeOf(column.id));
      const compiler = new Compiler(layout, execution, false);
      let applied: { bar: Bar; reaches: Predicate; reachesOrNull: Predicate } | undefined;
      const select = (batch: Batch, current: Bar): Batch => {
        if (applied?.bar !== current) {
          const key = reference(columns[index]);
          const reaches = compare(current.operator, key, constant(current.value, key.type));
          const reachesOrNull = anyOf([reaches, { kind: 'isNull', type: BOOLEAN, operand: key }]);
          applied = {
            bar: current,
            reaches: compiler.predicate(reaches),
            reachesOrNull: compiler.predicate(reachesOrNull),
          };
          if (places[index].part === 0 && current.value !== null) narrow?.(places[index].column, current);
        }
        const passed = pool.int32s();
        const hasNulls = nullsFirst && nullsOf(batch.column(places[index]), batch.count);
        return batch.keep(passed, (hasNulls ? applied.reachesOrNull : applied.reaches)(batch, passed));
      };
      return (whole) => {
        // While the last row is a NULL that sorts last, any row can beat it.
        const batch = bar && (bar.value !== null || nullsFirst) ? select(whole, bar) : whole;
        if (batch.count === 0) return;
        builder.append(
          places.map((place) => batch.column(place)),
          batch.count,
        );
        if (builder.count > 2 * wanted + SPARE_ROWS) cut();
      };
    },
    finish: () => [best()],
  };
}
