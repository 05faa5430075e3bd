// What ties tables to each other: partitions and foreign keys. All of it is stored as it stands here.
import type { IndexKey } from './definitions.js';

export interface PartitionKey {
  readonly strategy: 'range' | 'list' | 'hash';
  readonly parts: readonly IndexKey[];
}

/** One column of a range's end. */
export type RangeEnd<Datum> = 'minvalue' | 'maxvalue' | { readonly value: Datum };

/** A stored `Datum` is a cell as text; partition-bounds.ts turns it into a value. */
export type PartitionBound<Datum = string> =
  | { readonly kind: 'default' }
  | { readonly kind: 'list'; readonly values: readonly (Datum | null)[] }
  | { readonly kind: 'range'; readonly from: readonly RangeEnd<Datum>[]; readonly to: readonly RangeEnd<Datum>[] }
  | { readonly kind: 'hash'; readonly modulus: number; readonly remainder: number };

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

/** It is kept with the referencing table alone, and holds for that table's partitions too. */
export interface ForeignKeyDefinition {
  readonly oid: number;
  readonly name: string;
  readonly slots: readonly number[];
  /** `slots` pair with the key's own by position. `index` is the unique index over them. */
  readonly referenced: { readonly table: number; readonly slots: readonly number[]; readonly index: number };
  readonly match: 'simple' | 'full';
  readonly onUpdate: ReferentialAction;
  readonly onDelete: ReferentialAction;
  /** Of ON DELETE SET NULL (…) and SET DEFAULT (…). */
  readonly clearedSlots?: readonly number[];
  readonly deferrable: boolean;
  readonly initiallyDeferred: boolean;
  /** False after NOT VALID. */
  readonly validated: boolean;
  readonly comment?: string;
}
