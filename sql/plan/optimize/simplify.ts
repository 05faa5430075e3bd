/** Folds constants and brings expressions into the forms that later rules and the kernels look for. */
import { DatabaseError } from '../../../storage/database-error.js';
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { unlessCostly } from '../../evaluate/effort.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { BIGINT, DOUBLE, INTEGER, NAME, REAL, SMALLINT, TEXT, VARCHAR, type SqlType } from '../../types/sql-type.js';
import {
  allOf,
  anyOf,
  compare,
  conjunctsOf,
  constant,
  isImmutableStep,
  MIRRORED,
  sameExpression,
  scalarFunctionOf,
} from '../expressions.js';
import type { CaseBranch, Comparison, Expression, ExpressionOf, Relation } from '../logical.js';
import { mapExpressions, mapInputs, mapOperands, operandsOf, substitute } from '../traverse.js';
import { compareUncast } from './compare-uncast.js';
import { noteCostly } from './defer-costly.js';

export function simplifyRelation(relation: Relation): Relation {
  return mapExpressions(mapInputs(relation, simplifyRelation), simplify);
}

/** For each type, those that hold all of its values in the same form and order. */
const WIDER = new Map([
  [SMALLINT.oid, [INTEGER.oid, BIGINT.oid]],
  [INTEGER.oid, [BIGINT.oid]],
  [REAL.oid, [DOUBLE.oid]],
  [VARCHAR.oid, [TEXT.oid]],
  [NAME.oid, [TEXT.oid]],
  [TEXT.oid, [VARCHAR.oid]],
]);

/** Whether a cast leaves every value as it is. */
export function keepsValues(from: SqlType, to: SqlType): boolean {
  if (from.fields) return false;
  if (from.oid === to.oid) return to.modifier < 0 || to.modifier === from.modifier;
  return to.modifier < 0 && (WIDER.get(from.oid)?.includes(to.oid) ?? false);
}

const NEGATED: Record<Comparison, Comparison> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  'is distinct from': 'is not distinct from',
  'is not distinct from': 'is distinct from',
};

const isConstant = (node: Expression, value: boolean | null): boolean =>
  node.kind === 'constant' && node.value === value;

export function simplify(original: Expression): Expression {
  const node = mapOperands(original, simplify);
  switch (node.kind) {
    case 'constant':
    case 'parameter':
    case 'column':
      return node;
    case 'subquery':
    case 'anyRow':
      return { ...node, query: simplifyRelation(node.query) };
    case 'and':
    case 'or':
      return connect(node.kind, node.args);
    case 'not':
      return negate(node.operand);
    case 'case':
      return simplifyCase(node);
    case 'coalesce': {
      const args = node.args.filter((arg) => !isConstant(arg, null));
      if (args.length === 0 || args[0].kind === 'constant') return { ...(args[0] ?? node.args[0]), type: node.type };
      return { ...node, args };
    }
    case 'let':
      return ['constant', 'parameter', 'column'].includes(node.value.kind)
        ? simplify(substitute(node.body, new Map([[node.id, node.value]])))
        : node;
    case 'cast': {
      const { operand, type } = node;
      const isLeaf = operand.kind === 'column' || operand.kind === 'parameter';
      return isLeaf && keepsValues(operand.type, type) ? { ...operand, type } : fold(node);
    }
    case 'compare': {
      const swaps = node.left.kind === 'constant' || (node.right.kind === 'column' && node.left.kind !== 'column');
      const [left, right] = swaps ? [node.right, node.left] : [node.left, node.right];
      const operator = swaps ? MIRRORED[node.operator] : node.operator;
      return compareUncast(operator, left, right) ?? fold(compare(operator, left, right));
    }
    case 'in':
      return fold(node.list.length === 1 ? compare('=', node.operand, node.list[0]) : node);
    case 'call':
      return scalarFunctionOf(node)!.strict && node.args.some((arg) => isConstant(arg, null))
        ? constant(null, node.type)
        : fold(node);
    default:
      return fold(node);
  }
}

/** An expression that fails stays, and raises its error if a row ever reaches it. */
function fold(node: Expression): Expression {
  if (!isImmutableStep(node) || operandsOf(node).some((operand) => operand.kind !== 'constant')) return node;
  try {
    const value = unlessCostly(() => evaluateConstant(node, IMMUTABLE_FRAME));
    if (value === undefined) noteCostly(node);
    return value === undefined ? node : constant(value, node.type);
  } catch (error) {
    if (error instanceof DatabaseError) return node;
    throw error;
  }
}

function negate(node: Expression): Expression {
  if (node.kind === 'not') return node.operand;
  if (node.kind === 'compare') return { ...node, operator: NEGATED[node.operator] };
  if (node.kind === 'and' || node.kind === 'or')
    return connect(node.kind === 'and' ? 'or' : 'and', node.args.map(negate));
  return fold({ kind: 'not', type: node.type, operand: node });
}

function connect(kind: 'and' | 'or', operands: readonly Expression[]): Expression {
  const decisive = kind === 'or';
  const args = operands
    .flatMap((arg) => (arg.kind === kind ? arg.args : [arg]))
    .filter((arg) => !isConstant(arg, !decisive));
  const decided = args.find((arg) => isConstant(arg, decisive));
  if (decided) return decided;
  return kind === 'and' ? allOf(args) : factor(args);
}

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`, which can reveal a join's key. `x = 1 OR x = 2` is an IN. */
function factor(disjuncts: readonly Expression[]): Expression {
  if (disjuncts.length < 2) return anyOf(disjuncts);
  const [first] = disjuncts;
  const isChoice = (node: Expression): node is ExpressionOf<'compare'> =>
    node.kind === 'compare' && node.operator === '=' && node.left.kind === 'column' && node.right.kind === 'constant';
  if (isChoice(first) && disjuncts.every((node) => isChoice(node) && sameExpression(node.left, first.left))) {
    const list = disjuncts.map((node) => (node as ExpressionOf<'compare'>).right);
    return { kind: 'in', type: first.type, operand: first.left, list };
  }
  const parts = disjuncts.map(conjunctsOf);
  const has = (list: readonly Expression[], node: Expression): boolean =>
    list.some((item) => sameExpression(item, node));
  const common = parts[0].filter((node) => parts.every((part) => has(part, node)));
  if (common.length === 0) return anyOf(disjuncts);
  const rest = parts.map((part) => allOf(part.filter((node) => !has(common, node))));
  return connect('and', [...common, connect('or', rest)]);
}

function simplifyCase(node: ExpressionOf<'case'>): Expression {
  const branches: CaseBranch[] = [];
  let { otherwise } = node;
  for (const branch of node.branches) {
    if (isConstant(branch.when, true)) {
      otherwise = branch.then;
      break;
    }
    if (branch.when.kind !== 'constant') branches.push(branch);
  }
  return branches.length === 0 ? otherwise : { ...node, branches, otherwise };
}
