import { task } from '../../storage/workers/worker-pool.js';
import type { Division, FileDescription } from './file-format.js';
import { FILE_FORMATS } from './file-formats.js';
import type { FileFunction } from './file-support.js';
import { OpenFile, type FileVersion } from './open-file.js';

interface Undivided {
  readonly format: FileFunction;
  readonly files: readonly { readonly version: FileVersion; readonly description: FileDescription }[];
}

export function divideFiles({ format, files }: Undivided): Division[] {
  const reader = FILE_FORMATS[format];
  return files.map(({ version, description }) => {
    const file = new OpenFile(version);
    return file.use(() => reader.divide(file, description));
  });
}

export const divideFilesTask = task(import.meta.url, divideFiles);
