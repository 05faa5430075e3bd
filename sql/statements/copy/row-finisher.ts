import type { Node } from 'libpg-query';
import type { DeltaPartition } from '../../../index/partition.js';
import type { Cell } from '../../../storage/cell.js';
import { bindStandalone } from '../../bind/bind-statement.js';
import { compileRow, type QueryContext } from '../../execute/query.js';
import { isVolatile } from '../../plan/expressions.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { bindContext } from '../contexts.js';
import type { StatementContext } from '../statement.js';
import { bindDefault } from '../stored-expressions.js';
import type { TableWriter, WrittenColumn } from '../write/table-writer.js';

type Evaluator = ReturnType<typeof compileRow>;

interface Defaults {
  readonly columns: readonly WrittenColumn[];
  readonly evaluate: Evaluator;
}

/** What parsing leaves undone in COPY FROM: defaults, the WHERE clause, NOT NULL and CHECK. */
export class RowFinisher {
  private readonly constant: Defaults;
  private readonly volatile: Defaults;
  private readonly where: Evaluator | undefined;

  constructor(
    private readonly writer: TableWriter,
    copied: readonly WrittenColumn[],
    where: Node | undefined,
    context: StatementContext,
    text: string,
  ) {
    const table = writer.definition;
    const omitted = table.columns
      .filter(({ slot }) => !copied.some((column) => column.slot === slot))
      .map((column) => ({ slot: column.slot, expression: bindDefault(column, context) }));
    [this.constant, this.volatile] = [false, true].map((volatile) => {
      const chosen = omitted.filter(({ expression }) => isVolatile(expression) === volatile);
      const expressions = chosen.map(({ expression }) => expression);
      return { columns: writer.select(chosen), evaluate: compileRow([], expressions, context.store) };
    });
    const options = { type: BOOLEAN, clause: 'COPY FROM WHERE conditions', table };
    const bound = where && bindStandalone(where, bindContext(context, text), options);
    this.where = bound && compileRow(bound.over, bound.expressions, context.store);
  }

  /** A cell for each slot: the defaults that are the same for all rows, and NULL elsewhere. */
  constantCells(context: QueryContext): Cell[] {
    const { writer, constant } = this;
    const cells = writer.table.layout.columns.map((): Cell => null);
    writer.assign(cells, constant.columns, constant.evaluate([], context), 0);
    return cells;
  }

  /** Whether all of these rows are known to be complete and valid without a look at any of them. */
  accepts(delta: DeltaPartition, writer: TableWriter): boolean {
    const { columns } = writer.definition;
    if (this.where || writer.hasExpressions || this.volatile.columns.length > 0) return false;
    return !columns.some(({ slot, notNull }) => notNull && delta.column(slot)?.hasNulls);
  }

  /** Completes one row. False if it is to be left out. */
  finish(cells: Cell[], context: QueryContext): boolean {
    const { writer, volatile, where } = this;
    if (volatile.columns.length > 0) writer.assign(cells, volatile.columns, volatile.evaluate([], context), 0);
    if (where && where(writer.decode(cells), context)[0] !== true) return false;
    return true;
  }
}
