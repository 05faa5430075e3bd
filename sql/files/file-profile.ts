/** What the planner learns about files from the synopses that earlier scans have left. */
import type { Expression, StoredColumn } from '../plan/logical.js';
import { passingShare } from '../plan/optimize/table-profile.js';
import { codecOf } from '../types/column-codec.js';
import type { Value } from '../types/value.js';
import type { FileTable } from './file-table.js';
import { Synopsis } from './synopsis.js';

const SAMPLE_ROWS = 500;

/** Undefined unless all rows have been seen: those that some condition has left are no fair sample. */
function completeSynopses(table: FileTable, { slot }: StoredColumn): Synopsis[] | undefined {
  const synopses: Synopsis[] = [];
  for (const file of table.files) {
    const address = file.synopsisOf(table.columns[slot]);
    const synopsis = address === undefined ? undefined : new Synopsis(address, file.division!.zones);
    if (!synopsis?.isComplete) return undefined;
    synopses.push(synopsis);
  }
  return synopses;
}

export function distinctInFiles(table: FileTable, column: StoredColumn): number | undefined {
  const synopses = completeSynopses(table, column);
  return synopses && Math.max(1, Math.min(table.rows, Synopsis.distinctIn(synopses)));
}

function sampleOf(table: FileTable, column: StoredColumn): Value[] | undefined {
  const codec = codecOf(column.type);
  // Of the cells that are cut short, only text can still be read.
  if (codec.physical === 'bytes' && !codec.utf8) return undefined;
  const total = Math.max(1, table.rows);
  return completeSynopses(table, column)?.flatMap((synopsis) => {
    const { rows, samples } = synopsis.zones;
    const length = Math.min(samples, Math.ceil((SAMPLE_ROWS * rows) / total));
    return Array.from({ length }, (_value, index) => {
      const cell = synopsis.sampleAt(Math.floor(((index + 0.5) * samples) / length));
      return cell === null ? null : codec.decode(cell);
    });
  });
}

/** The share of rows that pass an immutable condition over these columns, if there is a sample of them. */
export function selectivityInFiles(
  table: FileTable,
  condition: Expression,
  columns: readonly StoredColumn[],
): number | undefined {
  const samples = columns.map((column) => sampleOf(table, column));
  if (samples.length === 0 || !samples.every((sample) => sample !== undefined)) return undefined;
  return passingShare(condition, columns, samples, samples[0].length);
}
