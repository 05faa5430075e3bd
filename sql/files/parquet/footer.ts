/** Where a file's pages are. Each thread keeps the footers that it has read lately. */
import type { CompressionCodec } from 'hyparquet';
import { CompressionCodecs, ParquetTypes } from 'hyparquet/src/constants.js';
import { unsupported } from '../../../storage/database-error.js';
import type { OpenFile } from '../open-file.js';
import { columnsOf, readFooter, type Leaf, type ParquetColumn } from './schema.js';
import { cursorOver, Struct } from './thrift.js';

/** Of footers as they are stored. */
const KEPT_BYTES = 4 << 20;
const LEAST_CHARGE = 1024;

/** One leaf's values in one row group. */
export interface Chunk {
  readonly rows: number;
  /** More than `rows` in a list. */
  readonly values: number;
  readonly codec: CompressionCodec | undefined;
  readonly start: number;
  readonly end: number;
  readonly plainBytes: number;
  readonly statistics: Struct | undefined;
  readonly bloomFilter: number | undefined;
  readonly columnIndex: Extent | undefined;
  readonly offsetIndex: Extent | undefined;
  /** The data pages that have been found so far, by their headers. */
  readonly pages: { readonly offset: number; readonly next: number; readonly first: number; readonly count: number }[];
  /** The offset of its dictionary page, once a data page has been found. */
  dictionary?: number;
}

export type Extent = readonly [offset: number, length: number];

export interface Footer {
  readonly columns: readonly ParquetColumn[];
  readonly groups: readonly { readonly rows: number; readonly chunks: readonly Chunk[] }[];
  readonly bytes: number;
}

const kept = new Map<string, Footer>();
let keptBytes = 0;

export function footerOf(file: OpenFile): Footer {
  const key = `${file.version.stamp} ${file.version.path}`;
  let footer = kept.get(key);
  if (!footer) keptBytes += (footer = parseFooter(file)).bytes;
  kept.delete(key);
  for (const [oldest, { bytes }] of kept) {
    if (keptBytes <= KEPT_BYTES) break;
    kept.delete(oldest);
    keptBytes -= bytes;
  }
  kept.set(key, footer);
  return footer;
}

function parseFooter(file: OpenFile): Footer {
  const bytes = readFooter(file);
  const whole = Struct.read(cursorOver(bytes));
  const columns = columnsOf(whole.structs(2));
  const leaves = columns.flatMap(({ shape }) => shape.leaves);
  const groups = whole.structs(4).map((group) => {
    const [rows, chunks] = [group.size(3), group.structs(1)];
    if (chunks.length !== leaves.length) throw new Error('a row group has other columns than the schema');
    return { rows, chunks: rows === 0 ? [] : chunks.map((own, index) => chunkOf(own, leaves[index], rows, file)) };
  });
  // Some early writers left the total at zero.
  const [claimed, rows] = [whole.size(3), groups.reduce((sum, group) => sum + group.rows, 0)];
  if (claimed !== 0 && claimed !== rows) throw new Error('its row groups do not add up to its number of rows');
  return { columns, groups, bytes: Math.max(LEAST_CHARGE, bytes.length) };
}

function chunkOf(chunk: Struct, leaf: Leaf, rows: number, file: OpenFile): Chunk {
  if (chunk.struct(8)) throw unsupported('an encrypted Parquet file');
  if (chunk.bytes(1)?.length) throw unsupported('a Parquet file whose columns are in other files');
  const facts = chunk.struct(3);
  if (!facts || ParquetTypes[facts.size(1)] !== leaf.physical) throw new Error('a column is not of its declared type');
  const values = facts.size(5);
  if (leaf.repetition === 0 ? values !== rows : values < rows) throw new Error('a column has too few or many values');
  // Writers put zero for a page that is not there.
  const start = Math.min(facts.size(9) || Infinity, facts.number(11) || Infinity);
  const end = start + facts.size(7);
  if (start < 0 || end > file.version.size) throw new Error('a column lies beyond the end of the file');
  const extent = (id: number): Extent | undefined =>
    chunk.number(id) && chunk.number(id + 1) ? [chunk.size(id), chunk.size(id + 1)] : undefined;
  return {
    rows,
    values,
    codec: CompressionCodecs[facts.size(4)],
    start,
    end,
    plainBytes: facts.size(6),
    statistics: facts.struct(12),
    bloomFilter: facts.number(14) ? facts.size(14) : undefined,
    columnIndex: extent(6),
    offsetIndex: extent(4),
    pages: [],
  };
}
