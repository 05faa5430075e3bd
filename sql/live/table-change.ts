import type { Cell } from '../../storage/cell.js';
import type { RowId } from '../../txn/snapshot.js';
import type { TableWrites } from '../../txn/write-set.js';
import type { ReadLog } from '../execute/read-tracking.js';

/** Beyond so many rows, a write is taken to concern everyone who reads the table. */
const MOST_TESTED_ROWS = 16;

/** What one commit did to one table. */
export interface TableChange {
  readonly table: number;
  /** The versions that it added or ended, if they are few. */
  readonly rows?: readonly (readonly Cell[])[];
}

export function changeOf({ table, rowCount, inserted, deleted, bulkMains }: TableWrites): TableChange {
  if (rowCount > MOST_TESTED_ROWS || bulkMains.length > 0 || table.hasPages) return { table: table.id };
  const rows: Cell[][] = [];
  for (const { runs } of [inserted, deleted]) {
    for (let run = 0; run < runs.length; run += 2) {
      for (let offset = 0; offset < runs[run + 1]; offset++) rows.push(table.read((runs[run] + offset) as RowId));
    }
  }
  return { table: table.id, rows };
}

/** It may err toward true. */
export function concerns({ table, rows }: TableChange, reads: ReadLog): boolean {
  const tests = reads.tables.get(table) ?? [];
  return tests.some((test) => !test || !rows || rows.some((cells) => test((slot) => cells[slot])));
}
