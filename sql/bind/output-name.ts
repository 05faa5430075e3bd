import type { Node } from 'libpg-query';
import { outputOf } from '../plan/columns.js';
import type { Expression } from '../plan/logical.js';
import { namesOf } from './parse-tree.js';

/** The name of a result column that has no alias. */
export function outputName(node: Node, bound: Expression): string {
  return strongName(node, bound) ?? weakName(node) ?? '?column?';
}

/** A name that lasts through casts and through the ELSE of a CASE. */
function strongName(node: Node, bound: Expression): string | undefined {
  if ('ColumnRef' in node) return lastName(node.ColumnRef.fields!);
  if ('FuncCall' in node) return lastName(node.FuncCall.funcname!);
  if ('A_Indirection' in node)
    return lastName(node.A_Indirection.indirection!) ?? strongName(node.A_Indirection.arg!, bound);
  if ('TypeCast' in node) return strongName(node.TypeCast.arg!, bound);
  if ('CollateClause' in node) return strongName(node.CollateClause.arg!, bound);
  if ('CaseExpr' in node) return node.CaseExpr.defresult && strongName(node.CaseExpr.defresult, bound);
  if ('A_Expr' in node) return node.A_Expr.kind === 'AEXPR_NULLIF' ? 'nullif' : undefined;
  if ('A_ArrayExpr' in node) return 'array';
  if ('RowExpr' in node) return 'row';
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('GroupingFunc' in node) return 'grouping';
  if ('MinMaxExpr' in node) return node.MinMaxExpr.op === 'IS_GREATEST' ? 'greatest' : 'least';
  if ('SQLValueFunction' in node) return valueFunctionName(node.SQLValueFunction.op!);
  if (!('SubLink' in node)) return undefined;
  if (node.SubLink.subLinkType === 'EXISTS_SUBLINK') return 'exists';
  if (node.SubLink.subLinkType === 'ARRAY_SUBLINK') return 'array';
  return node.SubLink.subLinkType === 'EXPR_SUBLINK' ? subqueryColumnName(bound) : undefined;
}

function weakName(node: Node): string | undefined {
  if ('TypeCast' in node) return lastName(node.TypeCast.typeName!.names!);
  if ('CollateClause' in node) return weakName(node.CollateClause.arg!);
  if ('A_Indirection' in node) return weakName(node.A_Indirection.arg!);
  return 'CaseExpr' in node ? 'case' : undefined;
}

/** `SVFOP_CURRENT_TIMESTAMP_N` is `current_timestamp`. */
export function valueFunctionName(operation: string): string {
  return operation.replace(/^SVFOP_|_N$/g, '').toLowerCase();
}

function lastName(parts: readonly Node[]): string | undefined {
  return namesOf(parts.filter((part) => 'String' in part)).at(-1);
}

/** Finds the subquery under what `strongName` looks through. */
function subqueryColumnName(bound: Expression): string | undefined {
  switch (bound.kind) {
    case 'subquery':
      return outputOf(bound.query)[0].name;
    case 'cast':
      return subqueryColumnName(bound.operand);
    case 'case':
      return subqueryColumnName(bound.otherwise);
    case 'let':
      return subqueryColumnName(bound.body);
    case 'call':
      return subqueryColumnName(bound.args[0]);
    default:
      return undefined;
  }
}
