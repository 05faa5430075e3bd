/** Names one version of a row for as long as it exists, wherever merges move it. Ascends within a table. */
export type RowId = number & { readonly brand: 'RowId' };
export type CommitId = number & { readonly brand: 'CommitId' };

/** Plain data: what one statement sees, its transaction's earlier statements included. */
export interface Snapshot {
  readonly commitId: CommitId;
}
