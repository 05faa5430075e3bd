import type { Vector } from '../vectors/vector.js';

/** Rows on their way into an accumulator. */
export interface GroupedRows {
  readonly count: number;
  /** Each row's group. Absent if there are no keys, and so one group. */
  readonly groups: Int32Array | undefined;
  /** How many groups there are, with those that these rows start. */
  readonly groupCount: number;
  /** A FILTER has taken rows out, so a group may start without any. */
  readonly filtered: boolean;
}

/** The running state of one aggregate for all groups. Each worker has its own, and their states are then merged. */
export interface Accumulator {
  /** `args` are the aggregate's arguments, then its ORDER BY keys. */
  add(rows: GroupedRows, args: readonly Vector[]): void;
  merge(rows: GroupedRows, states: Vector): void;
  /** One long vector. */
  states(groupCount: number): Vector;
  results(groupCount: number): Vector;
}
