/**
 * The stored forms of number-dictionary.ts with their long array in pages. What stays resident leads a search to one
 * page, and gives the least and the greatest value without any.
 *
 *   doubles, int64   the first value of each page, and the last value of all
 *   frames           every 64th value, as before, and the last value of all
 */
import { compareCells, type Cell, type PhysicalType } from '../cell.js';
import { readInt64 } from '../int64.js';
import type { Dictionary } from '../main/dictionary.js';
import { FRAME_SHIFT, NumberDictionary, type NumberDictionaryDescription } from '../main/number-dictionary.js';
import {
  copySegment,
  segmentBytes,
  segmentFloat64s,
  segmentInt32s,
  type Segment,
  type Stored,
} from '../main/segment.js';
import type { Region } from '../memory/region.js';
import type { ChainDescription, PageChain } from './page-file.js';
import { PAGE_SHIFT } from './page-pool.js';
import type { PageWriter } from './page-writer.js';
import { PagedVector } from './paged-vector.js';

const PAGE_VALUES_SHIFT = PAGE_SHIFT - 3;
const PAGE_VALUES = 1 << PAGE_VALUES_SHIFT;

/** `dictionary` is `stored`, opened. */
export function pageOutNumbers(
  { description, segments }: Stored<NumberDictionaryDescription>,
  dictionary: Dictionary,
  writer: PageWriter,
  region: Region,
): { chains: ChainDescription[]; segments: Segment[] } {
  const { size } = description;
  let directory: Float64Array | Int32Array;
  let paged = segmentBytes(segments[0]).subarray(0, 8 * size);
  if (description.form === 'frames') {
    directory = Float64Array.from([...segmentFloat64s(segments[0]), dictionary.cellAt(size - 1) as number]);
    paged = segmentBytes(segments[1]);
  } else {
    const words = segmentInt32s(segments[0]);
    const length = 2 * (Math.ceil(size / PAGE_VALUES) + 1);
    directory = Int32Array.from(
      { length },
      (_, at) => words[2 * Math.min((at >> 1) * PAGE_VALUES, size - 1) + (at & 1)],
    );
  }
  return { chains: [writer.addChain(paged)], segments: [copySegment(region, directory)] };
}

export class PagedNumberDictionary extends NumberDictionary {
  override readonly fitsDoubles: boolean;
  override readonly bytes: number;
  /** The directory has the value of every `1 << shift`th id. */
  private readonly shift: number;
  private readonly directory: Float64Array;
  private readonly directoryWords: Int32Array;
  private readonly distances: PagedVector | undefined;

  constructor(
    type: PhysicalType,
    { description, segments }: Stored<NumberDictionaryDescription>,
    private readonly chain: PageChain,
  ) {
    super(type, description.size, description.size, segments);
    this.fitsDoubles = description.form !== 'int64';
    this.bytes = segments[0].bytes + chain.bytes;
    this.shift = description.form === 'frames' ? FRAME_SHIFT : PAGE_VALUES_SHIFT;
    this.directory = segmentFloat64s(segments[0]);
    this.directoryWords = segmentInt32s(segments[0]);
    this.distances = description.form === 'frames' ? new PagedVector(chain, description.bits) : undefined;
  }

  cellAt(id: number): Cell {
    if (id >= this.size) return null;
    if (id === 0 || id === this.size - 1) return this.listed(id === 0 ? 0 : this.directory.length - 1);
    if (this.fitsDoubles) return this.doubleAt(id);
    const at = this.chain.pin(id >> PAGE_VALUES_SHIFT);
    return readInt64(this.chain.pool.words, (at >> 2) + 2 * (id & (PAGE_VALUES - 1)));
  }

  override search(cell: Cell): number {
    const last = this.directory.length - 1;
    if (compareCells(this.type, this.listed(last), cell) < 0) return ~this.size;
    let stretches = 0;
    for (let high = last; stretches < high;) {
      const middle = (stretches + high) >> 1;
      if (compareCells(this.type, this.listed(middle), cell) <= 0) stretches = middle + 1;
      else high = middle;
    }
    if (stretches === 0) return ~0;
    return this.searchBetween(cell, (stretches - 1) << this.shift, Math.min(this.size, stretches << this.shift));
  }

  gatherNumbers(ids: Int32Array, count: number, out: Float64Array): void {
    for (let i = 0; i < count; i++) {
      const id = ids[i];
      out[i] = id >= this.size ? 0 : this.fitsDoubles ? this.doubleAt(id) : Number(this.cellAt(id));
    }
  }

  private doubleAt(id: number): number {
    if (this.distances) return this.directory[id >> FRAME_SHIFT] + this.distances.at(id);
    const at = this.chain.pin(id >> PAGE_VALUES_SHIFT);
    return this.chain.pool.doubles[(at >> 3) + (id & (PAGE_VALUES - 1))];
  }

  private listed(entry: number): Cell {
    return this.fitsDoubles ? this.directory[entry] : readInt64(this.directoryWords, 2 * entry);
  }
}
