import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { fileProblem } from './file-problem.js';

export const GZIP_MARK = '\x1f\x8b';
export const PARQUET_MARK = 'PAR1\x15';
const PIECE_BYTES = 1 << 20;
const OTHER_KINDS = [
  [PARQUET_MARK, 'Parquet, not text'],
  ['PK\x03\x04', 'a ZIP archive or a workbook; unpack it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save it as CSV'],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard; unpack it first'],
  ['\xfd7zXZ', 'compressed with xz; unpack it first'],
  ['BZh91AY', 'compressed with bzip2; unpack it first'],
];

/** A file that can be read more than once. */
export interface SourceFile {
  /** For messages. */
  readonly name: string;
  open(): Promise<FileHandle>;
  /** Told how far the stored bytes have been read. */
  onProgress?(bytes: number): void;
}

export function startsWith(bytes: Buffer, mark: string): boolean {
  return bytes.toString('latin1', 0, mark.length) === mark;
}

export async function isGzip(handle: FileHandle): Promise<boolean> {
  return startsWith((await handle.read(Buffer.alloc(2), 0, 2, 0)).buffer, GZIP_MARK);
}

/** The file's content in pieces, unpacked if it is gzip. */
export async function* fileBytes(file: SourceFile): AsyncGenerator<Buffer> {
  const handle = await file.open();
  try {
    const stored = storedBytes(file, handle);
    yield* (await isGzip(handle)) ? unpacked(file, stored) : stored;
  } finally {
    await handle.close();
  }
}

async function* storedBytes(file: SourceFile, handle: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(PIECE_BYTES), 0, PIECE_BYTES, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    file.onProgress?.(position);
    yield buffer.subarray(0, bytesRead);
  }
}

async function* unpacked(file: SourceFile, stored: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    // A failure of either stream ends the iteration with that failure.
    yield* pipeline(Readable.from(stored, { objectMode: false }), createGunzip({ chunkSize: PIECE_BYTES }), () => {});
  } catch (error) {
    throw damagedGzip(file.name, error);
  }
}

/** An error that is not zlib's stays as it is. */
export function damagedGzip(file: string, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  return code?.startsWith('Z_')
    ? fileProblem(file, undefined, `the gzip data is damaged or cut short (${message})`)
    : error;
}

/** Names the kinds of file that are often taken for CSV. */
export function requireText(file: string, start: Buffer): void {
  const other = OTHER_KINDS.find(([mark]) => startsWith(start, mark));
  if (other) throw fileProblem(file, undefined, `the file is ${other[1]}`);
}
