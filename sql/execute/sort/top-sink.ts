/** For ORDER BY with LIMIT: keeps the best rows so far, and drops those that the last of them already beats. */
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { reference } from '../../plan/columns.js';
import { anyOf, compare, constant } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import type { Sink } from '../../plan/physical.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { Compiler, type Predicate } from '../expressions/compiler.js';
import type { Execution } from '../run/execution.js';
import type { OpenSink } from '../run/sinks.js';
import { HEAP } from '../vectors/allocator.js';
import { pool } from '../vectors/pool.js';
import { reorder, RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';
import { valueAt } from '../vectors/vector.js';
import { sortOrder } from './sort-order.js';

const SPARE_ROWS = 512;

export function openTopSink(sink: Extract<Sink, { kind: 'top' }>, execution: Execution): OpenSink {
  const { columns, order } = sink;
  const [count, offset] = [sink.count, sink.offset].map((node) => node && evaluateConstant(node, execution));
  const wanted = Math.max(1, Number(count ?? Infinity) + Number(offset ?? 0));
  const context = { scratch: HEAP, checkpoint: () => execution.checkpoint() };
  let builder = new RowsBuilder(columns, HEAP);
  let bar: Expression | undefined;

  const best = (): StoredRows => {
    const rows = builder.rows();
    return rows.count <= wanted ? rows : reorder(rows, sortOrder(rows, order, columns, context), wanted, HEAP);
  };
  const cut = (): void => {
    const kept = best();
    builder = new RowsBuilder(columns, HEAP);
    builder.append(kept.columns, kept.count);
    const [{ index, descending, nullsFirst }] = order;
    const key = reference(columns[index]);
    const last = valueAt(kept.columns[index], kept.count - 1);
    const isNull: Expression = { kind: 'isNull', type: BOOLEAN, operand: key };
    const reaches = compare(descending ? '>=' : '<=', key, constant(last, key.type));
    if (last === null) bar = nullsFirst ? isNull : undefined;
    else bar = nullsFirst ? anyOf([reaches, isNull]) : reaches;
  };

  return {
    connect(layout) {
      const places = columns.map((column) => layout.placeOf(column.id));
      let compiled: { bar: Expression; predicate: Predicate } | undefined;
      return (whole) => {
        let batch = whole;
        if (bar) {
          if (compiled?.bar !== bar)
            compiled = { bar, predicate: new Compiler(layout, execution, false).predicate(bar) };
          const passed = pool.int32s();
          batch = whole.keep(passed, compiled.predicate(whole, passed));
        }
        if (batch.count === 0) return;
        builder.append(
          places.map((place) => batch.column(place)),
          batch.count,
        );
        if (builder.count > 2 * wanted + SPARE_ROWS) cut();
      };
    },
    finish: best,
  };
}
