import { BLOCK_ROWS, type Cell } from '../cell.js';
import type { DeltaColumn } from '../delta/delta-column.js';
import { int64AsDouble, readFloatKey, writeFloatKey, writeInt64 } from '../int64.js';
import type { Dictionary } from '../main/dictionary.js';
import { prefersDense, storeDense, storeDoubles, storeInt64s, storeSafeIntegers } from '../main/number-dictionary.js';
import { newFloat64s, newInt32s } from '../memory/views.js';
import type { KeptRows } from './kept-rows.js';
import type { WordLoader } from './radix-sort.js';
import type { MergeTarget, StoredValues, ValuePool } from './value-pool.js';

const numbers = new Float64Array(BLOCK_ROWS);

/** Ints, and floats as the ints that sort like them, in two words each. */
export class NumberPool implements ValuePool {
  count = 0;
  private readonly keys: Int32Array;

  constructor(
    private readonly type: 'int' | 'float',
    private readonly target: MergeTarget,
  ) {
    this.keys = newInt32s(target.scratch, 2 * target.rowCount);
  }

  addCell(cell: Cell): void {
    if (this.type === 'int') writeInt64(this.keys, 2 * this.count++, cell as number | bigint);
    else writeFloatKey(this.keys, 2 * this.count++, cell as number);
  }

  addFromDictionary(dictionary: Dictionary, ids: Int32Array): void {
    if (!dictionary.fitsDoubles) return ids.forEach((id) => this.addCell(dictionary.cellAt(id)));
    for (let start = 0; start < ids.length; start += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, ids.length - start);
      dictionary.gatherNumbers(ids.subarray(start), count, numbers);
      this.addNumbers(count);
    }
  }

  addFromDelta(column: DeltaColumn, kept: KeptRows, entries: Int32Array): void {
    kept.forEachBlock(entries, (block, rows, out) => {
      for (let i = 0; i < out.length; i++) out[i] = this.count + i;
      if (this.type === 'int') return this.addSlots(column.slots(block), rows, out.length);
      column.gatherNumbers(block, rows, out.length, numbers);
      this.addNumbers(out.length);
    });
  }

  compare(a: number, b: number): number {
    const keys = this.keys;
    if (keys[2 * a + 1] !== keys[2 * b + 1]) return keys[2 * a + 1] < keys[2 * b + 1] ? -1 : 1;
    return keys[2 * a] === keys[2 * b] ? 0 : keys[2 * a] >>> 0 < keys[2 * b] >>> 0 ? -1 : 1;
  }

  readonly loadWords: WordLoader = (depth, items, words, from, to) => {
    const keys = this.keys;
    const sign = depth === 0 ? 1 << 31 : 0;
    for (let i = from; i < to; i++) words[i] = keys[2 * items[i] + 1 - depth] ^ sign;
    return depth === 0;
  };

  listForSorting(entries: Int32Array, out: Int32Array): number {
    let count = 0;
    for (let i = 0; i < entries.length; i++) if (entries[i] >= 0) out[count++] = entries[i];
    return count;
  }

  store(order: Int32Array): StoredValues {
    const { region, scratch, rowCount, indexed } = this.target;
    const values = this.doublesOf(order);
    if (this.type === 'float' || values.length === 0) return { dictionary: storeDoubles(region, values) };
    const [least, greatest] = [values[0], values[values.length - 1]];
    if (!Number.isSafeInteger(least) || !Number.isSafeInteger(greatest)) {
      return { dictionary: storeInt64s(region, this.keysOf(order)) };
    }
    const span = greatest - least + 1;
    if (!prefersDense(span, values.length, rowCount, indexed)) {
      return { dictionary: storeSafeIntegers(region, scratch, values) };
    }
    const dictionary = storeDense(least, span, values.length);
    if (span === values.length) return { dictionary };
    const ids = newInt32s(scratch, values.length);
    for (let rank = 0; rank < ids.length; rank++) ids[rank] = values[rank] - least;
    return { dictionary, ids };
  }

  private addNumbers(count: number): void {
    const { keys, count: first } = this;
    if (this.type === 'int') for (let i = 0; i < count; i++) writeInt64(keys, 2 * (first + i), numbers[i]);
    else for (let i = 0; i < count; i++) writeFloatKey(keys, 2 * (first + i), numbers[i]);
    this.count += count;
  }

  private addSlots(slots: Int32Array, rows: Int32Array, count: number): void {
    for (let i = 0, at = 2 * this.count; i < count; i++) {
      this.keys[at++] = slots[2 * rows[i]];
      this.keys[at++] = slots[2 * rows[i] + 1];
    }
    this.count += count;
  }

  private doublesOf(order: Int32Array): Float64Array {
    const values = newFloat64s(this.target.scratch, order.length);
    if (this.type === 'int') for (let i = 0; i < order.length; i++) values[i] = int64AsDouble(this.keys, 2 * order[i]);
    else for (let i = 0; i < order.length; i++) values[i] = readFloatKey(this.keys, 2 * order[i]);
    return values;
  }

  private keysOf(order: Int32Array): Int32Array {
    const words = newInt32s(this.target.scratch, 2 * order.length);
    for (let i = 0; i < words.length; i++) words[i] = this.keys[2 * order[i >> 1] + (i & 1)];
    return words;
  }
}
