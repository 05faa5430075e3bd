import { PackedVector, bitsFor, pack } from '../storage/main/packed-vector.js';
import { allocateSegment, type Segment } from '../storage/main/segment.js';
import type { Region } from '../storage/memory/region.js';
import { PagedVector } from '../storage/pages/paged-vector.js';

/** Stores ascending or shuffled numbers up to `greatest`. If they are just 0, 1, 2 …, the segment is empty. */
export function storePositions(region: Region, positions: Int32Array, greatest: number): Segment {
  let counted = 0;
  while (counted < positions.length && positions[counted] === counted) counted++;
  return counted === positions.length ? allocateSegment(region, 0) : pack(region, positions, bitsFor(greatest));
}

/** The postings of an index, or offsets into them. */
export class PositionList {
  private readonly packed: PackedVector | undefined;
  private readonly paged: PagedVector | undefined;

  constructor(segment: Segment, greatest: number) {
    const { bytes, chain } = segment;
    this.packed = bytes > 0 && !chain ? new PackedVector(segment, bitsFor(greatest)) : undefined;
    this.paged = bytes > 0 && chain ? new PagedVector(chain, bitsFor(greatest)) : undefined;
  }

  at(index: number): number {
    if (this.packed !== undefined) return this.packed.at(index);
    return this.paged === undefined ? index : this.paged.at(index);
  }

  /** Fills `out` with the first entries. */
  copyTo(out: Int32Array): void {
    if (this.packed) this.packed.copyTo(out);
    else for (let index = 0; index < out.length; index++) out[index] = this.at(index);
  }

  slice(from: number, to: number): number[] {
    return Array.from({ length: to - from }, (_, index) => this.at(from + index));
  }

  visitForwards(from: number, to: number, visit: (position: number) => boolean): boolean {
    for (let index = from; index < to; index++) if (visit(this.at(index))) return true;
    return false;
  }

  /** Visits [from, to) backwards, which for one key is newest first, until `visit` returns true. */
  visitBackwards(from: number, to: number, visit: (position: number) => boolean): boolean {
    for (let index = to - 1; index >= from; index--) if (visit(this.at(index))) return true;
    return false;
  }
}
