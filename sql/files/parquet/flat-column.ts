import { HEAP } from '../../execute/vectors/allocator.js';
import { ColumnBuilder } from '../../execute/vectors/column-builder.js';
import { IDENTITY, pick, pickNumbers, pool } from '../../execute/vectors/pool.js';
import {
  codedVector,
  gather,
  NULLS,
  numberVector,
  type NumberVector,
  type Vector,
} from '../../execute/vectors/vector.js';
import type { Value } from '../../types/value.js';
import type { OpenFile } from '../open-file.js';
import { ChunkPages, type Page } from './chunk-pages.js';
import type { Chunk } from './footer.js';
import { PageRoom } from './page-room.js';
import type { Leaf } from './schema.js';
import type { StoredValues } from './stored-values.js';
import { numbersAt, StoredDictionary, valuesAt } from './stored-vectors.js';

/** For each row, the index of its value among those that are not NULL, or -1. In place of the levels. */
function ranksOf(definitions: Int32Array, highest: number): Int32Array {
  for (let row = 0, rank = 0; row < definitions.length; row++) {
    definitions[row] = definitions[row] === highest ? rank++ : -1;
  }
  return definitions;
}

function shift(rows: Int32Array, count: number, offset: number, out: Int32Array): void {
  for (let row = 0; row < count; row++) out[row] = rows[row] + offset;
}

/** Turns rows into the indexes of their values, and returns which are NULL. Those get the first value's. */
function rankRows(indexes: Int32Array, count: number, ranks: Int32Array): Uint8Array {
  const nulls = pool.bytes();
  for (let row = 0; row < count; row++) {
    const rank = ranks[indexes[row]];
    nulls[row] = rank >>> 31;
    indexes[row] = rank & ~(rank >> 31);
  }
  return nulls;
}

/**
 * A column that is not nested. It holds one page, and makes values only for the rows that are asked for: numbers
 * straight from the stored bytes, and other values as codes of the chunk's dictionary.
 */
export class FlatColumn {
  private pages: ChunkPages | undefined;
  private page: Page | undefined;
  private ranks: Int32Array | undefined;
  private room: PageRoom | undefined;
  private dictionary: StoredDictionary | undefined;
  /** The dictionary's values, if doubles hold them all. */
  private numbers: NumberVector | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly leaf: Leaf,
    private readonly explain: (work: () => Value) => Value,
    /** Every page is then a `StoredDictionary`, whose bytes a load can copy without making strings. */
    private readonly codesAll: boolean,
  ) {}

  /** `rows` count from the row `first` of the chunk, and are below `length`. */
  read(chunks: readonly Chunk[], first: number, length: number, rows: Int32Array, count: number): Vector {
    const chunk = chunks[this.leaf.index];
    let page = this.turnTo(chunk, first);
    if (first + length <= page.first + page.count) return this.gather(page, first, rows, count);
    const builder = new ColumnBuilder(this.leaf.type, HEAP, length);
    const mark = pool.mark();
    for (let row = first; row < first + length; row = page.first + page.count) {
      page = this.turnTo(chunk, row);
      const taken = Math.min(first + length, page.first + page.count) - row;
      builder.append(this.gather(page, row, IDENTITY, taken), taken);
      pool.release(mark);
    }
    return gather(builder.vector(), rows, count);
  }

  /** Lets go of its page. */
  rest(): void {
    this.room?.release();
    this.room = this.page = undefined;
  }

  private turnTo(chunk: Chunk, row: number): Page {
    const { page, leaf } = this;
    if (this.pages?.chunk !== chunk) {
      this.pages = new ChunkPages(this.file, chunk, leaf);
    } else if (page && row >= page.first && row < page.first + page.count) return page;
    // Should decoding fail, the old page is gone all the same.
    this.page = undefined;
    // A page that serves as a dictionary outlives its turn.
    const next = this.pages.pageAt(row, this.codesAll ? new PageRoom() : (this.room ??= PageRoom.take()));
    this.ranks = next.definitions && ranksOf(next.definitions, leaf.definition);
    if ((next.codes || this.codesAll) && next.values !== this.dictionary?.values) this.useDictionary(next.values);
    return (this.page = next);
  }

  private useDictionary(values: StoredValues): void {
    const { leaf } = this;
    this.dictionary = new StoredDictionary(values, leaf, this.explain);
    if (!leaf.numbers) return;
    const all = new Int32Array(values.count);
    for (let code = 0; code < all.length; code++) all[code] = code;
    this.numbers = numbersAt(leaf, values, all, values.count, undefined, HEAP);
  }

  private gather({ first, present, values, codes }: Page, start: number, rows: Int32Array, count: number): Vector {
    if (present === 0 || count === 0) return NULLS;
    const { leaf, ranks, numbers } = this;
    const indexes = pool.int32s();
    let nulls: Uint8Array | undefined;
    if (codes && !ranks && rows === IDENTITY) indexes.set(codes.subarray(start - first, start - first + count));
    else {
      shift(rows, count, start - first, indexes);
      nulls = ranks && rankRows(indexes, count, ranks);
      if (codes) pick(codes, indexes, count, indexes);
    }
    if (!leaf.numbers && (codes || this.codesAll)) {
      for (let row = 0; nulls && row < count; row++) if (nulls[row] === 1) indexes[row] = values.count;
      return codedVector(indexes, nulls, this.dictionary!, this.dictionary!.span);
    }
    const vector =
      codes && numbers
        ? numberVector(
            numbers.form,
            pickNumbers(numbers.values, indexes, count, pool.float64s()),
            nulls,
            numbers.min,
            numbers.max,
            numbers.scale,
          )
        : numbersAt(leaf, values, indexes, count, nulls, pool);
    if (!vector) return valuesAt(leaf, values, indexes, count, nulls);
    // A NULL row's number must be finite.
    for (let row = 0; nulls && vector.form === 'float' && row < count; row++) if (nulls[row]) vector.values[row] = 0;
    return vector;
  }
}
