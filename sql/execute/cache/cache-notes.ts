import type { Branch, NodeId, Stage } from '../../plan/physical.js';
import type { QueryContext } from '../query-context.js';
import { cacheableOf, leastCachedRows } from './cacheable.js';

/** What a plain EXPLAIN says of the aggregates that the cache would consider. */
export function cacheNotes(stages: readonly Stage[], context: QueryContext): [NodeId, string][] {
  const isLarge = ({ source }: Branch): boolean =>
    source.kind === 'scan' &&
    context.store.table(source.table.storageId).estimatedRows >= leastCachedRows(context.session);
  return stages.flatMap((stage): [NodeId, string][] => {
    if (stage.kind === 'bind') return cacheNotes(stage.plan.stages, context);
    if (stage.kind !== 'pipeline' || stage.sink.kind !== 'groups') return [];
    const isEligible = stage.branches.some((branch) => isLarge(branch) && cacheableOf(stage, branch));
    return isEligible ? [[stage.sink.node, 'eligible']] : [];
  });
}
