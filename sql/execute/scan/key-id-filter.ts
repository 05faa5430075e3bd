import { BLOCK_ROWS } from '../../../storage/cell.js';
import { MANY_ROWS, type MainColumn } from '../../../storage/main/main-column.js';
import { hasKeyBetween, Usefulness, type KeyRangeFilter } from '../join/key-filter.js';
import { IDENTITY } from '../vectors/pool.js';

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

  /** Writes those of the rows that pass, and perhaps some that are NULL. `out` may be `rows`. */
  apply(block: number, rows: Int32Array, total: number, out: Int32Array): number {
    const { column, shift, span } = this;
    const bits = this.range.bits!;
    let count: number;
    if (total < MANY_ROWS) count = selectPicked(column, block * BLOCK_ROWS, rows, total, shift, span, bits, out);
    else if (rows !== IDENTITY) count = selectAmong(column.unpack(block), rows, total, shift, span, bits, out);
    else count = selectAll(column.unpack(block), total, shift, span, bits, out);
    this.usefulness.note(total, count);
    return count;
  }
}

/** 1 or 0. An offset outside [0, span] reads the word 0 and is masked, so that there is no branch. */
function bitAt(offset: number, span: number, bits: Int32Array): number {
  const inside = ~((offset | (span - offset)) >> 31);
  return (bits[(offset & inside) >> 5] >> offset) & inside & 1;
}

function selectAll(
  ids: Int32Array,
  total: number,
  shift: number,
  span: number,
  bits: Int32Array,
  out: Int32Array,
): number {
  let count = 0;
  let row = 0;
  for (; (total - row) & 3; row++) {
    out[count] = row;
    count += bitAt((ids[row] + shift) | 0, span, bits);
  }
  for (; row < total; row += 4) {
    const a = bitAt((ids[row] + shift) | 0, span, bits);
    const b = bitAt((ids[row + 1] + shift) | 0, span, bits);
    const c = bitAt((ids[row + 2] + shift) | 0, span, bits);
    const d = bitAt((ids[row + 3] + shift) | 0, span, bits);
    if ((a | b | c | d) === 0) continue;
    out[count] = row;
    out[(count += a)] = row + 1;
    out[(count += b)] = row + 2;
    out[(count += c)] = row + 3;
    count += d;
  }
  return count;
}

function selectAmong(
  ids: Int32Array,
  rows: Int32Array,
  total: number,
  shift: number,
  span: number,
  bits: Int32Array,
  out: Int32Array,
): number {
  let count = 0;
  for (let index = 0; index < total; index++) {
    const row = rows[index];
    out[count] = row;
    count += bitAt((ids[row] + shift) | 0, span, bits);
  }
  return count;
}

function selectPicked(
  column: MainColumn,
  first: number,
  rows: Int32Array,
  total: number,
  shift: number,
  span: number,
  bits: Int32Array,
  out: Int32Array,
): number {
  let count = 0;
  for (let index = 0; index < total; index++) {
    const row = rows[index];
    out[count] = row;
    count += bitAt((column.idAt(first + row) + shift) | 0, span, bits);
  }
  return count;
}
