import { compareCells, type Cell, type PhysicalType } from '../../storage/cell.js';
import type { CellSet } from '../execute/scan/cell-set.js';

/** What is known about the cells of some rows. It may be loose, and a `null` bound is open. */
export interface Bounds {
  readonly min: Cell;
  readonly max: Cell;
  readonly mayHaveNull: boolean;
  readonly mayHaveValue: boolean;
}

export function mayMatch(bounds: Bounds, cells: CellSet, type: PhysicalType): boolean {
  if (cells.hasNull && bounds.mayHaveNull) return true;
  const isOrdered = (low: Cell, high: Cell, mayTouch: boolean): boolean =>
    low === null || high === null || compareCells(type, low, high) < Number(mayTouch);
  return (
    bounds.mayHaveValue &&
    cells.ranges.some(
      ({ low, lowInclusive, high, highInclusive }) =>
        isOrdered(low, bounds.max, lowInclusive) && isOrdered(bounds.min, high, highInclusive),
    )
  );
}
