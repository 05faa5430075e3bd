import type {
  BooleanTest,
  BoolExpr,
  CaseExpr,
  CoalesceExpr,
  CollateClause,
  MinMaxExpr,
  Node,
  NullTest,
  ParamRef,
  SQLValueFunction,
  TypeCast,
} from 'libpg-query';
import { spendOnNode } from '../evaluate/effort.js';
import { allOf, anyOf, compare, constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { definitionOf } from '../types/registry.js';
import { BOOLEAN, RECORD, UNKNOWN } from '../types/sql-type.js';
import { bindGroupingCall } from './aggregate.js';
import { castTo, coerce, coerceBranch, describe, isUnknown, meetingType, settle, toBoolean, unify } from './coerce.js';
import { bindColumnReference } from './column-reference.js';
import { bindArray, bindIndirection, bindRow } from './containers.js';
import { evaluateOnce } from './evaluate-once.js';
import { bindFunctionCall, callFunction } from './function-call.js';
import { bindLiteral } from './literal.js';
import { applyOperator } from './operator.js';
import { valueFunctionName } from './output-name.js';
import { kindOf, namesOf, unwrap, unwrapAll, type NodeBody, type NodeKind } from './parse-tree.js';
import { builtInCall, isNull, not } from './plan-nodes.js';
import { bindOperatorExpression } from './predicate.js';
import { fieldsOf } from './row-value.js';
import type { Scope } from './scope.js';
import { bindSubLink } from './subquery.js';
import { freeColumns } from './traverse.js';
import { builtInName, resolveTypeName } from './type-name.js';

const EXPRESSIONS: { readonly [Kind in NodeKind]?: (node: NodeBody<Kind>, scope: Scope) => Expression } = {
  A_ArrayExpr: bindArray,
  A_Const: bindLiteral,
  A_Expr: bindOperatorExpression,
  A_Indirection: bindIndirection,
  BooleanTest: bindBooleanTest,
  BoolExpr: bindLogic,
  CaseExpr: bindCase,
  CoalesceExpr: bindCoalesce,
  CollateClause: bindCollate,
  ColumnRef: bindColumnReference,
  FuncCall: bindFunctionCall,
  GroupingFunc: bindGroupingCall,
  MinMaxExpr: bindMinMax,
  NullTest: bindNullTest,
  ParamRef: bindParameter,
  RowExpr: bindRow,
  SetToDefault: ({ location }, { binder }) => {
    throw binder.error('42601', 'DEFAULT is not allowed in this context', location);
  },
  SQLValueFunction: bindValueFunction,
  SubLink: bindSubLink,
  TypeCast: bindCast,
};

const FEATURE_NAMES: { readonly [Kind in NodeKind]?: string } = {
  CurrentOfExpr: 'WHERE CURRENT OF',
  MergeSupportFunc: 'MERGE_ACTION',
};

/** All of them order text by its bytes. */
const COLLATIONS = new Set(['default', 'C', 'POSIX', 'ucs_basic']);

const VALUE_FUNCTION_SYNONYMS: Readonly<Record<string, string>> = {
  user: 'current_user',
  current_role: 'current_user',
  current_catalog: 'current_database',
};

export function bindExpression(node: Node, scope: Scope): Expression {
  spendOnNode();
  const { binder } = scope;
  const kind = kindOf(node);
  const bind = EXPRESSIONS[kind] as ((body: unknown, scope: Scope) => Expression) | undefined;
  if (!bind) {
    const family = kind.startsWith('Json') ? 'SQL/JSON syntax' : kind.startsWith('Xml') ? 'XML' : kind;
    throw binder.unsupported(FEATURE_NAMES[kind] ?? family, node);
  }
  binder.descend();
  const expression = bind(unwrap(node, kind), scope);
  binder.ascend();
  binder.noteSource(expression, node);
  return expression;
}

function bindParameter({ number = 0, location }: ParamRef, { binder }: Scope): Expression {
  const parameter = binder.parameters.use(number);
  if (!parameter) throw binder.error('42P02', `there is no parameter $${number}`, location);
  return parameter;
}

function bindCast({ arg, typeName, location = -1 }: TypeCast, scope: Scope): Expression {
  const type = resolveTypeName(scope.binder, typeName!);
  if ('A_ArrayExpr' in arg! && definitionOf(type).element) return bindArray(arg.A_ArrayExpr, scope, type);
  const operand = scope.bind(arg!);
  if (type.oid === UNKNOWN.oid && !isUnknown(operand))
    throw scope.binder.unsupported('a cast to type unknown', location);
  return castTo(scope.binder, operand, type, location >= 0 ? location : typeName!.location);
}

function bindLogic({ boolop, args }: BoolExpr, scope: Scope): Expression {
  const construct = boolop!.slice(0, -'_EXPR'.length);
  const operands = args!.map((node) => toBoolean(scope.binder, scope.bind(node), construct));
  return boolop === 'NOT_EXPR' ? not(operands[0]) : boolop === 'AND_EXPR' ? allOf(operands) : anyOf(operands);
}

function bindBooleanTest({ arg, booltesttype }: BooleanTest, scope: Scope): Expression {
  const construct = booltesttype!.replaceAll('_', ' ');
  const operand = toBoolean(scope.binder, scope.bind(arg!), construct);
  const negated = construct.includes('NOT');
  if (construct.endsWith('UNKNOWN')) return negated ? not(isNull(operand)) : isNull(operand);
  return compare(
    negated ? 'is distinct from' : 'is not distinct from',
    operand,
    constant(construct.endsWith('TRUE'), BOOLEAN),
  );
}

/** A row is NULL if all its fields are, and NOT NULL if none is. */
function bindNullTest({ arg, nulltesttype }: NullTest, scope: Scope): Expression {
  const bound = scope.bind(arg!);
  const operand = coerce(scope.binder, bound, bound.type);
  const test = (value: Expression): Expression => (nulltesttype === 'IS_NULL' ? isNull(value) : not(isNull(value)));
  if (!operand.type.fields || operand.type.oid !== RECORD.oid) return test(operand);
  return evaluateOnce(scope.binder, operand, (row) => allOf(fieldsOf(row)!.map(({ expression }) => test(expression))));
}

function bindCase(node: CaseExpr, scope: Scope): Expression {
  const { binder } = scope;
  const build = (subject?: Expression): Expression => {
    const branches = unwrapAll(node.args, 'CaseWhen').map(({ expr, result, location }) => {
      const bound = scope.bind(expr!);
      const when = subject
        ? applyOperator(binder, '=', [subject, bound], location)
        : toBoolean(binder, bound, 'CASE/WHEN');
      return { when, then: scope.bind(result!) };
    });
    const fallback = node.defresult ? scope.bind(node.defresult) : constant(null, UNKNOWN);
    // ELSE comes first in the choice of the type.
    const type = meetingType(binder, 'CASE', [fallback, ...branches.map(({ then }) => then)]);
    return {
      kind: 'case',
      otherwise: coerceBranch(binder, 'CASE/ELSE', fallback, type),
      branches: branches.map(({ when, then }) => ({ when, then: coerceBranch(binder, 'CASE/WHEN', then, type) })),
      type,
    };
  };
  return refuseSetCalls(
    'CASE',
    node.arg ? evaluateOnce(binder, settle(binder, scope.bind(node.arg)), build) : build(),
    scope,
  );
}

function bindCoalesce({ args }: CoalesceExpr, scope: Scope): Expression {
  const unified = unify(
    scope.binder,
    'COALESCE',
    args!.map((node) => scope.bind(node)),
  );
  return refuseSetCalls('COALESCE', { kind: 'coalesce', ...unified }, scope);
}

/** A set-returning call runs before the expression around it, so no condition could hold it back. */
function refuseSetCalls(construct: string, expression: Expression, scope: Scope): Expression {
  const call = scope.setCalls.length > 0 && freeColumns(expression).find(({ id }) => scope.setCallOf(id));
  if (!call) return expression;
  const hint = 'You might be able to move the set-returning function into a LATERAL FROM item.';
  throw scope.binder.error('0A000', `set-returning functions are not allowed in ${construct}`, call, { hint });
}

function bindMinMax({ op, args }: MinMaxExpr, scope: Scope): Expression {
  const construct = op === 'IS_GREATEST' ? 'GREATEST' : 'LEAST';
  const unified = unify(
    scope.binder,
    construct,
    args!.map((node) => scope.bind(node)),
  );
  return builtInCall(construct.toLowerCase(), unified.args, unified.type);
}

function bindCollate({ arg, collname, location }: CollateClause, scope: Scope): Expression {
  const operand = scope.bind(arg!);
  const { element } = definitionOf(operand.type);
  if (!isUnknown(operand) && definitionOf(element ?? operand.type).category !== 'S') {
    throw scope.binder.error('42804', `collations are not supported by type ${describe(operand.type)}`, location);
  }
  const names = namesOf(collname);
  if (COLLATIONS.has(builtInName(names) ?? '')) return operand;
  throw scope.binder.error('42704', `collation "${names.join('.')}" for encoding "UTF8" does not exist`, location);
}

function bindValueFunction({ op, typmod = 0, location }: SQLValueFunction, scope: Scope): Expression {
  const name = valueFunctionName(op!);
  const call = callFunction(scope.binder, VALUE_FUNCTION_SYNONYMS[name] ?? name, location);
  return op!.endsWith('_N') ? castTo(scope.binder, call, { oid: call.type.oid, modifier: Math.min(typmod, 6) }) : call;
}
