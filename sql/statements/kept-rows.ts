import { claimMemory } from '../../storage/memory/budget.js';
import type { Row } from '../execute/query.js';
import { claimListGrowth, sizeOf } from '../types/value-size.js';

/** `sizeOf` leaves out what V8 adds to small objects. */
const OVERHEAD = 2;

/** Rows that the coordinator gathers, for as long as the memory limit allows. */
export class KeptRows {
  readonly rows: Row[] = [];
  private bytes = 0;

  add(chunk: readonly Row[]): void {
    const added = OVERHEAD * sizeOf(chunk);
    claimMemory(added, this.bytes);
    claimListGrowth(this.rows.length, chunk.length);
    this.bytes += added;
    for (const row of chunk) this.rows.push(row);
  }
}
