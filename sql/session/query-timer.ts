import { performance } from 'node:perf_hooks';
import type { SessionContext } from './session-context.js';

/**
 * Times a session's queries, for the metrics and the slow-query log. A query is a query string, or an Execute with the
 * commit of the Sync that follows it. The clock stands still between those two, while the client has its turn.
 */
export class QueryTimer {
  private state: 'idle' | 'running' | 'paused' = 'idle';
  private since = 0;
  private milliseconds = 0;
  private errorCode: string | undefined;

  constructor(private readonly context: SessionContext) {}

  /** Call it before the session's activity names the new query. */
  start(): void {
    this.finish();
    this.milliseconds = 0;
    this.errorCode = undefined;
    this.state = 'running';
    this.since = performance.now();
  }

  pause(): void {
    if (this.state !== 'running') return;
    this.state = 'paused';
    this.milliseconds += performance.now() - this.since;
  }

  resume(): void {
    if (this.state !== 'paused') return;
    this.state = 'running';
    this.since = performance.now();
  }

  fail(code: string): void {
    const { queries } = this.context.engine;
    queries.addError(code);
    // A Parse or Bind that fails is a query too, or there could be more errors than queries.
    if (this.state !== 'running') return queries.add(0);
    this.errorCode = code;
    this.finish();
  }

  finish(): void {
    if (this.state === 'idle') return;
    this.pause();
    this.state = 'idle';
    const { engine, settings } = this.context;
    engine.queries.add(this.milliseconds);
    const threshold = settings.state.slowQueryTime;
    if (threshold >= 0 && this.milliseconds >= threshold) this.logSlowQuery();
  }

  private logSlowQuery(): void {
    const { engine, processId, identity, database, settings, activity } = this.context;
    engine.queries.slow++;
    const entry = {
      milliseconds: Math.round(this.milliseconds * 1000) / 1000,
      processId,
      user: identity.login.name,
      database,
      application: settings.state.text('application_name') || undefined,
      sqlstate: this.errorCode,
      query: activity.shownQuery,
    };
    engine.logger.warn(entry, 'slow query');
  }
}
