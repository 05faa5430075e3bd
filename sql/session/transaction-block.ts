/**
 * The life of a session's transactions.
 *
 *              any statement              BEGIN               an error
 *     idle ───────────────────> implicit ───────> in block ─────────────> failed
 *       ^   Sync, the end of a     │                 │     <─────────────    │
 *       │   query string, an error │          COMMIT │       ROLLBACK TO     │ COMMIT
 *       └──────────────────────────┴──────── ROLLBACK┴───────────────────────┘ ROLLBACK
 *
 * An error undoes the work since the last savepoint, or all of it, at once. So a failed block holds no lock that
 * ROLLBACK would free, and the other side of a deadlock need not wait for this client.
 */
import { DatabaseError } from '../../storage/database-error.js';
import { claimOneMore } from '../../storage/memory/budget.js';
import type { Client, Eventually, IsolationLevel, Savepoint, Transaction } from '../../txn/transaction.js';
import { enforceDeferredKeys } from '../statements/foreign-keys/enforce.js';
import type { Deferral } from '../statements/foreign-keys/key-events.js';
import type { StatementContext } from '../statements/statement.js';
import type { ChannelAction } from './channels.js';
import type { Portals } from './portals.js';
import type { Settings, SettingsState } from './settings.js';

export type BlockState = 'idle' | 'implicit' | 'in block' | 'failed';

/** The settings that belong to a transaction. */
export const TRANSACTION_MODES = ['transaction_isolation', 'transaction_read_only', 'transaction_deferrable'];

/** About what a savepoint or a notification takes. */
const ENTRY_BYTES = 256;

interface NamedSavepoint {
  readonly name: string;
  readonly savepoint: Savepoint;
  readonly settings: SettingsState;
  readonly readOnly: boolean;
  readonly portalsMade: number;
  readonly channelActions: number;
  readonly deferral: Deferral;
}

export class TransactionBlock {
  state: BlockState = 'idle';
  /** As a timestamptz. */
  startedAt = 0;
  readOnly = false;
  /** May be `read uncommitted`, which behaves as `read committed`. */
  private isolation = '';
  private deferrable = false;
  /** Begun in the store only when a statement needs it. */
  private current: Transaction | undefined;
  private settingsBefore: SettingsState;
  private readonly savepoints: NamedSavepoint[] = [];
  private readonly channelActions: ChannelAction[] = [];
  /** The ON COMMIT actions of temporary tables. */
  beforeCommit: (() => Eventually<void>) | undefined;

  constructor(
    private readonly client: Client,
    private readonly settings: Settings,
    private readonly portals: Portals,
    private readonly context: StatementContext,
    private readonly publish: (actions: readonly ChannelAction[]) => void,
  ) {
    this.settingsBefore = settings.state;
  }

  get transaction(): Transaction {
    if (this.current === undefined) {
      this.current = this.client.begin();
      this.current.isolation = levelOf(this.isolation);
      this.current.readOnly = this.readOnly;
    }
    return this.current;
  }

  /** Whether the first snapshot is still to be taken, and must be a safe one. */
  get awaitsSafeSnapshot(): boolean {
    if (!this.deferrable || this.isolation !== 'serializable') return false;
    return this.transaction.readOnly && !this.transaction.hasSnapshot;
  }

  /** The uncommitted changes to the catalog, if any. */
  get changedEntries(): Transaction['changedEntries'] {
    return this.current?.changedEntries;
  }

  /** Makes sure that a transaction is open. */
  enter(now: number): void {
    if (this.state !== 'idle') return;
    const defaults = (this.settingsBefore = this.settings.state);
    this.state = 'implicit';
    this.startedAt = now;
    this.isolation = defaults.defaultIsolation;
    this.readOnly = defaults.defaultReadOnly;
    this.deferrable = defaults.defaultDeferrable;
  }

  /** No statement is running, and open portals hold their own snapshots. */
  pause(): void {
    this.current?.endStatement();
  }

  /** Opens a block with the modes of the one that has just ended. */
  chain(now: number): void {
    this.settingsBefore = this.settings.state;
    this.state = 'in block';
    this.startedAt = now;
  }

  /** `key` is one of `TRANSACTION_MODES`. */
  mode(key: string): string {
    if (key === 'transaction_isolation') return this.isolation;
    return (key === 'transaction_read_only' ? this.readOnly : this.deferrable) ? 'on' : 'off';
  }

  setMode(key: string, value: string): void {
    const started = this.current?.hasSnapshot === true;
    const nested = this.savepoints.length > 0;
    if (key === 'transaction_isolation') {
      if (value === this.isolation) return;
      if (started) throw tooLate('SET TRANSACTION ISOLATION LEVEL must be called before any query');
      if (nested) throw tooLate('SET TRANSACTION ISOLATION LEVEL must not be called in a subtransaction');
      this.isolation = value;
      if (this.current) this.current.isolation = levelOf(value);
    } else if (key === 'transaction_read_only') {
      if (value === 'off' && this.readOnly) {
        if (nested) throw tooLate('cannot set transaction read-write mode inside a read-only transaction');
        if (started) throw tooLate('transaction read-write mode must be set before any query');
      }
      this.readOnly = value === 'on';
      // The store relies on this for the whole transaction, so it must not be one that a savepoint can take back.
      if (this.current && !started && !nested) this.current.readOnly = this.readOnly;
    } else {
      if (nested) throw tooLate('SET TRANSACTION [NOT] DEFERRABLE cannot be called within a subtransaction');
      if (started) throw tooLate('SET TRANSACTION [NOT] DEFERRABLE must be called before any query');
      this.deferrable = value === 'on';
    }
  }

  addChannelAction(action: ChannelAction): void {
    claimOneMore(this.channelActions.length, ENTRY_BYTES + (action.kind === 'notify' ? action.payload.length : 0));
    this.channelActions.push(action);
  }

  savepoint(name: string): void {
    claimOneMore(this.savepoints.length, ENTRY_BYTES);
    this.savepoints.push({
      name,
      savepoint: this.transaction.savepoint(),
      settings: this.settings.state,
      readOnly: this.readOnly,
      portalsMade: this.portals.made,
      channelActions: this.channelActions.length,
      deferral: this.context.keyEvents.deferral,
    });
  }

  release(name: string): void {
    const index = this.findSavepoint(name);
    this.readOnly = this.savepoints[index].readOnly;
    this.savepoints.length = index;
  }

  rollbackTo(name: string): void {
    const index = this.findSavepoint(name);
    this.savepoints.length = index + 1;
    this.restore(this.savepoints[index]);
    this.state = 'in block';
  }

  /** If it fails, the transaction has ended all the same. */
  commit(): Eventually<void> {
    if (this.state === 'idle') return undefined;
    this.state = 'implicit';
    if (this.context.keyEvents.deferral.waiting) return enforceDeferredKeys(this.context).then(() => this.commit());
    const holding = this.portals.beforeCommit();
    return holding === undefined ? this.finish() : holding.then(() => this.finish());
  }

  rollback(): void {
    if (this.state === 'idle') return;
    this.undoAll();
    this.state = 'idle';
  }

  /** A statement has failed. */
  fail(): void {
    if (this.state !== 'in block' && this.state !== 'failed') return this.rollback();
    const last = this.savepoints.at(-1);
    if (last) this.restore(last);
    else this.undoAll();
    this.state = 'failed';
  }

  private finish(): Eventually<void> {
    const acting = this.current && this.beforeCommit?.();
    return acting ? acting.then(() => this.commitInStore()) : this.commitInStore();
  }

  private commitInStore(): Eventually<void> {
    const transaction = this.current;
    this.current = undefined;
    const committing = transaction?.commit(this.settings.state.synchronousCommit);
    return committing instanceof Promise ? committing.then(() => this.committed()) : this.committed();
  }

  private committed(): void {
    this.state = 'idle';
    if (this.savepoints.length > 0) this.forgetSavepoints();
    this.settings.dropLocal();
    this.context.keyEvents.reset();
    this.portals.afterCommit();
    if (this.channelActions.length > 0) this.publish(this.channelActions.splice(0));
  }

  private restore(point: NamedSavepoint): void {
    this.portals.closeSince(point.portalsMade);
    this.transaction.rollbackTo(point.savepoint);
    this.settings.state = point.settings;
    this.context.keyEvents.reset(point.deferral);
    this.readOnly = point.readOnly;
    this.channelActions.length = point.channelActions;
  }

  private undoAll(): void {
    this.portals.afterRollback();
    const transaction = this.current;
    this.current = undefined;
    transaction?.rollback();
    this.settings.state = this.settingsBefore;
    this.context.keyEvents.reset();
    this.forgetSavepoints();
    this.channelActions.length = 0;
  }

  private forgetSavepoints(): void {
    this.readOnly = this.savepoints[0]?.readOnly ?? this.readOnly;
    this.savepoints.length = 0;
  }

  private findSavepoint(name: string): number {
    const index = this.savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (index < 0) throw new DatabaseError('3B001', `savepoint "${name}" does not exist`);
    return index;
  }
}

function levelOf(isolation: string): IsolationLevel {
  return isolation === 'read uncommitted' ? 'read committed' : (isolation as IsolationLevel);
}

function tooLate(message: string): DatabaseError {
  return new DatabaseError('25001', message);
}
