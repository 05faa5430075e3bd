import { ByteWriter } from './log/bytes.js';
import { encodeEntry } from './log/commit-record.js';
import { RecordKind } from './log/segment.js';
import type { TransactionManager } from './transaction-manager.js';

const PREFIX = 'counter/';

/**
 * Values that no rollback takes back, for sequences. They lie among the catalog's entries, so checkpoints and backups
 * have them, but they change at once and leave `entriesVersion` alone. Nobody waits for the disk here: a change is in
 * the log before the commit of any transaction that has relied on it.
 */
export class Counters {
  private unwritten = 0;

  constructor(private readonly manager: TransactionManager) {}

  get ids(): number[] {
    const keys = [...this.manager.entries.keys()].filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => Number(key.slice(PREFIX.length)));
  }

  /** While this is false, a transaction that has relied on a counter waits at its commit even if it wrote nothing. */
  get areDurable(): boolean {
    return this.unwritten === 0;
  }

  get areWritable(): boolean {
    return !this.manager.folder?.log.hasFailed;
  }

  get(id: number): string | undefined {
    return this.manager.entries.get(PREFIX + id);
  }

  set(id: number, value: string | undefined): void {
    const { entries, folder } = this.manager;
    if (folder) {
      const record = new ByteWriter();
      encodeEntry(record, PREFIX + id, value);
      folder.log.append(RecordKind.whole, record.written());
      this.unwritten++;
      folder.log.whenDurable((error) => void (error ?? this.unwritten--));
    }
    if (value === undefined) entries.delete(PREFIX + id);
    else entries.set(PREFIX + id, value);
  }
}
