import { randomUUID } from 'node:crypto';
import { open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError, notAFile } from './file-error.js';
import type { FilePath } from './open-file.js';

/** A hidden name in the same folder, which no wildcard matches. */
export function temporaryBeside(path: string): string {
  return join(dirname(path), `.alluvium-${randomUUID()}.tmp`);
}

/** Makes or replaces a file in one step, once all of it is on disk. After an error, all is as it was. */
export async function writeWholeFile({ name, path }: FilePath, pieces: AsyncIterable<Uint8Array>): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  if (old && !old.isFile()) throw notAFile(name, old.isDirectory());
  const temporary = temporaryBeside(path);
  const file = await open(temporary, 'wx', old && old.mode & 0o777).catch((error: unknown) => {
    throw fileError(error, `open file "${name}" for writing`);
  });
  try {
    for await (const piece of pieces) await file.writeFile(piece);
    await file.sync();
    await file.close();
    await rename(temporary, path);
  } catch (error) {
    await file.close();
    await rm(temporary, { force: true });
    throw fileError(error, `write file "${name}"`);
  }
}
