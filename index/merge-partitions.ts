import type { RegionHandle } from '../storage/memory/region.js';
import type { Task } from '../storage/workers/worker-pool.js';
import type { IndexLayout, TableLayout } from './layout.js';
import type { BuiltIndex, MainHandle, PartitionHandle } from './partition.js';

export interface MergeInput {
  readonly layout: TableLayout;
  /** Any run of mains and frozen deltas. Rows keep their order. */
  readonly sources: readonly {
    readonly partition: PartitionHandle;
    /** Bit `p & 31` of word `p >> 5` is set if position p is kept. Absent: all are. */
    readonly keep?: Int32Array;
  }[];
  /** Made with `oneArena` by the caller, who frees it if the task fails. The new main owns it otherwise. */
  readonly region: RegionHandle;
}

export declare function mergePartitions(input: MergeInput): MainHandle;
export declare const mergeTask: Task<MergeInput, MainHandle>;

export declare const buildIndexTask: Task<{ main: MainHandle; layout: TableLayout; index: IndexLayout }, BuiltIndex>;

/** Calls `visit` with the positions of each whole key that several rows share, until it returns true. NULLs differ. */
export declare function forEachRepeatedKey(
  main: MainHandle,
  indexId: number,
  visit: (positions: number[]) => boolean,
): void;
