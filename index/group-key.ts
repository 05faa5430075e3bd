/**
 * Finds a value's rows in a main column without a scan (Faust et al., "Fast Lookups for In-Memory Column Stores").
 *
 *   value-ids  1 0 1 2 0      offsets   0   2   4
 *                             postings  1 4 0 2 3
 *
 * The rows of group g are postings[offsets[g] .. offsets[g + 1]), in order. The dictionary is sorted, so a range of
 * values is one slice too, and its length is known before it is read. NULL's rows come last.
 *
 * Both lists are packed, and left out where they would just count up: offsets when each value has one row, postings
 * when the column is sorted. A value's group is its value-id or, where a dense dictionary has holes, the rank of its
 * id among those in use.
 */
import type { MainColumn } from '../storage/main/main-column.js';
import { allocateSegment, segmentInt32s, totalBytes, type Segment } from '../storage/main/segment.js';
import type { Region } from '../storage/memory/region.js';
import { newInt32s } from '../storage/memory/views.js';
import { KeptRows } from '../storage/merge/kept-rows.js';
import { groupRows, type Postings } from '../storage/merge/postings.js';
import { readIds } from '../storage/merge/runs.js';
import { RankedBits } from '../storage/ranked-bits.js';
import type { KeyRange } from './layout.js';
import type { MainIndex } from './partition-index.js';
import { PositionList, storePositions } from './position-list.js';

/** Packs the postings that a merge has carried over or, without them, finds them by counting. */
export function storeGroupKey(region: Region, scratch: Region, column: MainColumn, carried?: Postings): Segment[] {
  const { rowCount, dictionary } = column;
  const hasHoles = dictionary.distinct < dictionary.size;
  const usedIds = allocateSegment(region, hasHoles ? 4 * RankedBits.wordsFor(dictionary.size) : 0);
  const ids = newInt32s(scratch, hasHoles || !carried ? rowCount : 0);
  if (ids.length > 0) readIds(column, new KeptRows(rowCount, undefined, 0), ids);
  if (hasHoles) {
    const used = new RankedBits(segmentInt32s(usedIds));
    used.assign(ids);
    if (!carried) used.rankAll(ids);
  }
  const { offsets, positions } = carried ?? groupRows(scratch, ids, dictionary.distinct, 0);
  return [
    storePositions(region, offsets.subarray(0, dictionary.distinct + 1), rowCount),
    storePositions(region, positions, rowCount - 1),
    usedIds,
  ];
}

export class GroupKeyIndex implements MainIndex {
  readonly bytes: number;
  private readonly offsets: PositionList;
  private readonly postings: PositionList;
  private readonly usedIds: RankedBits | undefined;
  private readonly nullGroup: number;
  /** The groups that `locate` found. */
  private firstGroup = 0;
  private endGroup = 0;

  constructor(
    segments: readonly Segment[],
    private readonly column: MainColumn,
  ) {
    const [offsets, postings, usedIds] = segments;
    this.bytes = totalBytes(segments);
    this.offsets = new PositionList(offsets, column.rowCount);
    this.postings = new PositionList(postings, column.rowCount - 1);
    this.usedIds = usedIds.bytes > 0 ? new RankedBits(segmentInt32s(usedIds)) : undefined;
    this.nullGroup = column.dictionary.distinct;
  }

  find(key: KeyRange, visit: (position: number) => boolean): boolean {
    this.locate(key);
    for (let group = this.firstGroup, end = this.endGroup; group < end; group++) {
      if (this.postings.visitBackwards(this.startOf(group), this.startOf(group + 1), visit)) return true;
    }
    return false;
  }

  walk(key: KeyRange, descending: boolean, visit: (position: number) => boolean): boolean {
    this.locate(key);
    const { firstGroup, endGroup, postings } = this;
    if (!descending) return postings.visitForwards(this.startOf(firstGroup), this.startOf(endGroup), visit);
    for (let group = endGroup - 1; group >= firstGroup; group--) {
      if (postings.visitForwards(this.startOf(group), this.startOf(group + 1), visit)) return true;
    }
    return false;
  }

  count(key: KeyRange): number {
    this.locate(key);
    return this.startOf(this.endGroup) - this.startOf(this.firstGroup);
  }

  forEachRepeatedKey(visit: (positions: number[]) => boolean): void {
    if (this.startOf(this.nullGroup) === this.nullGroup) return;
    for (let group = 0, start = 0; group < this.nullGroup; group++) {
      const end = this.startOf(group + 1);
      if (end - start > 1 && visit(this.postings.slice(start, end))) return;
      start = end;
    }
  }

  /** For the merge to carry over. */
  unpack(scratch: Region): Postings {
    const offsets = newInt32s(scratch, this.nullGroup + 2);
    const positions = newInt32s(scratch, this.column.rowCount);
    this.offsets.copyTo(offsets.subarray(0, -1));
    offsets[this.nullGroup + 1] = positions.length;
    this.postings.copyTo(positions);
    return { offsets, positions };
  }

  private locate({ prefix, range }: KeyRange): void {
    if (prefix.length > 0) {
      const id = this.column.idOf(prefix[0]);
      this.firstGroup = id < 0 ? 0 : this.groupsBelow(id);
      this.endGroup = id < 0 ? 0 : prefix[0] === null ? this.nullGroup + 1 : this.groupsBelow(id + 1);
    } else if (range) {
      const [from, to] = this.column.dictionary.idRange(range);
      this.firstGroup = this.groupsBelow(from);
      this.endGroup = this.groupsBelow(to);
    } else {
      this.firstGroup = 0;
      this.endGroup = this.nullGroup + 1;
    }
  }

  private groupsBelow(id: number): number {
    return this.usedIds === undefined ? id : this.usedIds.rank(id);
  }

  private startOf(group: number): number {
    return group > this.nullGroup ? this.column.rowCount : this.offsets.at(group);
  }
}
