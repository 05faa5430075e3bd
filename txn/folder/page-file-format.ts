/** The header of a page file, and reading one whole. Its pages are storage/pages/page-file.ts's. */
import { crc32 } from 'node:zlib';
import type { MainPages } from '../../index/main-partition.js';
import { segmentFloat64s, segmentInt32s } from '../../storage/main/segment.js';
import type { OpenFile } from './file-system.js';
import { damaged, ioFailure, requireKnownVersion } from './folder-errors.js';
import type { FolderFiles } from './folder-files.js';

const MAGIC = 'ALLUVPAG';
const VERSION = 1;
export const PAGE_FILE_HEADER_BYTES = 16;
const PAGES_PER_READ = 64;

export function pageFileHeader(number: number): Buffer {
  const header = Buffer.alloc(PAGE_FILE_HEADER_BYTES);
  header.write(MAGIC);
  header.writeUInt32LE(VERSION, 8);
  header.writeUInt32LE(number, 12);
  return header;
}

/** Checks the header and the size, and reads no page. */
export async function openPageFile(folder: FolderFiles, pages: MainPages): Promise<OpenFile> {
  const path = folder.pagesPath(pages.number);
  let file: OpenFile | undefined;
  try {
    file = await folder.files.open(path, 'read');
    const size = await file.size();
    const header = Buffer.alloc(PAGE_FILE_HEADER_BYTES);
    if (size >= header.length) await file.read([header], 0);
    if (header.toString('latin1', 0, 8) !== MAGIC) throw damaged(path, 'it does not begin as a page file does');
    requireKnownVersion(path, header.readUInt32LE(8), VERSION);
    if (!header.equals(pageFileHeader(pages.number))) throw damaged(path, 'it holds the pages of another main');
    const expected = segmentFloat64s(pages.starts).at(-1);
    if (size !== expected) throw damaged(path, `it has ${size} bytes instead of ${expected}`);
    return file;
  } catch (error) {
    await file?.close().catch(() => undefined);
    throw ioFailure('read', path, error);
  }
}

/** Checks every page, past the pool, and hands them to `take` in runs. */
export async function readPageFile(
  folder: FolderFiles,
  pages: MainPages,
  take?: (bytes: Uint8Array, position: number) => Promise<void>,
): Promise<void> {
  const path = folder.pagesPath(pages.number);
  const starts = segmentFloat64s(pages.starts);
  const checksums = segmentInt32s(pages.checksums);
  const file = await openPageFile(folder, pages);
  try {
    let buffer = Buffer.alloc(0);
    for (let first = 0; first < checksums.length; first += PAGES_PER_READ) {
      const end = Math.min(first + PAGES_PER_READ, checksums.length);
      const length = starts[end] - starts[first];
      if (length > buffer.length) buffer = Buffer.alloc(length);
      const bytes = buffer.subarray(0, length);
      await file.read([bytes], starts[first]).catch((error) => Promise.reject(ioFailure('read', path, error)));
      for (let page = first; page < end; page++) {
        const checksum = crc32(bytes.subarray(starts[page] - starts[first], starts[page + 1] - starts[first])) | 0;
        if (checksum !== checksums[page]) throw damaged(path, `the page at byte ${starts[page]} fails its checksum`);
      }
      await take?.(bytes, starts[first]);
    }
  } finally {
    await file.close().catch(() => undefined);
  }
}

export function copyPageFile(source: FolderFiles, target: FolderFiles, pages: MainPages): Promise<void> {
  return target.createFile(target.pagesPath(pages.number), async (file) => {
    await file.write([pageFileHeader(pages.number)], 0);
    await readPageFile(source, pages, (bytes, position) => file.write([bytes], position));
  });
}
