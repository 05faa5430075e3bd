import { BLOCK_ROWS, BLOCK_SHIFT } from '../cell.js';
import { RankedBits } from '../ranked-bits.js';

const ALL_ROWS = Int32Array.from({ length: BLOCK_ROWS }, (_, row) => row);
const someRows = new Int32Array(BLOCK_ROWS);

/** The rows of one source that a merge keeps, and where they go: to positions [first, first + count). */
export class KeptRows {
  readonly count: number;
  private readonly kept: RankedBits | undefined;

  constructor(
    private readonly sourceRows: number,
    keep: Int32Array | undefined,
    readonly first: number,
  ) {
    const kept = keep && new RankedBits(new Int32Array(RankedBits.wordsFor(sourceRows)));
    this.count = keep && kept ? kept.assignBitmap(keep, sourceRows) : sourceRows;
    this.kept = this.count < sourceRows ? kept : undefined;
  }

  get keepsAll(): boolean {
    return this.kept === undefined;
  }

  /** Negative for a row that is dropped. */
  newPosition(position: number): number {
    if (!this.kept) return this.first + position;
    return this.kept.has(position) ? this.first + this.kept.rank(position) : -1;
  }

  /** This source's part of an array with an entry for each new position. */
  within(array: Int32Array): Int32Array {
    return array.subarray(this.first, this.first + this.count);
  }

  /** Visits each block with kept rows, and passes the entries of `array` at their new positions. */
  forEachBlock(array: Int32Array, visit: (block: number, rows: Int32Array, entries: Int32Array) => void): void {
    for (let start = 0, at = this.first; start < this.sourceRows; start += BLOCK_ROWS) {
      const end = Math.min(start + BLOCK_ROWS, this.sourceRows);
      const count = this.kept ? this.kept.rank(end) - this.kept.rank(start) : end - start;
      const isWhole = count === end - start;
      if (!isWhole) this.kept!.list(start, end, someRows);
      if (count > 0) visit(start >> BLOCK_SHIFT, isWhole ? ALL_ROWS : someRows, array.subarray(at, (at += count)));
    }
  }
}
