/**
 * Insert-only multi-versioning. A row is never changed: an update ends one version and appends another. Each version
 * has a begin stamp and perhaps an end stamp, and a snapshot sees it if it sees the first and not the second.
 *
 *   0        1 … commit ids … │ 2^52 + slot * 2^32 + statement │ Infinity
 *   always   committed        │ written by an open transaction │ rolled back
 *
 *   row id  begin   end     cells          a snapshot at commit 8 sees row 40,
 *   40      5       9       (A, 17)        one at commit 9 sees row 52, and only
 *   52      9       T3.s2   (A, 30)        the third and later statements of the
 *   57      T3.s2           (A, 31)        transaction in slot 3 see row 57
 *
 * A commit replaces its transaction's stamps by the next commit id and then publishes that id. Either stamp is in the
 * future of every earlier snapshot, so workers read stamps while they change, without a latch.
 */

/** Names one version of a row for as long as it exists, wherever merges move it. Ascends within a table. */
export type RowId = number & { readonly brand: 'RowId' };
export type CommitId = number & { readonly brand: 'CommitId' };

/** Plain data: what one statement sees, its transaction's earlier statements included. */
export interface Snapshot {
  readonly commitId: CommitId;
  /** The uncommitted stamps in [ownFrom, ownTo) are seen too. */
  readonly ownFrom: number;
  readonly ownTo: number;
}

/** Stands for everything that was committed before the store opened. */
export const FIRST_COMMIT = 1 as CommitId;
export const ROLLED_BACK = Infinity;
const UNCOMMITTED = 2 ** 52;
const STAMPS_PER_SLOT = 2 ** 32;

export function sees(snapshot: Snapshot, stamp: number): boolean {
  return stamp <= snapshot.commitId || (stamp >= snapshot.ownFrom && stamp < snapshot.ownTo);
}

export function isCommitted(stamp: number): boolean {
  return stamp < UNCOMMITTED;
}

export function firstStampOf(slot: number): number {
  return UNCOMMITTED + slot * STAMPS_PER_SLOT;
}

export function slotOf(stamp: number): number {
  return Math.floor((stamp - UNCOMMITTED) / STAMPS_PER_SLOT);
}

/** Whether a version can never be live again, as far as the transaction in `slot` is concerned. */
export function isOver(begin: number, end: number, slot: number): boolean {
  return begin === ROLLED_BACK || (end !== 0 && (isCommitted(end) || slotOf(end) === slot));
}
