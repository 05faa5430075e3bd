import type { Cell, CellRange, PhysicalType } from '../storage/cell.js';

export interface ColumnLayout {
  readonly type: PhysicalType;
  /** The value of rows that were written before the column was added. */
  readonly fill: Cell;
}

export interface IndexLayout {
  readonly id: number;
  readonly kind: 'group_key' | 'composite_group_key' | 'paged';
  /** Positions in `TableLayout.columns`. */
  readonly columns: readonly number[];
  /** Enforced by transactions. A partition can still hold several versions of one key. */
  readonly unique: boolean;
  /** Of a Paged index. A main's pages are larger where the index would outgrow its column. */
  readonly pageRows?: number;
}

/** Columns are only ever appended, so a column's position (its slot) never changes. */
export interface TableLayout {
  readonly columns: readonly ColumnLayout[];
  readonly indices: readonly IndexLayout[];
}

/** Exact cells for an index's leading columns (`null` finds NULL), then perhaps a range on the next column. */
export interface KeyRange {
  readonly prefix: readonly Cell[];
  readonly range?: CellRange;
}
