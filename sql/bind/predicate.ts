// The syntax that the grammar files under "operator expression": operators, IN, BETWEEN, ANY, NULLIF, IS DISTINCT.
import type { A_Expr, Node } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';
import { commonType } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import { allOf, anyOf, compare, constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { findCast } from '../types/casts.js';
import { arrayOf, definitionOf, withoutModifier } from '../types/registry.js';
import { BIGINT, BOOLEAN, DOUBLE, INTEGER, REAL, SMALLINT, type SqlType } from '../types/sql-type.js';
import type { Binder, Place } from './binder.js';
import { coerce, isUnknown } from './coerce.js';
import { evaluateEachOnce, evaluateOnce } from './evaluate-once.js';
import { applyOperator, comparable, compareRows, operatorName, rightOperandType } from './operator.js';
import { unwrap } from './parse-tree.js';
import { choose, isNull, not, typesOf } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { bindRowFields } from './select-list.js';
import { compareWithSubquery } from './subquery.js';
import { freeColumns } from './traverse.js';

export function bindOperatorExpression(node: A_Expr, scope: Scope): Expression {
  const { binder } = scope;
  const { lexpr, rexpr, location } = node;
  const symbol = operatorName(binder, node.name, location);
  switch (node.kind!) {
    case 'AEXPR_OP':
    case 'AEXPR_LIKE':
    case 'AEXPR_ILIKE':
    case 'AEXPR_SIMILAR':
      if (!lexpr) return applyOperator(binder, symbol, [scope.bind(rexpr!)], location);
      if ('RowExpr' in lexpr && 'SubLink' in rexpr! && rexpr.SubLink.subLinkType === 'EXPR_SUBLINK') {
        return compareWithSubquery(symbol, bindRowFields(lexpr.RowExpr, scope), rexpr.SubLink, scope, location);
      }
      return bindBinary(symbol, lexpr, rexpr!, scope, location);
    case 'AEXPR_DISTINCT':
    case 'AEXPR_NOT_DISTINCT': {
      const distinct = node.kind === 'AEXPR_DISTINCT';
      const tested = isNullLiteral(rexpr!) ? lexpr : isNullLiteral(lexpr!) ? rexpr : undefined;
      if (!tested)
        return bindBinary(distinct ? 'is distinct from' : 'is not distinct from', lexpr!, rexpr!, scope, location);
      const operand = scope.bind(tested);
      const test = isNull(coerce(binder, operand, operand.type));
      return distinct ? not(test) : test;
    }
    case 'AEXPR_NULLIF':
      return nullIf(binder, scope.bind(lexpr!), scope.bind(rexpr!), location);
    case 'AEXPR_IN': {
      const test = bindIn(lexpr!, unwrap(rexpr!, 'List').items!, symbol, scope, location);
      return symbol === '=' ? test : not(test);
    }
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return overArray(binder, symbol, scope.bind(lexpr!), scope.bind(rexpr!), node.kind === 'AEXPR_OP_ALL', location);
    case 'AEXPR_BETWEEN':
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
    case 'AEXPR_NOT_BETWEEN_SYM':
      return bindBetween(node, scope);
  }
}

function isNullLiteral(node: Node): boolean {
  return 'A_Const' in node && node.A_Const.isnull === true;
}

function bindBinary(symbol: string, left: Node, right: Node, scope: Scope, place: Place): Expression {
  if ('RowExpr' in left && 'RowExpr' in right) {
    return compareRows(
      scope.binder,
      symbol,
      bindRowFields(left.RowExpr, scope),
      bindRowFields(right.RowExpr, scope),
      place,
    );
  }
  return applyOperator(scope.binder, symbol, [scope.bind(left), scope.bind(right)], place);
}

/** Each operand as a list of fields: its own if all are rows, else just itself. */
function bindAsRows(nodes: readonly Node[], scope: Scope): Expression[][] {
  if (nodes.every((node) => 'RowExpr' in node)) return nodes.map((node) => bindRowFields(node.RowExpr, scope));
  return nodes.map((node) => [scope.bind(node)]);
}

function bindBetween({ kind, lexpr, rexpr, location }: A_Expr, scope: Scope): Expression {
  const { binder } = scope;
  const [operand, low, high] = bindAsRows([lexpr!, ...unwrap(rexpr!, 'List').items!], scope);
  const negated = kind!.includes('NOT');
  return evaluateEachOnce(binder, operand, (value) => {
    const test = (symbol: string, bound: Expression[]): Expression =>
      compareRows(binder, symbol, value, bound, location);
    const range = (from: Expression[], to: Expression[]): Expression =>
      negated ? anyOf([test('<', from), test('>', to)]) : allOf([test('>=', from), test('<=', to)]);
    if (!kind!.endsWith('SYM')) return range(low, high);
    return evaluateEachOnce(binder, low, (a) =>
      evaluateEachOnce(binder, high, (b) => (negated ? allOf : anyOf)([range(a, b), range(b, a)])),
    );
  });
}

/** IN, also for NOT IN, whose `symbol` only names it in errors. */
function bindIn(left: Node, items: readonly Node[], symbol: string, scope: Scope, place: Place): Expression {
  const { binder } = scope;
  const [fields, ...rows] = bindAsRows([left, ...items], scope);
  if ('RowExpr' in left && items.every((item) => 'RowExpr' in item)) {
    return evaluateEachOnce(binder, fields, (value) =>
      anyOf(rows.map((row) => compareRows(binder, '=', value, row, place))),
    );
  }
  // As in PostgreSQL, the items without columns meet in one type, and each of the others is compared on its own.
  const list = rows.map(([item]) => item);
  const fixed = new Set(list.filter((item) => item.kind === 'constant' || freeColumns(item).length === 0));
  const listType = fixed.size > 1 ? sharedType([fields[0], ...fixed]) : undefined;
  const inList = (value: Expression, type: SqlType): Expression => {
    const compared = rightOperandType(binder, symbol, value.type, type, place);
    const members = [...fixed].map((item) => coerce(binder, coerce(binder, item, type), compared));
    return { kind: 'in', operand: coerce(binder, value, compared), list: members, type: BOOLEAN };
  };
  const equals = (value: Expression, item: Expression): Expression =>
    compare('=', ...comparable(binder, symbol, value, item, place));
  if (list.length === 1) return equals(fields[0], list[0]);
  const others = listType ? list.filter((item) => !fixed.has(item)) : list;
  if (listType && others.length === 0) return inList(fields[0], listType);
  return evaluateOnce(binder, fields[0], (value) =>
    anyOf([...(listType ? [inList(value, listType)] : []), ...others.map((item) => equals(value, item))]),
  );
}

function sharedType(operands: readonly Expression[]): SqlType | undefined {
  try {
    const type = withoutModifier(commonType('IN', typesOf(operands)));
    const fits = (operand: Expression): boolean =>
      isUnknown(operand) || operand.type.oid === type.oid || findCast(operand.type, type)?.context === 'implicit';
    return operands.every(fits) ? type : undefined;
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}

function overArray(
  binder: Binder,
  symbol: string,
  left: Expression,
  right: Expression,
  all: boolean,
  place: Place,
): Expression {
  const array = isUnknown(right)
    ? coerce(binder, right, arrayOf(withoutModifier(rightOperandType(binder, symbol, left.type, right.type, place))))
    : right;
  const elementType = definitionOf(array.type).element;
  if (!elementType) throw binder.error('42809', 'op ANY/ALL (array) requires array on right side', place);
  const element = binder.column('element', elementType);
  const any = evaluateOnce(binder, left, (value) => {
    const test = applyOperator(binder, symbol, [value, reference(element)], place);
    if (test.type.oid !== BOOLEAN.oid)
      throw binder.error('42809', 'op ANY/ALL (array) requires operator to yield boolean', place);
    return { kind: 'anyElement', array, element, test: all ? not(test) : test, type: BOOLEAN };
  });
  return all ? not(any) : any;
}

function nullIf(binder: Binder, first: Expression, second: Expression, place: Place): Expression {
  const type = rightOperandType(binder, '=', first.type, second.type, place);
  const result = hasMixedOperator(first.type, type) ? first : coerce(binder, first, type);
  return evaluateOnce(binder, result, (value) =>
    choose(compare('=', coerce(binder, value, type), coerce(binder, second, type)), constant(null, value.type), value),
  );
}

/** PostgreSQL compares within these families without a cast, so NULLIF keeps the type of its first operand. */
function hasMixedOperator(a: SqlType, b: SqlType): boolean {
  const families = [
    [SMALLINT, INTEGER, BIGINT],
    [REAL, DOUBLE],
  ];
  if (families.some((family) => [a, b].every(({ oid }) => family.some((member) => member.oid === oid)))) return true;
  return definitionOf(a).category === 'D' && definitionOf(b).category === 'D';
}
