/**
 * Tells a scan which pages of a main column can hold a value (Faust et al., "Fast Column Scans: Paged Indices for
 * In-Memory Column Stores"). A page is a fixed number of neighbouring rows.
 *
 *   value-ids   0 0 1 | 1 2 1 | 2 2 0          id 0    id 1    id 2
 *   page          0       1       2            1 0 1   1 1 0   0 1 1
 *
 * Each value-id has a run of one bit for each page, and the runs follow one another without padding, NULL's last. An
 * outlier costs a scan one page, and only a scan for that value, whereas it spoils a block's min and max for all.
 */
import { BLOCK_ROWS, BLOCK_SHIFT } from '../storage/cell.js';
import type { MainColumn } from '../storage/main/main-column.js';
import { allocateSegment, segmentInt32s, type Segment } from '../storage/main/segment.js';
import type { Region } from '../storage/memory/region.js';
import { PagedArray } from '../storage/pages/paged-array.js';
import type { KeyRange } from './layout.js';

export const DEFAULT_PAGE_ROWS = 4096;
/** Keeps the number of a bit within a word. */
const MOST_BYTES = 1 << 27;
/** How many rows the kernels scan in the time that one word of the index is read. */
const ROWS_PER_WORD = 32;
const ALWAYS_WORTH_READING = 1024;

/** The index of the main whose rows, all of them, come first in a merge's result. */
export interface CarriedPages {
  readonly index: PagedIndex;
  /** The new value-id of each value that the old main has, in order. */
  readonly newIds: Int32Array;
}

const idCount = ({ dictionary, nullCount }: MainColumn): number => dictionary.size + Math.min(1, nullCount);

/** A spare word at the end lets 32 bits be read or written from any bit. */
function bytesFor(column: MainColumn, pageRows: number): number {
  return 4 * (Math.ceil((idCount(column) * Math.ceil(column.rowCount / pageRows)) / 32) + 1);
}

/** Doubles the pages until the index is no larger than its column. */
export function fittingPageRows(column: MainColumn, wanted: number): number {
  const mostBytes = Math.min(column.bytes, MOST_BYTES);
  let pageRows = wanted;
  while (pageRows < column.rowCount && bytesFor(column, pageRows) > mostBytes) pageRows *= 2;
  return pageRows;
}

/**
 * With `carried`, this is the index's part of the Extended Dictionary Merge (Algorithm 3): each old run is copied to
 * its value's new id, and only the rows that follow are read. Otherwise all rows are (Algorithm 2).
 */
export function storePagedIndex(region: Region, column: MainColumn, pageRows: number, carried?: CarriedPages): Segment {
  const segment = allocateSegment(region, bytesFor(column, pageRows));
  const words = segmentInt32s(segment).fill(0);
  const pages = Math.ceil(column.rowCount / pageRows);
  let position = 0;
  if (carried?.index.pageRows === pageRows) {
    position = carried.index.copyRuns(words, pages, carried.newIds, column.dictionary.size);
  }
  while (position < column.rowCount) {
    const block = position >> BLOCK_SHIFT;
    const first = block << BLOCK_SHIFT;
    const ids = column.unpack(block);
    for (const blockEnd = Math.min(first + BLOCK_ROWS, column.rowCount); position < blockEnd;) {
      const page = Math.floor(position / pageRows);
      const end = Math.min(blockEnd, (page + 1) * pageRows);
      markPage(words, pages, page, ids, position - first, end - first);
      position = end;
    }
  }
  return segment;
}

function markPage(words: Int32Array, pages: number, page: number, ids: Int32Array, from: number, to: number): void {
  for (let row = from; row < to; row++) {
    const bit = Math.imul(ids[row], pages) + page;
    words[bit >> 5] |= 1 << bit;
  }
}

export class PagedIndex {
  readonly bytes: number;
  private readonly words: Int32Array;
  private readonly loadedWords: PagedArray | undefined;
  private readonly pages: number;

  constructor(
    segment: Segment,
    private readonly column: MainColumn,
    readonly pageRows: number,
  ) {
    this.bytes = segment.bytes;
    this.words = segment.chain ? new Int32Array(0) : segmentInt32s(segment);
    this.loadedWords = segment.chain && new PagedArray(segment.chain, 4);
    this.pages = Math.ceil(column.rowCount / pageRows);
  }

  /** 1 for each block that can hold one of the keys. Undefined if they span so many values that a scan is quicker. */
  blocksWith(keys: readonly KeyRange[]): Uint8Array | undefined {
    const { pageRows, pages } = this;
    const { rowCount } = this.column;
    const found = new Array<number>(Math.ceil(pages / 32)).fill(0);
    let wordsLeft = ALWAYS_WORTH_READING + rowCount / ROWS_PER_WORD;
    for (const key of keys) {
      const [from, to] = this.idsOf(key);
      if ((wordsLeft -= (to - from) * found.length) < 0) return undefined;
      for (let id = from; id < to; id++) {
        for (let word = 0; word < found.length; word++) found[word] |= this.runWord(id, 32 * word);
      }
    }
    const blocks = new Uint8Array(Math.ceil(rowCount / BLOCK_ROWS));
    for (let word = 0; word < found.length; word++) {
      for (let bits = found[word]; bits !== 0; bits &= bits - 1) {
        const first = (32 * word + 31 - Math.clz32(bits & -bits)) * pageRows;
        const last = Math.min(first + pageRows, rowCount) - 1;
        for (let block = first >> BLOCK_SHIFT; block <= last >> BLOCK_SHIFT; block++) blocks[block] = 1;
      }
    }
    return blocks;
  }

  /** Writes its runs into a new index with `newPages` pages, and returns how many rows they cover. */
  copyRuns(target: Int32Array, newPages: number, newIds: Int32Array, newNullId: number): number {
    const nullId = this.column.dictionary.size;
    for (let id = 0, rank = 0, end = idCount(this.column); id < end; id++) {
      const start = (id === nullId ? newNullId : newIds[rank]) * newPages;
      let isUsed = false;
      for (let page = 0; page < this.pages; page += 32) {
        const bits = this.runWord(id, page);
        if (bits === 0) continue;
        const bit = start + page;
        target[bit >> 5] |= bits << bit;
        target[(bit >> 5) + 1] |= (bits >>> 1) >>> ~bit;
        isUsed = true;
      }
      // A hole in a dense dictionary has an empty run, and no entry in `newIds`.
      if (isUsed) rank++;
    }
    return this.column.rowCount;
  }

  private idsOf({ prefix, range }: KeyRange): [from: number, to: number] {
    if (prefix.length === 0) return range ? this.column.dictionary.idRange(range) : [0, idCount(this.column)];
    const id = this.column.idOf(prefix[0]);
    return id < 0 ? [0, 0] : [id, id + 1];
  }

  private wordAt(index: number): number {
    return this.loadedWords === undefined ? this.words[index] : this.loadedWords.at(index);
  }

  /** The bits of up to 32 pages, from `page` on. */
  private runWord(id: number, page: number): number {
    const { pages } = this;
    const bit = Math.imul(id, pages) + page;
    const bits = (this.wordAt(bit >> 5) >>> bit) | ((this.wordAt((bit >> 5) + 1) << 1) << ~bit);
    return pages - page >= 32 ? bits : bits & ~(-1 << (pages - page));
  }
}
