import type { Row } from '../sql/execute/query.js';
import { bindTexts } from '../sql/session/bind-texts.js';
import type { Engine } from '../sql/session/engine.js';
import { Session } from '../sql/session/session.js';
import { SilentFrontEnd } from '../sql/session/silent-front-end.js';
import type { DatabaseError } from '../storage/database-error.js';

/** A session of `postgres` for the server's own work, which needs neither a socket nor a password. */
export class LocalSession extends SilentFrontEnd {
  private readonly session: Session;
  private collected: Row[] = [];
  private running: Promise<unknown> = Promise.resolve();
  private ending: DatabaseError | undefined;

  constructor(engine: Engine) {
    super();
    this.session = new Session(engine, this, { user: 'postgres', database: 'postgres', settings: [] });
    this.session.ready();
  }

  /** One call at a time. Without parameters, the text may hold several statements. */
  query(sql: string, parameters: readonly string[] = []): Promise<Row[]> {
    const rows = this.run(sql, parameters);
    this.running = rows.catch(() => {});
    return rows;
  }

  async terminate(reason: DatabaseError): Promise<void> {
    if (this.ending) return;
    this.session.abandon((this.ending = reason));
    await this.running;
    this.session.close();
  }

  rows(_shape: unknown, rows: unknown): undefined {
    this.collected = this.collected.concat(rows as Row[]);
  }

  private async run(sql: string, parameters: readonly string[]): Promise<Row[]> {
    if (this.ending) throw this.ending;
    const { session } = this;
    this.collected = [];
    try {
      if (parameters.length === 0) await session.query(sql);
      else await session.execute(await bindTexts(session, sql, parameters), Infinity);
      await session.sync();
      return this.collected;
    } catch (error) {
      session.fail();
      throw error;
    } finally {
      session.ready();
    }
  }
}
