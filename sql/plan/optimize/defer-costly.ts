/** A constant that takes too long to fold becomes a subquery, which a worker computes once for each execution. */
import { computed } from '../columns.js';
import { isVolatile, ONE_ROW, scalarFunctionOf } from '../expressions.js';
import type { Expression, Relation } from '../logical.js';
import { mapExpressions, mapInputs, mapOperands, operandsOf } from '../traverse.js';

let costly: Set<Expression> | undefined;

export function noteCostly(node: Expression): void {
  costly?.add(node);
}

/** `simplify` gives the relation, and calls `noteCostly` with what it leaves unfolded. */
export function deferCostly(simplify: () => Relation): Relation {
  const found = (costly = new Set());
  try {
    const relation = simplify();
    return found.size === 0 ? relation : defer(relation, found);
  } finally {
    costly = undefined;
  }
}

function defer(relation: Relation, found: ReadonlySet<Expression>): Relation {
  const holdsCostly = (node: Expression): boolean => found.has(node) || operandsOf(node).some(holdsCostly);
  const visit = (node: Expression): Expression => {
    if (node.kind === 'subquery' || node.kind === 'anyRow') return { ...node, query: defer(node.query, found) };
    if (!holdsCostly(node) || !isClosed(node)) return mapOperands(node, visit);
    const query: Relation = { kind: 'project', input: ONE_ROW, columns: [computed('value', node)] };
    return { kind: 'subquery', type: node.type, form: 'scalar', query };
  };
  return mapExpressions(
    mapInputs(relation, (input) => defer(input, found)),
    visit,
  );
}

/** It depends on no row, and a worker can compute it. */
function isClosed(node: Expression): boolean {
  if (node.kind === 'column' || node.kind === 'subquery' || node.kind === 'anyRow') return false;
  return !scalarFunctionOf(node)?.needs && !isVolatile(node) && operandsOf(node).every(isClosed);
}
