import { outputOf } from '../columns.js';
import type { Relation } from '../logical.js';
import { mapExpressions, mapInputs, mapQueries } from '../traverse.js';
import { decorrelate } from './decorrelate.js';
import { deferCostly } from './defer-costly.js';
import type { Estimator } from './estimator.js';
import { orderJoins } from './order-joins.js';
import { pruneTo } from './prune.js';
import { pushDown } from './push-down.js';
import { rewriteAggregates } from './rewrite-aggregates.js';
import { simplifyRelation } from './simplify.js';

/** Rewrites a relation into a cheaper one with the same rows and columns. */
export function optimize(relation: Relation, estimator: Estimator): Relation {
  const arrange = (query: Relation): Relation => {
    const columns = outputOf(query);
    const pushed = rewriteAggregates(pushDown(pruneTo(query, columns)));
    return arrangeSubqueries(pruneTo(orderJoins(pruneTo(pushed, columns), estimator), columns));
  };
  const arrangeSubqueries = (node: Relation): Relation =>
    mapExpressions(mapInputs(node, arrangeSubqueries), (expression) => mapQueries(expression, arrange));
  return arrange(decorrelate(deferCostly(() => simplifyRelation(relation))));
}
