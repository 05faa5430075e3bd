/**
 * Numbers of up to 31 bits, dealt round the four lanes of a SIMD vector and packed within each lane.
 *
 *              lane 0         lane 1         lane 2          lane 3
 *   vector 0   0 4 8 …        1 5 9 …        2 6 10 …        3 7 11 …        lowest bits first
 *   vector 1   … 120 124      … 121 125      … 122 126       … 123 127
 *
 * So one shift brings four neighbours into place at once, and a group of 128 numbers fills exactly `bits` vectors.
 * A single number is still two loads away. One vector of zeros follows the last group, so the second is always safe.
 */
import type { Region } from '../memory/region.js';
import { allocateSegment, segmentInt32s, type Segment } from './segment.js';

export const LANES = 4;
export const GROUP_ROWS = 128;
export const VECTOR_BYTES = 16;

/** The width that holds 0 to `greatest`. */
export function bitsFor(greatest: number): number {
  return greatest > 0 ? 32 - Math.clz32(greatest) : 0;
}

export function pack(region: Region, numbers: Int32Array, bits: number): Segment {
  const groups = Math.ceil(numbers.length / GROUP_ROWS);
  const segment = allocateSegment(region, (Math.max(1, groups * bits) + 1) * VECTOR_BYTES);
  const words = segmentInt32s(segment);
  const wholeGroups = Math.floor(numbers.length / GROUP_ROWS);
  words.fill(0, wholeGroups * bits * LANES);
  if (bits === 0) return segment;
  for (let group = 0; group < wholeGroups; group++) {
    packGroup(numbers, group * GROUP_ROWS, bits, words, group * bits * LANES);
  }
  if (wholeGroups < groups) {
    const padded = new Int32Array(GROUP_ROWS);
    padded.set(numbers.subarray(wholeGroups * GROUP_ROWS));
    packGroup(padded, 0, bits, words, wholeGroups * bits * LANES);
  }
  return segment;
}

function packGroup(numbers: Int32Array, first: number, bits: number, words: Int32Array, firstWord: number): void {
  let at = firstWord;
  let shift = 0;
  let word0 = 0;
  let word1 = 0;
  let word2 = 0;
  let word3 = 0;
  for (let i = first; i < first + GROUP_ROWS; i += LANES) {
    word0 |= numbers[i] << shift;
    word1 |= numbers[i + 1] << shift;
    word2 |= numbers[i + 2] << shift;
    word3 |= numbers[i + 3] << shift;
    shift += bits;
    if (shift < 32) continue;
    words[at++] = word0;
    words[at++] = word1;
    words[at++] = word2;
    words[at++] = word3;
    shift -= 32;
    word0 = numbers[i] >> (bits - shift);
    word1 = numbers[i + 1] >> (bits - shift);
    word2 = numbers[i + 2] >> (bits - shift);
    word3 = numbers[i + 3] >> (bits - shift);
  }
}

export class PackedVector {
  private readonly words: Int32Array;
  private readonly mask: number;

  constructor(
    readonly segment: Segment,
    readonly bits: number,
  ) {
    this.words = segmentInt32s(segment);
    this.mask = ~(-1 << bits);
  }

  at(index: number): number {
    const bit = Math.imul(index >> 2, this.bits);
    const word = ((bit >>> 5) << 2) | (index & 3);
    // Shifts count modulo 32. The second is made in two steps, as it may be by 32.
    return ((this.words[word] >>> bit) | ((this.words[word + LANES] << 1) << ~bit)) & this.mask;
  }

  /** Fills `out` with the first numbers. */
  copyTo(out: Int32Array): void {
    const { words, bits, mask } = this;
    const whole = out.length & -LANES;
    for (let i = whole; i < out.length; i++) out[i] = this.at(i);
    for (let i = 0, bit = 0; i < whole; i += LANES, bit += bits) {
      const word = (bit >>> 5) << 2;
      out[i] = ((words[word] >>> bit) | ((words[word + 4] << 1) << ~bit)) & mask;
      out[i + 1] = ((words[word + 1] >>> bit) | ((words[word + 5] << 1) << ~bit)) & mask;
      out[i + 2] = ((words[word + 2] >>> bit) | ((words[word + 6] << 1) << ~bit)) & mask;
      out[i + 3] = ((words[word + 3] >>> bit) | ((words[word + 7] << 1) << ~bit)) & mask;
    }
  }
}
