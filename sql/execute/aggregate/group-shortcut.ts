import { IDENTITY, pool } from '../vectors/pool.js';
import type { CodedVector, Vector } from '../vectors/vector.js';

const MOST_SLOTS = 1 << 14;
const FEWEST_ROWS = 256;

/**
 * Remembers the group of each combination of codes while batches come from one main with small dictionaries, so that
 * most rows find theirs with a multiplication and a load.
 */
export class GroupShortcut {
  private spans: readonly CodedVector['span'][] = [];
  /** A group plus one, or 0. */
  private groups = new Int32Array(0);
  private slots: Int32Array = IDENTITY;

  /** Writes each row's group, and returns false if some row's is not known, or the vectors do not suit. */
  lookUp(vectors: readonly Vector[], count: number, out: Int32Array): boolean {
    this.slots = IDENTITY;
    if (
      count < FEWEST_ROWS ||
      !vectors.every((vector): vector is CodedVector => vector.kind === 'coded' && !!vector.span)
    )
      return false;
    const size = vectors.reduce((product, { span }) => product * span!.size, 1);
    if (size > MOST_SLOTS) return false;
    if (vectors.some(({ span }, key) => span !== this.spans[key])) {
      this.spans = vectors.map(({ span }) => span);
      this.groups = new Int32Array(size);
    }
    const slots = (this.slots = pool.int32s());
    let { codes } = vectors[0];
    let { start } = vectors[0].span!;
    for (const next of vectors.slice(1)) {
      combine(codes, start, next.codes, next.span!.start, next.span!.size, count, slots);
      [codes, start] = [slots, 0];
    }
    if (translate(this.groups, codes, start, count, out)) return true;
    combine(codes, start, codes, start, 0, count, slots);
    return false;
  }

  /** Takes the groups of the rows that `lookUp` has just failed on. */
  remember(groups: Int32Array, count: number): void {
    const { slots } = this;
    for (let row = 0; slots !== IDENTITY && row < count; row++) this.groups[slots[row]] = groups[row] + 1;
  }
}

function combine(
  high: Int32Array,
  highStart: number,
  low: Int32Array,
  lowStart: number,
  radix: number,
  count: number,
  out: Int32Array,
): void {
  const start = (Math.imul(highStart, radix) + lowStart) | 0;
  for (let row = 0; row < count; row++) out[row] = (Math.imul(high[row], radix) + low[row] - start) | 0;
}

function translate(groups: Int32Array, slots: Int32Array, start: number, count: number, out: Int32Array): boolean {
  let signs = 0;
  for (let row = 0; row < count; row++) signs |= out[row] = (groups[(slots[row] - start) | 0] - 1) | 0;
  return signs >= 0;
}
