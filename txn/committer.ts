import { DatabaseError } from '../storage/database-error.js';
import { ByteWriter } from './log/bytes.js';
import { encodeCommit } from './log/commit-record.js';
import type { RedoLog } from './log/redo-log.js';
import { RecordKind } from './log/segment.js';
import { preloadRow } from './preload.js';
import type { TransactionManager } from './transaction-manager.js';
import type { Eventually, Transaction } from './transaction.js';
import type { WriteSet } from './write-set.js';

/** Takes a transaction through its commit: check, log, wait for the disk, publish, release locks. */
export class Committer {
  closed = false;
  private scratch = new ByteWriter();
  private catalogChangesInFlight = 0;

  constructor(private readonly manager: TransactionManager) {}

  commit(transaction: Transaction, writes: WriteSet | undefined, synchronous: boolean): Eventually<void> {
    const log = this.manager.folder?.log;
    try {
      if (writes === undefined || writes.isEmpty) {
        this.check(transaction, undefined);
        transaction.end(true);
        const waits = synchronous && transaction.reliesOnCounters && !this.manager.counters.areDurable;
        return waits ? log?.flush() : undefined;
      }
      if (this.closed) throw new DatabaseError('57P01', 'terminating connection due to administrator command');
      if (log === undefined) {
        this.check(transaction, writes);
        return this.publish(transaction, writes);
      }
      log.requireWorking();
      this.scratch.clear();
      if (!encodeCommit(writes, this.scratch, this.manager.tuning.pieceBytes).next().done) {
        this.scratch = new ByteWriter();
        return this.manager.track(this.commitInPieces(log, transaction, writes));
      }
      // An early commit passes those that wait for the disk, which is harmless unless their order means something.
      const early =
        !synchronous &&
        log.acceptsEarlyCommits &&
        !(writes.changesCatalog && this.catalogChangesInFlight > 0) &&
        !(transaction.participant !== undefined && this.manager.serialization.isPublishing);
      this.check(transaction, writes);
      if (!early) return this.appendAndPublish(log, RecordKind.whole, this.scratch, transaction, writes);
      log.append(RecordKind.whole, this.scratch.written());
    } catch (error) {
      transaction.end(false);
      throw error;
    }
    return this.publish(transaction, writes);
  }

  private async commitInPieces(log: RedoLog, transaction: Transaction, writes: WriteSet): Promise<void> {
    let published: Promise<void> | undefined;
    try {
      await log.longRecord.run(async () => {
        const piece = new ByteWriter();
        const pieces = encodeCommit(writes, piece, this.manager.tuning.pieceBytes);
        let isFirst = true;
        for (const missing of pieces) {
          if (missing !== undefined) {
            await preloadRow(missing.table, missing.rowId, () => log.requireWorking());
            continue;
          }
          log.append(isFirst ? RecordKind.first : RecordKind.middle, piece.written());
          isFirst = false;
          piece.clear();
          await log.breathe();
        }
        this.check(transaction, writes);
        published = this.appendAndPublish(
          log,
          isFirst ? RecordKind.whole : RecordKind.last,
          piece,
          transaction,
          writes,
        );
      });
    } catch (error) {
      transaction.end(false);
      throw error;
    }
    return published;
  }

  /** Throws if the record was not appended. Otherwise the transaction ends when the log answers. */
  private appendAndPublish(
    log: RedoLog,
    kind: RecordKind,
    record: ByteWriter,
    transaction: Transaction,
    writes: WriteSet,
  ): Promise<void> {
    log.append(kind, record.written());
    const catalogChanges = writes.changesCatalog ? 1 : 0;
    this.catalogChangesInFlight += catalogChanges;
    return new Promise((resolve, reject) => {
      log.whenDurable((error) => {
        this.catalogChangesInFlight -= catalogChanges;
        if (error === undefined) return resolve(this.publish(transaction, writes));
        transaction.end(false);
        reject(error);
      });
    });
  }

  private check({ participant }: Transaction, writes: WriteSet | undefined): void {
    if (participant !== undefined) this.manager.serialization.checkCommit(participant, writes);
  }

  private publish(transaction: Transaction, writes: WriteSet): void {
    this.manager.publish(writes);
    transaction.end(true);
  }
}
