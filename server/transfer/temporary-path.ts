import { rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { temporaryBeside } from '../../sql/files/write-whole-file.js';

const paths: string[] = [];

/** A new name in the folder of `beside`. Whatever is still there under that name when the process ends is removed. */
export function temporaryPath(beside = join(tmpdir(), 'alluvium')): string {
  if (paths.length === 0) {
    process.on('exit', () => paths.forEach((path) => rmSync(path, { force: true, recursive: true })));
    // A signal's default action would skip the handler above.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => process.exit(128 + constants.signals[signal]));
    }
  }
  paths.push(temporaryBeside(beside));
  return paths.at(-1)!;
}
