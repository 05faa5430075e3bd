import { BATCH_ROWS, pool } from '../vectors/pool.js';

/** Fewer rows of a block are not worth a batch of their own. */
export const SPARSE_ROWS = BATCH_ROWS / 8;

/** Collects the few rows that are left of several blocks, as positions in their partition. */
export class SparseRows {
  private readonly positions = pool.int32s();
  private count = 0;

  constructor(private readonly consume: (positions: Int32Array, count: number) => void) {}

  get isEmpty(): boolean {
    return this.count === 0;
  }

  add(first: number, rows: Int32Array, count: number): void {
    if (this.count + count > BATCH_ROWS) this.flush();
    const { positions, count: start } = this;
    for (let index = 0; index < count; index++) positions[start + index] = first + rows[index];
    this.count += count;
  }

  flush(): void {
    const { count } = this;
    this.count = 0;
    if (count > 0) this.consume(this.positions, count);
  }
}
