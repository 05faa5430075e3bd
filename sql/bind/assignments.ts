import type { MultiAssignRef, Node } from 'libpg-query';
import type { ColumnDefinition, TableDefinition } from '../catalog/definitions.js';
import { reference } from '../plan/columns.js';
import type { Computed, Expression } from '../plan/logical.js';
import { unwrapAll } from './parse-tree.js';
import { fieldsOf } from './row-value.js';
import type { Scope } from './scope.js';
import { expandIfStar } from './select-list.js';
import { bindRowSubquery } from './subquery.js';
import { assign, defaultOf, targetColumn } from './write-target.js';

export interface Assignments {
  readonly assigned: ColumnDefinition[];
  readonly values: Expression[];
  /** The results of `SET (a, b) = (SELECT …)`, which `values` use as columns. */
  readonly rows: Computed[];
}

/** The SET clause of UPDATE and ON CONFLICT. */
export function bindAssignments(list: readonly Node[], table: TableDefinition, scope: Scope): Assignments {
  const { binder } = scope;
  const result: Assignments = { assigned: [], values: [], rows: [] };
  scope.clause = 'UPDATE';
  let fields: (Expression | undefined)[] = [];
  for (const target of unwrapAll(list, 'ResTarget')) {
    const node = target.val!;
    // The grammar repeats the source of `(a, b) = …` for each column.
    if ('MultiAssignRef' in node && node.MultiAssignRef.colno === 1)
      fields = bindMultiple(node.MultiAssignRef, result.rows, scope);
    const value =
      'MultiAssignRef' in node ? fields[node.MultiAssignRef.colno! - 1] : bindValues([node], scope, false)[0];
    const column = targetColumn(binder, table, target);
    if (result.assigned.includes(column))
      throw binder.error('42601', `multiple assignments to same column "${column.name}"`);
    result.assigned.push(column);
    result.values.push(value ? assign(binder, column, value) : defaultOf(binder, column));
  }
  return result;
}

/** Values for columns, with `undefined` for DEFAULT. */
export function bindValues(nodes: readonly Node[], scope: Scope, expandStars = true): (Expression | undefined)[] {
  const values: (Expression | undefined)[] = [];
  for (const node of nodes) {
    const expanded = expandStars ? expandIfStar(node, scope) : undefined;
    if (expanded) for (const { expression } of expanded) values.push(expression);
    else values.push('SetToDefault' in node ? undefined : scope.bind(node));
  }
  return values;
}

function bindMultiple(
  { source, ncolumns }: MultiAssignRef,
  rows: Computed[],
  scope: Scope,
): (Expression | undefined)[] {
  const { binder } = scope;
  let fields: (Expression | undefined)[];
  if ('RowExpr' in source!) {
    fields = bindValues(source.RowExpr.args ?? [], scope);
  } else if ('SubLink' in source! && source.SubLink.subLinkType === 'EXPR_SUBLINK') {
    const row = binder.computed('row', bindRowSubquery(source.SubLink, scope));
    rows.push(row);
    fields = fieldsOf(reference(row))!.map(({ expression }) => expression);
  } else {
    throw binder.error(
      '0A000',
      'source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression',
      source,
    );
  }
  if (fields.length !== ncolumns)
    throw binder.error('42601', 'number of columns does not match number of values', source);
  return fields;
}
