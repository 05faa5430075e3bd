import { task } from '../../storage/workers/worker-pool.js';
import type { Division, FileDescription } from './file-format.js';
import { loadReader } from './file-formats.js';
import { OpenFile, type FileVersion } from './open-file.js';

interface Undivided {
  readonly format: string;
  readonly files: readonly { readonly version: FileVersion; readonly description: FileDescription }[];
}

export async function divideFiles({ format, files }: Undivided): Promise<Division[]> {
  const reader = await loadReader(format);
  return files.map(({ version, description }) => {
    const file = new OpenFile(version);
    return file.use(() => reader.divide(file, description));
  });
}

export const divideFilesTask = task(import.meta.url, divideFiles);
