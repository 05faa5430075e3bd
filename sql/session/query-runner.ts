import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import { ResultTypeChanged } from '../statements/query-statement.js';
import type { Value } from '../types/value.js';
import { columnsOf, commandFormats } from './commands/run-command.js';
import type { Script } from './parse-on-worker.js';
import { ALL_TEXT, Portal } from './portal.js';
import type { Place, PortalRunner } from './portal-runner.js';
import type { Prepared } from './prepared.js';
import type { SessionParts } from './session.js';

const NO_PARAMETERS: readonly Value[] = [];

/**
 * Runs query strings. A string of one statement takes the first of these ways that serves it: a cached template with
 * its literals as parameters, the same text from the cache, or the parser.
 */
export class QueryRunner {
  constructor(
    private readonly parts: SessionParts,
    private readonly portals: PortalRunner,
  ) {}

  run(text: string): Eventually<void> {
    const lifted = this.parts.preparer.lift(text);
    if (lifted === undefined) return this.runAsWritten(text);
    const portal = this.open(lifted.template, lifted.parameters);
    const starting = this.portals.start(portal, Infinity);
    return starting === undefined
      ? this.portals.send(portal, Infinity, 'last')
      : this.sendAfter(starting, portal, text);
  }

  private async sendAfter(starting: Promise<void>, template: Portal, text: string): Promise<void> {
    try {
      await starting;
    } catch (error) {
      const overtaken = template.prepared.scope.entriesVersion !== this.parts.context.store.entriesVersion;
      if (overtaken && isFromBinding(error)) return this.runAsWritten(text);
      throw error;
    }
    return this.portals.send(template, Infinity, 'last');
  }

  private runAsWritten(text: string): Eventually<void> {
    const { preparer } = this.parts;
    const cached = preparer.cached(text, undefined);
    if (cached !== undefined) return this.runStatement(cached, 'last');
    const script = preparer.parse(text);
    return script instanceof Promise
      ? script.then((later) => this.runParsed(text, later))
      : this.runParsed(text, script);
  }

  private runParsed(text: string, script: Script): Eventually<void> {
    const { preparer, context } = this.parts;
    if (script.length > 1) return this.runScript(script);
    if (script.length === 1) return this.runStatement(preparer.prepareOnly(text, script, undefined), 'last');
    context.frontEnd.complete(undefined);
    return context.block.state === 'implicit' ? context.block.commit() : undefined;
  }

  private async runScript(script: Script): Promise<void> {
    const { preparer, context } = this.parts;
    context.inScript = true;
    for (let index = 0; index < script.length; index++) {
      await context.pace();
      context.block.enter(context.statementStart);
      const prepared = preparer.prepare(script.at(index), undefined);
      await this.runStatement(prepared, index === script.length - 1 ? 'last' : 'within');
    }
    context.inScript = false;
  }

  private runStatement(prepared: Prepared, place: Place): Eventually<void> {
    if (prepared.statement?.readsFiles) return this.runOnFiles(prepared, place);
    return this.portals.run(this.open(prepared, NO_PARAMETERS), Infinity, place);
  }

  /** The first full read of a file may widen its types, and the client has not been told any yet. */
  private async runOnFiles(prepared: Prepared, place: Place): Promise<void> {
    let portal = this.open(prepared, NO_PARAMETERS);
    try {
      await this.portals.start(portal, Infinity);
    } catch (error) {
      if (!(error instanceof ResultTypeChanged)) throw error;
      portal = this.open(this.parts.preparer.prepare(prepared.parsed, undefined), NO_PARAMETERS);
      await this.portals.start(portal, Infinity);
    }
    return this.portals.send(portal, Infinity, place);
  }

  private open(prepared: Prepared, parameters: readonly Value[]): Portal {
    const { command } = prepared;
    const binary = command === undefined ? ALL_TEXT : commandFormats(this.parts, command);
    const portal = new Portal(prepared, parameters, columnsOf(this.parts, prepared), binary);
    this.parts.context.portals.add('', portal);
    return portal;
  }
}

/**
 * DDL may commit while a template waits for its locks, and binding it again may then fail. Nothing has been written
 * at that point, so the text itself can run, and gets the result or the error that it would have had anyway.
 */
function isFromBinding(error: unknown): boolean {
  return error instanceof ResultTypeChanged || (error instanceof DatabaseError && error.fields.position !== undefined);
}
