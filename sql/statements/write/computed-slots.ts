import type { Cell } from '../../../storage/cell.js';
import type { IndexDefinition, StoredExpression, TableDefinition } from '../../catalog/definitions.js';
import { canonicalSlots, columnsAt, hasComputedKeys, hasHiddenSlot } from '../../catalog/stored-indices.js';
import { compileRow, type QueryContext } from '../../execute/query.js';
import { codecOf } from '../../types/column-codec.js';
import { BOOLEAN, BYTEA, type SqlType } from '../../types/sql-type.js';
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
  const { keys, slots, predicate, nullsNotDistinct } = index;
  if (!nullsNotDistinct && !hasComputedKeys(index)) return [];
  const holds = predicate && expressionReader(predicate, BOOLEAN, table, context);
  const whereIndexed = (read: Reader): Reader =>
    holds ? (cells, execution) => (holds(cells, execution) === true ? read(cells, execution) : null) : read;
  return keys.flatMap(({ column, expression, type }, place) => {
    const key = expression ? expressionReader(expression, type, table, context) : cellReader({ slot: column!, type });
    const slot = slots[place];
    const canonical = index.canonical?.slots[place];
    const fillers: Filler[] = [];
    if (hasHiddenSlot(index, place)) {
      fillers.push(
        filler(slot, canonical === slot || nullsNotDistinct ? undefined : canonical, type, whereIndexed(key)),
      );
    }
    if (nullsNotDistinct) fillers.push(filler(canonical!, undefined, BYTEA, whereIndexed(neverNull(key, type))));
    return fillers;
  });
}

/** Bytes that are equal for equal values, and for two NULLs. */
function neverNull(read: Reader, type: SqlType): Reader {
  const codec = codecOf(type);
  return (cells, context) => {
    const value = read(cells, context);
    if (value === null) return Uint8Array.of(0);
    const cell = codec.canonical(value);
    return Buffer.concat([Uint8Array.of(1), cell instanceof Uint8Array ? cell : Buffer.from(`${cell}`)]);
  };
}
