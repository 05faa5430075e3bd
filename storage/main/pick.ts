/**
 * Loops that take selected elements out of arrays that a kernel cannot see together. V8 does not unroll them, and
 * four rows a turn are a third quicker than one.
 */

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
