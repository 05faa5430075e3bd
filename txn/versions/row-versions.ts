/**
 * The stamps of one partition's rows, in shared memory. Only rows that need them have any.
 *
 *   block 0   (nothing: all of its rows began at `base`)
 *   block 1   touched  0 1 0 1 1 …        record 1   begin  end  next  lock
 *             dead     0 0 0 1 0 …        record 2   begin  end  next  lock
 *             records  0 2 0 0 1 …
 *
 * A scan drops a block's dead rows with 64 word operations, and reads records only for the rows that are touched and
 * not dead. `settle` keeps those few: once every snapshot agrees about a row, it becomes dead or untouched.
 *
 * Only the coordinator writes. A worker knows the memory that existed when its handle was made, after its snapshot.
 * A record that it cannot reach, or still reads as zeros, belongs to a later change, which it must not see anyway.
 * Settling leaves the record and a dead row's touched bit in place, so either side of that race gives one answer.
 */
import { BLOCK_ROWS, BLOCK_SHIFT } from '../../storage/cell.js';
import { type Address, Region } from '../../storage/memory/region.js';
import { float64sAt, int32sAt } from '../../storage/memory/views.js';
import { FIRST_COMMIT, ROLLED_BACK, sees, type Snapshot } from '../snapshot.js';

/** Zero: the partition's `base`. */
export const BEGIN = 0;
/** Zero: not ended. */
export const END = 1;
/** The row id of the version that replaced this one, negated if its key changed. Zero: deleted. */
export const NEXT = 2;
/** In `NEXT`: the successor is in another table. */
export const MOVED_OUT = -Infinity;
/** See `RowLocks`. */
export const LOCK = 3;
type Field = typeof BEGIN | typeof END | typeof NEXT | typeof LOCK;

export const BLOCK_WORDS = BLOCK_ROWS >> 5;
const ROW_MASK = BLOCK_ROWS - 1;
const FIELDS = 4;
const CHUNK_SHIFT = 9;
const CHUNK_MASK = (1 << CHUNK_SHIFT) - 1;
const CHUNK_LENGTH = FIELDS << CHUNK_SHIFT;
const ABSENT = -1 as Address;

export interface RowVersionsHandle {
  readonly base: number;
  readonly bitmaps: Address[];
  readonly records: Address[];
  readonly chunks: Address[];
}

interface Block {
  /** The touched bits, then the dead bits. */
  readonly bits: Int32Array;
  records: Int32Array | undefined;
  /** `settle` has nothing to do here until the horizon reaches this stamp. */
  settleAt: number;
  /** See `editionOf`. NaN after a change, until it is asked for. */
  edition: number;
}

let lastEdition = 0;

export class RowVersions {
  /** The begin stamp of rows without their own. Not zero only in a bulk load that some snapshot does not see. */
  base: number;
  /** Rows that no snapshot sees, now or later. */
  deadRows = 0;
  /** Rows that are touched and not dead. */
  unsettledRows = 0;
  private rolledBackRows = 0;
  private recordCount = 0;
  private region: Region | undefined;
  private readonly addresses: Omit<RowVersionsHandle, 'base'>;
  private readonly blocks: (Block | undefined)[] = [];
  private readonly chunks: (Float64Array | undefined)[] = [];

  constructor(handle: RowVersionsHandle = { base: 0, bitmaps: [], records: [], chunks: [] }) {
    this.base = handle.base;
    this.addresses = handle;
  }

  handle(): RowVersionsHandle {
    const { bitmaps, records, chunks } = this.addresses;
    return { base: this.base, bitmaps: bitmaps.slice(), records: records.slice(), chunks: chunks.slice() };
  }

  get bytes(): number {
    return this.region?.bytes ?? 0;
  }

  /** The records that a copy made by `adopt` would not need, if they are most of them. */
  get spareRecords(): number {
    const needed = this.unsettledRows + this.rolledBackRows;
    return needed * 4 <= this.recordCount ? this.recordCount - needed : 0;
  }

  isVisible(position: number, snapshot: Snapshot): boolean {
    const block = this.block(position >> BLOCK_SHIFT);
    const row = position & ROW_MASK;
    const bit = 1 << row;
    if (block === undefined || (block.bits[row >> 5] & bit) === 0) return sees(snapshot, this.base);
    return (block.bits[BLOCK_WORDS + (row >> 5)] & bit) === 0 && this.recordIsVisible(block, row, snapshot);
  }

  /** False if all rows of the block began together, and none has ended. */
  hasVersions(blockNumber: number): boolean {
    return this.block(blockNumber) !== undefined;
  }

  hideInvisible(blockNumber: number, snapshot: Snapshot, bitmap: Int32Array): void {
    if (!sees(snapshot, this.base)) {
      bitmap.fill(0, 0, BLOCK_WORDS);
      return;
    }
    const block = this.block(blockNumber);
    if (block === undefined) return;
    const bits = block.bits;
    for (let word = 0; word < BLOCK_WORDS; word++) {
      let selected = bitmap[word] & ~bits[BLOCK_WORDS + word];
      for (let rest = selected & bits[word]; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        if (!this.recordIsVisible(block, (word << 5) + 31 - Math.clz32(bit), snapshot)) selected ^= bit;
      }
      bitmap[word] = selected;
    }
  }

  /**
   * While this number stays the same, all snapshots see the same rows in the block. It is NaN as long as they may
   * disagree. Only on the coordinator.
   */
  editionOf(blockNumber: number): number {
    if (this.base !== 0) return NaN;
    const block = this.block(blockNumber);
    if (block === undefined) return 0;
    if (block.edition > 0) return block.edition;
    const { bits } = block;
    for (let word = 0; word < BLOCK_WORDS; word++) if ((bits[word] & ~bits[BLOCK_WORDS + word]) !== 0) return NaN;
    return (block.edition = ++lastEdition);
  }

  begin(position: number): number {
    return this.get(position, BEGIN) || this.base;
  }

  /** A dead row that has lost its record reads as ended long ago. */
  get(position: number, field: Field): number {
    const block = this.block(position >> BLOCK_SHIFT);
    const row = position & ROW_MASK;
    if (block === undefined || (block.bits[row >> 5] & (1 << row)) === 0) return 0;
    const record = block.records === undefined ? 0 : block.records[row];
    const chunk = record === 0 ? undefined : this.chunk(record >> CHUNK_SHIFT);
    if (chunk !== undefined) return chunk[(record & CHUNK_MASK) * FIELDS + field];
    return field === END && (block.bits[BLOCK_WORDS + (row >> 5)] & (1 << row)) !== 0 ? FIRST_COMMIT : 0;
  }

  /** Allocates what `set` will need for this row, so that it cannot fail. */
  reserve(position: number): Block {
    const number = position >> BLOCK_SHIFT;
    const block = this.blocks[number] ?? this.createBlock(number);
    if (block.records === undefined) {
      const address = this.allocate(BLOCK_ROWS * 4);
      block.records = int32sAt(address, BLOCK_ROWS).fill(0);
      this.addresses.records[number] = address;
    }
    if (block.records[position & ROW_MASK] === 0 && (this.recordCount + 1) >> CHUNK_SHIFT === this.chunks.length) {
      const address = this.allocate(CHUNK_LENGTH * 8);
      this.chunks.push(float64sAt(address, CHUNK_LENGTH).fill(0));
      this.addresses.chunks.push(address);
    }
    return block;
  }

  set(position: number, field: Field, value: number): void {
    const block = this.reserve(position);
    const row = position & ROW_MASK;
    const record = (block.records![row] ||= ++this.recordCount);
    block.edition = NaN;
    this.chunks[record >> CHUNK_SHIFT]![(record & CHUNK_MASK) * FIELDS + field] = value;
    if ((block.bits[row >> 5] & (1 << row)) === 0) {
      block.bits[row >> 5] |= 1 << row;
      this.unsettledRows++;
    }
    const settleAt = field <= END ? value : 0;
    if (settleAt < block.settleAt) block.settleAt = settleAt;
  }

  /** As `set` for rows that have records, which is all that a commit or rollback does. Allocates nothing. */
  restamp(from: number, to: number, field: Field, value: number): void {
    const chunks = this.chunks;
    for (let position = from; position < to;) {
      const block = this.blocks[position >> BLOCK_SHIFT]!;
      const records = block.records!;
      for (const end = Math.min(to, (position | ROW_MASK) + 1); position < end; position++) {
        const record = records[position & ROW_MASK];
        chunks[record >> CHUNK_SHIFT]![(record & CHUNK_MASK) * FIELDS + field] = value;
      }
      if (value < block.settleAt) block.settleAt = value;
    }
  }

  rollBackInserts(from: number, to: number): void {
    this.restamp(from, to, BEGIN, ROLLED_BACK);
    for (let position = from; position < to; position++) this.markDead(position);
    this.rolledBackRows += to - from;
  }

  markDead(position: number): void {
    const block = this.blocks[position >> BLOCK_SHIFT] ?? this.createBlock(position >> BLOCK_SHIFT);
    const { bits } = block;
    block.edition = NaN;
    const word = (position & ROW_MASK) >> 5;
    const bit = 1 << position;
    if ((bits[BLOCK_WORDS + word] & bit) !== 0) return;
    if ((bits[word] & bit) !== 0) this.unsettledRows--;
    bits[BLOCK_WORDS + word] |= bit;
    bits[word] |= bit;
    this.deadRows++;
  }

  /** No snapshot is, or will be, older than `horizon`. */
  settle(horizon: number, isHeld: (lock: number) => boolean): void {
    if (this.base <= horizon) this.base = 0;
    for (let number = 0; this.unsettledRows > 0 && number < this.blocks.length; number++) {
      const block = this.blocks[number];
      if (block === undefined || block.settleAt > horizon) continue;
      const { bits, records } = block;
      let settleAt = Infinity;
      for (let word = 0; word < BLOCK_WORDS; word++) {
        for (let rest = bits[word] & ~bits[BLOCK_WORDS + word]; rest !== 0; rest &= rest - 1) {
          const bit = rest & -rest;
          const record = records![(word << 5) + 31 - Math.clz32(bit)];
          const chunk = this.chunks[record >> CHUNK_SHIFT]!;
          const at = (record & CHUNK_MASK) * FIELDS;
          const end = chunk[at + END];
          const latest = end || chunk[at + BEGIN];
          if (latest > horizon) {
            settleAt = Math.min(settleAt, latest);
          } else if (end !== 0) {
            bits[BLOCK_WORDS + word] |= bit;
            this.deadRows++;
            this.unsettledRows--;
          } else if (chunk[at + LOCK] !== 0 && isHeld(chunk[at + LOCK])) {
            settleAt = 0;
          } else {
            bits[word] ^= bit;
            this.unsettledRows--;
          }
        }
      }
      block.settleAt = settleAt;
    }
  }

  /** A bit for each row that is not dead. */
  survivors(rowCount: number): Int32Array {
    const keep = new Int32Array((rowCount + 31) >> 5).fill(-1);
    if (rowCount & 31) keep[keep.length - 1] = ~(-1 << rowCount);
    this.blocks.forEach((block, number) => {
      const words = block === undefined ? 0 : Math.min(BLOCK_WORDS, keep.length - number * BLOCK_WORDS);
      for (let word = 0; word < words; word++) keep[number * BLOCK_WORDS + word] &= ~block!.bits[BLOCK_WORDS + word];
    });
    return keep;
  }

  /** Copies what is known about the `keep` rows of `source`, which lie here from `offset` on. Returns their end. */
  adopt(source: RowVersions, keep: Int32Array, offset: number): number {
    for (let index = 0; index < keep.length; index++) {
      const bits = source.blocks[index >> (BLOCK_SHIFT - 5)]?.bits;
      const word = index & (BLOCK_WORDS - 1);
      for (let rest = bits === undefined ? 0 : bits[word] & keep[index]; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        const from = (index << 5) + 31 - Math.clz32(bit);
        const to = offset + countBits(keep[index] & (bit - 1));
        const begin = source.get(from, BEGIN);
        if (begin === ROLLED_BACK) {
          this.set(to, BEGIN, begin);
          this.rollBackInserts(to, to + 1);
        } else if ((bits![BLOCK_WORDS + word] & bit) !== 0) {
          this.markDead(to);
        } else {
          this.set(to, BEGIN, begin);
          for (let field: Field = END; field <= LOCK; field++) {
            const value = source.get(from, field as Field);
            if (value !== 0) this.set(to, field as Field, value);
          }
        }
      }
      offset += countBits(keep[index]);
    }
    return offset;
  }

  free(): void {
    this.region?.free();
  }

  private recordIsVisible(block: Block, row: number, snapshot: Snapshot): boolean {
    const record = block.records === undefined ? 0 : block.records[row];
    const chunk = record === 0 ? undefined : this.chunk(record >> CHUNK_SHIFT);
    if (chunk === undefined) return sees(snapshot, this.base);
    const at = (record & CHUNK_MASK) * FIELDS;
    const end = chunk[at + END];
    return sees(snapshot, chunk[at + BEGIN] || this.base) && (end === 0 || !sees(snapshot, end));
  }

  private block(number: number): Block | undefined {
    const { bitmaps, records } = this.addresses;
    if (number >= bitmaps.length || bitmaps[number] === ABSENT) return undefined;
    while (this.blocks.length <= number) this.blocks.push(undefined);
    return (this.blocks[number] ??= {
      bits: int32sAt(bitmaps[number], 2 * BLOCK_WORDS),
      records: records[number] === ABSENT ? undefined : int32sAt(records[number], BLOCK_ROWS),
      settleAt: Infinity,
      edition: NaN,
    });
  }

  private chunk(number: number): Float64Array | undefined {
    if (number >= this.addresses.chunks.length) return undefined;
    while (this.chunks.length <= number) this.chunks.push(undefined);
    return (this.chunks[number] ??= float64sAt(this.addresses.chunks[number], CHUNK_LENGTH));
  }

  private createBlock(number: number): Block {
    const { bitmaps, records } = this.addresses;
    const address = this.allocate(2 * BLOCK_WORDS * 4);
    int32sAt(address, 2 * BLOCK_WORDS).fill(0);
    while (bitmaps.length <= number) {
      bitmaps.push(ABSENT);
      records.push(ABSENT);
    }
    bitmaps[number] = address;
    return this.block(number)!;
  }

  private allocate(bytes: number): Address {
    return (this.region ??= Region.create()).allocate(bytes);
  }
}

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
