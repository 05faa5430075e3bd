import type { BlockFilter } from '../../../storage/kernels/block-filter.js';
import type { MainColumn } from '../../../storage/main/main-column.js';

/** The value-ids of one main column that can pass a scan: a range, or some of those in a range. */
export class IdFilter {
  private from = 0;
  private to: number;
  private members: Uint8Array | undefined;

  constructor(readonly column: MainColumn) {
    this.to = column.dictionary.size + 1;
  }

  /** About what share of the rows pass. */
  get share(): number {
    return Math.max(0, this.to - this.from) / (this.column.dictionary.size + 1) + (this.members ? 1 : 0);
  }

  get isEmpty(): boolean {
    return this.from >= this.to;
  }

  restrict(from: number, to: number): void {
    this.from = Math.max(this.from, from);
    this.to = Math.min(this.to, to);
  }

  /** Members that lie side by side are just a range. */
  restrictTo(members: Uint8Array): void {
    const ids = members.subarray(0, this.column.dictionary.size + 1);
    const [first, last] = [ids.indexOf(1), ids.lastIndexOf(1)];
    this.restrict(first, last + 1);
    if (first < 0 || !ids.subarray(first, last).includes(0)) return;
    const known = this.members;
    this.members = known ? ids.map((member, id) => member & known[id]) : ids;
  }

  excludes(block: number): boolean {
    return this.column.blockMax[block] < this.from || this.column.blockMin[block] >= this.to;
  }

  /** For a range: moves the positions that pass to the front, and returns how many. */
  keep(positions: Int32Array, total: number): number {
    const { column, from, to } = this;
    let count = 0;
    for (let index = 0; index < total; index++) {
      const id = column.idAt((positions[count] = positions[index]));
      if (id >= from && id < to) count++;
    }
    return count;
  }

  /** Returns whether any row is left. */
  apply(rows: BlockFilter, block: number): boolean {
    const { column, from, to, members } = this;
    const isInside = column.blockMin[block] >= from && column.blockMax[block] < to;
    if (members) return rows.keepSet(column, block, members) && (isInside || rows.keepRange(column, block, from, to));
    return isInside || rows.keepRange(column, block, from, to);
  }
}
