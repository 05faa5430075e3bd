import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import { parseLiftingRows } from '../bind/lift-rows.js';
import { parse, type ParsedStatement } from '../bind/parse.js';
import { whilePlanning } from '../evaluate/effort.js';
import { prepareStatement } from '../statements/prepare.js';
import { ResultTypeChanged, sameResult } from '../statements/query-statement.js';
import { isReusable, literalPlaces } from '../statements/session/reuse.js';
import type { SessionCommand } from '../statements/session/session-command.js';
import { toSessionCommand } from '../statements/session/to-session-command.js';
import { definitionOf } from '../types/registry.js';
import { INTERVAL, type SqlType, UNKNOWN } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { type LiftedText, liftLiterals, LITERAL_TYPES } from './lift-literals.js';
import { LONG_TEXT_LENGTH, parseOnWorker, type Script } from './parse-on-worker.js';
import { isSameScope, type NameScope, type Prepared } from './prepared.js';
import type { SessionContext } from './session-context.js';
import { CACHED_TEXT_LENGTH, type CachedStatements } from './statement-cache.js';

/** As in `BindContext`. */
type DeclaredTypes = readonly (SqlType | undefined)[] | undefined;

/** A text served by a template, with its literals as the parameters. */
interface LiftedStatement {
  readonly template: Prepared;
  readonly parameters: readonly Value[];
}

const ENDS_FAILED_BLOCK = ['commit', 'rollback', 'rollback to'];

/** Turns one session's texts into prepared statements, through the shared cache where that is safe. */
export class Preparer {
  private lastScope: NameScope | undefined;
  private lastSearchPath: readonly string[] | undefined;

  constructor(private readonly context: SessionContext) {}

  get scope(): NameScope {
    const { store, block, searchPath, databaseOid } = this.context;
    const { entriesVersion } = store;
    const { changedEntries } = block;
    const last = this.lastScope;
    const sameCatalog = last?.entriesVersion === entriesVersion && last.changedEntries === changedEntries;
    // Another role has another array for its search path.
    if (sameCatalog && this.lastSearchPath === searchPath) return last;
    this.lastSearchPath = searchPath;
    const key = JSON.stringify([databaseOid, this.context.authority.roleOid, ...searchPath]);
    return (this.lastScope = { key, entriesVersion, changedEntries });
  }

  parse(text: string): Eventually<Script> {
    if (text.length < LONG_TEXT_LENGTH) return parseLiftingRows(text);
    const { interrupts, settings, workers, signal } = this.context;
    interrupts.limitStatement(settings.state.statementTimeout);
    return parseOnWorker(text, workers.background, signal).finally(() => interrupts.stopTimer());
  }

  /** A failed block admits only the commands that end it. */
  admit(command: SessionCommand | undefined): void {
    if (this.context.block.state !== 'failed' || (command && ENDS_FAILED_BLOCK.includes(command.kind))) return;
    throw new DatabaseError('25P02', 'current transaction is aborted, commands ignored until end of transaction block');
  }

  prepare(parsed: ParsedStatement | undefined, declared: DeclaredTypes): Prepared {
    const command = parsed && toSessionCommand(parsed);
    if (parsed) this.admit(command);
    const query = command === undefined ? parsed : command.kind === 'declare' ? command.query : undefined;
    const statement = query && whilePlanning(this.context, () => prepareStatement(query, this.context, declared));
    const parameterTypes = statement?.parameterTypes ?? declared?.map((type) => type ?? UNKNOWN) ?? [];
    return { parsed, command, statement, parameterTypes, scope: this.scope };
  }

  /** Prepares a text that must hold one statement at most, and offers it to the cache. */
  prepareOnly(text: string, script: Script, declared: DeclaredTypes): Prepared {
    if (script.length > 1) {
      throw new DatabaseError('42601', 'cannot insert multiple commands into a prepared statement');
    }
    const prepared = this.prepare(script.length === 0 ? undefined : script.at(0), declared);
    if (
      prepared.parsed &&
      (prepared.statement === undefined || (isReusable(prepared.parsed) && !prepared.statement.readsFiles))
    ) {
      this.cacheFor(text)?.texts.set(this.textKey(text, declared), prepared);
    }
    return prepared;
  }

  cached(text: string, declared: DeclaredTypes): Prepared | undefined {
    const prepared = this.cacheFor(text)?.texts.get(this.textKey(text, declared));
    if (prepared !== undefined) this.admit(prepared.command);
    return prepared;
  }

  /** The same statement for today's catalog and search path. Its parameters and result must keep their types. */
  refresh(prepared: Prepared): Prepared {
    if (prepared.parsed !== undefined) this.admit(prepared.command);
    if (prepared.statement === undefined || isSameScope(prepared.scope, this.scope)) return prepared;
    const fresh = this.prepare(prepared.parsed, prepared.parameterTypes);
    if (!sameResult(prepared.statement.columns ?? [], fresh.statement?.columns ?? [])) throw new ResultTypeChanged();
    return fresh;
  }

  /** Undefined whenever the text itself must be prepared, which is also how it gets its own error messages. */
  lift(text: string): LiftedStatement | undefined {
    const templates = this.context.block.state === 'failed' ? undefined : this.cacheFor(text)?.templates;
    const lifted = templates && liftLiterals(text);
    if (templates === undefined || lifted === undefined) return undefined;
    const key = `${this.scope.key}${lifted.kinds} ${lifted.template}`;
    let template = templates.get(key);
    if (template === undefined) templates.set(key, (template = this.prepareTemplate(lifted)));
    if (template === null) return undefined;

    const { environment } = this.context;
    const types = template.parameterTypes;
    const parameters: Value[] = [];
    try {
      for (let index = 0; index < types.length; index++) {
        parameters.push(definitionOf(types[index]).parse(lifted.literals[index], environment));
      }
    } catch (error) {
      if (error instanceof DatabaseError) return undefined;
      throw error;
    }
    return { template, parameters };
  }

  private prepareTemplate({ template, kinds }: LiftedText): Prepared | null {
    try {
      const script = parse(template);
      if (script.length !== 1 || !isReusable(script[0])) return null;
      if (literalPlaces(script[0]) !== kinds.length) return null;
      const declared = [...kinds].map((kind) => LITERAL_TYPES[kind]);
      const prepared = this.prepare(script[0], declared);
      // How an interval literal is read depends on the fields of the column that it is meant for.
      const hasInterval = prepared.parameterTypes.some((type) => type.oid === INTERVAL.oid);
      return prepared.statement?.isSimple && !hasInterval ? prepared : null;
    } catch (error) {
      if (error instanceof DatabaseError) return null;
      throw error;
    }
  }

  /** What a transaction prepares over its own uncommitted DDL is of no use to others. */
  private cacheFor(text: string): CachedStatements | undefined {
    if (text.length > CACHED_TEXT_LENGTH || this.context.block.changedEntries !== undefined) return undefined;
    return this.context.engine.statements.current;
  }

  private textKey(text: string, declared: DeclaredTypes): string {
    let key = this.scope.key;
    if (declared === undefined) return `${key}- ${text}`;
    for (const type of declared) key += `${type?.oid ?? 0},`;
    return `${key} ${text}`;
  }
}
