import { pieceBytes } from '../../../storage/memory/governor.js';
import type { QueryContext } from '../../execute/query.js';
import type { StatementContext } from '../statement.js';
import { BulkLoad } from './bulk-load.js';
import type { LeafWriter } from './leaf-writer.js';

/** What the unfinished batches of all leaves may hold together. */
const MOST_BYTES = 384 << 20;

/** A bulk load for each leaf that gets rows. It must be ended by `finish` or, after any error, `abandon`. */
export class LeafLoads {
  private readonly loads = new Map<LeafWriter, BulkLoad>();

  constructor(
    private readonly execution: QueryContext,
    private readonly context: StatementContext,
  ) {}

  get rowCount(): number {
    return [...this.loads.values()].reduce((sum, load) => sum + load.rowCount, 0);
  }

  of(leaf: LeafWriter): BulkLoad {
    let load = this.loads.get(leaf);
    if (!load) {
      this.loads.set(leaf, (load = new BulkLoad(leaf.table, this.execution)));
      leaf.watch?.loading(this.context.keyEvents);
    }
    return load;
  }

  /** Due now and then: has the largest batches built while all together are too large. */
  async relieve(): Promise<void> {
    const loads = [...this.loads.values()].sort((a, b) => b.heldBytes - a.heldBytes);
    let total = loads.reduce((sum, load) => sum + load.heldBytes, 0);
    for (const load of loads) {
      if (total <= Math.min(MOST_BYTES, 2 * pieceBytes())) break;
      total -= load.heldBytes;
      await load.flush();
    }
  }

  async finish(): Promise<void> {
    const outcomes = await Promise.allSettled([...this.loads.values()].map((load) => load.seal()));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    for (const load of this.loads.values()) await load.finish();
  }

  async abandon(): Promise<void> {
    for (const load of this.loads.values()) await load.abandon();
  }

  /** If a load has failed with this error for a duplicate key: where, and how many rows that leaf got before. */
  duplicate(error: unknown): { leaf: LeafWriter; row: number } | undefined {
    for (const [leaf, { duplicate }] of this.loads)
      if (duplicate && duplicate.error === error) return { leaf, row: duplicate.row };
    return undefined;
  }
}
