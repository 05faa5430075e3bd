import type { Cell, PhysicalType } from '../../storage/cell.js';
import type { SqlType } from './sql-type.js';
import type { Value } from './value.js';

/**
 * How a type's values are stored. The order of cells refines the order of values, so values that are equal but
 * distinct (0 and -0, 1.5 and 1.50) are neighbours. Types with a `numberForm` store that number as an `int` or `float`:
 * booleans as 0 and 1, numeric(p <= 18, s >= 0) as its digits with NaN as the greatest int64. Other numerics are bytes.
 * Text is UTF-8, char(n) without trailing spaces. No method is called with NULL.
 */
export interface ColumnCodec {
  readonly physical: PhysicalType;
  /** Of a numeric that is stored as an `int`; else 0. */
  readonly scale: number;
  /** Equal values always have the same cell. */
  readonly exact: boolean;
  /** The cell's bytes are the value's UTF-8, less the padding of char(n). */
  readonly utf8: boolean;
  /** The value has had the type's modifier applied. */
  encode(value: Value): Cell;
  decode(cell: Cell): Value;
  /**
   * For any value of the type, whatever its modifier or magnitude: cells below `low` are less, cells above `high`
   * are greater, those between are equal. So `low > high` if no cell can be equal. An `int` bound may exceed int64.
   */
  equalCells(value: Value): { low: Cell; high: Cell };
  /** One cell for all equal values, as a unique index over a codec that is not `exact` needs. */
  canonical(value: Value): Cell;
}

export declare function codecOf(type: SqlType): ColumnCodec;
