import type { Logger } from 'pino';
import { DatabaseError } from '../../storage/database-error.js';
import { claimOneMore } from '../../storage/memory/budget.js';
import { limitMemory } from '../../storage/memory/governor.js';
import { evictUnderPressure } from '../../storage/memory/this-thread.js';
import { Store } from '../../txn/store.js';
import { loadParser } from '../bind/parse.js';
import { Catalog } from '../catalog/catalog.js';
import { AggregateCache } from '../execute/cache/aggregate-cache.js';
import type { StatementContext } from '../statements/statement.js';
import { timestampFromUnixMilliseconds } from '../types/calendar.js';
import { Channels } from './channels.js';
import { QueryTotals } from './query-totals.js';
import type { SessionContext } from './session-context.js';
import { MOST_SESSIONS } from './setting-registry.js';
import { stopWorkers, type Workers } from './start-workers.js';
import { StatementCache } from './statement-cache.js';

interface EngineOptions {
  /** Absent: nothing is written anywhere. */
  readonly folder?: string;
  /** The engine stops them, also if it fails to open. */
  readonly workers: Workers;
  readonly pagePoolBytes?: number;
  /** Absent: there is no limit. */
  readonly memoryLimit?: number;
  /** Absent: SQL touches no file. */
  readonly files?: StatementContext['files'];
  /** What `log_min_duration_statement` starts as. */
  readonly slowQuery?: string;
  readonly logger: Logger;
}

const LAST_PROCESS_ID = 0x7fffffff;
/** So many are let in however full the memory is, so that someone can come and free it. */
const RESERVED_SESSIONS = 100;
const SESSION_BYTES = 32 * 1024;

/** What all sessions of a server share, whichever front end they come through. */
export class Engine {
  readonly statements: StatementCache;
  readonly channels = new Channels();
  /** By process id. */
  readonly sessions = new Map<number, SessionContext>();
  readonly startedAt = timestampFromUnixMilliseconds(Date.now());
  readonly queries = new QueryTotals();
  sessionsOpened = 0;
  private readonly dueAtClose: (() => void)[] = [];

  private constructor(
    readonly store: Store,
    readonly catalog: Catalog,
    readonly workers: Workers,
    readonly files: StatementContext['files'],
    readonly logger: Logger,
    /** The settings that the server's options give every session. */
    readonly settings: readonly (readonly [name: string, value: string])[],
  ) {
    this.statements = new StatementCache(store);
  }

  static async open({
    folder,
    workers,
    pagePoolBytes,
    memoryLimit = Infinity,
    files,
    slowQuery = '-1',
    logger,
  }: EngineOptions): Promise<Engine> {
    let store: Store | undefined;
    try {
      await loadParser();
      store = await Store.open({ folder, workers: workers.background, pagePoolBytes, logger });
      const engine = new Engine(store, await Catalog.open(store), workers, files, logger, [
        ['log_min_duration_statement', slowQuery],
      ]);
      if (memoryLimit < Infinity) engine.limitMemory(memoryLimit);
      return engine;
    } catch (error) {
      await release(store, workers);
      throw error;
    }
  }

  /** Throws if there is no room for another session. */
  admit(): void {
    if (this.sessions.size >= MOST_SESSIONS) throw new DatabaseError('53300', 'sorry, too many clients already');
    if (this.sessions.size >= RESERVED_SESSIONS) claimOneMore(this.sessions.size, SESSION_BYTES);
  }

  /** The number by which clients know a session, where PostgreSQL has a process id. */
  nextProcessId(): number {
    return (this.sessionsOpened++ % LAST_PROCESS_ID) + 1;
  }

  /** All sessions must be closed first. */
  close(): Promise<void> {
    for (const undo of this.dueAtClose) undo();
    this.catalog.sequences.settle();
    return release(this.store, this.workers).finally(() => this.files?.catalog.close());
  }

  private limitMemory(bytes: number): void {
    const forgetCaches = evictUnderPressure(() => {
      this.statements.clear();
      AggregateCache.of(this.store).clear();
    });
    this.dueAtClose.push(limitMemory(bytes), forgetCaches);
  }
}

async function release(store: Store | undefined, workers: Workers): Promise<void> {
  try {
    await store?.close();
  } finally {
    await stopWorkers(workers);
  }
}
