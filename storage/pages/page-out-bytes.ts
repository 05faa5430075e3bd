import { copyBytes } from '../cell.js';
import { writeCount } from '../main/bytes-dictionary.js';
import type { Dictionary } from '../main/dictionary.js';
import { copySegment, type Segment } from '../main/segment.js';
import type { Region } from '../memory/region.js';
import type { ChainDescription } from './page-file.js';
import { PAGE_BYTES } from './page-pool.js';
import type { PageWriter } from './page-writer.js';
import { BLOCK_VALUES, HEAD_BYTES, SEPARATOR_BYTES } from './paged-bytes-dictionary.js';

/** An entry's four counts, and the start of the block that it may open. */
const MOST_ENTRY_OVERHEAD = 2 + 2 + 5 + 5 + 2;

/** Writes a dictionary that is not empty as `PagedBytesDictionary` reads it. */
export function pageOutBytes(
  dictionary: Dictionary,
  writer: PageWriter,
  region: Region,
): { chains: ChainDescription[]; segments: Segment[] } {
  const entries = new EntryWriter(writer);
  const chains = [
    writer.chainOf(() => {
      dictionary.forEachBytes(0, dictionary.size, (id, bytes, start, end) => entries.add(id, bytes, start, end));
      entries.finish(dictionary.size);
    }),
    writer.chainOf(() => entries.restBytes > 0 && writePieces(dictionary, writer)),
  ];
  const { firstIds, separatorStarts, separators } = entries;
  const directories = [Int32Array.from(firstIds), Int32Array.from(separatorStarts), Buffer.concat(separators)];
  return { chains, segments: directories.map((array) => copySegment(region, array)) };
}

class EntryWriter {
  readonly firstIds: number[] = [];
  readonly separatorStarts = [0];
  readonly separators: Uint8Array[] = [];
  restBytes = 0;
  private readonly coded = new Uint8Array(PAGE_BYTES);
  private readonly previous = new Uint8Array(HEAD_BYTES);
  private previousLength = 0;
  private blockStarts: number[] = [];
  private end = 0;

  constructor(private readonly writer: PageWriter) {}

  add(id: number, bytes: Uint8Array, start: number, end: number): void {
    const { coded, previous } = this;
    const length = Math.min(end - start, HEAD_BYTES);
    const limit = Math.min(length, this.previousLength);
    let common = 0;
    while (common < limit && previous[common] === bytes[start + common]) common++;
    copyBytes(bytes, start + common, length - common, previous, common);
    this.previousLength = length;

    if (2 * this.blockStarts.length + this.end + length + MOST_ENTRY_OVERHEAD > PAGE_BYTES) this.flush();
    // The shortest prefix that is above the page before. The first is whole, to turn away all that is below it.
    if (this.end === 0) this.addToDirectories(id, id === 0 ? length : common + 1);
    const opensBlock = (id - this.firstIds.at(-1)!) % BLOCK_VALUES === 0;
    if (opensBlock) this.blockStarts.push(this.end);
    const shared = opensBlock ? 0 : common;
    const at = writeCount(coded, writeCount(coded, this.end, shared), length - shared);
    copyBytes(previous, shared, length - shared, coded, at);
    this.end = at + length - shared;
    if (length < HEAD_BYTES) return;
    const rest = end - start - length;
    this.end = writeCount(coded, this.end, rest);
    if (rest > 0) this.end = writeCount(coded, this.end, this.restBytes);
    this.restBytes += rest;
  }

  finish(size: number): void {
    this.flush();
    this.addToDirectories(size, this.previousLength);
  }

  private addToDirectories(id: number, separatorLength: number): void {
    const separator = this.previous.slice(0, Math.min(separatorLength, SEPARATOR_BYTES));
    this.firstIds.push(id);
    this.separators.push(separator);
    this.separatorStarts.push(this.separatorStarts.at(-1)! + separator.length);
  }

  private flush(): void {
    const { coded, blockStarts } = this;
    const startsBytes = 2 * blockStarts.length;
    coded.copyWithin(startsBytes, 0, this.end);
    new Uint16Array(coded.buffer).set(blockStarts.map((start) => startsBytes + start));
    this.writer.addPage(coded.subarray(0, startsBytes + this.end));
    this.blockStarts = [];
    this.end = 0;
  }
}

/** What the large strings have beyond their heads, end to end. */
function writePieces(dictionary: Dictionary, writer: PageWriter): void {
  const page = new Uint8Array(PAGE_BYTES);
  let filled = 0;
  dictionary.forEachBytes(0, dictionary.size, (_id, bytes, start, end) => {
    for (let from = start + HEAD_BYTES, count; from < end; from += count) {
      count = Math.min(end - from, PAGE_BYTES - filled);
      copyBytes(bytes, from, count, page, filled);
      filled = (filled + count) % PAGE_BYTES;
      if (filled === 0) writer.addPage(page);
    }
  });
  if (filled > 0) writer.addPage(page.subarray(0, filled));
}
