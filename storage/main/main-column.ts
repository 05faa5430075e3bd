/**
 * A column that no longer changes: a sorted dictionary, and for each row the packed rank of its value.
 *
 *   rows   pear apple NULL pear fig       dictionary   apple fig pear
 *                                         value-ids    2 0 3 2 1
 *
 * Ids sort as their values do, so a comparison becomes a range of ids, which kernels test without decoding, and
 * which the least and greatest id of a block often decide alone.
 *
 * A page-loadable column is this class too, so that the code which reads columns sees one shape. Its ids and its
 * dictionary lie in pages (see pages/page-pool.ts), and the least and greatest ids stay resident.
 */
import { BLOCK_ROWS, BLOCK_SHIFT, type Cell, type PhysicalType } from '../cell.js';
import { WorkArea } from '../kernels/work-area.js';
import { ARENA_SPAN, type Address, type Region } from '../memory/region.js';
import { arenaOf, int32sAt, offsetOf } from '../memory/views.js';
import { PageChain, type ChainDescription, type PageFile } from '../pages/page-file.js';
import { PagedBytesDictionary } from '../pages/paged-bytes-dictionary.js';
import { PagedNumberDictionary } from '../pages/paged-number-dictionary.js';
import { dataPageBytes, PagedVector } from '../pages/paged-vector.js';
import { sampleSize } from '../pages/sample.js';
import { BytesDictionary, type BytesDictionaryDescription } from './bytes-dictionary.js';
import type { Dictionary } from './dictionary.js';
import { openNumberDictionary, type NumberDictionaryDescription } from './number-dictionary.js';
import { GROUP_ROWS, PackedVector, VECTOR_BYTES, bitsFor, pack } from './packed-vector.js';
import { KERNEL_ROWS, pickIds, pickPacked } from './pick.js';
import { allocateSegment, segmentFloat64s, segmentInt32s, totalBytes, type Stored } from './segment.js';

export type DictionaryDescription = NumberDictionaryDescription | BytesDictionaryDescription;

export interface ColumnDescription {
  readonly type: PhysicalType;
  readonly nullCount: number;
  readonly bits: number;
  readonly dictionary: DictionaryDescription;
  /** The last segment holds each row's value (see plain-values.ts). */
  readonly plain?: true;
  readonly paged?: {
    readonly ids: ChainDescription;
    /** None if the dictionary is resident. */
    readonly dictionary: readonly ChainDescription[];
    /** A column of its own, whose segments are the last ones. */
    readonly sample: ColumnDescription;
    readonly sampleSegments: number;
  };
}

/** From this many rows on, unpacking their whole block is quicker than picking each. */
export const MANY_ROWS = 128;

/** Packs `ids`, in which NULL is negative; that is replaced by NULL's id. */
export function storeColumn(
  region: Region,
  type: PhysicalType,
  dictionary: Stored<DictionaryDescription>,
  ids: Int32Array,
): Stored<ColumnDescription> {
  const nullId = dictionary.description.size;
  const blocks = Math.ceil(ids.length / BLOCK_ROWS);
  const summary = allocateSegment(region, 8 * blocks);
  const bounds = segmentInt32s(summary);
  let nullCount = 0;
  for (let block = 0; block < blocks; block++) nullCount += summarizeBlock(ids, block, nullId, bounds);
  const bits = bitsFor(nullCount > 0 ? nullId : nullId - 1);
  return {
    description: { type, nullCount, bits, dictionary: dictionary.description },
    segments: [pack(region, ids, bits), summary, ...dictionary.segments],
  };
}

/** Returns the number of NULLs. */
function summarizeBlock(ids: Int32Array, block: number, nullId: number, bounds: Int32Array): number {
  const end = Math.min(ids.length, (block + 1) << BLOCK_SHIFT);
  let least = nullId;
  let greatest = 0;
  let nullCount = 0;
  for (let position = block << BLOCK_SHIFT; position < end; position++) {
    let id = ids[position];
    if (id < 0) {
      id = ids[position] = nullId;
      nullCount++;
    }
    if (id < least) least = id;
    if (id > greatest) greatest = id;
  }
  bounds[block] = least;
  bounds[bounds.length / 2 + block] = greatest;
  return nullCount;
}

function openDictionary(
  type: PhysicalType,
  { description, segments }: Stored<DictionaryDescription>,
  [values, pieces]: readonly PageChain[],
): Dictionary {
  if (description.form === 'prefixed') {
    const stored = { description, segments };
    return values ? new PagedBytesDictionary(stored, values, pieces) : new BytesDictionary(stored);
  }
  const stored = { description, segments };
  return values ? new PagedNumberDictionary(type, stored, values) : openNumberDictionary(type, stored);
}

export class MainColumn {
  readonly type: PhysicalType;
  readonly dictionary: Dictionary;
  readonly nullCount: number;
  /** The width of a packed value-id. */
  readonly bits: number;
  readonly bytes: number;
  /** Those of `bytes` that lie in pages. */
  readonly pagedBytes: number;
  /** If the column is page-loadable: some of its rows (see pages/sample.ts), which are resident. */
  readonly sample: MainColumn | undefined;
  /** The least and greatest value-id in each block, NULL's id included. */
  readonly blockMin: Int32Array;
  readonly blockMax: Int32Array;
  /** Each row's value, and 0 for NULL, if reading them through the dictionary would be slow. */
  readonly plainValues: Float64Array | undefined;
  /** Where kernels find the packed value-ids. */
  readonly arena: number;
  private readonly offset: number;
  private readonly ids: PackedVector;
  private readonly pagedIds: PagedVector | undefined;

  constructor(
    { description, segments }: Stored<ColumnDescription>,
    readonly rowCount: number,
    pages?: { readonly file: PageFile; readonly slot: number },
  ) {
    const [packed, summary, ...values] = segments;
    const { type, dictionary, paged } = description;
    const idChain = paged && new PageChain(pages!.file, paged.ids, 'data vector', pages!.slot);
    const chains = paged?.dictionary.map((chain) => new PageChain(pages!.file, chain, 'dictionary', pages!.slot)) ?? [];
    const sample = paged && { description: paged.sample, segments: values.splice(-paged.sampleSegments) };
    this.plainValues = description.plain && segmentFloat64s(values.pop()!);
    this.type = type;
    this.nullCount = description.nullCount;
    this.bits = description.bits;
    this.pagedBytes = chains.reduce((sum, chain) => sum + chain.bytes, idChain?.bytes ?? 0);
    this.bytes = totalBytes(segments) + this.pagedBytes;
    this.sample = sample && new MainColumn(sample, sampleSize(rowCount));
    this.dictionary = openDictionary(type, { description: dictionary, segments: values }, chains);
    const bounds = segmentInt32s(summary);
    this.blockMin = bounds.subarray(0, bounds.length / 2);
    this.blockMax = bounds.subarray(bounds.length / 2);
    this.arena = arenaOf(packed.address);
    this.offset = offsetOf(packed.address) | 0;
    this.ids = new PackedVector(packed, this.bits);
    this.pagedIds = idChain && new PagedVector(idChain, this.bits, dataPageBytes(this.bits));
  }

  idAt(position: number): number {
    return this.pagedIds === undefined ? this.ids.at(position) : this.pagedIds.at(position);
  }

  cellAt(position: number): Cell {
    return this.dictionary.cellAt(this.idAt(position));
  }

  /** The id of a cell, NULL too, or a negative number if no row can have it. */
  idOf(cell: Cell): number {
    if (cell !== null) return this.dictionary.search(cell);
    return this.nullCount > 0 ? this.dictionary.size : -1;
  }

  /**
   * `out[i]` = the value-id at `block * BLOCK_ROWS + rows[i]`. `rows` may repeat and need not ascend. Unpacks the
   * whole block with SIMD when `count` is large, and picks single values when it is small.
   */
  gatherIds(block: number, rows: Int32Array, count: number, out: Int32Array): void {
    if (count >= MANY_ROWS) pickIds(this.unpack(block), rows, count, out);
    else this.pickIds(block * BLOCK_ROWS, rows, count, 0, out);
  }

  /** `out[i]` = `add` plus the value-id at `first + rows[i]`, for up to a block's number of rows from anywhere. */
  pickIds(first: number, rows: Int32Array, count: number, add: number, out: Int32Array): void {
    if (count < KERNEL_ROWS || this.pagedIds !== undefined) {
      for (let index = 0; index < count; index++) out[index] = this.idAt(first + rows[index]) + add;
    } else out.set(pickPacked(this.ids.segment, this.bits, first, rows, count, add).subarray(0, count));
  }

  /** All value-ids of a block, in this thread's work area: valid until the next call on any column. */
  unpack(block: number): Int32Array {
    const area = WorkArea.of(this.arena);
    area.kernelsFor(this.bits).unpack(this.blockOffset(block), this.groupsIn(block), area.idsOffset);
    return area.ids;
  }

  /** A block's packed ids. Valid until any column is next read. */
  packedWords(block: number): Int32Array {
    const address = this.arena * ARENA_SPAN + (this.blockOffset(block) >>> 0);
    return int32sAt(address as Address, (this.groupsIn(block) * this.bits * VECTOR_BYTES) / 4);
  }

  /** For kernels: where a block starts in the arena, as a signed word. Valid until any column is next read. */
  blockOffset(block: number): number {
    if (this.pagedIds !== undefined) return this.pagedIds.blockOffset(block, this.arena);
    return (this.offset + block * this.bits * (BLOCK_ROWS / GROUP_ROWS) * VECTOR_BYTES) | 0;
  }

  /** For kernels: how many groups of packed ids a block has. */
  groupsIn(block: number): number {
    return Math.ceil(Math.min(BLOCK_ROWS, this.rowCount - (block << BLOCK_SHIFT)) / GROUP_ROWS);
  }
}
