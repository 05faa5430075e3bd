import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';

const paths: string[] = [];

/** A new name in the folder. Whatever is still there under that name when the process ends is removed. */
export function temporaryPath(folder: string): string {
  if (paths.length === 0) {
    process.on('exit', () => paths.forEach((path) => rmSync(path, { force: true })));
    // A signal's default action would skip the handler above.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => process.exit(128 + constants.signals[signal]));
    }
  }
  paths.push(join(folder, `.alluvium-${randomBytes(6).toString('hex')}.tmp`));
  return paths.at(-1)!;
}
