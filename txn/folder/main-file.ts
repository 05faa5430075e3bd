/**
 * An immutable file that holds one main, as it lies in memory, so that loading it is only reading.
 *
 *   prefix │ header (JSON) │ row id runs │ segments of the main … │ a checksum for each page of runs and segments
 */
import { crc32 } from 'node:zlib';
import type { IndexLayout } from '../../index/layout.js';
import { MainPartition } from '../../index/partition.js';
import { Region } from '../../storage/memory/region.js';
import { RowIdMap } from '../versions/row-id-map.js';
import { StoredRows } from '../versions/table-partition.js';
import type { OpenFile } from './file-system.js';
import { damaged, ioFailure, requireKnownVersion } from './folder-errors.js';
import type { FolderFiles } from './folder-files.js';

const MAGIC = 'ALLUVMAI';
const VERSION = 1;
const PREFIX_BYTES = 20;
const PAGE_BYTES = 1 << 20;

interface Header {
  readonly number: number;
  readonly firstRowId: number;
  readonly rowIdBytes: number;
  readonly indices: readonly IndexLayout[];
  readonly description: string;
}

/** The caller keeps the rows from being freed. Returns what `StoredRows.file` should say of the new file. */
export async function writeMainFile(
  folder: FolderFiles,
  number: number,
  rows: StoredRows,
): Promise<StoredRows['file']> {
  const { description, segments } = (rows.data as MainPartition).image();
  const { indices } = rows;
  const rowIds = rows.rowIds.image();
  const header: Header = {
    number,
    firstRowId: rows.rowIds.handle.first,
    rowIdBytes: rowIds.length,
    indices,
    description,
  };
  const json = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.write(MAGIC);
  prefix.writeUInt32LE(VERSION, 8);
  prefix.writeUInt32LE(json.length, 12);
  prefix.writeUInt32LE(crc32(json, crc32(prefix.subarray(0, 16))), 16);

  await folder.createFile(folder.mainPath(number), async (file) => {
    await file.write([prefix, json], 0);
    const pages = paginate([rowIds, ...segments]);
    const checksums = Buffer.alloc(pages.length * 4);
    let position = PREFIX_BYTES + json.length;
    for (const [index, page] of pages.entries()) {
      checksums.writeUInt32LE(checksumOf(page), index * 4);
      await file.write(page, position);
      position += lengthOf(page);
    }
    await file.write([checksums], position);
  });
  return { number, indices };
}

export async function readMainFile(folder: FolderFiles, number: number): Promise<StoredRows> {
  const path = folder.mainPath(number);
  let file: OpenFile | undefined;
  let main: MainPartition | undefined;
  let region: Region | undefined;
  try {
    file = await folder.files.open(path, 'read');
    const size = await file.size();
    const { header, bodyStart } = await readHeader(file, path, size);
    if (header.number !== number) throw damaged(path, 'it holds another main');
    const rowIds = new Uint8Array(header.rowIdBytes);
    main = await MainPartition.restore(header.description, (segments) =>
      readPages(file!, path, paginate([rowIds, ...segments]), bodyStart, size),
    );
    region = Region.create();
    const rows = new StoredRows(main, RowIdMap.restore(header.firstRowId, rowIds, region), header.indices, region);
    rows.file = { number, indices: header.indices };
    return rows;
  } catch (error) {
    main?.free();
    region?.free();
    throw ioFailure('read', path, error);
  } finally {
    await file?.close().catch(() => undefined);
  }
}

async function readHeader(file: OpenFile, path: string, size: number): Promise<{ header: Header; bodyStart: number }> {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  if (size >= PREFIX_BYTES) await file.read([prefix], 0);
  if (prefix.toString('latin1', 0, 8) !== MAGIC) throw damaged(path, 'it does not begin as a main file does');
  requireKnownVersion(path, prefix.readUInt32LE(8), VERSION);
  const bodyStart = PREFIX_BYTES + prefix.readUInt32LE(12);
  if (bodyStart > size) throw damaged(path, 'it ends within its header');
  const json = Buffer.alloc(bodyStart - PREFIX_BYTES);
  await file.read([json], PREFIX_BYTES);
  if (prefix.readUInt32LE(16) !== crc32(json, crc32(prefix.subarray(0, 16)))) {
    throw damaged(path, 'its header fails its checksum');
  }
  return { header: JSON.parse(json.toString()), bodyStart };
}

async function readPages(
  file: OpenFile,
  path: string,
  pages: Uint8Array[][],
  start: number,
  size: number,
): Promise<void> {
  const checksums = Buffer.alloc(pages.length * 4);
  const end = start + lengthOf(pages.flat());
  if (size !== end + checksums.length) throw damaged(path, `it has ${size} bytes instead of ${end + checksums.length}`);
  await file.read([checksums], end);
  for (const [index, page] of pages.entries()) {
    const position = start + index * PAGE_BYTES;
    await file.read(page, position);
    if (checksumOf(page) !== checksums.readUInt32LE(index * 4)) {
      throw damaged(path, `the page at byte ${position} fails its checksum`);
    }
  }
}

/** Cuts the segments, laid end to end, into pages. */
function paginate(segments: readonly Uint8Array[]): Uint8Array[][] {
  const pages: Uint8Array[][] = [];
  let room = 0;
  for (const segment of segments) {
    for (let start = 0; start < segment.length;) {
      if (room === 0) {
        pages.push([]);
        room = PAGE_BYTES;
      }
      const piece = segment.subarray(start, start + room);
      pages.at(-1)!.push(piece);
      start += piece.length;
      room -= piece.length;
    }
  }
  return pages;
}

function checksumOf(page: readonly Uint8Array[]): number {
  return page.reduce((checksum, piece) => crc32(piece, checksum), 0);
}

function lengthOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((length, piece) => length + piece.length, 0);
}
