import type { Cell } from '../../../storage/cell.js';
import type { IndexDefinition, StoredExpression, TableDefinition } from '../../catalog/definitions.js';
import { canonicalSlots, columnsAt, hasHiddenSlot } from '../../catalog/stored-indices.js';
import { compileRow, type QueryContext } from '../../execute/query.js';
import { codecOf } from '../../types/column-codec.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { StatementContext } from '../statement.js';
import { bindStored } from '../stored-expressions.js';

/** Sets some of a row's cells from the others. */
export type Filler = (cells: Cell[], context: QueryContext) => void;
type Reader = (cells: readonly Cell[], context: QueryContext) => Value;

function cellReader({ slot, type }: { slot: number; type: SqlType }): (cells: readonly Cell[]) => Value {
  const codec = codecOf(type);
  return (cells) => (cells[slot] === null ? null : codec.decode(cells[slot]));
}

function expressionReader(
  stored: StoredExpression,
  type: SqlType,
  table: TableDefinition,
  context: StatementContext,
): Reader {
  const { over, expressions } = bindStored(stored, table, context, type);
  const evaluate = compileRow(over, expressions, context.store);
  const inputs = columnsAt(
    table,
    stored.columns.map(({ slot }) => slot),
  ).map(cellReader);
  return (cells, execution) =>
    evaluate(
      inputs.map((read) => read(cells)),
      execution,
    )[0];
}

function filler(slot: number, canonicalSlot: number | undefined, type: SqlType, read: Reader): Filler {
  const codec = codecOf(type);
  return (cells, context) => {
    const value = read(cells, context);
    cells[slot] = value === null ? null : codec.encode(value);
    if (canonicalSlot !== undefined) cells[canonicalSlot] = value === null ? null : codec.canonical(value);
  };
}

export function generatedColumnFillers(table: TableDefinition, context: StatementContext): Filler[] {
  return table.columns.flatMap(({ slot, type, generated }) =>
    generated
      ? filler(slot, canonicalSlots(table).get(slot), type, expressionReader(generated, type, table, context))
      : [],
  );
}

/** For the hidden slots of an index's keys. */
export function indexKeyFillers(index: IndexDefinition, table: TableDefinition, context: StatementContext): Filler[] {
  return index.keys.flatMap(({ column, expression, type }, place) => {
    if (!hasHiddenSlot(index, place)) return [];
    const key = expression ? expressionReader(expression, type, table, context) : cellReader({ slot: column!, type });
    const holds = index.predicate && expressionReader(index.predicate, BOOLEAN, table, context);
    const read: Reader = holds
      ? (cells, execution) => (holds(cells, execution) === true ? key(cells, execution) : null)
      : key;
    const slot = index.slots[place];
    const canonical = index.canonical?.slots[place];
    return filler(slot, canonical === slot ? undefined : canonical, type, read);
  });
}
