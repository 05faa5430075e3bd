import { crc32 } from 'node:zlib';
import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import type { OpenFile } from '../open-file.js';
import { decodeValues, LARGEST_PAGE } from './decode-values.js';
import { decompress } from './decompress.js';
import type { Chunk } from './footer.js';
import { decodeRuns, isOneRun } from './packed-integers.js';
import { PageRoom } from './page-room.js';
import type { Leaf } from './schema.js';
import type { StoredValues } from './stored-values.js';
import { cursorOver, Struct } from './thrift.js';

const USUAL_HEADER_BYTES = 256;
const LONGEST_HEADER = 16 << 20;
const MOST_PAGE_VALUES = 1 << 27;
/** About what the levels, the code or the edges of one value take. */
const BYTES_PER_VALUE = 12;
/** Some writers understate a chunk's size, so a page up to this size is not held against it. */
const HARMLESS_BYTES = 16 << 20;

/** For a page as it is in the file. Only what is touched takes memory. */
const STORED = Buffer.allocUnsafeSlow(8 << 20);

/** A decoded data page. It has an entry for each value, NULL and empty list. */
export interface Page {
  /** The number of entries before it in its chunk. */
  readonly first: number;
  readonly count: number;
  /** Absent if all are the highest. */
  readonly definitions: Int32Array | undefined;
  /** Absent outside lists. */
  readonly repetitions: Int32Array | undefined;
  /** How many entries have a value. */
  readonly present: number;
  /** The chunk's dictionary, if there are `codes`. */
  readonly values: StoredValues;
  readonly codes: Int32Array | undefined;
}

function countAtLevel(levels: Int32Array, highest: number): number {
  let count = 0;
  for (let entry = 0; entry < levels.length; entry++) {
    if (levels[entry] > highest) throw new Error('a page has an impossible level');
    count += +(levels[entry] === highest);
  }
  return count;
}

function requireBelow(codes: Int32Array, count: number, size: number): void {
  for (let index = 0; index < count; index++) {
    if (codes[index] >>> 0 >= size) throw new Error('a page refers to a value that its dictionary lacks');
  }
}

function decodeLevels(bytes: Buffer, highest: number, count: number): Int32Array {
  const levels = new Int32Array(count);
  decodeRuns(cursorOver(bytes), 32 - Math.clz32(highest), levels, count);
  return levels;
}

/** Finds and decodes the pages of one chunk. The pages on the way to one are passed over by their headers. */
export class ChunkPages {
  private dictionary: StoredValues | undefined;

  constructor(
    private readonly file: OpenFile,
    readonly chunk: Chunk,
    private readonly leaf: Leaf,
  ) {}

  /** The page with this entry. It lasts until `room` is used again. */
  pageAt(entry: number, room: PageRoom): Page {
    const { pages } = this.chunk;
    while (pages.length === 0 || pages.at(-1)!.first + pages.at(-1)!.count <= entry) this.findNextPage();
    let [low, high] = [0, pages.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (pages[middle].first <= entry) low = middle;
      else high = middle - 1;
    }
    return this.decode(pages[low], room);
  }

  private findNextPage(): void {
    const { chunk } = this;
    const last = chunk.pages.at(-1);
    const first = last ? last.first + last.count : 0;
    for (let offset = last?.next ?? chunk.start; offset < chunk.end;) {
      const { header, start } = this.readHeader(offset);
      const [type, next] = [PageTypes[header.size(1)], start + header.size(3)];
      if (type === 'DICTIONARY_PAGE') chunk.dictionary ??= offset;
      const count = header.struct(type === 'DATA_PAGE_V2' ? 8 : 5)?.size(1) ?? 0;
      if (first + count > chunk.values) throw new Error('a page has more values than its column');
      if (count > 0) return void chunk.pages.push({ offset, next, first, count });
      offset = next;
    }
    throw new Error('a column has fewer values than it claims');
  }

  private readHeader(offset: number): { header: Struct; start: number } {
    for (let length = USUAL_HEADER_BYTES; ; length *= 16) {
      const cursor = cursorOver(this.file.read(offset, length));
      try {
        return { header: Struct.read(cursor), start: offset + cursor.offset };
      } catch (error) {
        if (cursor.view.byteLength === length && length < LONGEST_HEADER) continue;
        throw new Error('a page has a malformed header', { cause: error });
      }
    }
  }

  /** `bytes` last until the next call. */
  private readPage(offset: number): { header: Struct; bytes: Buffer; plainLength: number } {
    const { header, start } = this.readHeader(offset);
    const [plainLength, length, checksum] = [header.size(2), header.size(3), header.number(4)];
    const { chunk } = this;
    if (plainLength > Math.max(HARMLESS_BYTES, chunk.plainBytes) || length > HARMLESS_BYTES + chunk.end - start) {
      throw new Error('a page is larger than its column');
    }
    if (plainLength > LARGEST_PAGE) throw new DatabaseError('54000', 'a Parquet page is larger than 1 GB');
    claimMemory(length + plainLength);
    const bytes = this.file.read(start, length, length <= STORED.length ? STORED : undefined);
    if (bytes.length < length) throw new Error('a page lies beyond the end of the file');
    if (checksum !== undefined && crc32(bytes) !== checksum >>> 0) throw new Error('a page fails its checksum');
    return { header, bytes, plainLength };
  }

  private readDictionary(): StoredValues {
    if (this.chunk.dictionary === undefined) throw new Error('a column lacks its dictionary');
    const { header, bytes, plainLength } = this.readPage(this.chunk.dictionary);
    const plain = decompress(bytes, plainLength, this.chunk.codec, new PageRoom());
    const count = header.struct(7)!.size(1);
    if (count > 8 * plain.length) throw new Error('a dictionary has fewer values than it claims');
    return decodeValues(plain, count, 'PLAIN', this.leaf);
  }

  private decode({ offset, first, count }: Chunk['pages'][number], room: PageRoom): Page {
    if (count > MOST_PAGE_VALUES) throw new DatabaseError('54000', `a Parquet page has ${count} values`);
    claimMemory(BYTES_PER_VALUE * count);
    const { leaf } = this;
    const { encoding, levels, data } = this.sectionsOf(offset, room);
    const repetitions = leaf.repetition > 0 ? decodeLevels(levels[0], leaf.repetition, count) : undefined;
    const isFull = leaf.definition === 0 || isOneRun(cursorOver(levels[1]), leaf.definition, count);
    const stored = isFull ? undefined : decodeLevels(levels[1], leaf.definition, count);
    const present = stored ? countAtLevel(stored, leaf.definition) : count;
    const definitions = present < count ? stored : undefined;
    if (present === 0 || !encoding?.endsWith('DICTIONARY')) {
      const values = decodeValues(data, present, encoding, leaf);
      return { first, count, definitions, repetitions, present, values, codes: undefined };
    }
    const values = (this.dictionary ??= this.readDictionary());
    const codes = room.codes(present);
    decodeRuns(cursorOver(data.subarray(1)), data.readUInt8(0), codes, present);
    requireBelow(codes, present, values.count);
    return { first, count, definitions, repetitions, present, values, codes };
  }

  /** `levels` are those of repetition, then of definition. In the second form of page, they are not compressed. */
  private sectionsOf(
    offset: number,
    room: PageRoom,
  ): { encoding?: (typeof Encodings)[number]; levels: Buffer[]; data: Buffer } {
    const { header, bytes, plainLength } = this.readPage(offset);
    const { codec } = this.chunk;
    if (PageTypes[header.size(1)] === 'DATA_PAGE_V2') {
      const facts = header.struct(8)!;
      const [middle, end] = [facts.size(6), facts.size(6) + facts.size(5)];
      const data = decompress(
        bytes.subarray(end),
        plainLength - end,
        facts.flag(7) === false ? 'UNCOMPRESSED' : codec,
        room,
      );
      const levels = [bytes.subarray(0, middle), bytes.subarray(middle, end)];
      return { encoding: Encodings[facts.size(4)], levels, data };
    }
    const facts = header.struct(5)!;
    let data = decompress(bytes, plainLength, codec, room);
    const levels = [this.leaf.repetition, this.leaf.definition].map((highest, kind) => {
      if (highest === 0) return data.subarray(0, 0);
      if (Encodings[facts.size(4 - kind)] !== 'RLE') throw unsupported('a Parquet page with bit-packed levels');
      const own = data.subarray(4, 4 + data.readUInt32LE(0));
      data = data.subarray(4 + own.length);
      return own;
    });
    return { encoding: Encodings[facts.size(2)], levels, data };
  }
}
