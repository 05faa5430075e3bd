import { BATCH_ROWS, offsetOf, pool, ZEROS } from '../vectors/pool.js';
import { vectorKernels } from '../vectors/vector-kernels.js';
import type { CodedVector, Vector } from '../vectors/vector.js';

const FEWEST_ROWS = 256;

const hasSpan = (vector: Vector): vector is CodedVector => vector.kind === 'coded' && vector.span !== undefined;

/**
 * Remembers the group of each combination of codes while batches come from one main with small dictionaries, so that
 * most rows find theirs with a multiplication and a load.
 */
export class GroupShortcut {
  private spans: readonly CodedVector['span'][] = [];
  /** A group plus one, or 0. */
  private groups = new Int32Array(0);
  private slots: Int32Array | undefined;

  /** Writes each row's group, and returns false if some row's is not known, or the vectors do not suit. */
  lookUp(vectors: readonly Vector[], count: number, out: Int32Array): boolean {
    this.slots = undefined;
    if (count < FEWEST_ROWS || !vectors.every(hasSpan)) return false;
    const size = vectors.reduce((product, { span }) => product * span!.size, 1);
    if (size > BATCH_ROWS) return false;
    if (vectors.some(({ span }, key) => span !== this.spans[key])) {
      this.spans = vectors.map(({ span }) => span);
      this.groups = new Int32Array(size);
    }
    const { byteOffset: slots } = (this.slots = pool.int32s());
    vectors.forEach(({ codes, span }, key) => {
      vectorKernels.combine(
        key === 0 ? ZEROS.byteOffset : slots,
        span!.size,
        offsetOf(codes, count),
        -span!.start,
        count,
        slots,
      );
    });
    return vectorKernels.pickWords(offsetOf(this.groups, size), slots, count, -1, out.byteOffset) >= 0;
  }

  /** Takes the groups of the rows that `lookUp` has just failed on. */
  remember(groups: Int32Array, count: number): void {
    const { slots } = this;
    for (let row = 0; slots !== undefined && row < count; row++) this.groups[slots[row]] = groups[row] + 1;
  }
}
