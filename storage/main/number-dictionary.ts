/**
 * The dictionaries of int and float columns.
 *
 *   dense     nothing is stored: id i means base + i, and some ids may have no row
 *   doubles   the values as they are: floats, few ints, or ints far apart
 *   frames    every 64th value, and each value's packed distance from the last of those
 *   int64     the values as they are, where some are beyond 2^53
 */
import { BLOCK_ROWS, compareCells, type Cell, type CellRange, type PhysicalType } from '../cell.js';
import { int64AsDouble, readInt64 } from '../int64.js';
import type { Region } from '../memory/region.js';
import { newInt32s } from '../memory/views.js';
import { searchRange, type Dictionary } from './dictionary.js';
import { PackedVector, bitsFor, pack } from './packed-vector.js';
import { KERNEL_ROWS, pickPacked } from './pick.js';
import { allocateSegment, segmentFloat64s, segmentInt32s, totalBytes, type Segment, type Stored } from './segment.js';

export type NumberDictionaryDescription =
  | { readonly form: 'dense'; readonly size: number; readonly distinct: number; readonly base: number }
  | { readonly form: 'doubles'; readonly size: number }
  | { readonly form: 'frames'; readonly size: number; readonly bits: number }
  | { readonly form: 'int64'; readonly size: number };
type StoredNumbers = Stored<NumberDictionaryDescription>;

export const FRAME_SHIFT = 6;
const FRAME_VALUES = 1 << FRAME_SHIFT;
/** Up to here plain doubles stay in the processor's cache, and are quicker than frames. */
const FEW_VALUES = 4096;

/** The most ids, holes included, that a dense dictionary may have: readers keep arrays with an entry for each. */
export function denseLimit(rowCount: number): number {
  return Math.min(64 * rowCount, 2 ** 27);
}

/** Whether `value - base` takes no more room than a rank and a stored dictionary. An index pays two bits an id. */
export function prefersDense(span: number, distinct: number, rowCount: number, indexed: boolean): boolean {
  if (span > denseLimit(rowCount)) return false;
  const valueBits = distinct <= FEW_VALUES ? 64 : 1 + Math.ceil(Math.log2((FRAME_VALUES * span) / distinct));
  const denseBits = rowCount * bitsFor(span - 1) + (indexed && span > distinct ? 2 * span : 0);
  return denseBits <= rowCount * bitsFor(distinct - 1) + distinct * valueBits;
}

export function storeDense(base: number, size: number, distinct: number): StoredNumbers {
  return { description: { form: 'dense', size, distinct, base }, segments: [] };
}

/** A zero follows the values, for NULL's id. */
export function storeDoubles(region: Region, values: Float64Array): StoredNumbers {
  const segment = allocateSegment(region, 8 * (values.length + 1));
  segmentFloat64s(segment).fill(0, values.length).set(values);
  return { description: { form: 'doubles', size: values.length }, segments: [segment] };
}

export function storeSafeIntegers(region: Region, scratch: Region, values: Float64Array): StoredNumbers {
  const size = values.length;
  let widest = 0;
  for (let first = 0; first < size; first += FRAME_VALUES) {
    widest = Math.max(widest, values[Math.min(first + FRAME_VALUES, size) - 1] - values[first]);
  }
  if (size <= FEW_VALUES || widest >= 2 ** 31) return storeDoubles(region, values);
  const frames = allocateSegment(region, 8 * Math.ceil(size / FRAME_VALUES));
  const references = segmentFloat64s(frames);
  for (let frame = 0; frame < references.length; frame++) references[frame] = values[frame << FRAME_SHIFT];
  const distances = newInt32s(scratch, size);
  for (let id = 0; id < size; id++) distances[id] = values[id] - references[id >> FRAME_SHIFT];
  const bits = bitsFor(widest);
  return { description: { form: 'frames', size, bits }, segments: [frames, pack(region, distances, bits)] };
}

export function storeInt64s(region: Region, words: Int32Array): StoredNumbers {
  const segment = allocateSegment(region, words.byteLength);
  segmentInt32s(segment).set(words);
  return { description: { form: 'int64', size: words.length / 2 }, segments: [segment] };
}

export function openNumberDictionary(type: PhysicalType, { description, segments }: StoredNumbers): Dictionary {
  switch (description.form) {
    case 'dense':
      return new DenseDictionary(description.size, description.distinct, description.base);
    case 'doubles':
      return new DoublesDictionary(type, description.size, segments);
    case 'frames':
      return new FramesDictionary(description.size, description.bits, segments);
    case 'int64':
      return new Int64Dictionary(description.size, segments);
  }
}

export abstract class NumberDictionary implements Dictionary {
  readonly base: number | undefined = undefined;
  readonly fitsDoubles: boolean = true;
  readonly bytes: number;

  constructor(
    readonly type: PhysicalType,
    readonly size: number,
    readonly distinct: number,
    segments: readonly Segment[],
  ) {
    this.bytes = totalBytes(segments);
  }

  abstract cellAt(id: number): Cell;
  abstract gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void;

  search(cell: Cell): number {
    return this.searchBetween(cell, 0, this.size);
  }

  protected searchBetween(cell: Cell, from: number, to: number): number {
    let low = from;
    for (let high = to; low < high;) {
      const middle = (low + high) >> 1;
      const order = compareCells(this.type, this.cellAt(middle), cell);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return ~low;
  }

  idRange(range: CellRange): [from: number, to: number] {
    return searchRange(this, range);
  }

  forEachBytes(): void {
    throw new TypeError('a dictionary of numbers has no bytes');
  }
}

class DenseDictionary extends NumberDictionary {
  constructor(
    size: number,
    distinct: number,
    override readonly base: number,
  ) {
    super('int', size, distinct, []);
  }

  cellAt(id: number): Cell {
    return id < this.size ? this.base + id : null;
  }

  override search(cell: Cell): number {
    const id = Number(cell) - this.base;
    return id < 0 ? ~0 : id >= this.size ? ~this.size : id | 0;
  }

  gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void {
    const { base, size } = this;
    for (let i = 0; i < count; i++) out[i] = ids[i] < size ? base + ids[i] : 0;
  }
}

export class DoublesDictionary extends NumberDictionary {
  /** By value-id, NULL's included. */
  readonly values: Float64Array;

  constructor(type: PhysicalType, size: number, segments: readonly Segment[]) {
    super(type, size, size, segments);
    this.values = segmentFloat64s(segments[0]);
  }

  cellAt(id: number): Cell {
    return id < this.size ? this.values[id] : null;
  }

  override search(cell: Cell): number {
    if (this.type === 'float') return super.search(cell);
    const value = Number(cell);
    const id = firstAtLeast(this.values, this.size, value);
    return id < this.size && this.values[id] === value ? id : ~id;
  }

  gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void {
    const values = this.values;
    for (let i = 0; i < count; i++) out[i] = values[ids[i]];
  }
}

class FramesDictionary extends NumberDictionary {
  private readonly references: Float64Array;
  private readonly distances: PackedVector;

  constructor(size: number, bits: number, segments: readonly Segment[]) {
    super('int', size, size, segments);
    this.references = segmentFloat64s(segments[0]);
    this.distances = new PackedVector(segments[1], bits);
  }

  cellAt(id: number): Cell {
    return id < this.size ? this.references[id >> FRAME_SHIFT] + this.distances.at(id) : null;
  }

  override search(cell: Cell): number {
    const value = Number(cell);
    const frame = firstAtLeast(this.references, this.references.length, value + 1) - 1;
    if (frame < 0) return ~0;
    const distance = value - this.references[frame];
    let low = frame << FRAME_SHIFT;
    for (let high = Math.min(low + FRAME_VALUES, this.size); low < high;) {
      const middle = (low + high) >> 1;
      const found = this.distances.at(middle);
      if (found === distance) return middle;
      if (found < distance) low = middle + 1;
      else high = middle;
    }
    return ~low;
  }

  gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void {
    const { references, distances, size } = this;
    if (count < KERNEL_ROWS || count > BLOCK_ROWS) {
      for (let i = 0; i < count; i++)
        out[i] = ids[i] < size ? references[ids[i] >> FRAME_SHIFT] + distances.at(ids[i]) : 0;
    } else
      addReferences(references, size, ids, pickPacked(distances.segment, distances.bits, 0, ids, count, 0), count, out);
  }
}

/** Without a branch, which NULLs would mislead. */
function addReferences(
  references: Float64Array,
  size: number,
  ids: Int32Array,
  distances: Int32Array,
  count: number,
  out: Float64Array,
): void {
  for (let i = 0; i < count; i++) {
    const isValue = (ids[i] - size) >>> 31;
    out[i] = (references[(ids[i] >> FRAME_SHIFT) & -isValue] + distances[i]) * isValue + 0;
  }
}

class Int64Dictionary extends NumberDictionary {
  override readonly fitsDoubles = false;
  private readonly words: Int32Array;

  constructor(size: number, segments: readonly Segment[]) {
    super('int', size, size, segments);
    this.words = segmentInt32s(segments[0]);
  }

  cellAt(id: number): Cell {
    return id < this.size ? readInt64(this.words, 2 * id) : null;
  }

  /** Rounds. */
  gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void {
    for (let i = 0; i < count; i++) out[i] = ids[i] < this.size ? int64AsDouble(this.words, 2 * ids[i]) : 0;
  }
}

function firstAtLeast(values: Float64Array, count: number, value: number): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
