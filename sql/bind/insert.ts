import type { InsertStmt, List, ResTarget } from 'libpg-query';
import type { ColumnDefinition, TableDefinition } from '../catalog/definitions.js';
import { ONE_ROW } from '../plan/expressions.js';
import type { Expression, Relation } from '../plan/logical.js';
import { bindValues } from './assignments.js';
import { bindLiftedRows } from './bind-lifted-rows.js';
import type { Binder } from './binder.js';
import type { BoundInsert } from './bound-statement.js';
import { isPlainValues, type LiftedRows, type LiftedValues } from './lift-rows.js';
import { bindOnConflict } from './on-conflict.js';
import { unwrap, unwrapAll } from './parse-tree.js';
import type { Scope } from './scope.js';
import { expandSetCalls, refuseSetCallsInValues } from './set-call.js';
import { addTable } from './source.js';
import { bindWithClause } from './with-clause.js';
import { assign, bindReturning, bindWriteTarget, defaultOf, requireAssignable, targetColumn } from './write-target.js';

export function bindInsert(insert: InsertStmt, scope: Scope): BoundInsert {
  const { binder } = scope;
  const common = bindWithClause(insert, scope);
  const scan = bindWriteTarget(binder, insert.relation!, 'insert into');
  const { table } = scan;
  const layout = new RowLayout(binder, table, insert.cols && unwrapAll(insert.cols, 'ResTarget'), insert.override);
  const select: LiftedValues | undefined = insert.selectStmt && unwrap(insert.selectStmt, 'SelectStmt');
  let rows: Relation;
  if (!select) {
    rows = layout.values([layout.complete([])]);
  } else if (select.lifted) {
    rows = readLiftedRows(select.lifted, unwrapAll(select.valuesLists, 'List')[0], layout, scope);
  } else if (isPlainValues(select)) {
    rows = bindRows(unwrapAll(select.valuesLists, 'List'), layout, scope);
  } else {
    const { input, outputs } = scope.subquery(select);
    rows = layout.project(input, layout.complete(outputs.map(({ expression }) => expression)));
  }
  const source = common?.around(rows) ?? rows;
  if (!insert.onConflictClause && !insert.returningClause) return { kind: 'insert', table, source };

  scope.visible = addTable(scope, scan, insert.relation!.alias).names;
  const onConflict = insert.onConflictClause && bindOnConflict(insert.onConflictClause, scan, scope);
  const { returning, columns } = bindReturning(insert.returningClause, scan, scope);
  return { kind: 'insert', table, source, onConflict, returning, columns };
}

function readLiftedRows(lifted: LiftedRows, first: List, layout: RowLayout, scope: Scope): Relation {
  const { binder } = scope;
  const { positions, table } = layout;
  scope.clause = 'VALUES';
  const rowWith = (index: number, value: Expression | undefined): Expression[] =>
    layout.complete(
      lifted.forms.map((_forms, position) => (position === positions[index] ? value : undefined)),
      first,
    );
  const defaults = rowWith(0, undefined);
  const assigned = (index: number, value: Expression | undefined): Expression =>
    (value ? rowWith(index, value) : defaults)[index];
  const input = bindLiftedRows(lifted, { positions, columns: table.columns, assigned }, scope);
  return binder.readInput(binder.inputs.push(input) - 1, 'values', table.columns);
}

function bindRows(lists: readonly List[], layout: RowLayout, scope: Scope): Relation {
  scope.clause = 'VALUES';
  let width: number | undefined;
  const rows = lists.map((list) => {
    const values = bindValues(list.items!, scope);
    if (values.length !== (width ??= values.length))
      throw scope.binder.error('42601', 'VALUES lists must all be the same length', list);
    return layout.complete(values, list);
  });
  if (rows.length > 1) refuseSetCallsInValues(scope, rows);
  return scope.setCalls.length > 0
    ? layout.project(expandSetCalls(ONE_ROW, scope.setCalls), rows[0])
    : layout.values(rows);
}

/** Turns the values that a statement gives into whole rows of its table. */
export class RowLayout {
  /** For each column of the table, the position of its value, or -1. */
  readonly positions: readonly number[];
  private readonly defaults: (Expression | undefined)[] = [];

  constructor(
    private readonly binder: Binder,
    readonly table: TableDefinition,
    private readonly listed: readonly ResTarget[] | undefined,
    private readonly override?: InsertStmt['override'],
  ) {
    const columns: ColumnDefinition[] = [];
    for (const target of listed ?? []) {
      const column = targetColumn(binder, table, target);
      if (target.indirection)
        throw binder.unsupported('INSERT into an element or a field of a column', target.location);
      if (columns.includes(column))
        throw binder.error('42701', `column "${column.name}" specified more than once`, target.location);
      columns.push(column);
    }
    this.positions = table.columns.map((column, index) => (listed ? columns.indexOf(column) : index));
  }

  /** `undefined` stands for DEFAULT. */
  complete(values: readonly (Expression | undefined)[], syntax?: List): Expression[] {
    const { binder, listed } = this;
    const wanted = (listed ?? this.table.columns).length;
    if (values.length > wanted) {
      throw binder.error(
        '42601',
        'INSERT has more expressions than target columns',
        values[wanted] ?? syntax?.items![wanted],
      );
    }
    if (listed && values.length < wanted) {
      throw binder.error('42601', 'INSERT has more target columns than expressions', listed[values.length].location);
    }
    return this.table.columns.map((column, index) => {
      const position = this.positions[index];
      const isIgnored = column.identity && this.override === 'OVERRIDING_USER_VALUE';
      const value = position < 0 || isIgnored ? undefined : values[position];
      if (value && !(column.identity && this.override === 'OVERRIDING_SYSTEM_VALUE'))
        requireAssignable(binder, column, 'insert');
      return value ? assign(binder, column, value) : (this.defaults[index] ??= defaultOf(binder, column));
    });
  }

  values(rows: readonly Expression[][]): Relation {
    return {
      kind: 'values',
      columns: this.table.columns.map(({ name, type }) => this.binder.column(name, type)),
      rows,
    };
  }

  project(input: Relation, row: readonly Expression[]): Relation {
    return {
      kind: 'project',
      input,
      columns: row.map((value, index) => this.binder.computed(this.table.columns[index].name, value)),
    };
  }
}
