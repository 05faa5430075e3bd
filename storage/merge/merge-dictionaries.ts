import type { Region } from '../memory/region.js';
import { newInt32s } from '../memory/views.js';
import type { Postings } from './postings.js';
import type { Run } from './runs.js';
import type { ValuePool } from './value-pool.js';

export interface MergedDictionary {
  /** Entries of the pool: every distinct value, in order. */
  readonly values: Int32Array;
  /** For each run, the place in `values` of each of its own. */
  readonly newRanks: readonly Int32Array[];
  readonly postings: Postings | undefined;
}

/**
 * The Extended Dictionary Merge (Faust et al., Algorithm 1), for any number of runs: each step takes the least value
 * from all runs that have it, and appends their postings for it. Runs are in row order, so postings stay sorted.
 */
export function mergeDictionaries(
  scratch: Region,
  pool: Pick<ValuePool, 'compare'>,
  runs: readonly Run[],
): MergedDictionary {
  const merger = new Merger(scratch, pool, runs);
  while (merger.step());
  return merger.finish();
}

interface Cursor extends Run {
  next: number;
  readonly newRanks: Int32Array;
}

class Merger {
  private readonly cursors: Cursor[];
  /** The cursors that stand at the least value. */
  private readonly leaders: Int32Array;
  private readonly values: Int32Array;
  private readonly postings: Postings | undefined;
  private valueCount = 0;
  private positionCount = 0;

  constructor(
    scratch: Region,
    private readonly pool: Pick<ValuePool, 'compare'>,
    runs: readonly Run[],
  ) {
    this.cursors = runs.map(({ values, ranks, postings }) => {
      return { values, ranks, postings, next: 0, newRanks: newInt32s(scratch, values.length) };
    });
    this.leaders = new Int32Array(runs.length);
    const mostValues = runs.reduce((sum, run) => sum + run.values.length, 0);
    const rowCount = runs.reduce((sum, run) => sum + run.ranks.length, 0);
    this.values = newInt32s(scratch, mostValues);
    this.postings = runs[0]?.postings && {
      offsets: newInt32s(scratch, mostValues + 2),
      positions: newInt32s(scratch, rowCount),
    };
  }

  /** Returns false when no value is left. */
  step(): boolean {
    const { cursors, leaders, pool } = this;
    let leaderCount = 0;
    let least = -1;
    let runnerUp = -1;
    for (let index = 0; index < cursors.length; index++) {
      const { values, next } = cursors[index];
      if (next === values.length) continue;
      const order = least < 0 ? -1 : pool.compare(values[next], least);
      if (order < 0) {
        runnerUp = least;
        least = values[next];
        leaderCount = 0;
      }
      if (order <= 0) leaders[leaderCount++] = index;
      else if (runnerUp < 0 || pool.compare(values[next], runnerUp) < 0) runnerUp = values[next];
    }
    if (leaderCount === 1) this.takeStretch(cursors[leaders[0]], runnerUp);
    else if (leaderCount > 1) this.takeShared(least, leaderCount);
    return leaderCount > 0;
  }

  finish(): MergedDictionary {
    const { postings, valueCount } = this;
    if (postings) {
      postings.offsets[valueCount] = this.positionCount;
      for (const cursor of this.cursors) this.copyPostings(cursor, cursor.next, cursor.next + 1);
      postings.offsets[valueCount + 1] = this.positionCount;
    }
    return {
      values: this.values.subarray(0, valueCount),
      newRanks: this.cursors.map((cursor) => cursor.newRanks),
      postings: postings && { offsets: postings.offsets.subarray(0, valueCount + 2), positions: postings.positions },
    };
  }

  private takeShared(value: number, leaderCount: number): void {
    if (this.postings) this.postings.offsets[this.valueCount] = this.positionCount;
    for (let leader = 0; leader < leaderCount; leader++) {
      const cursor = this.cursors[this.leaders[leader]];
      if (this.postings) this.copyPostings(cursor, cursor.next, cursor.next + 1);
      cursor.newRanks[cursor.next++] = this.valueCount;
    }
    this.values[this.valueCount++] = value;
  }

  /** Takes all of a run's values below `limit`. Between two values of a small delta, a main has many. */
  private takeStretch(cursor: Cursor, limit: number): void {
    const { values, newRanks, next: from } = cursor;
    const to = limit < 0 ? values.length : this.firstNotBelow(values, from, limit);
    const first = this.valueCount;
    copyAdding(values, from, to, 0, this.values, first);
    countUp(newRanks, from, to, first);
    if (this.postings) {
      const { offsets } = cursor.postings!;
      copyAdding(offsets, from, to, this.positionCount - offsets[from], this.postings.offsets, first);
      this.copyPostings(cursor, from, to);
    }
    this.valueCount += to - from;
    cursor.next = to;
  }

  /** Gallops on from `below`, whose value is less than `limit`. */
  private firstNotBelow(values: Int32Array, below: number, limit: number): number {
    let low = below + 1;
    let high = low;
    for (let stride = 1; high < values.length && this.pool.compare(values[high], limit) < 0; stride *= 2) {
      low = high + 1;
      high = Math.min(values.length, high + stride);
    }
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.pool.compare(values[middle], limit) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private copyPostings(cursor: Cursor, fromGroup: number, toGroup: number): void {
    const { offsets, positions } = cursor.postings!;
    copyAdding(positions, offsets[fromGroup], offsets[toGroup], 0, this.postings!.positions, this.positionCount);
    this.positionCount += offsets[toGroup] - offsets[fromGroup];
  }
}

// These loops stand alone because V8 compiles a long loop while it runs, before it knows the code after it, and then
// falls out of that compiled code at the end of every later call.

function copyAdding(
  source: Int32Array,
  from: number,
  to: number,
  amount: number,
  target: Int32Array,
  at: number,
): void {
  for (let i = from; i < to; i++) target[at - from + i] = source[i] + amount;
}

function countUp(target: Int32Array, from: number, to: number, first: number): void {
  for (let i = from; i < to; i++) target[i] = first - from + i;
}
