import type { SubLink } from 'libpg-query';
import { reference } from '../plan/columns.js';
import type { Expression } from '../plan/logical.js';
import { arrayOf } from '../types/registry.js';
import { BOOLEAN } from '../types/sql-type.js';
import type { Binder, Place } from './binder.js';
import { settle } from './coerce.js';
import { evaluateEachOnce, evaluateOnce } from './evaluate-once.js';
import { project, type OpenQuery } from './open-query.js';
import { compareRows, operatorName } from './operator.js';
import { unwrap } from './parse-tree.js';
import { not } from './plan-nodes.js';
import { fieldsOf, makeRow } from './row-value.js';
import type { Scope } from './scope.js';
import { bindRowFields } from './select-list.js';
import { isVolatile } from './traverse.js';

export function bindSubLink(link: SubLink, scope: Scope): Expression {
  const { binder } = scope;
  const { subLinkType: form, location } = link;
  const { input, outputs } = bindInner(link, scope);
  const query = project(binder, input, outputs);
  if (form === 'EXISTS_SUBLINK')
    return { kind: 'subquery', form: 'exists', query: { ...query, columns: [] }, type: BOOLEAN };
  if (form === 'EXPR_SUBLINK' || form === 'ARRAY_SUBLINK') {
    if (outputs.length !== 1) throw binder.error('42601', 'subquery must return only one column', location);
    const { type } = query.columns[0];
    if (form === 'EXPR_SUBLINK') return { kind: 'subquery', form: 'scalar', query, type };
    return { kind: 'subquery', form: 'array', query, type: arrayOf(type) };
  }

  const symbol = link.operName ? operatorName(binder, link.operName, location) : '=';
  const operand = link.testexpr!;
  const left = 'RowExpr' in operand ? bindRowFields(operand.RowExpr, scope) : [scope.bind(operand)];
  checkWidth(binder, left.length, outputs.length, location);
  const all = form === 'ALL_SUBLINK';
  const anyRow = (fields: readonly Expression[]): Expression => {
    const test = compareRows(binder, symbol, fields, query.columns.map(reference), location);
    return { kind: 'anyRow', query, test: all ? not(test) : test, type: BOOLEAN };
  };
  const any = isVolatile(left) ? evaluateEachOnce(binder, left, anyRow) : anyRow(left);
  return all ? not(any) : any;
}

/** `(a, b) < (SELECT x, y …)`. */
export function compareWithSubquery(
  symbol: string,
  left: readonly Expression[],
  link: SubLink,
  scope: Scope,
  place: Place,
): Expression {
  const { binder } = scope;
  const row = bindRowSubquery(link, scope);
  checkWidth(binder, left.length, row.type.fields!.length, place);
  return evaluateOnce(binder, row, (value) => {
    const right = fieldsOf(value)!.map(({ expression }) => expression);
    return compareRows(binder, symbol, left, right, place);
  });
}

/** The only row of a subquery, as a record. */
export function bindRowSubquery(link: SubLink, scope: Scope): Expression {
  const { binder } = scope;
  const { input, outputs } = bindInner(link, scope);
  const row = makeRow(
    binder,
    outputs.map(({ name, expression }) => ({ name, expression: settle(binder, expression) })),
  );
  const query = project(binder, input, [{ name: 'row', expression: row }]);
  return { kind: 'subquery', form: 'scalar', query, type: row.type };
}

function bindInner(link: SubLink, scope: Scope): OpenQuery {
  if (scope.standalone)
    throw scope.binder.error('0A000', `cannot use subquery in ${scope.clause.replace(/s$/, '')}`, link.location);
  return scope.subquery(unwrap(link.subselect!, 'SelectStmt'), true);
}

function checkWidth(binder: Binder, wanted: number, found: number, place: Place): void {
  if (found !== wanted)
    throw binder.error('42601', `subquery has too ${found > wanted ? 'many' : 'few'} columns`, place);
}
