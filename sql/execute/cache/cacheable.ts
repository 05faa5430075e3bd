import type { SessionAccess } from '../../functions/definition.js';
import type { Branch, Grouping, NodeId, Operator, Pipeline, Stage, TableScan } from '../../plan/physical.js';
import { Fingerprint } from './fingerprint.js';
import { groupRulesOf, type GroupRules } from './group-rules.js';
import { Spellings } from './spellings.js';

/** A branch of a pipeline whose groups depend on nothing but its fingerprint and the rows of one table. */
export interface Cacheable {
  /** The aggregate's line of EXPLAIN. */
  readonly node: NodeId;
  readonly scan: TableScan;
  readonly operators: readonly Operator[];
  readonly grouping: Grouping;
  readonly fingerprint: Fingerprint;
  readonly rules: GroupRules;
  /** The pipeline that gives the groups of `rules` for some rows only. */
  over(only: TableScan['only']): Stage & Pipeline;
}

const known = new WeakMap<Branch, Cacheable | undefined>();

/** The rows that a scan must read to be worth caching. Infinity if the cache is off. */
export function leastCachedRows(session: SessionAccess): number {
  return session.setting('aggregate_cache') === 'on' ? Number(session.setting('aggregate_cache_min_rows')) : Infinity;
}

export function cacheableOf(stage: Stage & Pipeline, branch: Branch): Cacheable | undefined {
  if (!known.has(branch)) known.set(branch, examine(stage, branch));
  return known.get(branch);
}

/** The fields of a scan that `examine` or the fingerprint account for. A new one may change which rows it gives. */
type Considered =
  | 'kind'
  | 'table'
  | 'alias'
  | 'columns'
  | 'conditions'
  | 'joinFilters'
  | 'rowId'
  | 'firstRowId'
  | 'firstRows'
  | 'partitions'
  | 'leaf'
  | 'only';

function examine(stage: Stage & Pipeline, { source: scan, operators }: Branch): Cacheable | undefined {
  const { sink } = stage;
  if (stage.local || stage.serial || sink.kind !== 'groups' || scan.kind !== 'scan') return undefined;
  const { rowId, firstRowId, joinFilters } = scan satisfies Record<Exclude<keyof TableScan, Considered>, never>;
  if (rowId || firstRowId || joinFilters.length > 0) return undefined;
  const rules = groupRulesOf(sink.grouping, new Spellings(scan, operators));
  if (!rules) return undefined;
  const fingerprint = new Fingerprint(scan, operators, rules.grouping);
  if (!fingerprint.isRepeatable) return undefined;
  return {
    node: sink.node,
    scan,
    operators,
    grouping: sink.grouping,
    fingerprint,
    rules,
    over: (only) => ({
      ...stage,
      branches: [{ source: { ...scan, firstRows: undefined, only }, operators }],
      sink: { ...sink, grouping: rules.grouping },
    }),
  };
}
