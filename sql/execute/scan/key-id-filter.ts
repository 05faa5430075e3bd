import { MANY_ROWS, type MainColumn } from '../../../storage/main/main-column.js';
import { hasKeyBetween, Usefulness, type KeyRangeFilter } from '../join/key-filter.js';
import { pool } from '../vectors/pool.js';
import { vectorKernels } from '../vectors/vector-kernels.js';
import { tableOffset } from '../vectors/vector-memory.js';
import { unpackBlock } from './block-decoder.js';

/** Applies a join's key filter to a main column. Where value-ids are `value - base`, nothing needs decoding. */
export class KeyIdFilter {
  /** False if it can only rule out whole blocks. */
  readonly filtersRows: boolean;
  private readonly usefulness = new Usefulness();
  private readonly density: number;
  /** An id plus this is its bit. */
  private readonly shift: number = 0;
  private readonly span: number = 0;

  constructor(
    private readonly column: MainColumn,
    private readonly range: KeyRangeFilter,
    keys: number,
  ) {
    const { base, size } = column.dictionary;
    this.density = keys / Math.max(size, range.max - range.min + 1);
    this.filtersRows = base !== undefined && range.bits !== undefined && Math.abs(base - range.min) < 2 ** 29;
    if (this.filtersRows) [this.shift, this.span] = [(base! - range.min) | 0, (range.max - range.min) | 0];
  }

  /** About what share of the rows pass. */
  get share(): number {
    return this.usefulness.share ?? this.density;
  }

  get isUseful(): boolean {
    return this.filtersRows && this.usefulness.isUseful;
  }

  excludes(block: number): boolean {
    const { dictionary, blockMin, blockMax } = this.column;
    const last = Math.min(blockMax[block], dictionary.size - 1);
    if (blockMin[block] > last) return true;
    // Blocks that span most of the dictionary are not worth a look.
    if (last - blockMin[block] > dictionary.size / 2 && dictionary.base === undefined) return false;
    return !hasKeyBetween(this.range, Number(dictionary.cellAt(blockMin[block])), Number(dictionary.cellAt(last)));
  }

  /** Writes those of the rows that pass, and perhaps some that are NULL. Both arrays are the pool's, and may be the same. */
  apply(block: number, rows: Int32Array, total: number, out: Int32Array): number {
    const { column, shift, span } = this;
    const bits = this.range.bits!;
    const copied = total < MANY_ROWS ? undefined : tableOffset(bits);
    let count = 0;
    if (copied !== undefined) {
      const mark = pool.mark();
      const ids = unpackBlock(column, block).byteOffset;
      count =
        (vectorKernels.selectBits(ids, rows.byteOffset, total, shift, span, copied, out.byteOffset) - out.byteOffset) /
        4;
      pool.release(mark);
    } else {
      const ids = pool.int32s();
      column.gatherIds(block, rows, total, ids);
      for (let index = 0; index < total; index++) {
        const offset = ids[index] + shift;
        if (offset >= 0 && offset <= span && ((bits[offset >> 5] >> offset) & 1) === 1) out[count++] = rows[index];
      }
    }
    this.usefulness.note(total, count);
    return count;
  }
}
