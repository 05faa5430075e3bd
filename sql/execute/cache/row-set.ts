import { BLOCK_ROWS, BLOCK_SHIFT } from '../../../storage/cell.js';
import type { Snapshot } from '../../../txn/snapshot.js';
import type { VersionedPartition } from '../../../txn/table.js';
import { BLOCK_WORDS } from '../../../txn/versions/row-versions.js';
import { grown, HEAP } from '../vectors/allocator.js';

/** What turns a set into the rows that a snapshot sees. Positions ascend. */
export interface Difference {
  readonly added: number[];
  readonly removed: number[];
  readonly rowCount: number;
  /** Pairs of a block that was compared and its edition. */
  readonly editions: number[];
}

const visible = new Int32Array(BLOCK_WORDS);

/** Leaves the block's visible rows in `visible`. Returns its edition, or NaN if it may yet get more rows. */
function readBlock(partition: VersionedPartition, block: number, snapshot: Snapshot): number {
  const rows = partition.rowCount - (block << BLOCK_SHIFT);
  visible.fill(-1);
  if (rows < BLOCK_ROWS) visible.fill(0, rows >> 5)[rows >> 5] = ~(-1 << rows);
  partition.hideInvisible(block, snapshot, visible);
  return rows < BLOCK_ROWS ? NaN : partition.editionOf(block);
}

function blocksFor(rowCount: number): number {
  return Math.ceil(rowCount / BLOCK_ROWS);
}

/** Some rows of one partition, as a bit for each position. */
export class RowSet {
  private rowCount: number;
  private bits: Int32Array;
  /** While a block has this edition, its bits are what every snapshot sees, and need no comparing. */
  private editions: Float64Array;

  /** The rows that a snapshot sees. */
  constructor(partition: VersionedPartition, snapshot: Snapshot) {
    this.rowCount = partition.rowCount;
    this.editions = new Float64Array(blocksFor(this.rowCount));
    this.bits = new Int32Array(this.editions.length * BLOCK_WORDS);
    for (let block = 0; block < this.editions.length; block++) {
      this.editions[block] = readBlock(partition, block, snapshot);
      this.bits.set(visible, block * BLOCK_WORDS);
    }
  }

  get bytes(): number {
    return this.bits.byteLength + this.editions.byteLength;
  }

  /** Undefined if well over `most` rows differ, or if this view of a delta ends before rows that the set may have. */
  differenceTo(partition: VersionedPartition, snapshot: Snapshot, most: number): Difference | undefined {
    const { rowCount } = partition;
    if (rowCount < this.rowCount) return undefined;
    const difference: Difference = { added: [], removed: [], rowCount, editions: [] };
    const { added, removed } = difference;
    const { bits, editions } = this;
    const [ownBlocks, blocks] = [blocksFor(this.rowCount), blocksFor(rowCount)];
    for (let block = 0; block < blocks; block++) {
      const isOwn = block < ownBlocks;
      if (isOwn && editions[block] === partition.editionOf(block)) continue;
      difference.editions.push(block, readBlock(partition, block, snapshot));
      for (let word = 0, at = block * BLOCK_WORDS; word < BLOCK_WORDS; word++, at++) {
        for (let rest = visible[word] ^ (isOwn ? bits[at] : 0); rest !== 0; rest &= rest - 1) {
          const bit = rest & -rest;
          ((visible[word] & bit) !== 0 ? added : removed).push((at << 5) + 31 - Math.clz32(bit));
        }
      }
      if (added.length + removed.length > most) return undefined;
    }
    return difference;
  }

  /** The set must not have changed since it gave the difference. */
  apply({ added, removed, rowCount, editions }: Difference): void {
    this.rowCount = rowCount;
    this.editions = grown(this.editions, blocksFor(rowCount), HEAP);
    this.bits = grown(this.bits, blocksFor(rowCount) * BLOCK_WORDS, HEAP);
    for (const position of added) this.bits[position >> 5] |= 1 << position;
    for (const position of removed) this.bits[position >> 5] &= ~(1 << position);
    for (let at = 0; at < editions.length; at += 2) this.editions[editions[at]] = editions[at + 1];
  }
}
