/**
 * Rows that jump about in a dictionary beyond the processor's cache cost a miss each. Such a column of numbers keeps
 * its values a second time, as doubles in the order of the rows. Conditions and indices still use the value-ids.
 */
import type { Region } from '../memory/region.js';
import type { Dictionary } from './dictionary.js';
import { allocateSegment, segmentFloat64s, type Segment } from './segment.js';

const CACHED_BYTES = 4 * 2 ** 20;
const SAMPLED_ROWS = 256;
const NEARBY_IDS = 1 << 14;

export function needsPlainValues(dictionary: Dictionary, ids: Int32Array): boolean {
  if (!dictionary.fitsDoubles || dictionary.bytes <= CACHED_BYTES) return false;
  let jumps = 0;
  for (let sample = 0; sample < SAMPLED_ROWS; sample++) {
    const row = Math.floor((sample * (ids.length - 1)) / SAMPLED_ROWS);
    if (Math.abs(ids[row + 1] - ids[row]) > NEARBY_IDS) jumps++;
  }
  return 2 * jumps > SAMPLED_ROWS;
}

export function storePlainValues(region: Region, dictionary: Dictionary, ids: Int32Array): Segment {
  const segment = allocateSegment(region, 8 * ids.length);
  dictionary.gatherNumbers(ids, ids.length, segmentFloat64s(segment));
  return segment;
}
