import type { A_Expr, Node } from 'libpg-query';
import type { ParsedStatement } from '../../bind/parse.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];
const ARITHMETIC = ['+', '-', '*'];

/** True for the statements whose preparation is worth keeping and has no effect of its own. */
export function isReusable({ node }: ParsedStatement): boolean {
  if ('SelectStmt' in node) return node.SelectStmt.intoClause === undefined;
  return 'InsertStmt' in node || 'UpdateStmt' in node || 'DeleteStmt' in node;
}

/**
 * Counts the parameters that stand where a literal means the same as a parameter of its type. Those places are: beside
 * a bare column in a comparison or BETWEEN of WHERE or in arithmetic of SET, and as a whole item of INSERT's VALUES or of SET. No
 * name, type or position of a result column comes from them. Errors are the same too, because the planner leaves a
 * constant that does not fit its column to fail when a row reaches it, as a parameter does.
 */
export function literalPlaces({ node }: ParsedStatement): number {
  if ('SelectStmt' in node) return inCondition(node.SelectStmt.whereClause);
  if ('DeleteStmt' in node) return inCondition(node.DeleteStmt.whereClause);
  if ('UpdateStmt' in node) {
    const { targetList = [], whereClause } = node.UpdateStmt;
    return targetList.filter(assignsParameter).length + inCondition(whereClause);
  }
  const source = 'InsertStmt' in node ? node.InsertStmt.selectStmt : undefined;
  const values = source && 'SelectStmt' in source ? source.SelectStmt : {};
  // With any of these, VALUES is a query of its own, whose columns do not take their types from the table.
  if (values.sortClause || values.limitCount || values.limitOffset || values.withClause) return 0;
  return (values.valuesLists ?? []).flatMap(items).filter(isParameter).length;
}

function assignsParameter(target: Node): boolean {
  const value = 'ResTarget' in target ? target.ResTarget.val : undefined;
  return value !== undefined && ('A_Expr' in value ? isBesideColumn(value.A_Expr, ARITHMETIC) : isParameter(value));
}

function inCondition(node: Node | undefined): number {
  if (node === undefined) return 0;
  if ('A_Expr' in node) return isBesideColumn(node.A_Expr, COMPARISONS) ? 1 : inBetween(node.A_Expr);
  if (!('BoolExpr' in node) || node.BoolExpr.boolop !== 'AND_EXPR') return 0;
  return (node.BoolExpr.args ?? []).reduce((count, part) => count + inCondition(part), 0);
}

function inBetween({ kind, lexpr, rexpr }: A_Expr): number {
  return kind === 'AEXPR_BETWEEN' && 'ColumnRef' in lexpr! ? items(rexpr!).filter(isParameter).length : 0;
}

function isBesideColumn({ kind, name = [], lexpr, rexpr }: A_Expr, operators: readonly string[]): boolean {
  if (kind !== 'AEXPR_OP' || name.length !== 1 || !lexpr || !rexpr) return false;
  if (!('String' in name[0]) || !operators.includes(name[0].String.sval ?? '')) return false;
  return ('ColumnRef' in lexpr && isParameter(rexpr)) || ('ColumnRef' in rexpr && isParameter(lexpr));
}

function items(list: Node): Node[] {
  return 'List' in list ? (list.List.items ?? []) : [];
}

function isParameter(node: Node): boolean {
  return 'ParamRef' in node;
}
