import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import type { StatementResult } from '../statements/statement.js';
import { runCommand } from './commands/run-command.js';
import { type Chunk, type Portal, rowsIn } from './portal.js';
import type { Prepared } from './prepared.js';
import type { SessionParts } from './session.js';
import type { SessionContext } from './session-context.js';

/**
 * Where a statement stands: a `step` of the extended protocol, or `within` or `last` in a query string. Those in a
 * query string are described before their rows, and the last one commits before it is reported complete.
 */
export type Place = 'step' | 'within' | 'last';

/** Runs portals and hands their rows to the front end. A session runs one at a time, so the run's state is here. */
export class PortalRunner {
  private readonly context: SessionContext;
  private portal!: Portal;
  private place: Place = 'step';
  private limit = 0;
  private sent = 0;
  private described = false;

  constructor(private readonly parts: SessionParts) {
    this.context = parts.context;
  }

  run(portal: Portal, limit: number, place: Place): Eventually<void> {
    if (portal.prepared.parsed === undefined) {
      this.context.timer.pause();
      return this.context.frontEnd.complete(undefined);
    }
    const starting = this.start(portal, limit);
    return starting === undefined ? this.send(portal, limit, place) : this.sendAfter(starting, portal, limit, place);
  }

  /** The first half of `run`: executes the statement, if that has not been done. Nothing is sent but notices and COPY. */
  start(portal: Portal, limit: number): Promise<void> | undefined {
    const { context } = this;
    const { command } = portal.prepared;
    this.parts.preparer.admit(portal.result === undefined ? command : undefined);
    if (portal.broken || (portal.result !== undefined && portal.columns === undefined)) {
      throw new DatabaseError('55000', 'portal cannot be run');
    }
    context.interrupts.check();
    const { statementTimeout, lockTimeout } = context.settings.state;
    context.interrupts.limitStatement(statementTimeout);
    context.client.lockTimeout = lockTimeout;
    portal.broken = true;
    if (portal.result !== undefined) return undefined;
    if (!context.block.awaitsSafeSnapshot || !takesSnapshot(portal.prepared)) return this.execute(portal, limit);
    return context.transaction.takeSafeSnapshot(context.signal).then(() => this.execute(portal, limit));
  }

  private execute(portal: Portal, limit: number): Promise<void> | undefined {
    const { context } = this;
    const { command, statement } = portal.prepared;
    const format = limit === Infinity ? context.frontEnd.rowFormat(portal) : undefined;
    const result: Eventually<StatementResult> =
      command === undefined
        ? statement!.execute(context, portal.parameters, format)
        : runCommand(this.parts, command, portal);
    if (result instanceof Promise) return startLater(portal, result);
    portal.start(result);
    return undefined;
  }

  /** The second half of `run`. */
  send(portal: Portal, limit: number, place: Place): Eventually<void> {
    this.portal = portal;
    this.limit = limit;
    this.place = place;
    this.sent = 0;
    this.described = place === 'step';
    return portal.columns === undefined ? this.finish() : this.pump();
  }

  private async sendAfter(starting: Promise<void>, portal: Portal, limit: number, place: Place): Promise<void> {
    await starting;
    await this.send(portal, limit, place);
  }

  private pump(): Eventually<void> {
    const waiting = this.pumpUntilWait();
    return waiting === undefined ? this.finish() : this.pumpAfter(waiting);
  }

  private async pumpAfter(first: Promise<void>): Promise<void> {
    for (let waiting: Promise<void> | undefined = first; waiting; waiting = this.pumpUntilWait()) await waiting;
    await this.finish();
  }

  private pumpUntilWait(): Promise<void> | undefined {
    const { portal } = this;
    while (this.sent < this.limit && !portal.atEnd) {
      this.context.interrupts.check();
      const chunk = portal.read(this.limit - this.sent);
      const waiting = chunk instanceof Promise ? chunk.then((later) => this.deliver(later)) : this.deliver(chunk);
      if (waiting !== undefined) return waiting;
    }
    return undefined;
  }

  /** The description waits for the first read, so that a statement that fails at once sends only its error. */
  private deliver(chunk: Chunk | undefined): Promise<void> | undefined {
    const { frontEnd } = this.context;
    if (!this.described) frontEnd.describe(this.portal);
    this.described = true;
    if (chunk === undefined) return undefined;
    this.sent += rowsIn(chunk);
    return frontEnd.rows(this.portal, chunk, this.context.environment);
  }

  private finish(): Eventually<void> {
    const { frontEnd, block, interrupts } = this.context;
    const { portal } = this;
    portal.broken = false;
    interrupts.stopTimer();
    if (this.place === 'step') this.context.timer.pause();
    if (portal.columns !== undefined && !portal.atEnd) return frontEnd.suspend();
    const tag = portal.result!.tag(this.sent);
    const committing = this.place === 'last' && block.state === 'implicit' ? block.commit() : undefined;
    return committing instanceof Promise ? this.completeAfter(committing, tag) : frontEnd.complete(tag);
  }

  private async completeAfter(committing: Promise<void>, tag: string): Promise<void> {
    await committing;
    this.context.frontEnd.complete(tag);
  }
}

function takesSnapshot({ command, statement, parsed }: Prepared): boolean {
  return statement === undefined ? command?.kind === 'execute' : !('LockStmt' in parsed!.node);
}

async function startLater(portal: Portal, result: Promise<StatementResult>): Promise<void> {
  portal.start(await result);
}
