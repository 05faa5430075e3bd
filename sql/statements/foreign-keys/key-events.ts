import type { Row } from '../../execute/query.js';

/** Changes of one kind to one stored table that concern one foreign key. */
export interface KeyBatch {
  /** `written`: the referencing table got these keys. The others: the referenced table lost them. */
  readonly kind: 'written' | 'deleted' | 'updated';
  readonly foreignKey: number;
  readonly table: number;
  readonly keys: Row[];
  /** With `updated`: what each key became. */
  readonly newKeys: Row[];
  /** With `written`: all rows from this id on are to be checked too. */
  firstRowId?: number;
}

interface Waiting {
  readonly batch: KeyBatch;
  readonly earlier: Waiting | undefined;
}

/** Never changed, so that a savepoint can keep it. */
export interface Deferral {
  /** What SET CONSTRAINTS has said: of all, and since then of single ones by oid. */
  readonly all?: boolean;
  readonly named?: ReadonlyMap<number, boolean>;
  readonly waiting?: Waiting;
}

const NOTHING_DEFERRED: Deferral = {};

/** What a session's transaction still owes its foreign keys. See enforce.ts. */
export class KeyEvents {
  deferral = NOTHING_DEFERRED;
  private readonly batches = new Map<string, KeyBatch>();

  /** Whether the running statement has noted anything. */
  get isDue(): boolean {
    return this.batches.size > 0;
  }

  batch(kind: KeyBatch['kind'], foreignKey: number, table: number): KeyBatch {
    const name = `${kind} ${foreignKey} ${table}`;
    let batch = this.batches.get(name);
    if (!batch) this.batches.set(name, (batch = { kind, foreignKey, table, keys: [], newKeys: [] }));
    return batch;
  }

  /** What has been noted since the last call. Actions come first, since they may mend a row that is to be checked. */
  take(): KeyBatch[] {
    const batches = [...this.batches.values()];
    this.batches.clear();
    return batches.sort((a, b) => Number(a.kind === 'written') - Number(b.kind === 'written'));
  }

  defer(batch: KeyBatch): void {
    this.deferral = { ...this.deferral, waiting: { batch, earlier: this.deferral.waiting } };
  }

  /** Oldest first. */
  deferred(): KeyBatch[] {
    const batches = [];
    for (let link = this.deferral.waiting; link; link = link.earlier) batches.push(link.batch);
    return batches.reverse();
  }

  /** Makes all that was deferred due again. */
  recall(): void {
    for (const { kind, foreignKey, table, keys, newKeys, firstRowId } of this.deferred()) {
      const batch = this.batch(kind, foreignKey, table);
      for (const key of keys) batch.keys.push(key);
      for (const key of newKeys) batch.newKeys.push(key);
      batch.firstRowId ??= firstRowId;
    }
    this.deferral = { ...this.deferral, waiting: undefined };
  }

  /** After a rollback to a savepoint or, without an argument, at the transaction's end. */
  reset(deferral = NOTHING_DEFERRED): void {
    this.deferral = deferral;
    if (this.isDue) this.batches.clear();
  }
}
