/**
 * One client's conversation with the engine, whatever protocol carries it.
 *
 *   query(text)                                  a string of statements, run as one implicit transaction
 *   parse ─> statement ─> bind ─> execute … sync   the same in steps, with parameters and row limits
 *
 * A front end makes one call at a time. Each returns a promise only if it has to wait, for a lock, a worker, the disk
 * or the client, so a key lookup runs from the socket's read to its write without leaving the stack. Results go to the
 * `FrontEnd`. When a call throws or rejects, the front end calls `fail`; when it has answered a request, `ready`.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import { hideUnreadable } from '../access/hide-unreadable.js';
import type { ResultColumn } from '../bind/bound-statement.js';
import type { ReadLog } from '../execute/read-tracking.js';
import type { Encoding } from '../types/encodings.js';
import type { SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import { admit } from './admit.js';
import { columnsOf } from './commands/run-command.js';
import type { Engine } from './engine.js';
import type { FrontEnd } from './front-end.js';
import { DERIVED_SETTINGS } from './identity.js';
import { NamedStatements } from './named-statements.js';
import { Portal } from './portal.js';
import { PortalRunner } from './portal-runner.js';
import type { Prepared } from './prepared.js';
import { Preparer } from './preparer.js';
import { QueryRunner } from './query-runner.js';
import { SessionContext } from './session-context.js';
import type { BlockState } from './transaction-block.js';

export interface SessionOptions {
  readonly user: string;
  /** The role whose password the client has given. It counts instead of the name, which may pass to another role. */
  readonly roleOid?: number;
  readonly database: string;
  /** The values that settings start with, and that RESET returns to. Later ones win. */
  readonly settings: Iterable<readonly [name: string, value: string]>;
}

/** The parts of a session, for those that work on several of them. */
export interface SessionParts {
  readonly context: SessionContext;
  readonly preparer: Preparer;
  readonly statements: NamedStatements;
}

export class Session {
  private readonly context: SessionContext;
  private readonly parts: SessionParts;
  private readonly portalRunner: PortalRunner;
  private readonly queryRunner: QueryRunner;
  /** False from the end of one statement until the first call for the next. */
  private inStatement = false;

  /** Throws 28000, 42501 or 53300 for a role that may not enter, 3D000 for an unknown database, and the errors of SET. */
  constructor(engine: Engine, frontEnd: FrontEnd, options: SessionOptions) {
    const { settings, identity } = admit(engine, options);
    const context = (this.context = new SessionContext(engine, frontEnd, options.database, settings, identity));
    const preparer = new Preparer(context);
    this.parts = { context, preparer, statements: new NamedStatements(preparer) };
    context.activity.statements = () => this.parts.statements.list();
    this.portalRunner = new PortalRunner(this.parts);
    this.queryRunner = new QueryRunner(this.parts, this.portalRunner);
  }

  get processId(): number {
    return this.context.processId;
  }

  /** For reading parameters. */
  get environment(): Environment {
    return this.context.environment;
  }

  /** Of the client's text, unless that is UTF-8. */
  get encoding(): Encoding | undefined {
    return this.context.settings.state.encoding;
  }

  /** Fires when the running statement is to stop. A front end that waits for its client must heed it. */
  get signal(): AbortSignal {
    return this.context.signal;
  }

  /** What SET has changed, outside of SET LOCAL. */
  get changedSettings(): SessionOptions['settings'] {
    return [...this.context.settings.state.lasting].filter(([key]) => !DERIVED_SETTINGS.includes(key));
  }

  /** From now on, statements note in `reads` what they read. */
  logReads(reads: ReadLog): void {
    this.context.reads = reads;
  }

  query(text: string): Eventually<void> {
    this.inStatement = false;
    this.enter();
    this.context.timer.start();
    this.context.activity.query = text;
    this.parts.statements.delete('');
    this.context.portals.close('');
    return this.queryRunner.run(text);
  }

  /** The types that are `undefined` or missing are inferred. */
  parse(name: string, text: string, types: readonly (SqlType | undefined)[]): Eventually<void> {
    this.enter();
    const { preparer, statements } = this.parts;
    if (name === '') statements.delete('');
    const cached = preparer.cached(text, types);
    if (cached !== undefined) return statements.add(name, cached);
    const script = preparer.parse(text);
    if (!(script instanceof Promise)) return statements.add(name, preparer.prepareOnly(text, script, types));
    return script.then((later) => statements.add(name, preparer.prepareOnly(text, later, types)));
  }

  statement(name: string): Prepared {
    this.enter();
    return this.parts.statements.get(name);
  }

  /** Undefined if the statement returns no rows. */
  columnsOf(prepared: Prepared): readonly ResultColumn[] | undefined {
    return columnsOf(this.parts, prepared);
  }

  /** `prepared` comes from `statement`, with no other call in between. */
  bind(name: string, prepared: Prepared, parameters: readonly Value[], binary: readonly boolean[]): void {
    this.context.portals.add(name, new Portal(prepared, parameters, this.columnsOf(prepared), binary));
  }

  portal(name: string): Portal {
    this.enter();
    return this.context.portals.get(name, 'portal');
  }

  /** Runs a portal, or goes on with it, for up to `limit` rows. */
  execute(portal: Portal, limit: number): Eventually<void> {
    this.inStatement = false;
    this.context.timer.start();
    this.context.activity.query = portal.prepared.parsed?.text ?? '';
    return this.portalRunner.run(portal, limit, 'step');
  }

  closeStatement(name: string): void {
    this.parts.statements.delete(name);
  }

  closePortal(name: string): void {
    this.context.portals.close(name);
  }

  /** Commits the steps so far, unless they are in a transaction block. */
  sync(): Eventually<void> {
    const { block, timer } = this.context;
    if (block.state !== 'implicit') return undefined;
    timer.resume();
    return block.commit();
  }

  /** Without an error, it only undoes the transaction. */
  fail(error?: DatabaseError): void {
    if (error) this.context.timer.fail(error.code);
    if (error) hideUnreadable(error, this.context.authority);
    this.context.inScript = false;
    this.context.block.fail();
    this.context.interrupts.clear();
  }

  /** The session now waits for its client, which hears of changed settings and of notifications first. */
  ready(): BlockState {
    const { block, interrupts, settings, listener, frontEnd } = this.context;
    this.inStatement = false;
    this.context.timer.finish();
    this.context.activity.rest();
    interrupts.clear();
    settings.report(frontEnd);
    if (block.state === 'idle') listener.release();
    else block.pause();
    const timeout = block.state === 'idle' ? settings.state.idleTimeout : settings.state.idleInTransactionTimeout;
    if (timeout > 0) this.limitIdleTime(timeout);
    return block.state;
  }

  /** Stops the call in progress with 57014. */
  cancel(): void {
    this.context.interrupts.cancel('user request');
  }

  /** Stops the call in progress, so that the session can be closed. */
  abandon(reason: DatabaseError): void {
    this.context.interrupts.end(reason);
  }

  /** Rolls back and frees all locks. No call may be in progress. */
  close(): void {
    this.context.close();
  }

  private enter(): void {
    const { context } = this;
    if (!this.inStatement) {
      this.inStatement = context.activity.isActive = true;
      context.interrupts.stopTimer();
      context.listener.hold();
      context.readClock();
    }
    context.block.enter(context.statementStart);
  }

  private limitIdleTime(milliseconds: number): void {
    const { block, interrupts, frontEnd } = this.context;
    const [code, kind] = block.state === 'idle' ? ['57P05', 'idle-session'] : ['25P03', 'idle-in-transaction'];
    interrupts.startTimer(milliseconds, () =>
      frontEnd.terminate(new DatabaseError(code, `terminating connection due to ${kind} timeout`)),
    );
  }
}
