import { createReadStream, createWriteStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { fileBytes, isGzip, PARQUET_MARK, startsWith, type SourceFile } from '../../sql/files/csv/file-bytes.js';
import { fileFailure } from './output-file.js';
import { temporaryPath } from './temporary-path.js';

export interface InputFile extends SourceFile {
  readonly path: string;
  readonly size: number;
  readonly isParquet: boolean;
}

/** `-` is standard input. What cannot be read twice, or from its end as Parquet must be, is first copied to disk. */
export async function inputFile(given: string, format: string | undefined): Promise<InputFile> {
  const name = given === '-' ? 'standard input' : given;
  try {
    const isStored = given !== '-' && (await stat(given)).isFile();
    let path = isStored ? given : await spool(given === '-' ? process.stdin : createReadStream(given));
    const source = { name, open: () => open(path) };
    const isParquet = format ? format === 'parquet' : /\.parquet(\.gz)?$/i.test(name) || (await hasParquetMark(source));
    const handle = await source.open();
    if (isParquet && (await isGzip(handle))) path = await spool(fileBytes(source));
    await handle.close();
    return { ...source, path, size: (await stat(path)).size, isParquet };
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? fileFailure('read', name, error) : error;
  }
}

async function spool(bytes: AsyncIterable<Buffer>): Promise<string> {
  const path = temporaryPath();
  await pipeline(bytes, createWriteStream(path, { flags: 'wx', mode: 0o600 }));
  return path;
}

async function hasParquetMark(file: SourceFile): Promise<boolean> {
  for await (const piece of fileBytes(file)) return startsWith(piece, PARQUET_MARK);
  return false;
}
