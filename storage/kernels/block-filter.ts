import { BLOCK_ROWS, BLOCK_SHIFT } from '../cell.js';
import { MANY_ROWS, type MainColumn } from '../main/main-column.js';
import { SMALL_SET_BITS } from './packed-kernels.js';
import { WorkArea } from './work-area.js';

const BITMAP_WORDS = BLOCK_ROWS / 32;
const SIGN = 1 << 31;

const filters: BlockFilter[] = [];
const smallSets = new WeakMap<Uint8Array, Int32Array>();

/**
 * Narrows down the rows of one block with SIMD kernels. There is one per thread and arena, so finish with a
 * block (`rows`) before starting on another.
 */
export class BlockFilter {
  /** The filter that can read this column, and so all columns of its main. Without one, any (for a delta). */
  static for(column?: MainColumn): BlockFilter {
    const arena = column?.arena ?? 0;
    return (filters[arena] ??= new BlockFilter(WorkArea.of(arena)));
  }

  /** Bit `r & 31` of word `r >> 5` is set while row r of the block is selected. */
  readonly bitmap: Int32Array;

  private constructor(private readonly area: WorkArea) {
    this.bitmap = area.bitmap;
  }

  /** Selects the first `count` rows. */
  reset(count: number): void {
    const bitmap = this.bitmap;
    const whole = count >> 5;
    for (let word = 0; word < BITMAP_WORDS; word++) bitmap[word] = word < whole ? -1 : 0;
    if (whole < BITMAP_WORDS) bitmap[whole] = ~(-1 << count);
  }

  /** Keeps rows whose value-id is in [from, to). Returns whether any row is left. */
  keepRange(column: MainColumn, block: number, from: number, to: number): boolean {
    const least = Math.max(from, column.blockMin[block]);
    const greatest = Math.min(to - 1, column.blockMax[block]);
    if (least > greatest) return this.keepAllIf(false);
    if (least === column.blockMin[block] && greatest === column.blockMax[block]) return this.keepAllIf(true);
    // One unsigned test of `id - least` checks both ends. SIMD compares signed words, hence the flipped signs.
    const shift = 32 - column.bits;
    const bias = (SIGN - (least << shift)) | 0;
    const limit = SIGN ^ ((greatest - least + 1) << shift);
    const { keepRange } = this.area.kernelsFor(column.bits);
    return keepRange(column.blockOffset(block), column.groupsIn(block), this.area.bitmapOffset, bias, limit) !== 0;
  }

  /** Keeps rows with `members[id] === 1`; `members` has `dictionary.size + 1` entries and never changes. */
  keepSet(column: MainColumn, block: number, members: Uint8Array): boolean {
    const least = column.blockMin[block];
    if (least === column.blockMax[block]) return this.keepAllIf(members[least] === 1);
    const area = this.area;
    if (column.bits <= SMALL_SET_BITS) {
      const set = smallSetOf(members);
      for (let word = 0; word < set.length; word++) area.smallSet[word] = set[word];
      const { keepSmallSet } = area.kernelsFor(column.bits);
      return (
        keepSmallSet(column.blockOffset(block), column.groupsIn(block), area.bitmapOffset, area.smallSetOffset) > 0
      );
    }
    const count = this.listRows();
    if (count >= MANY_ROWS) return keepMembers(this.bitmap, column.unpack(block), members);
    let left = 0;
    for (let i = 0; i < count; i++) {
      const row = area.rows[i];
      const member = members[column.idAt((block << BLOCK_SHIFT) + row)];
      this.bitmap[row >> 5] ^= (member ^ 1) << row;
      left |= member;
    }
    return left !== 0;
  }

  /** Writes the selected rows, ascending and relative to the block, and returns their count. */
  rows(out: Int32Array): number {
    const count = this.listRows();
    const rows = this.area.rows;
    if (count >= MANY_ROWS) out.set(rows.subarray(0, count));
    else for (let i = 0; i < count; i++) out[i] = rows[i];
    return count;
  }

  private listRows(): number {
    const area = this.area;
    return area.rowKernels.listRows(area.bitmapOffset, area.bitTableOffset, area.rowsOffset);
  }

  private keepAllIf(keep: boolean): boolean {
    if (!keep) this.reset(0);
    else for (let word = 0; word < BITMAP_WORDS; word++) if (this.bitmap[word] !== 0) return true;
    return false;
  }
}

function smallSetOf(members: Uint8Array): Int32Array {
  let set = smallSets.get(members);
  if (!set) {
    set = new Int32Array(2 ** SMALL_SET_BITS / 32);
    for (let id = 0; id < Math.min(members.length, 2 ** SMALL_SET_BITS); id++) set[id >> 5] |= members[id] << id;
    smallSets.set(members, set);
  }
  return set;
}

/** A word with a selected row lies in a group that was unpacked, where padding has id 0. */
function keepMembers(bitmap: Int32Array, ids: Int32Array, members: Uint8Array): boolean {
  let left = 0;
  for (let word = 0; word < BITMAP_WORDS; word++) {
    if (bitmap[word] === 0) continue;
    let kept = 0;
    for (let row = 32 * word + 28; row >= 32 * word; row -= 4) {
      const low = members[ids[row]] | (members[ids[row + 1]] << 1);
      kept = (kept << 4) | low | (members[ids[row + 2]] << 2) | (members[ids[row + 3]] << 3);
    }
    left |= bitmap[word] &= kept;
  }
  return left !== 0;
}
