import { withLoadedPages } from '../../../storage/pages/page-miss.js';
import type { Pipeline, Stage } from '../../plan/physical.js';
import type { QueryContext } from '../query-context.js';
import type { OpenSource } from '../run/open-source.js';
import type { StoredRows } from '../vectors/stored-rows.js';
import { AggregateCache } from './aggregate-cache.js';
import { cacheableOf, leastCachedRows } from './cacheable.js';
import { CachedRun, type Host } from './cached-run.js';

/** The partial groups of a pipeline, with its large branches through the cache. Undefined if it has none. */
export function cachedGroups(
  stage: Stage & Pipeline,
  sources: readonly OpenSource[],
  { session, store }: QueryContext,
  host: Host,
): Promise<StoredRows[]> | undefined {
  const least = leastCachedRows(session);
  if (least === Infinity) return undefined;
  const branches = stage.branches.map((branch, index) => {
    const source = sources[index];
    // The scan of a leaf that has been pruned has no rows, so it never comes to the cache.
    const rows = branch.source.kind === 'scan' ? (withLoadedPages(() => source.work(Infinity)) ?? 0) : 0;
    return { branch, source, rows, query: rows >= least ? cacheableOf(stage, branch) : undefined };
  });
  if (!branches.some(({ query }) => query)) return undefined;

  const plain = (some: typeof branches): Promise<readonly StoredRows[]> => {
    host.check();
    return host.run(
      { ...stage, branches: some.map((own) => own.branch) },
      some.map((own) => own.source),
    );
  };
  const collect = async (): Promise<StoredRows[]> => {
    const rest = branches.filter(({ query }) => !query);
    const parts = rest.length > 0 ? [...(await plain(rest))] : [];
    for (const own of branches) {
      const run = own.query && new CachedRun(AggregateCache.of(store), own.query, host);
      if (run) parts.push(...(await run.groups(own.rows, () => plain([own]))));
    }
    return parts;
  };
  return collect();
}
