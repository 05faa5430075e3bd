/**
 * Rows that jump about in a dictionary beyond the processor's cache cost a miss each. Such a column of numbers keeps
 * its values a second time, as doubles in the order of the rows. Conditions and indices still use the value-ids. The
 * copy is only in memory: files and pages go without it, and it is made again when a main is read.
 */
import { BLOCK_ROWS } from '../cell.js';
import type { Region } from '../memory/region.js';
import { MainColumn, type ColumnDescription } from './main-column.js';
import { allocateSegment, segmentFloat64s, totalBytes, type Stored } from './segment.js';

const CACHED_BYTES = 4 * 2 ** 20;
const SAMPLED_ROWS = 256;
const NEARBY_IDS = 1 << 14;

function isScattered(column: MainColumn): boolean {
  let jumps = 0;
  for (let sample = 0; sample < SAMPLED_ROWS; sample++) {
    const row = Math.floor((sample * (column.rowCount - 1)) / SAMPLED_ROWS);
    if (Math.abs(column.idAt(row + 1) - column.idAt(row)) > NEARBY_IDS) jumps++;
  }
  return 2 * jumps > SAMPLED_ROWS;
}

/** The column, with the copy if it needs one. */
export function withPlainValues(
  region: Region,
  stored: Stored<ColumnDescription>,
  rowCount: number,
): Stored<ColumnDescription> {
  const { description, segments } = stored;
  if (description.paged || description.type === 'bytes' || totalBytes(segments.slice(2)) <= CACHED_BYTES) return stored;
  const column = new MainColumn(stored, rowCount);
  if (!column.dictionary.fitsDoubles || !isScattered(column)) return stored;
  const segment = allocateSegment(region, 8 * rowCount);
  const [values, ids] = [segmentFloat64s(segment), new Int32Array(BLOCK_ROWS)];
  for (let first = 0; first < rowCount; first += BLOCK_ROWS) {
    ids.set(column.unpack(first / BLOCK_ROWS));
    column.dictionary.gatherNumbers(ids, Math.min(BLOCK_ROWS, rowCount - first), values.subarray(first));
  }
  return { description: { ...description, plain: true }, segments: [...segments, segment] };
}

export function withoutPlainValues(stored: Stored<ColumnDescription>): Stored<ColumnDescription> {
  const { plain, ...description } = stored.description;
  return plain ? { description, segments: stored.segments.slice(0, -1) } : stored;
}
