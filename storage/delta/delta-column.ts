/**
 * Append-only values in shared memory. They never move, so other threads read the rows published to them.
 *
 *   a chunk per block    | NULL bits | slot | slot | …        int: two words     float: a double
 *   pieces, for bytes    | applepearfig … |                   bytes: piece, start, end
 *
 * Both start small, since most tables are. The first chunk is copied as it grows, and readers keep the old copy.
 */
import { BLOCK_ROWS, BLOCK_SHIFT, copyBytes, type Cell, type PhysicalType } from '../cell.js';
import { int64AsDouble, readInt64, writeInt64 } from '../int64.js';
import type { Address, Region } from '../memory/region.js';
import { bytesAt, float64sAt, int32sAt } from '../memory/views.js';
import { ChunkList, type ChunkListHandle } from './chunk-list.js';

export interface DeltaColumnHandle {
  readonly type: PhysicalType;
  readonly length: number;
  readonly bytes: number;
  readonly hasNulls: boolean;
  readonly min: number;
  readonly max: number;
  readonly chunks: ChunkListHandle;
  readonly pieces: ChunkListHandle;
}

interface Chunk {
  readonly nulls: Int32Array;
  readonly words: Int32Array;
  /** The same memory as `words`. */
  readonly doubles: Float64Array;
}

export const BYTES_SLOT_WORDS = 3;
const ROW_MASK = BLOCK_ROWS - 1;
const FIRST_CHUNK_ROWS = 32;
const FIRST_PIECE_BYTES = 256;
const MOST_PIECE_BYTES = 256 * 1024;
const NO_BYTES = new Uint8Array(0);

/** A multiple of eight, which keeps the slots aligned. */
const nullBytesFor = (rows: number): number => 8 * Math.ceil(rows / 64);

function openChunk(address: Address, bytes: number, slotBytes: number): Chunk {
  // The rows are a power of two, and the NULL bits add less than as much again.
  const nullBytes = nullBytesFor(1 << (31 - Math.clz32(bytes / slotBytes)));
  const slots = (address + nullBytes) as Address;
  return {
    nulls: int32sAt(address, nullBytes / 4),
    words: int32sAt(slots, (bytes - nullBytes) / 4),
    doubles: float64sAt(slots, (bytes - nullBytes) / 8),
  };
}

export class DeltaColumn {
  /** Opens the rows that the column had when the handle was made, for reading. */
  static open(region: Region, handle: DeltaColumnHandle): DeltaColumn {
    return new DeltaColumn(region, handle.type, handle);
  }

  length: number;
  bytes: number;
  /** False when no row is NULL. */
  hasNulls: boolean;
  /** Bounds of the numbers so far, if `fitsDoubles`. Without any, `min > max`. NaN is left out. */
  min: number;
  max: number;
  /** The bytes of all rows, in order. */
  readonly pieces: ChunkList<Uint8Array>;
  private readonly chunks: ChunkList<Chunk>;
  private readonly slotBytes: number;
  // Only the writer has these.
  private capacity = 0;
  private piece: Uint8Array = NO_BYTES;
  private pieceEnd = 0;

  constructor(
    private readonly region: Region,
    readonly type: PhysicalType,
    handle?: DeltaColumnHandle,
  ) {
    const slotBytes = (this.slotBytes = type === 'bytes' ? 4 * BYTES_SLOT_WORDS : 8);
    this.length = handle?.length ?? 0;
    this.bytes = handle?.bytes ?? 0;
    this.hasNulls = handle?.hasNulls ?? false;
    this.min = handle?.min ?? Infinity;
    this.max = handle?.max ?? -Infinity;
    this.chunks = new ChunkList((address, bytes) => openChunk(address, bytes, slotBytes), handle?.chunks);
    this.pieces = new ChunkList(bytesAt, handle?.pieces);
  }

  get handle(): DeltaColumnHandle {
    const { type, length, bytes, hasNulls, min, max } = this;
    return { type, length, bytes, hasNulls, min, max, chunks: this.chunks.handle, pieces: this.pieces.handle };
  }

  /** True for floats, and for ints that are all safe integers: `gatherNumbers` may then be called. */
  get fitsDoubles(): boolean {
    if (this.type !== 'int') return this.type === 'float';
    return this.min >= Number.MIN_SAFE_INTEGER && this.max <= Number.MAX_SAFE_INTEGER;
  }

  cellAt(position: number): Cell {
    const { nulls, words, doubles } = this.chunks.at(position >> BLOCK_SHIFT);
    const row = position & ROW_MASK;
    if (nulls[row >> 5] & (1 << row)) return null;
    if (this.type === 'int') return readInt64(words, 2 * row);
    if (this.type === 'float') return doubles[row];
    const slot = BYTES_SLOT_WORDS * row;
    return this.pieces.at(words[slot]).subarray(words[slot + 1], words[slot + 2]);
  }

  /** `out[i]` = the value at `block * BLOCK_ROWS + rows[i]`, and 0 for NULL. */
  gatherNumbers(block: number, rows: Int32Array, count: number, out: Float64Array): void {
    if (count === 0) return;
    const { words, doubles } = this.chunks.at(block);
    if (this.type !== 'int') for (let i = 0; i < count; i++) out[i] = doubles[rows[i]];
    else if (this.min === (this.min | 0) && this.max === (this.max | 0))
      for (let i = 0; i < count; i++) out[i] = words[2 * rows[i]];
    else for (let i = 0; i < count; i++) out[i] = int64AsDouble(words, 2 * rows[i]);
  }

  /** `out[i]` = 1 where that row is NULL, else 0. */
  gatherNulls(block: number, rows: Int32Array, count: number, out: Uint8Array): void {
    if (count === 0) return;
    const { nulls } = this.chunks.at(block);
    for (let i = 0; i < count; i++) out[i] = (nulls[rows[i] >> 5] >> rows[i]) & 1;
  }

  /** A block's slots, as drawn above. Those of NULL are zero. */
  slots(block: number): Int32Array {
    return this.chunks.at(block).words;
  }

  /** Makes room for a cell, or throws. Appending it next cannot fail. */
  reserve(cell: Cell): void {
    if (this.length === this.capacity) this.addChunk();
    if (cell === null) return;
    if (!isOfType(cell, this.type)) throw new TypeError(`not a cell of type ${this.type}: ${String(cell)}`);
    if (typeof cell === 'object') this.reserveBytes(cell.length);
  }

  append(cell: Cell): void {
    this.reserve(cell);
    this.appendReserved(cell);
  }

  appendReserved(cell: Cell): void {
    if (cell !== null && typeof cell === 'object') return this.appendBytes(cell, 0, cell.length);
    const chunk = this.chunks.at(this.length >> BLOCK_SHIFT);
    const row = this.length++ & ROW_MASK;
    if (cell === null) {
      const slotWords = this.slotBytes >> 2;
      for (let word = 0; word < slotWords; word++) chunk.words[row * slotWords + word] = 0;
      chunk.nulls[row >> 5] |= 1 << row;
      this.hasNulls = true;
      return;
    }
    const value = typeof cell === 'number' ? cell : Number(cell);
    if (this.type === 'int') writeInt64(chunk.words, 2 * row, cell);
    else chunk.doubles[row] = value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  /** Appends a safe integer to an `int` column without the checks of `append`, for bulk loads. */
  appendInteger(value: number): void {
    if (this.length === this.capacity) this.addChunk();
    const { words } = this.chunks.at(this.length >> BLOCK_SHIFT);
    const at = 2 * (this.length++ & ROW_MASK);
    words[at] = value;
    words[at + 1] = (value | 0) === value ? value >> 31 : Math.floor(value / 2 ** 32);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  /** Appends `bytes[start, end)` without a view per value, for bulk loads. */
  appendBytes(bytes: Uint8Array, start: number, end: number): void {
    if (this.length === this.capacity) this.addChunk();
    this.reserveBytes(end - start);
    copyBytes(bytes, start, end - start, this.piece, this.pieceEnd);
    const { words } = this.chunks.at(this.length >> BLOCK_SHIFT);
    const slot = BYTES_SLOT_WORDS * (this.length++ & ROW_MASK);
    words[slot] = this.pieces.count - 1;
    words[slot + 1] = this.pieceEnd;
    words[slot + 2] = this.pieceEnd += end - start;
  }

  private reserveBytes(length: number): void {
    if (this.pieceEnd + length <= this.piece.length && this.piece !== NO_BYTES) return;
    const usual = Math.min(MOST_PIECE_BYTES, Math.max(FIRST_PIECE_BYTES, 2 * this.piece.length));
    this.piece = this.pieces.put(this.region, this.pieces.count, Math.max(usual, length));
    this.pieceEnd = 0;
    this.bytes += this.piece.length;
  }

  private addChunk(): void {
    const block = this.length >> BLOCK_SHIFT;
    const outgrown = block < this.chunks.count ? this.chunks.at(block) : undefined;
    const rows = Math.min(BLOCK_ROWS, Math.max(FIRST_CHUNK_ROWS, 4 * this.length));
    const bytes = nullBytesFor(rows) + rows * this.slotBytes;
    const chunk = this.chunks.put(this.region, block, bytes);
    chunk.nulls.fill(0);
    if (outgrown) {
      chunk.nulls.set(outgrown.nulls);
      chunk.words.set(outgrown.words);
    }
    this.capacity = (block << BLOCK_SHIFT) + rows;
    this.bytes += bytes;
  }
}

function isOfType(cell: Cell, type: PhysicalType): boolean {
  if (typeof cell === 'number') return type === 'float' || (type === 'int' && Number.isSafeInteger(cell));
  if (typeof cell === 'bigint') return type === 'int' && BigInt.asIntN(64, cell) === cell;
  return type === 'bytes' && cell instanceof Uint8Array;
}
