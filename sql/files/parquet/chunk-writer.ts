import { brotliCompressSync, constants, crc32, gzipSync } from 'node:zlib';
import { ByteWriter, type ParquetWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { unconvertMinMax } from 'hyparquet-writer/src/unconvert.js';
import { grown, HEAP } from '../../execute/vectors/allocator.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlArray } from '../../types/value.js';
import { PlainValues } from './plain-values.js';
import type { WrittenColumn } from './written-column.js';
import { StatisticsOfChunk, type Statistics } from './written-statistics.js';

export type WrittenChunk = ParquetWriter['pendingIndexes'][number];
export type WrittenCodec = keyof typeof COMPRESSORS;

/** Few enough that the page index is of use. */
const PAGE_ROWS = 16_384;
const PAGE_BYTES = 1 << 20;
const DICTIONARY_BYTES = 1 << 20;

export const COMPRESSORS = {
  SNAPPY: snappyCompress,
  GZIP: (bytes: Uint8Array): Uint8Array => gzipSync(bytes),
  BROTLI: (bytes: Uint8Array): Uint8Array =>
    brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }),
  UNCOMPRESSED: (bytes: Uint8Array): Uint8Array => bytes,
};

/** How many of each lie before a page. */
interface PageStart {
  readonly rows: number;
  readonly entries: number;
  readonly values: number;
}

function bitsFor(highest: number): number {
  return 32 - Math.clz32(highest);
}

function packedBooleans(values: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  for (let index = 0; index < values.length; index++) bits[index >> 3] |= values[index] << (index & 7);
  return bits;
}

/** Collects one column of a row group, with the levels that schema.ts describes, and writes it as pages. */
export class ChunkWriter {
  private readonly values: PlainValues;
  private definitions: Uint8Array;
  private repetitions: Uint8Array = new Uint8Array(0);
  private entries = 0;
  private readonly starts: PageStart[] = [];
  private rows = 0;
  private pageEndRows = 0;
  private pageEndBytes = 0;
  private plainBytes = 0;

  constructor(
    private readonly column: WrittenColumn,
    private readonly codec: WrittenCodec,
    rows: number,
  ) {
    this.values = new PlainValues(rows);
    this.definitions = new Uint8Array(rows);
  }

  private get position(): PageStart {
    return { rows: this.rows, entries: this.entries, values: this.values.count };
  }

  /** One row's value, in its binary form. A negative `start` is NULL. */
  add(input: Buffer, start: number, end: number): void {
    const { values, column } = this;
    if (this.rows === this.pageEndRows || values.edges[values.count] >= this.pageEndBytes) {
      this.starts.push(this.position);
      this.pageEndRows = this.rows + PAGE_ROWS;
      this.pageEndBytes = values.edges[values.count] + PAGE_BYTES;
    }
    this.rows++;
    if (column.depth > 0) return this.addArray(start < 0 ? undefined : input.subarray(start, end));
    this.definitions[this.entries++] = start < 0 ? 0 : 1;
    if (start >= 0) column.leaf.put(values, input, start, end);
  }

  private addArray(bytes: Buffer | undefined): void {
    const { type, leaf, depth } = this.column;
    const definition = definitionOf(type);
    const { elements = [], dimensions = [] } = bytes ? (definition.receive(bytes) as SqlArray) : {};
    this.definitions = grown(this.definitions, this.entries + elements.length + 1, HEAP);
    this.repetitions = grown(this.repetitions, this.definitions.length, HEAP);
    if (elements.length === 0) this.definitions[this.entries++] = bytes ? 1 : 0;
    const { send } = definitionOf(definition.element!);
    elements.forEach((element, index) => {
      let level = depth;
      for (let rest = index; level > 0 && rest % dimensions[level - 1].length === 0; level--) {
        rest /= dimensions[level - 1].length;
      }
      this.repetitions[this.entries] = level;
      this.definitions[this.entries++] = 2 * depth + Number(element !== null);
      const sent = element === null ? undefined : asBuffer(send(element));
      if (sent) leaf.put(this.values, sent, 0, sent.length);
    });
  }

  /** Its offsets are those of `output`. */
  writeTo(output: ByteWriter): WrittenChunk {
    const { values, column, codec } = this;
    const element = column.elements.at(-1)!;
    const start = BigInt(output.offset);
    const dictionary = element.type === 'BOOLEAN' ? undefined : values.dictionary(DICTIONARY_BYTES);
    if (dictionary) {
      const { count } = dictionary.values;
      const header = {
        type: 'DICTIONARY_PAGE',
        dictionary_page_header: { num_values: count, encoding: 'PLAIN' },
      } as const;
      this.writePage(output, header, dictionary.values.slice(0, count));
    }
    const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
    const statistics = new StatisticsOfChunk(values, element);
    const body = new ByteWriter();
    const pages = this.starts.map((from, page) => {
      const to = this.starts[page + 1] ?? this.position;
      body.index = body.offset = 0;
      this.writeLevels(body, from, to);
      if (dictionary) {
        const width = Math.max(1, bitsFor(dictionary.values.count - 1));
        body.appendUint8(width);
        writeRleBitPackedHybrid(body, dictionary.codes.subarray(from.values, to.values), width);
      } else {
        const plain = values.slice(from.values, to.values);
        body.appendBytes(element.type === 'BOOLEAN' ? packedBooleans(plain) : plain);
      }
      const [offset, count] = [output.offset, to.entries - from.entries];
      const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
      const header = { type: 'DATA_PAGE', data_page_header: { num_values: count, encoding, ...levels } } as const;
      this.writePage(output, header, body.getBytes());
      return {
        location: {
          offset: BigInt(offset),
          compressed_page_size: output.offset - offset,
          first_row_index: BigInt(from.rows),
        },
        isEmpty: from.values === to.values,
        statistics: statistics.addPage(from.values, to.values, count - (to.values - from.values)),
      };
    });
    const facts: WrittenChunk['chunk']['meta_data'] = {
      type: element.type!,
      encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
      path_in_schema: column.elements.map(({ name }) => name),
      codec,
      num_values: BigInt(this.entries),
      total_uncompressed_size: BigInt(this.plainBytes),
      total_compressed_size: BigInt(output.offset) - start,
      data_page_offset: pages[0].location.offset,
      dictionary_page_offset: dictionary && start,
      statistics: statistics.total,
    };
    return {
      chunk: { file_offset: start, meta_data: facts },
      offsetIndex: { page_locations: pages.map(({ location }) => location) },
      columnIndex: this.indexOf(pages),
    };
  }

  private writeLevels(body: ByteWriter, from: PageStart, to: PageStart): void {
    const { depth } = this.column;
    const write = (levels: Uint8Array, highest: number): void => {
      const start = body.offset;
      body.appendUint32(0);
      const length = writeRleBitPackedHybrid(body, levels.subarray(from.entries, to.entries), bitsFor(highest));
      body.view.setUint32(start, length, true);
    };
    if (depth > 0) write(this.repetitions, depth);
    write(this.definitions, 2 * depth + 1);
  }

  private writePage(
    output: ByteWriter,
    header: Omit<Parameters<typeof writePageHeader>[1], `${string}_page_size`>,
    plain: Uint8Array,
  ): void {
    const [start, bytes] = [output.offset, COMPRESSORS[this.codec](plain)];
    const sizes = { uncompressed_page_size: plain.length, compressed_page_size: bytes.length };
    writePageHeader(output, { ...header, ...sizes, crc: crc32(bytes) | 0 });
    this.plainBytes += output.offset - start + plain.length;
    output.appendBytes(bytes);
  }

  /** There is none unless every page with values has bounds. */
  private indexOf(pages: readonly { isEmpty: boolean; statistics: Statistics }[]): WrittenChunk['columnIndex'] {
    if (pages.some(({ isEmpty, statistics }) => !isEmpty && statistics.min_value === undefined)) return undefined;
    const element = this.column.elements.at(-1)!;
    const bounds = (name: 'min_value' | 'max_value'): Uint8Array[] =>
      pages.map(
        ({ statistics }) => unconvertMinMax(statistics[name], element, name === 'max_value') ?? new Uint8Array(),
      );
    const nans = pages.flatMap(({ statistics }) => statistics.nan_count ?? []);
    return {
      null_pages: pages.map(({ isEmpty }) => isEmpty),
      min_values: bounds('min_value'),
      max_values: bounds('max_value'),
      boundary_order: 'UNORDERED',
      null_counts: pages.map(({ statistics }) => statistics.null_count!),
      nan_counts: nans.length > 0 ? nans : undefined,
    };
  }
}
