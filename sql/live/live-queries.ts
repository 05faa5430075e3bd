/**
 * Queries whose subscribers get the result again whenever a commit changes it.
 *
 *   commit ─> wrote rows that it read? ─yes─> LiveQuery runs again ─> same digest? ─no─> the subscribers' clients
 *
 * A live query is simply run again, in a read-only session of its own, so any SELECT works, each result is one
 * committed snapshot, and whatever makes queries fast makes these fast. Each run notes the tables that it scans, with
 * the scans' conditions: what it has not read cannot have shaped its result. A change to the catalog makes every live
 * query stale, which covers TRUNCATE, views and all other DDL. Runs of one query never overlap, and all commits during
 * one run or the rest after it lead to a single next run. While nobody subscribes, commits are not observed at all.
 */
import type { WriteSet } from '../../txn/write-set.js';
import type { Engine } from '../session/engine.js';
import { LiveQuery, type LiveRequest, type Subscriber } from './live-query.js';
import { changeOf, type TableChange } from './table-change.js';

export class LiveQueries {
  /** Identical requests share one. */
  private readonly queries = new Map<string, LiveQuery>();
  private readonly closing = new Set<Promise<void>>();

  constructor(private readonly engine: Engine) {}

  /** The first update is of a snapshot taken after this call. Returns the function that unsubscribes. */
  subscribe(request: LiveRequest, subscriber: Subscriber): () => void {
    const { sql, parameters, options } = request;
    const key = JSON.stringify([
      sql,
      parameters,
      options.roleOid ?? options.user,
      options.database,
      [...options.settings],
    ]);
    const known = this.queries.get(key);
    const query = known && !known.hasEnded ? known : new LiveQuery(this.engine, request);
    this.queries.set(key, query);
    this.engine.store.observeCommits(this.committed);
    query.add(subscriber);
    return () => {
      if (query.remove(subscriber) > 0) return;
      if (this.queries.get(key) === query) this.queries.delete(key);
      if (this.queries.size === 0) this.engine.store.observeCommits(undefined);
      const closed = query.close().finally(() => this.closing.delete(closed));
      this.closing.add(closed);
    };
  }

  /** Settles when the queries that have lost their last subscriber have stopped. */
  async settled(): Promise<void> {
    await Promise.all(this.closing);
  }

  private readonly committed = (writes: WriteSet): void => {
    if (writes.changesCatalog) return this.queries.forEach((query) => query.invalidate());
    for (const tableWrites of writes.tables) {
      let change: TableChange | undefined;
      for (const query of this.queries.values()) {
        if (query.follows(tableWrites.table.id)) query.changed((change ??= changeOf(tableWrites)));
      }
    }
  };
}
