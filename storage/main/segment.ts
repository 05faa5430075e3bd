import type { Address, Region } from '../memory/region.js';
import { bytesAt, float64sAt, int32sAt } from '../memory/views.js';
import type { PageChain } from '../pages/page-file.js';

/** One array of a main. It holds no addresses, so it goes to a file and back as it is. */
export interface Segment {
  readonly address: Address;
  readonly bytes: number;
  /** Set for a segment of an open index that lies in pages, and so has no address. */
  readonly chain?: PageChain;
}

/** A structure of a main as plain data. The description says what its segments mean: see docs/main-format.md. */
export interface Stored<Description> {
  readonly description: Description;
  readonly segments: readonly Segment[];
}

/** The caller writes every byte, or another owner's data would reach a file. */
export function allocateSegment(region: Region, bytes: number): Segment {
  return { address: region.allocate(bytes), bytes };
}

export function copySegment(region: Region, array: ArrayBufferView): Segment {
  const segment = allocateSegment(region, array.byteLength);
  segmentBytes(segment).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  return segment;
}

export const segmentBytes = ({ address, bytes }: Segment): Uint8Array => bytesAt(address, bytes);
export const segmentInt32s = ({ address, bytes }: Segment): Int32Array => int32sAt(address, bytes / 4);
export const segmentFloat64s = ({ address, bytes }: Segment): Float64Array => float64sAt(address, bytes / 8);

export function totalBytes(segments: readonly Segment[]): number {
  return segments.reduce((sum, segment) => sum + segment.bytes, 0);
}
