/** The sizes that drive merges and checkpoints. Tests shrink them, so that a few rows reach every path. */
export interface Tuning {
  /** The open delta is frozen and merged at either size. */
  readonly deltaRows: number;
  readonly deltaBytes: number;
  /** No merge makes a main of more rows, or from more bytes. */
  readonly mainRows: number;
  readonly mainBytes: number;
  /** With page-loadable columns, the bytes are limited to half of the page pool, but to no less than this. */
  readonly leastPagedMainBytes: number;
  /** A smaller bulk load is stamped and logged row by row, which is cheaper than a file of its own. */
  readonly bulkRows: number;
  /** A larger commit is logged in pieces of this size, with other work in between. */
  readonly pieceBytes: number;
  /** A checkpoint starts when the log has grown by this much, or has held a commit for this long. */
  readonly checkpointBytes: number;
  readonly checkpointMilliseconds: number;
  /** How often recently written tables are examined for dead versions. */
  readonly sweepMilliseconds: number;
}

export const DEFAULT_TUNING: Tuning = {
  deltaRows: 65_536,
  deltaBytes: 32 << 20,
  mainRows: 2 << 20,
  mainBytes: 256 << 20,
  leastPagedMainBytes: 8 << 20,
  bulkRows: 2048,
  pieceBytes: 128 << 10,
  checkpointBytes: 32 << 20,
  checkpointMilliseconds: 300_000,
  sweepMilliseconds: 200,
};
