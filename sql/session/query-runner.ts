import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import { ResultTypeChanged } from '../statements/query-statement.js';
import type { Value } from '../types/value.js';
import { commandColumns, commandFormats } from './commands/run-command.js';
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
  /** The query string, while a template runs in its place. */
  private liftedText = '';

  constructor(
    private readonly parts: SessionParts,
    private readonly portals: PortalRunner,
  ) {}

  run(text: string): Eventually<void> {
    const { preparer } = this.parts;
    const lifted = preparer.lift(text);
    if (lifted === undefined) return this.runAsWritten(text);
    const { prepared, assigned } = lifted.template;
    this.liftedText = text;
    return this.runStatement(prepared, lifted.parameters, 'last', assigned);
  }

  private runAsWritten(text: string): Eventually<void> {
    const { preparer } = this.parts;
    const cached = preparer.cached(text, undefined);
    if (cached !== undefined) return this.runStatement(cached, NO_PARAMETERS, 'last');
    const script = preparer.parse(text);
    return script instanceof Promise
      ? script.then((later) => this.runParsed(text, later))
      : this.runParsed(text, script);
  }

  private runParsed(text: string, script: Script): Eventually<void> {
    const { preparer, context } = this.parts;
    if (script.length > 1) return this.runScript(script);
    if (script.length === 1)
      return this.runStatement(preparer.prepareOnly(text, script, undefined), NO_PARAMETERS, 'last');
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
      await this.runStatement(prepared, NO_PARAMETERS, index === script.length - 1 ? 'last' : 'within');
    }
    context.inScript = false;
  }

  /** With `assigned`, the text runs as written if its template updates nothing: see `literalPlaces`. */
  private runStatement(
    prepared: Prepared,
    parameters: readonly Value[],
    place: Place,
    assigned = false,
  ): Eventually<void> {
    const { command, statement } = prepared;
    const columns = command === undefined ? statement!.columns : commandColumns(this.parts, command);
    const binary = command === undefined ? ALL_TEXT : commandFormats(this.parts, command);
    const portal = new Portal(prepared, parameters, columns, binary);
    this.parts.context.portals.add('', portal);
    const starting = this.portals.start(portal, Infinity);
    return starting === undefined
      ? this.send(portal, place, assigned)
      : this.sendAfter(starting, portal, place, assigned);
  }

  private send(portal: Portal, place: Place, assigned: boolean): Eventually<void> {
    if (assigned && portal.result!.tag(0) === 'UPDATE 0') return this.runAsWritten(this.liftedText);
    return this.portals.send(portal, Infinity, place);
  }

  private async sendAfter(starting: Promise<void>, portal: Portal, place: Place, assigned: boolean): Promise<void> {
    try {
      await starting;
    } catch (error) {
      if (portal.parameters.length > 0 && this.isOvertaken(portal) && isFromBinding(error))
        return this.runAsWritten(this.liftedText);
      throw error;
    }
    return this.send(portal, place, assigned);
  }

  private isOvertaken({ prepared }: Portal): boolean {
    return prepared.scope.entriesVersion !== this.parts.context.store.entriesVersion;
  }
}

/**
 * DDL may commit while a template waits for its locks, and binding it again may then fail. Nothing has been written
 * at that point, so the text itself can run, and gets the result or the error that it would have had anyway.
 */
function isFromBinding(error: unknown): boolean {
  return error instanceof ResultTypeChanged || (error instanceof DatabaseError && error.fields.position !== undefined);
}
