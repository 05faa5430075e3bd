/**
 * Reads Parquet files for scans, loads and the import command.
 *
 *   | PAR1 | row group: chunk of a, chunk of b | row group … | page indexes, Bloom filters | footer | length | PAR1 |
 *                        └─ dictionary page, data page, data page …
 *
 * hyparquet names the format's constants, decompresses all but Snappy, and tests Bloom filters. Pages are decoded here, because the
 * engine wants doubles and dictionary codes where the library makes a BigInt, a Date or a string of each value, and
 * because no length in a damaged file may be believed.
 */
import { BATCH_ROWS } from '../../execute/vectors/pool.js';
import type { Vector } from '../../execute/vectors/vector.js';
import { BYTEA, JSONB, TEXT as TEXT_TYPE, type SqlType } from '../../types/sql-type.js';
import type { ColumnTest, FilePart, FileReader, FormatReader, RowWindow } from '../file-format.js';
import type { OpenFile } from '../open-file.js';
import { excludedPages, hashesOf, passesBloomFilter, passesStatistics } from './exclude-rows.js';
import { FlatColumn } from './flat-column.js';
import { footerOf, type Chunk, type Footer } from './footer.js';
import { TEXT } from './leaf-type.js';
import { NestedColumn } from './nested-column.js';
import { decoding } from './thrift.js';

/** A larger row group is cut into several parts. */
const PART_ROWS = 1 << 17;
const PART_BYTES = 32 << 20;
const MOST_PARTS = 1 << 20;

/** A part's place is its row group, and its first row in that. */
export function divideParquet(file: OpenFile): FilePart[] {
  return decoding(file, () => {
    const parts: FilePart[] = [];
    footerOf(file).groups.forEach(({ rows, chunks }, group) => {
      const bytes = chunks.reduce((sum, chunk) => sum + chunk.plainBytes, 0);
      const count = Math.ceil(Math.max(rows / PART_ROWS, bytes / PART_BYTES));
      const length = BATCH_ROWS * Math.ceil(rows / count / BATCH_ROWS);
      for (let first = 0; first < rows; first += length) {
        parts.push({ rows: Math.min(length, rows - first), place: [group, first] });
        if (parts.length > MOST_PARTS) throw new Error('it has an impossible number of rows');
      }
    });
    return parts;
  });
}

export class ParquetReader implements FileReader {
  private known: Footer | undefined;
  private readonly columns: (FlatColumn | NestedColumn | undefined)[] = [];
  private readonly hashes = new WeakMap<ColumnTest['cells'], bigint[] | undefined>();
  /** The parts of a large row group would each read its page index again. */
  private readonly pageRanges = new WeakMap<ColumnTest['cells'], { chunk: Chunk; ranges: [number, number][] }>();

  constructor(
    private readonly file: OpenFile,
    /** For a load: the columns of text, bytes or JSON that are wanted as text, and as a `StoredDictionary`. */
    private readonly asText: ReadonlySet<number> = new Set(),
  ) {}

  private get footer(): Footer {
    return (this.known ??= decoding(this.file, () => footerOf(this.file)));
  }

  /** Of the values that `read` gives. */
  typeOf(column: number): SqlType {
    const { type, shape } = this.footer.columns[column];
    const isBytes = shape.kind === 'leaf' && [TEXT_TYPE, BYTEA, JSONB].includes(type);
    return isBytes && this.asText.has(column) ? TEXT_TYPE : type;
  }

  exclude(
    { rows, place: [group, first] }: FilePart,
    tests: readonly ColumnTest[],
    skip: Parameters<NonNullable<FileReader['exclude']>>[2],
  ): void {
    const { file, footer } = this;
    const tested = tests.flatMap(({ column, cells }) => {
      const { kind, leaves } = footer.columns[column].shape;
      return kind === 'leaf' ? { cells, leaf: leaves[0], chunk: footer.groups[group].chunks[leaves[0].index] } : [];
    });
    decoding(file, () => {
      if (!tested.every(({ chunk, cells, leaf }) => passesStatistics(chunk, cells, leaf))) {
        return void skip(0, rows, 'statistics');
      }
      for (const { chunk, cells, leaf } of tested) {
        if (chunk.bloomFilter === undefined) continue;
        if (!this.hashes.has(cells)) this.hashes.set(cells, hashesOf(cells, leaf));
        const hashes = this.hashes.get(cells);
        if (hashes && !passesBloomFilter(file, chunk.bloomFilter, hashes)) return void skip(0, rows, 'bloomFilters');
      }
      for (const { chunk, cells, leaf } of tested) {
        if (this.pageRanges.get(cells)?.chunk !== chunk) {
          this.pageRanges.set(cells, { chunk, ranges: excludedPages(file, chunk, cells, leaf) });
        }
        const { ranges } = this.pageRanges.get(cells)!;
        if (!ranges.every(([from, to]) => skip(from - first, to - first, 'pageIndex'))) return;
      }
    });
  }

  read(column: number, { part, first, length }: RowWindow, rows: Int32Array, count: number): Vector {
    const { groups, columns } = this.footer;
    const [group, offset] = part.place;
    const reader = (this.columns[column] ??= this.openColumn(column));
    const read = (): Vector => reader.read(groups[group].chunks, offset + first, length, rows, count);
    return decoding(this.file, read, columns[column].name);
  }

  finish({ rows, place: [group, first] }: FilePart): void {
    // A page may go on in the row group's next part.
    if (first + rows < (this.known?.groups[group].rows ?? 0)) return;
    for (const column of this.columns) if (column instanceof FlatColumn) column.rest();
  }

  private openColumn(column: number): FlatColumn | NestedColumn {
    const { file } = this;
    const { shape, name } = this.footer.columns[column];
    if (shape.kind !== 'leaf') return new NestedColumn(file, shape);
    const isText = this.asText.has(column) && this.typeOf(column) === TEXT_TYPE;
    const leaf = isText ? { ...shape.leaves[0], ...TEXT } : shape.leaves[0];
    return new FlatColumn(file, leaf, (work) => decoding(file, work, name), isText);
  }
}

export const PARQUET_READER: FormatReader = {
  divide: (file) => ({ parts: divideParquet(file) }),
  open: (file) => new ParquetReader(file),
};
