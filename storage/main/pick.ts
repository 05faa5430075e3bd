/**
 * Loops that take selected elements out of arrays that a kernel cannot see together. V8 does not unroll them, and
 * four rows a turn are a third quicker than one.
 */
import { WorkArea } from '../kernels/work-area.js';
import { arenaOf, offsetOf } from '../memory/views.js';
import type { Segment } from './segment.js';

/** For fewer rows, copying them to a kernel and back costs more than it saves. */
export const KERNEL_ROWS = 96;

/** `add` plus the packed numbers at `first + rows[i]`, for up to a block of rows. Valid until any column is next read. */
export function pickPacked(
  { address }: Segment,
  bits: number,
  first: number,
  rows: Int32Array,
  count: number,
  add: number,
): Int32Array {
  const area = WorkArea.of(arenaOf(address));
  area.ids.set(rows.subarray(0, count));
  area.rowKernels.pickIds(offsetOf(address) | 0, bits, first, area.idsOffset, count, add);
  return area.ids;
}

export function pickIds(ids: Int32Array, rows: Int32Array, count: number, out: Int32Array): void {
  const odd = count & 3;
  for (let i = 0; i < odd; i++) out[i] = ids[rows[i]];
  for (let i = odd; i < count; i += 4) {
    out[i] = ids[rows[i]];
    out[i + 1] = ids[rows[i + 1]];
    out[i + 2] = ids[rows[i + 2]];
    out[i + 3] = ids[rows[i + 3]];
  }
}

export function pickValues(values: Float64Array, rows: Int32Array, count: number, out: Float64Array): void {
  const odd = count & 3;
  for (let i = 0; i < odd; i++) out[i] = values[rows[i]];
  for (let i = odd; i < count; i += 4) {
    out[i] = values[rows[i]];
    out[i + 1] = values[rows[i + 1]];
    out[i + 2] = values[rows[i + 2]];
    out[i + 3] = values[rows[i + 3]];
  }
}
