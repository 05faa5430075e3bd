import { NO_NODE } from '../../plan/lower/lowering.js';
import type { NodeId } from '../../plan/physical.js';

const TOTALS = ['rows', 'milliseconds', 'mainRows', 'deltaRows', 'blocksRead', 'blocksSkipped'] as const;

export type Counters = Record<(typeof TOTALS)[number], number> & { readonly indices: Set<string> };

/** What EXPLAIN ANALYZE shows. One clock runs, and each moment counts for the operator that is at work. */
export class Profile {
  readonly counters = new Map<NodeId, Counters>();
  private current = NO_NODE;
  private since = performance.now();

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
        indices: new Set(),
      };
      this.counters.set(node, counters);
    }
    return counters;
  }

  private switchTo(node: NodeId): void {
    const now = performance.now();
    this.of(this.current).milliseconds += now - this.since;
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
