import type { MultiAssignRef, Node, ResTarget } from 'libpg-query';
import type { ColumnDefinition } from '../catalog/definitions.js';
import { reference } from '../plan/columns.js';
import type { Computed, Expression, Scan } from '../plan/logical.js';
import { elementOf } from '../types/registry.js';
import { describe, tryCoerce } from './coerce.js';
import { bindPosition } from './containers.js';
import { unwrapAll } from './parse-tree.js';
import { builtInCall } from './plan-nodes.js';
import { fieldsOf } from './row-value.js';
import type { Scope } from './scope.js';
import { expandIfStar } from './select-list.js';
import { bindRowSubquery } from './subquery.js';
import { assign, defaultOf, requireAssignable, targetColumn } from './write-target.js';

interface Assignments {
  readonly assigned: ColumnDefinition[];
  readonly values: Expression[];
  /** The results of `SET (a, b) = (SELECT …)`, which `values` use as columns. */
  readonly rows: Computed[];
}

/** The SET clause of UPDATE and ON CONFLICT. */
export function bindAssignments(list: readonly Node[], scan: Scan, scope: Scope): Assignments {
  const { binder } = scope;
  const { table } = scan;
  const whole = new Set<ColumnDefinition>();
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
    if (value) requireAssignable(binder, column, 'update');
    const earlier = result.assigned.indexOf(column);
    if (earlier >= 0 && (whole.has(column) || !target.indirection)) {
      throw binder.error('42601', `multiple assignments to same column "${column.name}"`);
    }
    const index = earlier >= 0 ? earlier : result.assigned.push(column) - 1;
    if (target.indirection) {
      const array = result.values[index] ?? reference(scan.columns[table.columns.indexOf(column)]);
      result.values[index] = assignElement(array, target, value, scope);
    } else {
      whole.add(column);
      result.values[index] = value ? assign(binder, column, value) : defaultOf(binder, column);
    }
  }
  return result;
}

/** `SET a[i] = value`. */
function assignElement(
  array: Expression,
  { name, indirection, location }: ResTarget,
  value: Expression | undefined,
  scope: Scope,
): Expression {
  const { binder } = scope;
  const type = elementOf(array.type);
  const positions = indirection!.map((step) => {
    if (type && 'A_Indices' in step && !step.A_Indices.is_slice) return bindPosition(step.A_Indices.uidx!, scope);
    throw binder.unsupported('assignment to a part of a column other than an array element', location);
  });
  if (!value) throw binder.error('0A000', 'cannot set an array element to DEFAULT', location);
  const element = tryCoerce(binder, value, type!, 'assignment');
  if (element) return builtInCall('array_assign', [array, element, ...positions], array.type);
  const message = `subscripted assignment to "${name}" requires type ${describe(type!)} but expression is of type ${describe(value.type)}`;
  throw binder.error('42804', message, location, { hint: 'You will need to rewrite or cast the expression.' });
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
