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
 * a bare column in a comparison of WHERE or in arithmetic of SET, and as a whole item of INSERT's VALUES or of SET. No
 * name or type of a result comes from them, and no operator has two constants, which planning would evaluate early.
 *
 * One difference remains, which `assigned` reports: a literal that does not fit the column that it is assigned to fails
 * even when no row is updated.
 */
export function literalPlaces({ node }: ParsedStatement): { count: number; assigned: boolean } {
  if ('SelectStmt' in node) return { count: inCondition(node.SelectStmt.whereClause), assigned: false };
  if ('DeleteStmt' in node) return { count: inCondition(node.DeleteStmt.whereClause), assigned: false };
  if ('InsertStmt' in node) {
    const source = node.InsertStmt.selectStmt;
    const values = source && 'SelectStmt' in source ? source.SelectStmt : {};
    const plain = !values.sortClause && !values.limitCount && !values.limitOffset && !values.withClause;
    return { count: plain ? (values.valuesLists ?? []).flatMap(items).filter(isParameter).length : 0, assigned: false };
  }
  if (!('UpdateStmt' in node)) return { count: 0, assigned: false };
  const { targetList = [], whereClause, returningClause } = node.UpdateStmt;
  const values = targetList.map((target) => ('ResTarget' in target ? target.ResTarget.val : undefined));
  const assigned = returningClause ? 0 : values.filter(isParameter).length;
  const computed = values.filter((value) => value && 'A_Expr' in value && isBesideColumn(value.A_Expr, ARITHMETIC));
  return { count: assigned + computed.length + inCondition(whereClause), assigned: assigned > 0 };
}

function inCondition(node: Node | undefined): number {
  if (node === undefined) return 0;
  if ('A_Expr' in node) return isBesideColumn(node.A_Expr, COMPARISONS) ? 1 : 0;
  if (!('BoolExpr' in node) || node.BoolExpr.boolop !== 'AND_EXPR') return 0;
  return (node.BoolExpr.args ?? []).reduce((count, part) => count + inCondition(part), 0);
}

function isBesideColumn({ kind, name = [], lexpr, rexpr }: A_Expr, operators: readonly string[]): boolean {
  if (kind !== 'AEXPR_OP' || name.length !== 1 || !lexpr || !rexpr) return false;
  if (!('String' in name[0]) || !operators.includes(name[0].String.sval ?? '')) return false;
  return ('ColumnRef' in lexpr && isParameter(rexpr)) || ('ColumnRef' in rexpr && isParameter(lexpr));
}

function items(list: Node): Node[] {
  return 'List' in list ? (list.List.items ?? []) : [];
}

function isParameter(node: Node | undefined): boolean {
  return node !== undefined && 'ParamRef' in node;
}
