import { DatabaseError } from '../../storage/database-error.js';
import { claimOneMore } from '../../storage/memory/budget.js';
import { type Authority, denied } from '../access/authority.js';
import { conversionFor } from '../types/encodings.js';
import type { FrontEnd } from './front-end.js';
import { anyText, milliseconds, splitIdentifiers } from './setting-forms.js';
import { type SettingDefinition, SETTINGS } from './setting-registry.js';

type Values = ReadonlyMap<string, string>;

const NO_VALUES: Values = new Map();
const CUSTOM_NAME = /^[a-z_\P{ASCII}][\w$\P{ASCII}]*(\.[a-z_\P{ASCII}][\w$\P{ASCII}]*)+$/u;
const CUSTOM_SETTINGS = 10_000;
const REPORTED = [...SETTINGS].filter(([, definition]) => definition.reported);

/**
 * A session's settings at one moment. It never changes, so a transaction or savepoint undoes SET by going back to the
 * one that it began with. The values that every statement needs are ready in fields.
 */
export class SettingsState {
  readonly searchPath: readonly string[];
  readonly encoding = conversionFor(this.text('client_encoding'));
  readonly timeZone = this.text('timezone');
  readonly dateStyle = this.text('datestyle');
  readonly intervalStyle = this.text('intervalstyle');
  readonly extraFloatDigits = Number(this.text('extra_float_digits'));
  readonly synchronousCommit = this.text('synchronous_commit') !== 'off';
  readonly lockTimeout = milliseconds(this.text('lock_timeout'));
  readonly statementTimeout = milliseconds(this.text('statement_timeout'));
  readonly slowQueryTime = milliseconds(this.text('log_min_duration_statement'));
  readonly idleTimeout = milliseconds(this.text('idle_session_timeout'));
  readonly idleInTransactionTimeout = milliseconds(this.text('idle_in_transaction_session_timeout'));
  readonly defaultIsolation = this.text('default_transaction_isolation');
  readonly defaultReadOnly = this.text('default_transaction_read_only') === 'on';
  readonly defaultDeferrable = this.text('default_transaction_deferrable') === 'on';

  constructor(
    /** What RESET goes back to. */
    readonly initial: Values,
    /** From SET. */
    readonly lasting: Values,
    /** From SET LOCAL. */
    readonly local: Values,
  ) {
    this.searchPath = splitIdentifiers(this.text('search_path'))!;
  }

  text(key: string): string {
    return this.local.get(key) ?? this.lasting.get(key) ?? this.initial.get(key) ?? '';
  }
}

/** The settings of one session. Names with a dot are the application's own, and hold any text. */
export class Settings {
  state: SettingsState;
  private readonly initial = new Map([...SETTINGS].map(([key, { initial }]) => [key, initial]));
  private reported: SettingsState | undefined;

  constructor(startup: Iterable<readonly [name: string, value: string]>) {
    for (const [name, text] of startup) {
      const key = name.toLowerCase();
      this.initial.set(key, this.check(name, text, this.initial.get(key) ?? ''));
    }
    this.state = new SettingsState(this.initial, NO_VALUES, NO_VALUES);
  }

  get(name: string): string | undefined {
    const key = name.toLowerCase();
    return this.initial.has(key) ? this.state.text(key) : undefined;
  }

  /** `null` resets. */
  set(name: string, text: string | null, isLocal: boolean): string {
    const key = name.toLowerCase();
    const value = this.check(name, text ?? this.initial.get(key) ?? '', this.state.text(key));
    // As in PostgreSQL, a name of the application's stays known, and empty, when its value is undone.
    if (!this.initial.has(key)) this.initial.set(key, '');
    this.put({ [key]: value }, isLocal);
    return value;
  }

  /** Sets values as they are, by their keys. */
  put(values: Readonly<Record<string, string>>, isLocal: boolean): void {
    const local = new Map(this.state.local);
    const lasting = new Map(this.state.lasting);
    for (const [key, value] of Object.entries(values)) {
      local.delete(key);
      (isLocal ? local : lasting).set(key, value);
    }
    this.state = new SettingsState(this.initial, lasting, local);
  }

  /** As `put`, for the values that a new session starts with. */
  startWith(values: Readonly<Record<string, string>>): void {
    for (const [key, value] of Object.entries(values)) this.initial.set(key, value);
  }

  /** But for those with these keys. */
  resetAll(kept: readonly string[] = []): void {
    const only = (values: Values): Values => new Map([...values].filter(([key]) => kept.includes(key)));
    this.state = new SettingsState(this.initial, only(this.state.lasting), only(this.state.local));
  }

  dropLocal(): void {
    if (this.state.local.size > 0) this.state = new SettingsState(this.initial, this.state.lasting, NO_VALUES);
  }

  /** Tells the client the reported settings that it has not heard of yet. */
  report(frontEnd: FrontEnd): void {
    if (this.reported === this.state) return;
    for (const [key, { name }] of REPORTED) {
      const value = this.state.text(key);
      if (value !== this.reported?.text(key)) frontEnd.settingChanged(name, value);
    }
    this.reported = this.state;
  }

  /** Returns the value in its usual form. */
  check(name: string, text: string, current: string): string {
    const key = name.toLowerCase();
    const definition = SETTINGS.get(key) ?? customSetting(name);
    if (!definition.form) throw new DatabaseError('55P02', `parameter "${definition.name}" cannot be changed`);
    if (!this.initial.has(key) && this.initial.size >= SETTINGS.size + CUSTOM_SETTINGS) {
      throw new DatabaseError('54000', `a session can have at most ${CUSTOM_SETTINGS} settings of its own`);
    }
    claimOneMore(Math.max(this.initial.size - SETTINGS.size, 0), text.length);
    return definition.form(text, definition.name, current);
  }
}

export function maySet(name: string, authority: Authority): boolean {
  return authority.isSuperuser || !SETTINGS.get(name.toLowerCase())?.privileged;
}

export function requireSettable(name: string, authority: Authority): void {
  if (!maySet(name, authority)) throw denied(`permission denied to set parameter "${name}"`);
}

export function unknownSetting(name: string): DatabaseError {
  return new DatabaseError('42704', `unrecognized configuration parameter "${name}"`);
}

function customSetting(name: string): SettingDefinition {
  if (!name.includes('.')) throw unknownSetting(name);
  if (!CUSTOM_NAME.test(name.toLowerCase())) {
    throw new DatabaseError('42602', `invalid configuration parameter name "${name}"`);
  }
  return { name, initial: '', form: anyText, description: '' };
}
