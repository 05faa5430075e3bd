import { BLOCK_ROWS, type Cell } from '../cell.js';
import { DeltaColumn } from '../delta/delta-column.js';
import type { MainColumn } from '../main/main-column.js';
import type { Region } from '../memory/region.js';
import { newInt32s } from '../memory/views.js';
import { RankedBits } from '../ranked-bits.js';
import type { KeptRows } from './kept-rows.js';
import { groupRows, keepPostings, type Postings } from './postings.js';
import { radixSort } from './radix-sort.js';
import type { ColumnSource, ValuePool } from './value-pool.js';

/** Neighbouring rows with their distinct values in order: what the dictionary merge takes. */
export interface Run {
  /** Entries of the pool. */
  readonly values: Int32Array;
  /** For each row, the place of its value in `values`, or `NULL_RANK`. */
  readonly ranks: Int32Array;
  /** In new positions. */
  readonly postings: Postings | undefined;
}

export const NULL_RANK = -1;

const nullFlags = new Uint8Array(BLOCK_ROWS);

/** Sets the entries of a delta's NULLs to `NULL_RANK`. */
export function markNulls(column: DeltaColumn, kept: KeptRows, ranks: Int32Array): void {
  if (!column.hasNulls) return;
  kept.forEachBlock(ranks, (block, rows, out) => {
    column.gatherNulls(block, rows, out.length, nullFlags);
    for (let i = 0; i < out.length; i++) if (nullFlags[i] === 1) out[i] = NULL_RANK;
  });
}

/** Writes the value-ids of a main's kept rows to their new positions, with `NULL_RANK` for NULL. */
export function readIds(column: MainColumn, kept: KeptRows, ids: Int32Array): void {
  const nullId = column.dictionary.size;
  kept.forEachBlock(ids, (block, rows, out) => {
    column.gatherIds(block, rows, out.length, out);
    if (column.blockMax[block] < nullId) return;
    for (let i = 0; i < out.length; i++) if (out[i] === nullId) out[i] = NULL_RANK;
  });
}

export function newSequence(scratch: Region, first: number, count: number): Int32Array {
  const numbers = newInt32s(scratch, count);
  for (let i = 0; i < count; i++) numbers[i] = first + i;
  return numbers;
}

/** Turns sources into runs. A main is one already, a tree gives a delta's order, and other deltas are sorted. */
export class RunMaker {
  /** `ranks` has a place for each new position. */
  constructor(
    private readonly pool: ValuePool,
    private readonly ranks: Int32Array,
    private readonly scratch: Region,
  ) {}

  runsOf(sources: readonly ColumnSource[], fill: Cell, withPostings: boolean): Run[] {
    const needsSorting = (source?: ColumnSource): boolean => source?.column instanceof DeltaColumn && !source.postings;
    const runs: Run[] = [];
    let first = 0;
    sources.forEach((source, index) => {
      const { column, rows } = source;
      const postings = source.postings && keepPostings(source.postings, rows);
      const ranks = this.ranks.subarray(first, rows.first + rows.count);
      let values: Int32Array;
      if (column instanceof DeltaColumn) {
        this.pool.addFromDelta(column, rows, this.ranks);
        markNulls(column, rows, this.ranks);
        // The many deltas of a bulk load are sorted as one.
        if (!postings && needsSorting(sources[index + 1])) return;
        values = postings ? this.followTree(postings) : this.sort(ranks);
      } else {
        values = column ? this.readMain(column, rows) : this.repeatFill(fill, ranks);
      }
      const carried = withPostings ? (postings ?? groupRows(this.scratch, ranks, values.length, first)) : undefined;
      runs.push({ values, ranks, postings: carried });
      first += ranks.length;
    });
    return runs;
  }

  private readMain(column: MainColumn, rows: KeptRows): Int32Array {
    const { size, distinct } = column.dictionary;
    readIds(column, rows, this.ranks);
    const ids = rows.keepsAll && distinct === size ? newSequence(this.scratch, 0, size) : this.closeGaps(rows, size);
    const first = this.pool.count;
    this.pool.addFromDictionary(column.dictionary, ids);
    return newSequence(this.scratch, first, ids.length);
  }

  /** Turns value-ids into ranks among those that kept rows have, and returns these. */
  private closeGaps(rows: KeptRows, size: number): Int32Array {
    const ranks = rows.within(this.ranks);
    const used = new RankedBits(newInt32s(this.scratch, RankedBits.wordsFor(size)));
    const ids = newInt32s(this.scratch, used.assign(ranks));
    used.list(0, size, ids);
    if (ids.length < size) used.rankAll(ranks);
    return ids;
  }

  private repeatFill(fill: Cell, ranks: Int32Array): Int32Array {
    ranks.fill(fill === null ? NULL_RANK : 0);
    if (fill === null) return new Int32Array(0);
    this.pool.addCell(fill);
    return Int32Array.of(this.pool.count - 1);
  }

  private followTree({ offsets, positions }: Postings): Int32Array {
    const values = newInt32s(this.scratch, offsets.length - 2);
    for (let rank = 0; rank < values.length; rank++) {
      values[rank] = this.ranks[positions[offsets[rank]]];
      for (let at = offsets[rank]; at < offsets[rank + 1]; at++) this.ranks[positions[at]] = rank;
    }
    return values;
  }

  /** `entries` are the pool's newest, and become ranks. */
  private sort(entries: Int32Array): Int32Array {
    const listed = newInt32s(this.scratch, entries.length);
    const sorted = listed.subarray(0, this.pool.listForSorting(entries, listed));
    const startsValue = radixSort(this.scratch, sorted, this.pool.loadWords);
    const firstEntry = this.pool.count - entries.length;
    const rankOf = newInt32s(this.scratch, entries.length);
    const valueCount = rankSorted(sorted, startsValue, rankOf, firstEntry);
    translate(entries, rankOf, firstEntry);
    return sorted.subarray(0, valueCount);
  }
}

/** Fills `rankOf`, moves one entry of each value to the front of `sorted`, and returns their count. */
function rankSorted(sorted: Int32Array, startsValue: Uint8Array, rankOf: Int32Array, firstEntry: number): number {
  let count = 0;
  for (let i = 0; i < sorted.length; i++) {
    const entry = sorted[i];
    if (startsValue[i] === 1) sorted[count++] = entry;
    rankOf[entry - firstEntry] = count - 1;
  }
  return count;
}

/** Replaces each number n, but for `NULL_RANK`, by `table[n - first]`. */
export function translate(numbers: Int32Array, table: Int32Array, first: number): void {
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] >= 0) numbers[i] = table[numbers[i] - first];
  }
}
