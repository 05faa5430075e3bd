import type { ErrorFields } from '../../storage/database-error.js';
import { claimOneMore } from '../../storage/memory/budget.js';
import type { Store } from '../../txn/store.js';
import type { Client, Eventually, LockMode, Transaction } from '../../txn/transaction.js';
import type { Authority } from '../access/authority.js';
import type { Catalog } from '../catalog/catalog.js';
import { CatalogReader } from '../catalog/pg/catalog-reader.js';
import { effectivePath, temporarySchemaOf } from '../catalog/schemas.js';
import type { ReadLog } from '../execute/read-tracking.js';
import type { SessionAccess } from '../functions/definition.js';
import { runCommitActions } from '../statements/ddl/temporary.js';
import { KeyEvents } from '../statements/foreign-keys/key-events.js';
import type { StatementContext } from '../statements/statement.js';
import { timestampFromUnixMilliseconds } from '../types/calendar.js';
import type { Environment } from '../types/value.js';
import { Activity } from './activity.js';
import { Listener, notifyAction } from './channels.js';
import { storedSetting } from './commands/setting-commands.js';
import type { Engine } from './engine.js';
import type { FrontEnd, NoticeSeverity } from './front-end.js';
import { type Identity, ROLE_SETTINGS } from './identity.js';
import { Interrupts, terminatedByAdministrator } from './interrupts.js';
import { Portals } from './portals.js';
import { QueryTimer } from './query-timer.js';
import { SessionEnvironment } from './session-environment.js';
import { SessionSequences } from './session-sequences.js';
import { MESSAGE_LEVELS } from './setting-registry.js';
import { maySet, requireSettable, type Settings, type SettingsState } from './settings.js';
import { TRANSACTION_MODES, TransactionBlock } from './transaction-block.js';

const LOCK_BYTES = 512;

/** The state of one session, as its statements and their functions see it. */
export class SessionContext implements StatementContext, SessionAccess {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly workers: StatementContext['workers'];
  readonly files: StatementContext['files'];
  readonly session: SessionAccess = this;
  readonly databaseOid: number;
  readonly processId: number;
  readonly client: Client;
  readonly interrupts: Interrupts;
  readonly portals: Portals;
  readonly block: TransactionBlock;
  readonly listener: Listener;
  readonly objects: CatalogReader = new CatalogReader(this);
  readonly activity = new Activity();
  readonly timer: QueryTimer = new QueryTimer(this);
  readonly sequences = new SessionSequences(this);
  private temporarySchema: string | undefined;
  private path:
    | { readonly setting: readonly string[]; readonly authority: Authority; readonly effective: readonly string[] }
    | undefined;
  readonly keyEvents = new KeyEvents();
  /** True among the several statements of one query string. */
  inScript = false;
  reads: ReadLog | undefined;
  /** As a timestamptz. */
  statementStart = 0;
  private lastEnvironment: Environment | undefined;
  private environmentSettings: SettingsState | undefined;
  private readonly entry: ReturnType<Catalog['enter']>;

  constructor(
    readonly engine: Engine,
    readonly frontEnd: FrontEnd,
    readonly database: string,
    readonly settings: Settings,
    readonly identity: Identity,
  ) {
    this.store = engine.store;
    this.catalog = engine.catalog;
    this.workers = engine.workers;
    this.files = engine.files;
    this.processId = engine.nextProcessId();
    this.entry = engine.catalog.enter(database, () => frontEnd.terminate(terminatedByAdministrator()));
    this.databaseOid = this.entry.databaseOid;
    this.client = engine.store.connect();
    this.interrupts = new Interrupts(this.client);
    this.listener = new Listener(this.databaseOid, this.processId, frontEnd);
    this.portals = new Portals(() => this.pace());
    this.block = new TransactionBlock(this.client, settings, this.portals, this, (actions) =>
      engine.channels.commit(this.listener, actions),
    );
    engine.sessions.set(this.processId, this);
  }

  /** Begins no transaction, as the rows of a held cursor are written outside any. */
  get authority(): Authority {
    const { block } = this;
    return this.identity.authority(this.catalog.view(block.changedEntries && block.transaction));
  }

  get searchPath(): readonly string[] {
    const { authority, path } = this;
    const setting = this.settings.state.searchPath;
    if (path?.setting === setting && path.authority === authority) return path.effective;
    const effective = effectivePath(authority.usableSchemas(setting), this.temporarySchema);
    return (this.path = { setting, authority, effective }).effective;
  }

  visibleSchemas(): readonly string[] {
    const view = this.catalog.view(this.transaction);
    const named = this.authority
      .usableSchemas(this.settings.state.searchPath)
      .map((name) => (name === 'pg_temp' ? (this.temporarySchema ?? name) : name));
    return [...new Set(named)].filter((name) => this.searchPath.includes(name) && view.schema(this.databaseOid, name));
  }

  useTemporarySchema(): string {
    if (this.temporarySchema === undefined) {
      this.path = undefined;
      this.block.beforeCommit = () => runCommitActions(this);
    }
    return (this.temporarySchema ??= temporarySchemaOf(this.processId));
  }

  get transaction(): Transaction {
    return this.block.transaction;
  }

  get inTransactionBlock(): boolean {
    return this.inScript || this.block.state === 'in block';
  }

  get readOnly(): boolean {
    return this.block.readOnly;
  }

  get signal(): AbortSignal {
    return this.interrupts.signal;
  }

  get environment(): Environment {
    const { statementStart, lastEnvironment: last } = this;
    const transactionStart = this.block.startedAt;
    const state = this.settings.state;
    const sameTimes = last?.statementStart === statementStart && last.transactionStart === transactionStart;
    if (sameTimes && this.environmentSettings === state) return last;
    this.environmentSettings = state;
    this.lastEnvironment = new SessionEnvironment(state, this.objects, transactionStart, statementStart);
    return this.lastEnvironment;
  }

  /** The clock counts milliseconds. Statements within one get a microsecond each, so that their times keep order. */
  readClock(): void {
    const now = timestampFromUnixMilliseconds(Date.now());
    const withinTick = now <= this.statementStart && this.statementStart < now + 999;
    this.statementStart = withinTick ? this.statementStart + 1 : now;
  }

  /** For long work on the coordinator: notices an interrupt, and now and then lets other clients have a turn. */
  patience(): number {
    return this.interrupts.patience(this.settings.state.statementTimeout);
  }

  pace(): Promise<void> | undefined {
    this.interrupts.check();
    return this.frontEnd.pace();
  }

  notice(severity: NoticeSeverity, code: string, message: string, fields?: ErrorFields): void {
    const least = MESSAGE_LEVELS.indexOf(this.settings.state.text('client_min_messages'));
    if (severity !== 'INFO' && MESSAGE_LEVELS.indexOf(severity.toLowerCase()) < least) return;
    this.frontEnd.notice(severity, code, message, fields);
  }

  copyIn(columns: number, binary: boolean): AsyncIterable<Buffer> {
    return this.frontEnd.copyIn(columns, binary);
  }

  copyOut(columns: number, binary: boolean, messages: AsyncIterable<Uint8Array>): Promise<void> {
    return this.frontEnd.copyOut(columns, binary, messages);
  }

  setting(name: string): string | undefined {
    const key = name.toLowerCase();
    return TRANSACTION_MODES.includes(key) ? this.block.mode(key) : this.settings.get(key);
  }

  changeSetting(name: string, value: string | null, local: boolean): string {
    const key = name.toLowerCase();
    const { authority } = this;
    requireSettable(key, authority);
    if (ROLE_SETTINGS.includes(key)) return this.identity.change(key, value, local, authority.view);
    if (!TRANSACTION_MODES.includes(key)) return this.settings.set(name, value, local);
    const mode = this.settings.check(key, value ?? this.settings.state.text(key), '');
    this.block.setMode(key, mode);
    return mode;
  }

  maySet(name: string): boolean {
    return maySet(name, this.authority);
  }

  storedSetting(name: string, items: readonly string[] | 'current' | undefined): { name: string; value?: string } {
    return storedSetting(this, name, items);
  }

  advisoryLock(
    key: string,
    { shared, wait, scope }: Parameters<SessionAccess['advisoryLock']>[1],
  ): Eventually<boolean> {
    claimOneMore(this.client.claims.size, LOCK_BYTES);
    const holder = scope === 'session' ? this.client : this.transaction;
    return holder.lock(this.advisoryName(key), advisoryMode(shared), wait);
  }

  advisoryUnlock(key: string, shared: boolean): boolean {
    if (this.client.unlock(this.advisoryName(key), advisoryMode(shared))) return true;
    this.notice('WARNING', '01000', `you don't own a lock of type ${shared ? 'ShareLock' : 'ExclusiveLock'}`);
    return false;
  }

  advisoryUnlockAll(): void {
    this.client.unlockAll();
  }

  notify(channel: string, payload: string): void {
    this.block.addChannelAction(notifyAction(channel, payload));
  }

  close(): void {
    this.timer.finish();
    this.engine.sessions.delete(this.processId);
    this.interrupts.stopTimer();
    this.engine.channels.leave(this.listener);
    try {
      this.portals.closeSince(0);
      this.block.rollback();
    } finally {
      this.client.close();
      if (this.temporarySchema === undefined) this.entry.leave();
      else this.dropTemporaryObjects(this.temporarySchema);
    }
  }

  /** If this fails, as it may during a shutdown, the next start drops them. */
  private dropTemporaryObjects(schema: string): void {
    const leave = (): void => this.entry.leave();
    this.catalog.dropTemporarySchema(this.databaseOid, schema).then(leave, leave);
  }

  private advisoryName(key: string): string {
    return `advisory ${this.databaseOid} ${key}`;
  }
}

function advisoryMode(shared: boolean): LockMode {
  return shared ? 'share' : 'exclusive';
}
