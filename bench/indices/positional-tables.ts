/**
 * Positional min/max tables (Lang et al., "Data Blocks", section 3.2), to measure what they would add to the min and
 * max of each block. Every 65,536 rows have a table, from the leading byte of a value-id's distance to their least
 * one, to the first and last row with such a value.
 */
import { BLOCK_ROWS, BLOCK_SHIFT } from '../../storage/cell.js';
import type { MainColumn } from '../../storage/main/main-column.js';

const BLOCKS_PER_TABLE = 32;

function slotOf(distance: number): number {
  const lowBytes = Math.max(0, 31 - Math.clz32(distance)) >> 3;
  return 256 * lowBytes + (distance >>> (8 * lowBytes));
}

export class PositionalTables {
  readonly bytes: number;
  private readonly tables: { least: number; greatest: number; starts: Int32Array; ends: Int32Array }[] = [];

  constructor(private readonly column: MainColumn) {
    const { blockMin, blockMax, rowCount } = column;
    for (let first = 0; first < blockMin.length; first += BLOCKS_PER_TABLE) {
      const last = first + BLOCKS_PER_TABLE;
      const [least, greatest] = [
        Math.min(...blockMin.subarray(first, last)),
        Math.max(...blockMax.subarray(first, last)),
      ];
      const slots = (slotOf(greatest - least) | 255) + 1;
      const [starts, ends] = [new Int32Array(slots), new Int32Array(slots)];
      for (let position = first * BLOCK_ROWS; position < Math.min(rowCount, last * BLOCK_ROWS); position++) {
        const slot = slotOf(column.idAt(position) - least);
        if (ends[slot] === 0) starts[slot] = position;
        ends[slot] = position + 1;
      }
      this.tables.push({ least, greatest, starts, ends });
    }
    this.bytes = this.tables.reduce((sum, { starts }) => sum + 2 * starts.byteLength, 0);
  }

  /** 1 for each block that can hold the value. */
  blocksWith(value: number): Uint8Array {
    const id = this.column.idOf(value);
    const blocks = new Uint8Array(this.column.blockMin.length);
    for (const { least, greatest, starts, ends } of this.tables) {
      if (id < least || id > greatest) continue;
      const slot = slotOf(id - least);
      blocks.fill(1, starts[slot] >> BLOCK_SHIFT, Math.ceil(ends[slot] / BLOCK_ROWS));
    }
    return blocks;
  }
}
