import type { IndexLayout } from '../../index/layout.js';
import { BLOCK_ROWS } from '../../storage/cell.js';
import type { Snapshot } from '../snapshot.js';
import type { Table } from '../table.js';
import type { TransactionManager } from '../transaction-manager.js';
import { BLOCK_WORDS } from '../versions/row-versions.js';
import type { StoredRows, TablePartition } from '../versions/table-partition.js';
import type { Checkpoint, CheckpointedMain, CheckpointedTable } from './manifest.js';

/**
 * The committed state of one moment, on its way to a folder. Taking it is instant and waits for no transaction: rows
 * of open ones are saved along with their mains, marked as hidden. There is at most one image at a time.
 */
export class DatabaseImage {
  private readonly snapshot: Snapshot;
  private readonly entries: Map<string, string>;
  private readonly lastTableId: number;
  private readonly tables: { table: Table; indices: readonly IndexLayout[]; below: number }[] = [];

  /** `save` must follow. */
  constructor(private readonly manager: TransactionManager) {
    this.snapshot = { commitId: manager.lastCommitId, ownFrom: 0, ownTo: 0 };
    manager.checkpointCommitId = manager.lastCommitId;
    this.entries = new Map(manager.entries);
    this.lastTableId = manager.lastTableId;
    for (const table of manager.tables.values()) {
      if (table.committedIndices === undefined) continue;
      table.retain();
      table.freezeDelta();
      this.tables.push({ table, indices: table.committedIndices, below: table.nextRowId });
    }
  }

  /** Merges the deltas, and has `fileFor` find or write a file for each main. */
  async save(firstSegment: number, fileFor: (rows: StoredRows) => Promise<number>): Promise<Checkpoint> {
    const pinned: { partition: TablePartition; hidden: Uint8Array | undefined; into: CheckpointedMain[] }[] = [];
    const tables: CheckpointedTable[] = [];
    try {
      try {
        for (const { table, indices, below } of this.tables) {
          if (table.frozenDeltas > 0) await table.maintenance.run(() => this.manager.merges.mergeDeltas(table, below));
          const mains: CheckpointedMain[] = [];
          tables.push({ id: table.id, layout: { columns: table.layout.columns, indices }, mains });
          for (const partition of table.partitions) {
            // A bulk main that commits later is named by the log.
            if (partition.firstRowId >= below || partition.versions.base > this.snapshot.commitId) continue;
            partition.pin();
            pinned.push({ partition, hidden: hiddenRows(partition, this.snapshot), into: mains });
          }
        }
      } finally {
        this.manager.checkpointCommitId = Infinity;
        for (const { table } of this.tables) table.release();
      }
      while (pinned.length > 0) {
        const { partition, hidden, into } = pinned.at(-1)!;
        into.unshift({ file: await fileFor(partition.rows), hidden });
        pinned.pop();
        partition.unpin();
      }
    } finally {
      for (const { partition } of pinned) partition.unpin();
    }
    return { firstSegment, lastTableId: this.lastTableId, entries: this.entries, tables };
  }
}

function hiddenRows(partition: TablePartition, snapshot: Snapshot): Uint8Array | undefined {
  const { rowCount, versions } = partition;
  if (versions.deadRows === 0 && versions.unsettledRows === 0) return undefined;
  const blocks = Math.ceil(rowCount / BLOCK_ROWS);
  const words = new Int32Array(blocks * BLOCK_WORDS).fill(-1);
  for (let block = 0; block < blocks; block++)
    partition.hideInvisible(block, snapshot, words.subarray(block * BLOCK_WORDS));
  let any = 0;
  for (let word = 0; word < words.length; word++) any |= words[word] = ~words[word];
  return any === 0 ? undefined : new Uint8Array(words.buffer, 0, (rowCount + 7) >> 3);
}
