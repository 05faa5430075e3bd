import type { Cell } from '../../../storage/cell.js';
import type { Table } from '../../../txn/table.js';
import { DuplicateKey, type RowLockMode } from '../../../txn/transaction.js';
import type { ColumnDefinition, TableDefinition } from '../../catalog/definitions.js';
import { canonicalSlots, enforcingId } from '../../catalog/stored-indices.js';
import { compileRow, type QueryContext, type Row } from '../../execute/query.js';
import { codecOf, type ColumnCodec } from '../../types/column-codec.js';
import { BOOLEAN } from '../../types/sql-type.js';
import type { Environment, Value } from '../../types/value.js';
import type { StatementContext } from '../statement.js';
import { bindStored } from '../stored-expressions.js';
import { generatedColumnFillers, indexKeyFillers, type Filler } from './computed-slots.js';
import { checkViolation, notNullViolation, uniqueViolation } from './violations.js';

export interface WrittenColumn extends ColumnDefinition {
  readonly codec: ColumnCodec;
  readonly canonicalSlot: number | undefined;
}

interface Check {
  readonly name: string;
  readonly columns: readonly WrittenColumn[];
  readonly evaluate: (row: readonly Value[], context: QueryContext) => Row;
}

/** Turns values into the cells of one table and back, and knows its constraints. */
export class TableWriter {
  readonly table: Table;
  readonly columns: readonly WrittenColumn[];
  private readonly required: readonly WrittenColumn[];
  private readonly checks: readonly Check[];
  private readonly generated: readonly Filler[];
  private readonly indexKeys: readonly Filler[];

  constructor(
    readonly definition: TableDefinition,
    context: StatementContext,
  ) {
    this.table = context.store.table(definition.storageId);
    const hidden = canonicalSlots(definition);
    this.columns = definition.columns.map(({ name, type, number, slot, notNull }) => {
      return { name, type, number, slot, notNull, codec: codecOf(type), canonicalSlot: hidden.get(slot) };
    });
    this.required = this.columns.filter((column) => column.notNull);
    this.generated = generatedColumnFillers(definition, context);
    this.indexKeys = definition.indices.flatMap((index) => indexKeyFillers(index, definition, context));
    // PostgreSQL tries checks in the order of their names, which decides the error when several fail.
    this.checks = definition.checks
      .toSorted((a, b) => (a.name < b.name ? -1 : 1))
      .map((check) => {
        const { over, expressions } = bindStored(check.expression, definition, context, BOOLEAN);
        const evaluate = compileRow(over, expressions, context.store);
        return { name: check.name, columns: this.select(check.expression.columns), evaluate };
      });
  }

  select(columns: readonly { readonly slot: number }[]): WrittenColumn[] {
    return columns.flatMap(({ slot }) => this.columns.filter((column) => column.slot === slot));
  }

  /** The lock that a change to these columns needs. */
  lockMode(assigned: readonly ColumnDefinition[]): RowLockMode {
    const keys = this.definition.indices.flatMap((index) => (index.unique ? index.slots : []));
    return assigned.some((column) => keys.includes(column.slot)) ? 'update' : 'no key update';
  }

  /** The cells of a row that has a value for each column. Slots that no column uses are NULL. */
  encode(row: readonly Value[]): Cell[] {
    const cells: Cell[] = [];
    for (let slots = this.table.layout.columns.length; slots > 0; slots--) cells.push(null);
    this.assign(cells, this.columns, row, 0);
    return cells;
  }

  /** Sets `columns` to the values from `first` on. */
  assign(cells: Cell[], columns: readonly WrittenColumn[], values: readonly Value[], first: number): void {
    for (let place = 0; place < columns.length; place++) {
      const { slot, codec, canonicalSlot } = columns[place];
      const value = values[first + place];
      cells[slot] = value === null ? null : codec.encode(value);
      if (canonicalSlot !== undefined) cells[canonicalSlot] = value === null ? null : codec.canonical(value);
    }
  }

  decode(cells: readonly Cell[], columns = this.columns): Row {
    return columns.map(({ slot, codec }) => (cells[slot] === null ? null : codec.decode(cells[slot])));
  }

  /** Whether `validate` evaluates any expression. */
  get hasExpressions(): boolean {
    return this.checks.length + this.generated.length + this.indexKeys.length > 0;
  }

  /** Computes generated columns, enforces NOT NULL and CHECK, and computes the keys of indices, in that order. */
  validate(cells: Cell[], context: QueryContext): void {
    for (const fill of this.generated) fill(cells, context);
    for (const { slot, name } of this.required) {
      if (cells[slot] === null) throw notNullViolation(this.definition, name, cells, context.environment);
    }
    for (const { name, columns, evaluate } of this.checks) {
      if (evaluate(this.decode(cells, columns), context)[0] === false) {
        throw checkViolation(this.definition, name, cells, context.environment);
      }
    }
    for (const fill of this.indexKeys) fill(cells, context);
  }

  /** Gives a `DuplicateKey` its names, and returns any other error as it is. */
  explain(error: unknown, environment: Environment): unknown {
    if (!(error instanceof DuplicateKey)) return error;
    const index = this.definition.indices.find((candidate) => enforcingId(candidate) === error.indexId);
    return index ? uniqueViolation(this.definition, index, error.cells, environment) : error;
  }
}
