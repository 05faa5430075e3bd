import { setImmediate as nextTurn } from 'node:timers/promises';
import { checkMemory, HEAP_BYTES_PER_MILLISECOND } from '../../storage/memory/budget.js';
import type { Table } from '../../txn/table.js';
import type { QueryContext } from '../execute/query.js';

const SLICE_MILLISECONDS = 1;
const ROWS_PER_CLOCK_READING = 64;
/** About what it takes to note that a row is locked, changed or new. */
const VERSION_BYTES = 32;

/** Cuts a loop over many rows into slices, between which other clients are served and a cancel takes effect. */
export class Pacer {
  private rows = 0;
  private sliceEnd = 0;
  private worked = 0;

  /** With `written`, it also pauses while that table's merges are behind. */
  constructor(
    private readonly context: Pick<QueryContext, 'transaction' | 'session'>,
    private readonly written?: Table,
  ) {}

  /** Counts a row. When true, await `pause`. */
  due(): boolean {
    if (++this.rows % ROWS_PER_CLOCK_READING !== 0) return false;
    const now = performance.now();
    this.sliceEnd ||= now + SLICE_MILLISECONDS;
    return now >= this.sliceEnd;
  }

  async pause(): Promise<void> {
    if (this.sliceEnd > 0) this.worked += performance.now() - this.sliceEnd + SLICE_MILLISECONDS;
    checkMemory(this.worked * HEAP_BYTES_PER_MILLISECOND, this.rows * VERSION_BYTES);
    await nextTurn();
    if (this.written) await this.context.transaction.throttle(this.written);
    this.context.session.signal.throwIfAborted();
    this.sliceEnd = performance.now() + SLICE_MILLISECONDS;
  }
}
