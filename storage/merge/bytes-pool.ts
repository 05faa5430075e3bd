import { compareBytes, copyBytes, type Cell } from '../cell.js';
import { DatabaseError } from '../database-error.js';
import { BYTES_SLOT_WORDS, DeltaColumn } from '../delta/delta-column.js';
import { BytesDictionaryWriter, type BytesDictionary } from '../main/bytes-dictionary.js';
import type { Dictionary } from '../main/dictionary.js';
import { bytesAt, dataViewOf, newInt32s } from '../memory/views.js';
import type { KeptRows } from './kept-rows.js';
import type { WordLoader } from './radix-sort.js';
import type { ColumnSource, MergeTarget, StoredValues, ValuePool } from './value-pool.js';

/** Leaves room for the counts in a dictionary, whose offsets are signed words too. */
const MOST_BYTES = 2 ** 31 - 2 ** 26;
/** A copy between shared arrays goes by words only if both ends are aligned alike. */
const ALIGNMENT = 8;
const MOST_HASH_BITS = 17;
const MOST_PROBES = 8;
const EMPTY = -1;

const BATCH = 256;
const batchStarts = new Int32Array(BATCH);
const batchEnds = new Int32Array(BATCH);
const batchWords = new Int32Array(BATCH);

const aligned = (offset: number): number => Math.ceil(offset / ALIGNMENT) * ALIGNMENT;

function bytesNeeded({ column }: ColumnSource, fill: Cell): number {
  if (!column) return (fill as Uint8Array | null)?.length ?? 0;
  if (!(column instanceof DeltaColumn)) return (column.dictionary as BytesDictionary).plainBytes;
  let bytes = ALIGNMENT;
  for (let piece = 0; piece < column.pieces.count; piece++) bytes += aligned(column.pieces.at(piece).length);
  return bytes;
}

/** Byte strings in one array. */
export class BytesPool implements ValuePool {
  count = 0;
  private readonly bytes: Uint8Array;
  /** The start and end of each entry. */
  private readonly spans: Int32Array;
  private readonly view: DataView;
  private end = 0;

  constructor(
    sources: readonly ColumnSource[],
    private readonly target: MergeTarget,
  ) {
    // A word is read whole even where its string ends.
    const length = sources.reduce((sum, source) => sum + bytesNeeded(source, target.fill), 4);
    if (length > MOST_BYTES) throw new DatabaseError('54000', 'the values of a column are too large for one main');
    this.bytes = bytesAt(target.scratch.allocate(length), length);
    this.view = dataViewOf(this.bytes);
    this.spans = newInt32s(target.scratch, 2 * target.rowCount);
  }

  addCell(cell: Cell): void {
    this.add(cell as Uint8Array, 0, (cell as Uint8Array).length);
  }

  addFromDictionary(dictionary: Dictionary, ids: Int32Array): void {
    if (ids.length === 0) return;
    let next = 0;
    dictionary.forEachBytes(ids[0], ids[ids.length - 1] + 1, (id, bytes, start, end) => {
      if (id !== ids[next]) return;
      this.add(bytes, start, end);
      next++;
    });
  }

  addFromDelta(column: DeltaColumn, kept: KeptRows, entries: Int32Array): void {
    const pieceStarts = new Int32Array(Math.max(1, column.pieces.count));
    for (let index = 0; index < column.pieces.count; index++) {
      const piece = column.pieces.at(index);
      pieceStarts[index] = aligned(this.end);
      this.bytes.set(piece, pieceStarts[index]);
      this.end = pieceStarts[index] + piece.length;
    }
    kept.forEachBlock(entries, (block, rows, out) => this.addSlots(column.slots(block), pieceStarts, rows, out));
  }

  compare(a: number, b: number): number {
    const { bytes, spans } = this;
    return compareBytes(bytes, spans[2 * a], spans[2 * a + 1], bytes, spans[2 * b], spans[2 * b + 1]);
  }

  /** Strings are padded with zeros. Once all have ended, their lengths tell those apart that end in zeros. */
  readonly loadWords: WordLoader = (depth, items, words, from, to) => {
    const goesOn = this.loadBytes(depth, items, words, from, to);
    if (!goesOn) for (let i = from; i < to; i++) words[i] = this.spans[2 * items[i] + 1] - this.spans[2 * items[i]];
    return goesOn;
  };

  /** Finds repeats with a hash table that fits the cache. Whatever that misses, the sort finds. */
  listForSorting(entries: Int32Array, out: Int32Array): number {
    const hashBits = Math.min(MOST_HASH_BITS, 33 - Math.clz32(entries.length));
    const table = newInt32s(this.target.scratch, 1 << hashBits).fill(EMPTY);
    const room = table.length >> 1;
    let count = 0;
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i];
      if (entry < 0) continue;
      const isWorthHashing = count < room || 2 * count < i;
      const first = isWorthHashing ? this.findOrEnter(entry, table, hashBits, count < room) : entry;
      if (first === entry) out[count++] = entry;
      else entries[i] = first;
    }
    return count;
  }

  store(order: Int32Array): StoredValues {
    const writer = new BytesDictionaryWriter(this.target.region, this.target.scratch, this.bytes, order.length);
    for (let first = 0; first < order.length; first += BATCH) {
      const count = Math.min(BATCH, order.length - first);
      this.fetch(order, first, count, 0);
      // Only to have the strings' ends in the cache too.
      for (let i = 0; i < count; i++) batchWords[i] = this.bytes[batchEnds[i]];
      for (let i = 0; i < count; i++) writer.add(batchStarts[i], batchEnds[i]);
    }
    return { dictionary: writer.finish() };
  }

  /** Returns whether any of the strings reaches this depth. */
  private loadBytes(depth: number, items: Int32Array, words: Int32Array, from: number, to: number): boolean {
    let goesOn = false;
    for (let first = from; first < to; first += BATCH) {
      const count = Math.min(BATCH, to - first);
      this.fetch(items, first, count, 4 * depth);
      for (let i = 0; i < count; i++) {
        const length = batchEnds[i] - batchStarts[i];
        words[first + i] = length >= 4 ? batchWords[i] : batchWords[i] & ~(-1 >>> (8 * length));
        if (length > 0) goesOn = true;
      }
    }
    return goesOn;
  }

  /**
   * Fills the batch with some entries, less their first `skipped` bytes. In sorted order they lie all over memory;
   * short loops without branches let the processor wait for many of them at once.
   */
  private fetch(entries: Int32Array, first: number, count: number, skipped: number): void {
    const { spans, view } = this;
    for (let i = 0; i < count; i++) batchEnds[i] = spans[2 * entries[first + i] + 1];
    for (let i = 0; i < count; i++) {
      const left = batchEnds[i] - spans[2 * entries[first + i]] - skipped;
      batchStarts[i] = batchEnds[i] - (left & ~(left >> 31));
    }
    for (let i = 0; i < count; i++) batchWords[i] = view.getInt32(batchStarts[i]);
  }

  private add(bytes: Uint8Array, start: number, end: number): void {
    copyBytes(bytes, start, end - start, this.bytes, this.end);
    this.spans[2 * this.count] = this.end;
    this.spans[2 * this.count++ + 1] = this.end += end - start;
  }

  private addSlots(slots: Int32Array, pieceStarts: Int32Array, rows: Int32Array, out: Int32Array): void {
    const { spans, count: first } = this;
    for (let i = 0; i < out.length; i++) {
      const slot = BYTES_SLOT_WORDS * rows[i];
      spans[2 * (first + i)] = pieceStarts[slots[slot]] + slots[slot + 1];
      spans[2 * (first + i) + 1] = pieceStarts[slots[slot]] + slots[slot + 2];
      out[i] = first + i;
    }
    this.count += out.length;
  }

  /** The four bytes at `start`, the first on top, with zeros from `end` on. */
  private wordAt(start: number, end: number): number {
    const word = this.view.getInt32(start);
    return end - start >= 4 ? word : word & ~(-1 >>> (8 * (end - start)));
  }

  private findOrEnter(entry: number, table: Int32Array, hashBits: number, mayEnter: boolean): number {
    const start = this.spans[2 * entry];
    const end = this.spans[2 * entry + 1];
    let hash = end - start;
    for (let at = start; at < end; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ this.wordAt(at, end), 0x9e3779b1);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const slot = ((hash >>> (32 - hashBits)) + probe) & (table.length - 1);
      const other = table[slot];
      if (other === EMPTY) {
        if (mayEnter) table[slot] = entry;
        break;
      }
      if (this.equals(other, start, end)) return other;
    }
    return entry;
  }

  private equals(entry: number, start: number, end: number): boolean {
    const distance = this.spans[2 * entry] - start;
    if (this.spans[2 * entry + 1] !== end + distance) return false;
    for (let at = start; at < end; at += 4) {
      if (this.wordAt(at, end) !== this.wordAt(at + distance, end + distance)) return false;
    }
    return true;
  }
}
