/**
 * Finds rows of a main by several columns (Faust et al., "Composite Group-Keys").
 *
 *   a   2 0 2 1         key identifiers   00|101  01|000  10|001  10|011
 *   b   3 5 1 0         postings               1       3       2       0
 *
 * A row's key identifier is its value-ids joined, the first column's on top. Dictionaries are sorted, so identifiers
 * sort as the keys do, and a whole key, a prefix, or a prefix with a range is one slice of them. They take 8 or 16
 * bits, or as many 32-bit words as they need, high word first, so a search unpacks nothing.
 *
 * A merge renumbers value-ids, and so builds this index anew.
 */
import { BLOCK_ROWS } from '../storage/cell.js';
import type { MainColumn } from '../storage/main/main-column.js';
import { allocateSegment, segmentBytes, totalBytes, type Segment } from '../storage/main/segment.js';
import type { Region } from '../storage/memory/region.js';
import { newInt32s } from '../storage/memory/views.js';
import { radixSort } from '../storage/merge/radix-sort.js';
import { newSequence } from '../storage/merge/runs.js';
import { PagedArray } from '../storage/pages/paged-array.js';
import type { KeyRange } from './layout.js';
import type { MainIndex } from './partition-index.js';
import { PositionList, storePositions } from './position-list.js';

type Identifiers = Uint8Array | Uint16Array | Int32Array;

/** Where the value-ids lie in a key identifier. */
class KeyFormat {
  readonly words: number;
  readonly bytes: number;
  /** For each column, the bits that the later ones take. */
  readonly shifts: readonly number[];

  constructor(columns: readonly MainColumn[]) {
    const bitsFrom = (first: number): number => columns.slice(first).reduce((sum, column) => sum + column.bits, 0);
    const bits = bitsFrom(0);
    this.shifts = columns.map((_, index) => bitsFrom(index + 1));
    this.words = Math.max(1, Math.ceil(bits / 32));
    this.bytes = bits <= 8 ? 1 : bits <= 16 ? 2 : 4 * this.words;
  }

  view(segment: Segment): Identifiers {
    const bytes = segmentBytes(segment);
    if (this.bytes === 1) return bytes;
    if (this.bytes === 2) return new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
    return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  }
}

/** Adds an id to the identifier that ends with `words[last]`. It may straddle two words. */
function place(words: Int32Array, last: number, shift: number, id: number): void {
  if (id === 0) return;
  const word = last - (shift >> 5);
  words[word] |= id << shift;
  const overflow = (id >>> 1) >>> ~shift;
  if (overflow !== 0) words[word - 1] |= overflow;
}

export function storeCompositeGroupKey(region: Region, scratch: Region, columns: readonly MainColumn[]): Segment[] {
  const format = new KeyFormat(columns);
  const { words: width } = format;
  const { rowCount } = columns[0];
  const unsorted = newInt32s(scratch, rowCount * width).fill(0);
  columns.forEach((column, index) => {
    for (let first = 0; first < rowCount; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, rowCount - first);
      placeAll(unsorted, first, width, format.shifts[index], column.unpack(first / BLOCK_ROWS), count);
    }
  });
  const positions = newSequence(scratch, 0, rowCount);
  radixSort(scratch, positions, (depth, items, words, from, to) => {
    for (let i = from; i < to; i++) words[i] = unsorted[items[i] * width + depth];
    return depth + 1 < width;
  });
  const segment = allocateSegment(region, rowCount * format.bytes);
  const identifiers = format.view(segment);
  for (let i = 0; i < rowCount; i++) {
    for (let word = 0; word < width; word++) identifiers[i * width + word] = unsorted[positions[i] * width + word];
  }
  return [segment, storePositions(region, positions, rowCount - 1)];
}

function placeAll(
  words: Int32Array,
  first: number,
  width: number,
  shift: number,
  ids: Int32Array,
  count: number,
): void {
  for (let row = 0; row < count; row++) place(words, (first + row + 1) * width - 1, shift, ids[row]);
}

export class CompositeGroupKeyIndex implements MainIndex {
  readonly bytes: number;
  private readonly format: KeyFormat;
  private readonly rowCount: number;
  private readonly identifiers: Identifiers;
  private readonly pagedIdentifiers: PagedArray | undefined;
  private readonly postings: PositionList;
  /** The least and the greatest identifier that match. */
  private readonly low: Int32Array;
  private readonly high: Int32Array;
  /** The slice that `locate` found. */
  private from = 0;
  private to = 0;

  constructor(
    segments: readonly Segment[],
    private readonly columns: readonly MainColumn[],
  ) {
    this.bytes = totalBytes(segments);
    this.format = new KeyFormat(columns);
    this.rowCount = columns[0].rowCount;
    const { chain } = segments[0];
    this.identifiers = chain ? new Int32Array(0) : this.format.view(segments[0]);
    this.pagedIdentifiers = chain && new PagedArray(chain, Math.min(4, this.format.bytes));
    this.postings = new PositionList(segments[1], this.rowCount - 1);
    this.low = new Int32Array(this.format.words);
    this.high = new Int32Array(this.format.words);
  }

  find(key: KeyRange, visit: (position: number) => boolean): boolean {
    this.locate(key);
    const { from, to } = this;
    if (key.prefix.length === this.columns.length) return this.postings.visitBackwards(from, to, visit);
    for (let start = from, end; start < to; start = end) {
      end = this.endOfKey(start);
      if (this.postings.visitBackwards(start, end, visit)) return true;
    }
    return false;
  }

  walk(key: KeyRange, descending: boolean, visit: (position: number) => boolean): boolean {
    this.locate(key);
    const { from, to } = this;
    if (!descending) return this.postings.visitForwards(from, to, visit);
    for (let end = to, start; end > from; end = start) {
      start = this.startOfKey(end - 1);
      if (this.postings.visitForwards(start, end, visit)) return true;
    }
    return false;
  }

  count(key: KeyRange): number {
    this.locate(key);
    return this.to - this.from;
  }

  forEachRepeatedKey(visit: (positions: number[]) => boolean): void {
    for (let start = 0, end; start < this.rowCount; start = end) {
      end = this.endOfKey(start);
      if (end - start === 1 || this.hasNull(this.postings.at(start))) continue;
      if (visit(this.postings.slice(start, end))) return;
    }
  }

  private hasNull(position: number): boolean {
    return this.columns.some((column) => column.idAt(position) === column.dictionary.size);
  }

  private locate(key: KeyRange): void {
    this.from = this.to = 0;
    if (!this.setBounds(key)) return;
    this.from = this.firstAbove(this.low, -1, 0, this.rowCount);
    // Most slices are short, so gallop to the end.
    let start = this.from;
    let end = start;
    for (let stride = 1; end < this.rowCount && this.compare(end, this.high) <= 0; stride *= 2) {
      start = end + 1;
      end = Math.min(this.rowCount, end + stride);
    }
    this.to = this.firstAbove(this.high, 0, start, end);
  }

  /** Returns false if nothing can match. */
  private setBounds({ prefix, range }: KeyRange): boolean {
    const { low, high, columns } = this;
    const { words, shifts } = this.format;
    for (let word = 0; word < words; word++) low[word] = high[word] = 0;
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index];
      let least = 0;
      let greatest = ~(-1 << column.bits);
      if (index < prefix.length) {
        least = greatest = column.idOf(prefix[index]);
      } else if (range && index === prefix.length) {
        const [from, to] = column.dictionary.idRange(range);
        least = from;
        greatest = to - 1;
      }
      if (least < 0 || least > greatest) return false;
      place(low, words - 1, shifts[index], least);
      place(high, words - 1, shifts[index], greatest);
    }
    return true;
  }

  /** The first index in [from, to) whose comparison with `bound` exceeds `order`, or `to`. */
  private firstAbove(bound: Int32Array, order: number, from: number, to: number): number {
    let low = from;
    for (let high = to; low < high;) {
      const middle = (low + high) >> 1;
      if (this.compare(middle, bound) <= order) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private wordAt(index: number): number {
    return this.pagedIdentifiers === undefined ? this.identifiers[index] : this.pagedIdentifiers.at(index);
  }

  private compare(index: number, bound: Int32Array): number {
    const width = bound.length;
    for (let word = 0; word < width; word++) {
      const stored = this.wordAt(index * width + word);
      if (stored !== bound[word]) return stored >>> 0 < bound[word] >>> 0 ? -1 : 1;
    }
    return 0;
  }

  /** Gallops, since a walk may want few of a key's many rows. */
  private startOfKey(last: number): number {
    const key = this.low;
    for (let word = 0; word < key.length; word++) key[word] = this.wordAt(last * key.length + word);
    let stride = 1;
    while (stride <= last && this.compare(last - stride, key) === 0) stride *= 2;
    return this.firstAbove(key, -1, Math.max(0, last - stride + 1), last);
  }

  private endOfKey(start: number): number {
    const width = this.format.words;
    let word = (start + 1) * width;
    while (word < this.rowCount * width && this.wordAt(word) === this.wordAt(word - width)) word++;
    return (word / width) | 0;
  }
}
