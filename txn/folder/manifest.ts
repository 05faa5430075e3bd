import type { TableLayout } from '../../index/layout.js';

export interface CheckpointedMain {
  readonly file: number;
  /** A bit for each row that had ended, or had not yet committed. Absent: none. */
  readonly hidden?: Uint8Array;
}

export interface CheckpointedTable {
  readonly id: number;
  readonly layout: TableLayout;
  readonly mains: readonly CheckpointedMain[];
}

/** The database as it was when the log moved on to segment `firstSegment`. */
export interface Checkpoint {
  readonly firstSegment: number;
  readonly lastTableId: number;
  readonly entries: ReadonlyMap<string, string>;
  readonly tables: readonly CheckpointedTable[];
}

/** Holds the latest checkpoint. */
export interface Manifest {
  /** Undefined before the first `write`. */
  read(): Checkpoint | undefined;
  /** Atomic and durable. */
  write(checkpoint: Checkpoint): void;
  close(): void;
}
