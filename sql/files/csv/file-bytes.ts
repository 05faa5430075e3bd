import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { fileProblem } from './file-problem.js';

const PIECE_BYTES = 1 << 20;
const OTHER_KINDS = [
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
  return startsWith((await handle.read(Buffer.alloc(2), 0, 2, 0)).buffer, '\x1f\x8b');
}

/** The file's content in pieces, unpacked if it is gzip. */
export async function* fileBytes(file: SourceFile): AsyncGenerator<Buffer> {
  const handle = await file.open();
  try {
    const stored = storedBytes(file, handle);
    let isFirst = true;
    for await (const piece of (await isGzip(handle)) ? unpacked(file, stored) : stored) {
      const other = isFirst && OTHER_KINDS.find(([mark]) => startsWith(piece, mark));
      if (other) throw fileProblem(file.name, undefined, `the file is ${other[1]}`);
      isFirst = false;
      yield piece;
    }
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
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    throw fileProblem(file.name, undefined, `the gzip data is damaged or cut short (${message})`);
  }
}
