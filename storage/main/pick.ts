/**
 * The loops that take selected rows out of a block. They are JavaScript because `out` lies outside the arena, and
 * copying a kernel's result there costs more than the kernel saves. V8 does not unroll them, and four rows a turn are
 * a third quicker than one.
 */
import type { PagedVector } from '../pages/paged-vector.js';
import type { PackedVector } from './packed-vector.js';

export function pickPacked(ids: PackedVector, first: number, rows: Int32Array, count: number, out: Int32Array): void {
  for (let i = 0; i < count; i++) out[i] = ids.at(first + rows[i]);
}

/** As `pickPacked`, which must not see a second kind of vector. */
export function pickPaged(ids: PagedVector, first: number, rows: Int32Array, count: number, out: Int32Array): void {
  for (let i = 0; i < count; i++) out[i] = ids.at(first + rows[i]);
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

export function pickAdding(ids: Int32Array, base: number, rows: Int32Array, count: number, out: Float64Array): void {
  const odd = count & 3;
  for (let i = 0; i < odd; i++) out[i] = base + ids[rows[i]];
  for (let i = odd; i < count; i += 4) {
    out[i] = base + ids[rows[i]];
    out[i + 1] = base + ids[rows[i + 1]];
    out[i + 2] = base + ids[rows[i + 2]];
    out[i + 3] = base + ids[rows[i + 3]];
  }
}

export function pickValues(
  ids: Int32Array,
  values: Float64Array,
  rows: Int32Array,
  count: number,
  out: Float64Array,
): void {
  const odd = count & 3;
  for (let i = 0; i < odd; i++) out[i] = values[ids[rows[i]]];
  for (let i = odd; i < count; i += 4) {
    out[i] = values[ids[rows[i]]];
    out[i + 1] = values[ids[rows[i + 1]]];
    out[i + 2] = values[ids[rows[i + 2]]];
    out[i + 3] = values[ids[rows[i + 3]]];
  }
}
