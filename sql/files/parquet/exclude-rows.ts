/** Rules rows out by what a file's writer has noted: the statistics of chunks and pages, and Bloom filters. */
import { sbbfContains } from 'hyparquet/src/bloom.js';
import { xxhash64 } from 'hyparquet/src/xxhash.js';
import { compareCells, type Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { CellSet } from '../../execute/scan/cell-set.js';
import { codecOf } from '../../types/column-codec.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { BYTEA } from '../../types/sql-type.js';
import { mayMatch } from '../bounds.js';
import type { OpenFile } from '../open-file.js';
import type { Chunk, Extent } from './footer.js';
import type { Leaf } from './schema.js';
import { StoredValues } from './stored-values.js';
import { cursorOver, Struct } from './thrift.js';

const MOST_PROBES = 256;
const BLOOM_BLOCK_BYTES = 32;
const BLOOM_HEADER_BYTES = 64;
const LONGEST_INDEX = 64 << 20;

/** What a writer says of some rows. */
interface Noted {
  readonly min: unknown;
  readonly max: unknown;
  readonly mayHaveNull: boolean;
  readonly mayHaveValue: boolean;
  readonly nans: number | undefined;
}

/** Null, an open bound, for whatever cannot be trusted. Text may have been cut short anywhere, so it stays bytes. */
function cellOf(bound: unknown, leaf: Leaf): Cell {
  if (!leaf.statistics || !(bound instanceof Uint8Array)) return null;
  const codec = codecOf(leaf.type);
  if (codec.utf8 || leaf.type.oid === BYTEA.oid) return bound;
  if (leaf.width > 0 && bound.length !== leaf.width) return null;
  try {
    const value = leaf.valueAt(new StoredValues(1, asBuffer(bound), bound.length), 0);
    return Number.isNaN(value) ? null : codec.encode(value);
  } catch (error) {
    if (error instanceof DatabaseError) return null;
    throw error;
  }
}

function mayPass({ mayHaveNull, mayHaveValue, nans, ...noted }: Noted, cells: CellSet, leaf: Leaf): boolean {
  const { physical } = codecOf(leaf.type);
  const [min, max] = [cellOf(noted.min, leaf), cellOf(noted.max, leaf)];
  if (min !== null && max !== null && min !== max && compareCells(physical, min, max) > 0) return true;
  if (mayMatch({ min, max, mayHaveNull, mayHaveValue }, cells, physical)) return true;
  // Writers leave NaN out of the bounds, and in SQL it is the greatest value.
  const nan = { min: NaN, max: NaN, mayHaveNull, mayHaveValue };
  return physical === 'float' && nans !== 0 && mayMatch(nan, cells, physical);
}

export function passesStatistics({ statistics, rows }: Chunk, cells: CellSet, leaf: Leaf): boolean {
  const nulls = leaf.definition === 0 ? 0 : statistics?.number(3);
  const bound = (newer: number, older: number): unknown =>
    statistics?.bytes(newer) ?? (leaf.statistics === 'all' ? statistics?.bytes(older) : undefined);
  const noted = { min: bound(6, 2), max: bound(5, 1), nans: statistics?.number(9) };
  return mayPass({ ...noted, mayHaveNull: nulls !== 0, mayHaveValue: nulls !== rows }, cells, leaf);
}

/** The hashes of all values in the set, if it is a few single ones. */
export function hashesOf({ ranges, hasNull }: CellSet, leaf: Leaf): bigint[] | undefined {
  const codec = codecOf(leaf.type);
  if (hasNull || ranges.length > MOST_PROBES) return undefined;
  const hashes: bigint[] = [];
  for (const { low, high } of ranges) {
    // NaN has many stored forms.
    if (low === null || high === null || compareCells(codec.physical, low, high) !== 0 || low !== low) return undefined;
    const stored = leaf.stored?.(codec.decode(low));
    if (stored === undefined) return undefined;
    const bytes = typeof stored === 'bigint' ? new Uint8Array(BigInt64Array.of(stored).buffer, 0, leaf.width) : stored;
    hashes.push(xxhash64(bytes));
  }
  return hashes;
}

/** Reads only the block of the filter that each hash falls into. */
export function passesBloomFilter(file: OpenFile, offset: number, hashes: readonly bigint[]): boolean {
  const cursor = cursorOver(file.read(offset, BLOOM_HEADER_BYTES));
  const header = Struct.read(cursor);
  const [start, blocks] = [offset + cursor.offset, header.size(1) / BLOOM_BLOCK_BYTES];
  // So far there is one kind each of filter, hash and compression.
  if (![2, 3, 4].every((id) => header.struct(id)?.struct(1))) return true;
  if (!Number.isInteger(blocks) || blocks === 0 || start + header.size(1) > file.version.size) {
    throw new Error('a Bloom filter has an impossible length');
  }
  return hashes.some((hash) => {
    const block = Number(((hash >> 32n) * BigInt(blocks)) >> 32n);
    const bytes = Uint8Array.from(file.read(start + block * BLOOM_BLOCK_BYTES, BLOOM_BLOCK_BYTES));
    return sbbfContains(new Uint32Array(bytes.buffer), hash);
  });
}

/** The ranges of a chunk's rows whose pages cannot pass, by the page index. */
export function excludedPages(file: OpenFile, chunk: Chunk, cells: CellSet, leaf: Leaf): [from: number, to: number][] {
  const { columnIndex, offsetIndex, rows } = chunk;
  if (!columnIndex || !offsetIndex) return [];
  const read = ([offset, length]: Extent): Struct =>
    Struct.read(cursorOver(file.read(offset, Math.min(length, LONGEST_INDEX))));
  const index = read(columnIndex);
  const starts = read(offsetIndex)
    .structs(1)
    .map((page) => page.size(3));
  const [emptyPages, mins, maxes, nullCounts, nanCounts] = [1, 2, 3, 5, 8].map((id) => index.list(id));
  if (starts[0] !== 0 || [emptyPages, mins, maxes].some(({ length }) => length !== starts.length)) {
    throw new Error('a page index is malformed');
  }
  const excluded: [number, number][] = [];
  starts.forEach((from, page) => {
    const to = starts[page + 1] ?? rows;
    if (to < from) throw new Error('a page index is malformed');
    const nulls = leaf.definition === 0 ? 0 : Number(nullCounts[page] ?? -1);
    const bounds = emptyPages[page] ? { min: null, max: null } : { min: mins[page], max: maxes[page] };
    // A writer without statistics may call every page empty, so the count of NULLs must agree.
    const presence = { mayHaveNull: nulls !== 0, mayHaveValue: nulls !== to - from };
    if (mayPass({ ...bounds, ...presence, nans: Number(nanCounts[page] ?? -1) }, cells, leaf)) return;
    if (excluded.at(-1)?.[1] === from) excluded.at(-1)![1] = to;
    else excluded.push([from, to]);
  });
  return excluded;
}
