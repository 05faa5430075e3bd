/**
 * Sorted byte strings, prefix-coded in blocks of 16. An entry says how many bytes it shares with the one before it
 * and how many follow; a block's first entry shares none, so a search bisects blocks and then walks one.
 *
 *   apple, apply, apt     0 5 "apple"   4 1 "y"   2 1 "t"
 *
 * Both counts are written seven bits to a byte, low bits first, with the top bit set where another byte follows.
 */
import { copyBytes, type Cell, type CellRange } from '../cell.js';
import { WorkArea } from '../kernels/work-area.js';
import type { Address, Region } from '../memory/region.js';
import { arenaOf, bytesAt, dataViewOf, offsetOf } from '../memory/views.js';
import { searchRange, type CopiedValues, type Dictionary, type VisitBytes } from './dictionary.js';
import { allocateSegment, segmentBytes, segmentInt32s, totalBytes, type Segment, type Stored } from './segment.js';

export interface BytesDictionaryDescription {
  readonly form: 'prefixed';
  readonly size: number;
  readonly longest: number;
  /** The sum of the values' lengths. */
  readonly plainBytes: number;
}

const BLOCK_SHIFT = 4;
const BLOCK_MASK = (1 << BLOCK_SHIFT) - 1;
const KERNEL_SLACK_BYTES = 48;
const FEWEST_COPIED = 8;
const MOST_CACHED_VIEWS = 128;

/** Codes strings as they come, in ascending order, into scratch memory, since their final size is not yet known. */
export class BytesDictionaryWriter {
  private readonly coded: Uint8Array;
  private readonly codedView: DataView;
  private readonly directory: Segment;
  private readonly blockStarts: Int32Array;
  private readonly sourceView: DataView;
  private id = 0;
  private end = 0;
  private previousStart = 0;
  private previousLength = 0;
  private longest = 0;
  private plainBytes = 0;

  /** The `size` strings lie in `source`, which has three bytes to spare at its end. */
  constructor(
    private readonly region: Region,
    scratch: Region,
    source: Uint8Array,
    size: number,
  ) {
    const mostBytes = source.length + 2 * size + 2 * Math.ceil(source.length / 0x80);
    this.coded = bytesAt(scratch.allocate(mostBytes), mostBytes);
    this.codedView = dataViewOf(this.coded);
    this.sourceView = dataViewOf(source);
    this.directory = allocateSegment(region, 4 * ((size + BLOCK_MASK) >> BLOCK_SHIFT));
    this.blockStarts = segmentInt32s(this.directory);
  }

  add(start: number, end: number): void {
    const { sourceView, codedView, coded, previousStart } = this;
    const length = end - start;
    let shared = 0;
    if ((this.id & BLOCK_MASK) === 0) {
      this.blockStarts[this.id >> BLOCK_SHIFT] = this.end;
    } else {
      const limit = Math.min(length, this.previousLength);
      for (let differing = 0; differing === 0 && shared < limit; shared += Math.clz32(differing) >> 3) {
        differing = sourceView.getInt32(start + shared) ^ sourceView.getInt32(previousStart + shared);
      }
      shared = Math.min(shared, limit);
    }
    const at = writeCount(coded, writeCount(coded, this.end, shared), length - shared) - shared;
    for (let i = shared; i < length; i += 4) codedView.setInt32(at + i, sourceView.getInt32(start + i, true), true);
    this.end = at + length;
    this.id++;
    this.previousStart = start;
    this.previousLength = length;
    this.plainBytes += length;
    this.longest = Math.max(this.longest, length);
  }

  finish(): Stored<BytesDictionaryDescription> {
    const { id: size, longest, plainBytes } = this;
    const entries = allocateSegment(this.region, this.end);
    segmentBytes(entries).set(this.coded.subarray(0, this.end));
    return { description: { form: 'prefixed', size, longest, plainBytes }, segments: [this.directory, entries] };
  }
}

export function writeCount(coded: Uint8Array, start: number, count: number): number {
  let at = start;
  let rest = count;
  for (; rest >= 0x80; rest >>= 7) coded[at++] = rest | 0x80;
  coded[at] = rest;
  return at + 1;
}

/** Steps through entries. After `next`, the entry's own bytes are `coded[start, end)`. */
class EntryReader {
  shared = 0;
  start = 0;
  end = 0;

  constructor(private readonly coded: Uint8Array) {}

  next(): void {
    this.start = this.end;
    this.shared = this.readCount();
    const length = this.readCount();
    this.end = this.start + length;
  }

  private readCount(): number {
    let byte = this.coded[this.start++];
    let count = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = this.coded[this.start++];
      count |= (byte & 0x7f) << shift;
    }
    return count;
  }
}

/** Where the entries that a seek has passed share and start. */
const passedShares = new Int32Array(BLOCK_MASK + 1);
const passedStarts = new Int32Array(BLOCK_MASK + 1);

/** Holds one decoded value, and moves to another by the shortest way. */
class Decoder {
  readonly value: Uint8Array;
  length = 0;
  private id = -1;
  private readonly reader: EntryReader;

  constructor(
    private readonly blockStarts: Int32Array,
    private readonly coded: Uint8Array,
    longest: number,
  ) {
    this.value = new Uint8Array(longest);
    this.reader = new EntryReader(coded);
  }

  seek(id: number): void {
    if (id === this.id) return;
    const reader = this.reader;
    if (id < this.id || id >> BLOCK_SHIFT !== this.id >> BLOCK_SHIFT) {
      this.id = (id & ~BLOCK_MASK) - 1;
      reader.end = this.blockStarts[id >> BLOCK_SHIFT];
    }
    const steps = id - this.id;
    for (let step = 0; step < steps; step++) {
      reader.next();
      passedShares[step] = reader.shared;
      passedStarts[step] = reader.start;
    }
    this.id = id;
    this.length = reader.shared + reader.end - reader.start;
    // Backwards, so that each byte is copied once, from the last entry that set it.
    for (let step = steps - 1, missing = this.length; step >= 0; step--) {
      const shared = passedShares[step];
      if (shared >= missing) continue;
      copyBytes(this.coded, passedStarts[step], missing - shared, this.value, shared);
      missing = shared;
    }
  }
}

export class BytesDictionary implements Dictionary {
  readonly type = 'bytes';
  readonly size: number;
  readonly distinct: number;
  readonly base = undefined;
  readonly fitsDoubles = false;
  readonly bytes: number;
  readonly plainBytes: number;
  private readonly longest: number;
  private readonly blockStarts: Int32Array;
  private readonly coded: Uint8Array;
  private readonly codedAddress: Address;
  private readonly searcher: EntryReader;
  private decoder: Decoder | undefined = undefined;
  /** Views of the decoder's value by length, since making one costs more than decoding. */
  private views: (Uint8Array | undefined)[] = [];

  constructor({ description, segments }: Stored<BytesDictionaryDescription>) {
    this.size = this.distinct = description.size;
    this.longest = description.longest;
    this.plainBytes = description.plainBytes;
    this.bytes = totalBytes(segments);
    this.blockStarts = segmentInt32s(segments[0]);
    this.coded = segmentBytes(segments[1]);
    this.codedAddress = segments[1].address;
    this.searcher = new EntryReader(this.coded);
  }

  cellAt(id: number): Cell {
    if (id >= this.size) return null;
    if (!this.decoder) {
      this.decoder = new Decoder(this.blockStarts, this.coded, this.longest);
      this.views = new Array<undefined>(Math.min(this.longest + 1, MOST_CACHED_VIEWS)).fill(undefined);
    }
    this.decoder.seek(id);
    const { value, length } = this.decoder;
    return length < MOST_CACHED_VIEWS ? (this.views[length] ??= value.subarray(0, length)) : value.subarray(0, length);
  }

  /** Decodes nothing, so `cell` may be the result of `cellAt`. */
  search(cell: Cell): number {
    const wanted = cell as Uint8Array;
    const reader = this.searcher;
    let block = 0;
    for (let high = this.blockStarts.length; block < high;) {
      const middle = (block + high) >> 1;
      reader.end = this.blockStarts[middle];
      reader.next();
      if (this.orderAt(wanted, this.matchedLength(wanted)) <= 0) block = middle + 1;
      else high = middle;
    }
    if (block === 0) return ~0;
    reader.end = this.blockStarts[block - 1];
    const end = Math.min(block << BLOCK_SHIFT, this.size);
    // `matched` is what the entry before, which was too small, has in common with the wanted string.
    for (let id = (block - 1) << BLOCK_SHIFT, matched = 0; id < end; id++) {
      reader.next();
      if (reader.shared > matched) continue;
      if (reader.shared < matched) return ~id;
      matched = this.matchedLength(wanted);
      const order = this.orderAt(wanted, matched);
      if (order >= 0) return order === 0 ? id : ~id;
    }
    return ~end;
  }

  idRange(range: CellRange): [from: number, to: number] {
    return searchRange(this, range);
  }

  gatherNumbers(): void {
    throw new TypeError('a dictionary of bytes has no numbers');
  }

  forEachBytes(from: number, to: number, visit: VisitBytes): void {
    if (from >= to) return;
    const reader = new EntryReader(this.coded);
    const value = new Uint8Array(this.longest);
    reader.end = this.blockStarts[from >> BLOCK_SHIFT];
    for (let id = from & ~BLOCK_MASK; id < to; id++) {
      reader.next();
      const length = reader.end - reader.start;
      copyBytes(this.coded, reader.start, length, value, reader.shared);
      if (id >= from) visit(id, value, 0, reader.shared + length);
    }
  }

  forEachLikelyToContain(run: Uint8Array, from: number, to: number, visit: VisitBytes): number {
    const area = WorkArea.of(arenaOf(this.codedAddress));
    if ((from & BLOCK_MASK) !== 0 || this.longest + run.length + KERNEL_SLACK_BYTES > area.ids.byteLength) return from;
    // The kernel reads past an entry's end, so the last ones are not for it.
    const end = Math.max(from, Math.min(to, this.size - KERNEL_SLACK_BYTES));
    const [middle, last] = [run.length >> 1, run.length - 1];
    const sample = run[0] | (run[middle] << 8) | (run[last] << 16);
    for (let first = from; first < end; first += area.rows.length) {
      const coded = (offsetOf(this.codedAddress) + this.blockStarts[first >> BLOCK_SHIFT]) | 0;
      const count = Math.min(area.rows.length, end - first);
      const found = area.text.kernels.findLikely(coded, count, area.idsOffset, sample, middle, last, area.rowsOffset);
      for (let index = 0; index < found; index++) {
        const id = first + area.rows[index];
        const value = this.cellAt(id) as Uint8Array;
        visit(id, value, 0, value.length);
      }
    }
    return end;
  }

  copyValues(codes: Int32Array, from: number, to: number, base: number): CopiedValues | undefined {
    const area = WorkArea.of(arenaOf(this.codedAddress));
    if (this.longest + KERNEL_SLACK_BYTES > area.ids.byteLength) return undefined;
    const { kernels, bytes } = area.text;
    const most = Math.min(to - from, area.rows.length, Math.floor((bytes.length - KERNEL_SLACK_BYTES) / this.longest));
    const ids = area.rows;
    let count = 0;
    for (const limit = this.size - KERNEL_SLACK_BYTES; count < most; count++) {
      const id = (ids[count] = codes[from + count] - base);
      if (id < 0 || id >= limit) break;
    }
    if (count < Math.min(FEWEST_COPIED, to - from)) return undefined;
    const [blockStarts, coded] = [this.blockStarts.byteOffset | 0, offsetOf(this.codedAddress) | 0];
    kernels.copyValues(area.rowsOffset, count, blockStarts, coded, area.idsOffset, bytes.byteOffset | 0);
    return { count, bytes, ends: ids };
  }

  /** How far the searcher's entry agrees with `wanted`, given that its shared part does. */
  private matchedLength(wanted: Uint8Array): number {
    const { shared, start, end } = this.searcher;
    const limit = Math.min(wanted.length, shared + end - start);
    let matched = shared;
    while (matched < limit && this.coded[start - shared + matched] === wanted[matched]) matched++;
    return matched;
  }

  /** The order of the searcher's entry and `wanted`, which part after `matched` bytes. */
  private orderAt(wanted: Uint8Array, matched: number): number {
    const { shared, start, end } = this.searcher;
    const at = start - shared + matched;
    return (at < end ? this.coded[at] : -1) - (matched < wanted.length ? wanted[matched] : -1);
  }
}
