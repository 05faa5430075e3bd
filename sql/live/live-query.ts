import { DatabaseError, toDatabaseError } from '../../storage/database-error.js';
import type { WriteSet } from '../../txn/write-set.js';
import { ReadLog } from '../execute/read-tracking.js';
import { bindTexts } from '../session/bind-texts.js';
import type { Engine } from '../session/engine.js';
import { Session, type SessionOptions } from '../session/session.js';
import { QueryStatement, ResultTypeChanged } from '../statements/query-statement.js';
import { failedResult, type LiveResult, ResultCollector } from './result-collector.js';

export interface LiveRequest {
  readonly sql: string;
  readonly parameters: readonly (string | null)[];
  readonly options: SessionOptions;
}

export interface Subscriber {
  /** After every run, so the result may equal the one before it. */
  update(result: LiveResult): void;
  /** The query's session was terminated, and no update follows. */
  end(reason: DatabaseError): void;
}

/** The least time from the start of one run to the start of the next. */
const PERIOD_MILLISECONDS = 12;
/** After a run comes a rest of this share of its time, so that a slow query leaves room for other work. */
const REST_SHARE = 0.5;
/** For what changes without a commit: system tables, and errors such as a timeout or a deadlock. */
const POLL_MILLISECONDS = 500;
const PASSING_ERROR = /^(40|53|55P03|57|58)/;
const OWN_SETTINGS = Object.entries({
  default_transaction_read_only: 'on',
  default_transaction_isolation: 'read committed',
  idle_session_timeout: '0',
});

/** One SELECT and its subscribers. */
export class LiveQuery {
  hasEnded = false;
  private readonly collector = new ResultCollector((reason) => this.end(reason));
  private readonly session: Session;
  /** Each with the number of the first run that began after it subscribed. */
  private readonly subscribers = new Map<Subscriber, number>();
  private runs = 0;
  private running: Promise<void> | undefined;
  private reads = new ReadLog();
  /** The tables written during a run, which does not know yet what it will read. */
  private readonly written = new Set<number>();
  private isStale = false;
  private restUntil = 0;
  private timer: NodeJS.Timeout | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    engine: Engine,
    private readonly request: LiveRequest,
  ) {
    const { options } = request;
    this.session = new Session(engine, this.collector, {
      ...options,
      settings: [...options.settings, ...OWN_SETTINGS],
    });
  }

  add(subscriber: Subscriber): void {
    this.subscribers.set(subscriber, this.runs + 1);
    this.invalidate();
  }

  /** Returns how many are left. */
  remove(subscriber: Subscriber): number {
    this.subscribers.delete(subscriber);
    return this.subscribers.size;
  }

  /** Called inside the commit, so it only takes note. */
  committed(writes: WriteSet): void {
    if (this.isStale) return;
    if (writes.changesCatalog) return this.invalidate();
    for (const { table } of writes.tables) {
      if (this.running) this.written.add(table.id);
      else if (this.reads.tables.has(table.id)) return this.invalidate();
    }
  }

  close(): Promise<void> {
    this.hasEnded = true;
    clearTimeout(this.timer);
    this.session.abandon(new DatabaseError('57014', 'the live query has no subscriber'));
    return (this.closing ??= Promise.resolve(this.running).then(() => this.session.close()));
  }

  private end(reason: DatabaseError): void {
    this.hasEnded = true;
    for (const subscriber of [...this.subscribers.keys()]) subscriber.end(reason);
  }

  private invalidate(): void {
    if (this.isStale) return;
    this.isStale = true;
    if (!this.running) this.runIn(this.restUntil - performance.now());
  }

  private runIn(milliseconds: number): void {
    clearTimeout(this.timer);
    if (!this.hasEnded) this.timer = setTimeout(() => (this.running = this.refresh()), Math.max(0, milliseconds));
  }

  private async refresh(): Promise<void> {
    const start = performance.now();
    const run = ++this.runs;
    this.isStale = false;
    this.written.clear();
    const result = await this.evaluate();
    const end = performance.now();
    this.running = undefined;
    this.restUntil = Math.max(start + PERIOD_MILLISECONDS, end + (end - start) * REST_SHARE);
    const overtaken = result.error instanceof ResultTypeChanged;
    this.isStale ||= overtaken || [...this.written].some((table) => this.reads.tables.has(table));
    if (this.isStale) this.runIn(this.restUntil - end);
    else if (this.reads.system || PASSING_ERROR.test(result.error?.code ?? '')) {
      this.runIn(Math.max(POLL_MILLISECONDS, this.restUntil - end));
    }
    if (overtaken || this.hasEnded) return;
    for (const [subscriber, firstRun] of this.subscribers) if (firstRun <= run) subscriber.update(result);
  }

  private async evaluate(): Promise<LiveResult> {
    const { session, collector, request } = this;
    session.logReads((this.reads = new ReadLog()));
    try {
      const portal = await bindTexts(session, request.sql, request.parameters);
      const { statement, command } = portal.prepared;
      if (command || !(statement instanceof QueryStatement) || !statement.isSelect) {
        throw new DatabaseError('42809', 'a live query must be a SELECT');
      }
      collector.start(statement.isSorted);
      await session.execute(portal, Infinity);
      return collector.finish(portal.columns!);
    } catch (error) {
      return failedResult(toDatabaseError(error));
    } finally {
      // Always a rollback, so that set_config and pg_notify leave no trace.
      session.fail();
      session.ready();
    }
  }
}
