import type { Region } from '../memory/region.js';
import { newInt32s } from '../memory/views.js';
import type { KeptRows } from './kept-rows.js';

/**
 * Rows grouped by value, not yet packed. Group g is `positions[offsets[g], offsets[g + 1])`, ascending. There is a
 * group for each value that some row has, in order, and a last one for NULL, which alone may be empty.
 */
export interface Postings {
  readonly offsets: Int32Array;
  readonly positions: Int32Array;
}

/** Groups the rows from position `first` on by counting. `ranks` are below `valueCount`, and negative for NULL. */
export function groupRows(scratch: Region, ranks: Int32Array, valueCount: number, first: number): Postings {
  // Counts start two places to the right, and filling a group moves its start to its end, one place to the left.
  const offsets = newInt32s(scratch, valueCount + 3).fill(0);
  const positions = newInt32s(scratch, ranks.length);
  for (let i = 0; i < ranks.length; i++) offsets[(ranks[i] < 0 ? valueCount : ranks[i]) + 2]++;
  for (let group = 2; group < offsets.length; group++) offsets[group] += offsets[group - 1];
  for (let i = 0; i < ranks.length; i++) positions[offsets[(ranks[i] < 0 ? valueCount : ranks[i]) + 1]++] = first + i;
  return { offsets: offsets.subarray(0, valueCount + 2), positions };
}

/** Moves a source's postings to their new positions, in place, without the rows and values that are dropped. */
export function keepPostings({ offsets, positions }: Postings, rows: KeptRows): Postings {
  if (rows.keepsAll && rows.first === 0) return { offsets, positions };
  const nullGroup = offsets.length - 2;
  let groups = 0;
  let count = 0;
  for (let group = 0, at = 0; group <= nullGroup; group++) {
    for (const end = offsets[group + 1]; at < end; at++) {
      const position = rows.newPosition(positions[at]);
      if (position >= 0) positions[count++] = position;
    }
    if (count > offsets[groups] || group === nullGroup) offsets[++groups] = count;
  }
  return { offsets: offsets.subarray(0, groups + 1), positions: positions.subarray(0, count) };
}
