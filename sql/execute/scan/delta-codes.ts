import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import { grown, HEAP } from '../vectors/allocator.js';

const MOST_VALUES = 1 << 12;
const SLOT_MASK = 2 * MOST_VALUES - 1;
const LONGEST_VALUE = 128;

/**
 * Gives the rows of a delta that have the same string the same code, the first one's position, so that whatever is
 * computed once per code pays in a delta too. Once a column has shown many values, its further rows stand for themselves.
 */
export class DeltaCodes {
  private firsts: Int32Array = new Int32Array(0);
  private known = 0;
  private readonly values: Uint8Array[] = [];
  private readonly positions: number[] = [];
  /** An index into `values` plus one, or 0. */
  private readonly slots = new Uint16Array(SLOT_MASK + 1);

  /** By position, for the rows below `rowCount` at least. */
  upTo(column: DeltaColumn, rowCount: number): Int32Array {
    this.firsts = grown(this.firsts, rowCount, HEAP);
    for (; this.known < rowCount; this.known++) {
      const cell = this.values.length < MOST_VALUES ? (column.cellAt(this.known) as Uint8Array | null) : null;
      this.firsts[this.known] = cell === null || cell.length > LONGEST_VALUE ? this.known : this.firstWith(cell);
    }
    return this.firsts;
  }

  private firstWith(cell: Uint8Array): number {
    let hash = cell.length;
    for (let index = 0; index < cell.length; index++) hash = Math.imul(hash ^ cell[index], 0x01000193);
    for (let slot = hash >>> 16; ; slot++) {
      const entry = this.slots[slot & SLOT_MASK] - 1;
      if (entry < 0) {
        this.slots[slot & SLOT_MASK] = this.values.push(new Uint8Array(cell));
        this.positions.push(this.known);
        return this.known;
      }
      const value = this.values[entry];
      let same = 0;
      while (same < value.length && same < cell.length && value[same] === cell[same]) same++;
      if (same === value.length && same === cell.length) return this.positions[entry];
    }
  }
}
