/**
 * Sorted byte strings in pages, with two resident directories that lead to the one page of an id or of a value.
 *
 *   first ids    0                          3
 *   separators   "apple"                    "f"                        "pear" (the last value)
 *   pages        │ starts │ apple apply apt │ starts │ fig pear │
 *
 * Within a page, entries are prefix-coded in blocks of 16 as in bytes-dictionary.ts. Only a string's first
 * `HEAD_BYTES` lie there. An entry of that length goes on with the length and the place of the rest, which lies off
 * the page in a chain of its own, so that a large string costs nothing until it is wanted.
 */
import { compareBytes, copyBytes, type Cell, type CellRange } from '../cell.js';
import type { BytesDictionaryDescription } from '../main/bytes-dictionary.js';
import { searchRange, type Dictionary } from '../main/dictionary.js';
import { segmentBytes, segmentInt32s, totalBytes, type Stored } from '../main/segment.js';
import type { PageChain } from './page-file.js';
import { PAGE_BYTES, PAGE_SHIFT } from './page-pool.js';

export const BLOCK_VALUES = 16;
export const HEAD_BYTES = 1024;
/** A separator of this length may have been cut short. */
export const SEPARATOR_BYTES = 128;
const MOST_CACHED_VIEWS = 128;
const MOST_KEPT_BYTES = 1 << 16;

/** What the entries that a seek has passed share, and where their own bytes start. */
const passedShares = new Int32Array(BLOCK_VALUES);
const passedStarts = new Int32Array(BLOCK_VALUES);

/** Holds the head of one value. A page miss leaves it as it was. */
class Cursor {
  readonly head: Uint8Array;
  headLength = 0;
  restLength = 0;
  private restStart = 0;
  private id = -1;
  private page = 0;
  /** Where the next entry starts in its page. */
  private next = 0;
  /** The place in the pool that `readCount` reads. */
  private at = 0;
  private large = new Uint8Array(0);
  private readonly views = new Array<Uint8Array | undefined>(MOST_CACHED_VIEWS).fill(undefined);

  constructor(
    private readonly firstIds: Int32Array,
    private readonly entries: PageChain,
    private readonly pieces: PageChain,
    longest: number,
  ) {
    this.head = new Uint8Array(Math.min(longest, HEAD_BYTES));
  }

  seek(id: number): void {
    if (id === this.id) return;
    const { firstIds } = this;
    const page = id >= firstIds[this.page] && id < firstIds[this.page + 1] ? this.page : pageOf(firstIds, id);
    const start = this.entries.pin(page);
    const { bytes } = this.entries.pool;
    const block = (id - firstIds[page]) >> 4;
    let steps = id - this.id;
    if (steps < 0 || this.id < firstIds[page] + BLOCK_VALUES * block) {
      steps = id - firstIds[page] - BLOCK_VALUES * block + 1;
      this.next = bytes[start + 2 * block] | (bytes[start + 2 * block + 1] << 8);
    }
    this.at = start + this.next;
    for (let step = 0; step < steps; step++) {
      const shared = (passedShares[step] = this.readCount(bytes));
      const own = this.readCount(bytes);
      passedStarts[step] = this.at;
      this.at += own;
      this.headLength = shared + own;
      this.restLength = this.headLength === HEAD_BYTES ? this.readCount(bytes) : 0;
      if (this.restLength > 0) this.restStart = this.readCount(bytes);
    }
    this.id = id;
    this.page = page;
    this.next = this.at - start;
    // Backwards, so that each byte is copied once, from the last entry that set it.
    for (let step = steps - 1, missing = this.headLength; step >= 0; step--) {
      const shared = passedShares[step];
      if (shared >= missing) continue;
      copyBytes(bytes, passedStarts[step], missing - shared, this.head, shared);
      missing = shared;
    }
  }

  value(): Uint8Array {
    const { head, headLength } = this;
    if (this.restLength > 0) return this.withRest();
    return headLength < MOST_CACHED_VIEWS
      ? (this.views[headLength] ??= head.subarray(0, headLength))
      : head.subarray(0, headLength);
  }

  /** The order of an id's value and `wanted`. Reads off the page only if the heads are equal. */
  compare(id: number, wanted: Uint8Array): number {
    this.seek(id);
    if (this.restLength === 0) return compareBytes(this.head, 0, this.headLength, wanted, 0, wanted.length);
    const order = compareBytes(this.head, 0, HEAD_BYTES, wanted, 0, Math.min(wanted.length, HEAD_BYTES));
    return order !== 0 ? order : Buffer.compare(this.withRest(), wanted);
  }

  private withRest(): Uint8Array {
    const { pieces, restStart, restLength } = this;
    const length = HEAD_BYTES + restLength;
    const value = length <= this.large.length ? this.large.subarray(0, length) : new Uint8Array(length);
    if (length > this.large.length && length <= MOST_KEPT_BYTES) this.large = value;
    value.set(this.head);
    const end = restStart + restLength;
    for (let from = restStart, count; from < end; from += count) {
      const offset = from & (PAGE_BYTES - 1);
      const at = pieces.pin(from >> PAGE_SHIFT, (end - 1) >> PAGE_SHIFT) + offset;
      count = Math.min(end - from, PAGE_BYTES - offset);
      copyBytes(pieces.pool.bytes, at, count, value, HEAD_BYTES + from - restStart);
    }
    return value;
  }

  private readCount(bytes: Uint8Array): number {
    let byte = bytes[this.at++];
    let count = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = bytes[this.at++];
      count |= (byte & 0x7f) << shift;
    }
    return count;
  }
}

function pageOf(firstIds: Int32Array, id: number): number {
  let low = 0;
  for (let high = firstIds.length - 2; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (firstIds[middle] <= id) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class PagedBytesDictionary implements Dictionary {
  readonly type = 'bytes';
  readonly size: number;
  readonly distinct: number;
  readonly base = undefined;
  readonly fitsDoubles = false;
  readonly bytes: number;
  readonly plainBytes: number;
  /** The first id of each page, then `size`. */
  private readonly firstIds: Int32Array;
  private readonly separatorStarts: Int32Array;
  private readonly separators: Uint8Array;
  private readonly newCursor: () => Cursor;
  private reader: Cursor | undefined = undefined;
  private searcher: Cursor | undefined = undefined;

  constructor({ description, segments }: Stored<BytesDictionaryDescription>, entries: PageChain, pieces: PageChain) {
    this.size = this.distinct = description.size;
    this.plainBytes = description.plainBytes;
    this.bytes = totalBytes(segments) + entries.bytes + pieces.bytes;
    this.firstIds = segmentInt32s(segments[0]);
    this.separatorStarts = segmentInt32s(segments[1]);
    this.separators = segmentBytes(segments[2]);
    this.newCursor = () => new Cursor(this.firstIds, entries, pieces, description.longest);
  }

  cellAt(id: number): Cell {
    if (id >= this.size) return null;
    const reader = (this.reader ??= this.newCursor());
    reader.seek(id);
    return reader.value();
  }

  /** Has a cursor of its own, so `cell` may be the result of `cellAt`. */
  search(cell: Cell): number {
    const wanted = cell as Uint8Array;
    const { firstIds } = this;
    const searcher = (this.searcher ??= this.newCursor());
    const pages = firstIds.length - 1;
    if (this.compareSeparator(pages, wanted, searcher) < 0) return ~this.size;
    let page = 0;
    for (let high = pages; page < high;) {
      const middle = (page + high) >> 1;
      if (this.compareSeparator(middle, wanted, searcher) <= 0) page = middle + 1;
      else high = middle;
    }
    if (page === 0) return ~0;
    const first = firstIds[page - 1];
    const end = firstIds[page];
    let block = 0;
    for (let high = (end - first - 1) >> 4; block < high;) {
      const middle = (block + high + 1) >> 1;
      if (searcher.compare(first + middle * BLOCK_VALUES, wanted) <= 0) block = middle;
      else high = middle - 1;
    }
    for (let id = first + block * BLOCK_VALUES; id < end; id++) {
      const order = searcher.compare(id, wanted);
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

  forEachBytes(
    from: number,
    to: number,
    visit: (id: number, bytes: Uint8Array, start: number, end: number) => void,
  ): void {
    const cursor = this.newCursor();
    for (let id = from; id < to; id++) {
      cursor.seek(id);
      visit(id, cursor.restLength > 0 ? cursor.value() : cursor.head, 0, cursor.headLength + cursor.restLength);
    }
  }

  /** Where a separator that was cut short cannot tell, the value that it was taken from does. */
  private compareSeparator(page: number, wanted: Uint8Array, searcher: Cursor): number {
    const start = this.separatorStarts[page];
    const end = this.separatorStarts[page + 1];
    if (end - start < SEPARATOR_BYTES) return compareBytes(this.separators, start, end, wanted, 0, wanted.length);
    const order = compareBytes(this.separators, start, end, wanted, 0, Math.min(wanted.length, SEPARATOR_BYTES));
    return order !== 0 ? order : searcher.compare(Math.min(this.firstIds[page], this.size - 1), wanted);
  }
}
