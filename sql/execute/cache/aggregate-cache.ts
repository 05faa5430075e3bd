/** Which queries have partial groups in memory: admission and eviction. Only on the coordinator. */
import type { Store } from '../../../txn/store.js';
import type { PartialGroups } from './partial-groups.js';
import type { RowSet } from './row-set.js';

const BUDGET_BYTES = 64 * 2 ** 20;
const MOST_ENTRIES = 256;
/** No entry may take more of the budget. */
const LARGEST_SHARE = 1 / 4;
const ENTRY_OVERHEAD_BYTES = 512;
/** A use counts half as much after this many lookups of any query. */
const HALF_LIFE = 1024;
/** After so many runs in a row that saved less than half of the work, a query rests. */
const MOST_LOSSES = 3;
const RESTING_RUNS = 32;

/** Invariant: `groups` are those of exactly `rows`. Both change in one step, with `revision`. */
export interface Summary {
  readonly rows: RowSet;
  groups: PartialGroups;
  revision: number;
}

/** One query. Until it is admitted, it has no summaries. */
export class Entry {
  /** By the identity of their partitions. */
  summaries = new Map<number, Summary>();
  /** Runs that used a summary, and all others. */
  hits = 0;
  misses = 0;
  /** The rows that its last run with summaries did not have to read. */
  savedRows = 0;
  bytes = 0;
  /** The runs to go before it is admitted. */
  wait = 1;
  private losses = 0;
  private uses = 0;
  private usedAt = 0;

  constructor(
    readonly key: string,
    readonly storageId: number,
    /** For sys.aggregate_cache. */
    readonly description: string,
  ) {}

  private usesAt(now: number): number {
    return this.uses * 0.5 ** ((now - this.usedAt) / HALF_LIFE);
  }

  use(now: number): void {
    this.uses = this.usesAt(now) + 1;
    this.usedAt = now;
  }

  /** Recent uses, times the rows that each saves, for each byte. */
  profitAt(now: number): number {
    return (this.usesAt(now) * (this.savedRows + 1)) / this.bytes;
  }

  /** Takes what a run with summaries has cost, beside what one without them would have, both in rows. */
  account(cost: number, plainCost: number): void {
    this.savedRows = Math.max(0, Math.round(plainCost - cost));
    this.losses = cost > plainCost / 2 ? this.losses + 1 : 0;
    if (this.losses > MOST_LOSSES) this.rest();
  }

  rest(): void {
    this.summaries = new Map();
    this.wait = RESTING_RUNS;
    this.losses = this.savedRows = 0;
  }
}

const caches = new WeakMap<Store, AggregateCache>();

export class AggregateCache {
  static of(store: Store): AggregateCache {
    return caches.get(store) ?? caches.set(store, new AggregateCache()).get(store)!;
  }

  readonly entries = new Map<string, Entry>();
  private bytes = 0;
  private lookups = 0;

  /** The caller must `settle` it when its run is over. */
  lookUp(key: string, storageId: number, describe: () => string): Entry {
    const entry = this.entries.get(key) ?? new Entry(key, storageId, describe());
    entry.use(++this.lookups);
    return entry;
  }

  profitOf(entry: Entry): number {
    return entry.profitAt(this.lookups);
  }

  /** Keeps the entry at its present size, and makes room by dropping the least profitable, which may be itself. */
  settle(entry: Entry): void {
    const earlier = this.entries.get(entry.key);
    if (earlier) this.drop(earlier);
    if (sizeOf(entry) > BUDGET_BYTES * LARGEST_SHARE) entry.rest();
    entry.bytes = sizeOf(entry);
    // A new query always gets a place among the names, or it could never be seen twice.
    if (this.entries.size === MOST_ENTRIES) this.dropLeastProfitable();
    this.entries.set(entry.key, entry);
    this.bytes += entry.bytes;
    while (this.bytes > BUDGET_BYTES) this.dropLeastProfitable(true);
  }

  /** A query that is using an entry keeps it, and brings it back when it settles. */
  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  private dropLeastProfitable(withSummaries = false): void {
    const all = [...this.entries.values()];
    const holders = withSummaries ? all.filter((entry) => entry.summaries.size > 0) : [];
    const candidates = holders.length > 0 ? holders : all;
    this.drop(candidates.reduce((least, entry) => (this.profitOf(entry) < this.profitOf(least) ? entry : least)));
  }

  private drop(entry: Entry): void {
    this.entries.delete(entry.key);
    this.bytes -= entry.bytes;
  }
}

function sizeOf({ key, description, summaries }: Entry): number {
  let bytes = ENTRY_OVERHEAD_BYTES + 2 * (key.length + description.length);
  for (const { rows, groups } of summaries.values()) bytes += ENTRY_OVERHEAD_BYTES + rows.bytes + groups.bytes;
  return bytes;
}
