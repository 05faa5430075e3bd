import { pageActivity } from '../../../storage/pages/page-pool.js';
import { NO_NODE } from '../../plan/lower/lowering.js';
import type { NodeId } from '../../plan/physical.js';

const PAGE_TOTALS = ['hits', 'loads', 'evictions'] as const;
/** The rows of files that were read, and those skipped for each reason. */
const FILE_TOTALS = ['fileRows', 'synopses', 'statistics', 'bloomFilters', 'pageIndex'] as const;
const TOTALS = [
  'rows',
  'milliseconds',
  'mainRows',
  'deltaRows',
  'blocksRead',
  'blocksSkipped',
  ...PAGE_TOTALS,
  ...FILE_TOTALS,
] as const;

export type Counters = Record<(typeof TOTALS)[number], number> & { readonly indices: Set<string> };

/** What EXPLAIN ANALYZE shows. One clock runs, and each moment counts for the operator that is at work. */
export class Profile {
  readonly counters = new Map<NodeId, Counters>();
  /** What the aggregate cache did, for each table below an aggregate. */
  readonly cacheNotes: [NodeId, string][] = [];
  private current = NO_NODE;
  private since = performance.now();
  private readonly pagesBefore = { ...pageActivity };

  of(node: NodeId): Counters {
    let counters = this.counters.get(node);
    if (!counters) {
      counters = {
        rows: 0,
        milliseconds: 0,
        mainRows: 0,
        deltaRows: 0,
        blocksRead: 0,
        blocksSkipped: 0,
        hits: 0,
        loads: 0,
        evictions: 0,
        fileRows: 0,
        synopses: 0,
        statistics: 0,
        bloomFilters: 0,
        pageIndex: 0,
        indices: new Set(),
      };
      this.counters.set(node, counters);
    }
    return counters;
  }

  private switchTo(node: NodeId): void {
    const now = performance.now();
    const counters = this.of(this.current);
    counters.milliseconds += now - this.since;
    for (const total of PAGE_TOTALS) {
      counters[total] += pageActivity[total] - this.pagesBefore[total];
      this.pagesBefore[total] = pageActivity[total];
    }
    this.since = now;
    this.current = node;
  }

  /** Work without a node of its own counts for the one that called it. */
  time<T>(node: NodeId, work: () => T): T {
    if (node === NO_NODE) return work();
    const outer = this.current;
    this.switchTo(node);
    try {
      return work();
    } finally {
      this.switchTo(outer);
    }
  }

  add(others: ReadonlyMap<NodeId, Counters>): void {
    for (const [node, other] of others) {
      const own = this.of(node);
      for (const total of TOTALS) own[total] += other[total];
      for (const index of other.indices) own.indices.add(index);
    }
  }
}
