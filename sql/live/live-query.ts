import { DatabaseError, toDatabaseError } from '../../storage/database-error.js';
import { ReadLog } from '../execute/read-tracking.js';
import { bindTexts } from '../session/bind-texts.js';
import type { Engine } from '../session/engine.js';
import { Session, type SessionOptions } from '../session/session.js';
import { QueryStatement, ResultTypeChanged } from '../statements/query-statement.js';
import { failedResult, type LiveResult, ResultCollector } from './result-collector.js';
import { concerns, type TableChange } from './table-change.js';

export interface LiveRequest {
  readonly sql: string;
  readonly parameters: readonly (string | null)[];
  readonly options: SessionOptions;
}

export interface Subscriber {
  /** After every run, so the result may equal the one before it. */
  update(result: LiveResult): void;
  /** The query's session was terminated, or its role may not run it. No update follows. */
  end(reason: DatabaseError): void;
}

/** The least time from the start of one run to the start of the next. */
const PERIOD_MILLISECONDS = 12;
/** After a run comes a rest of this share of its time, so that a slow query leaves room for other work. */
const REST_SHARE = 0.5;
/** For what changes without a commit: system tables, and errors such as a timeout or a deadlock. */
const POLL_MILLISECONDS = 500;
/** Polling takes at most about this share of the time. */
const POLL_SHARE = 0.1;
const PASSING_ERROR = /^(40|53|55P03|57|58)/;
const PERMISSION_DENIED = '42501';
const MOST_KEPT_CHANGES = 256;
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
  /** The commits during a run, which does not know yet what it will read. Of the later ones, only the tables. */
  private readonly overlapping: TableChange[] = [];
  private readonly overlappingTables = new Set<number>();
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

  /** Whether a write to this table could be news to it. */
  follows(table: number): boolean {
    return !this.isStale && (this.running !== undefined || this.reads.tables.has(table));
  }

  /** Called inside the commit, so it only takes note. */
  changed(change: TableChange): void {
    if (!this.running) {
      if (concerns(change, this.reads)) this.invalidate();
    } else if (this.overlapping.length < MOST_KEPT_CHANGES) this.overlapping.push(change);
    else this.overlappingTables.add(change.table);
  }

  invalidate(): void {
    if (this.isStale) return;
    this.isStale = true;
    if (!this.running) this.runIn(this.restUntil - performance.now());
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

  private runIn(milliseconds: number): void {
    clearTimeout(this.timer);
    if (!this.hasEnded) this.timer = setTimeout(() => (this.running = this.refresh()), Math.max(0, milliseconds));
  }

  private async refresh(): Promise<void> {
    const start = performance.now();
    const run = ++this.runs;
    this.isStale = false;
    const result = await this.evaluate();
    const end = performance.now();
    this.running = undefined;
    this.restUntil = Math.max(start + PERIOD_MILLISECONDS, end + (end - start) * REST_SHARE);
    const overtaken = result.error instanceof ResultTypeChanged;
    const changes = [...this.overlapping.splice(0), ...[...this.overlappingTables].map((table) => ({ table }))];
    this.overlappingTables.clear();
    this.isStale ||= overtaken || changes.some((change) => concerns(change, this.reads));
    if (this.isStale) this.runIn(this.restUntil - end);
    else if (this.reads.system || PASSING_ERROR.test(result.error?.code ?? '')) {
      this.runIn(Math.max(POLL_MILLISECONDS, (end - start) / POLL_SHARE));
    }
    if (overtaken || this.hasEnded) return;
    if (result.error?.code === PERMISSION_DENIED) return this.end(result.error);
    for (const [subscriber, firstRun] of this.subscribers) if (firstRun <= run) subscriber.update(result);
  }

  private async evaluate(): Promise<LiveResult> {
    const { session, collector, request } = this;
    session.logReads((this.reads = new ReadLog()));
    let failure: DatabaseError | undefined;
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
      return failedResult((failure = toDatabaseError(error)));
    } finally {
      // Always a rollback, so that set_config and pg_notify leave no trace.
      session.fail(failure);
      session.ready();
    }
  }
}
