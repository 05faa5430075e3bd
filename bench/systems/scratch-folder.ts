import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folders: string[] = [];

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

process.on('exit', () => folders.forEach(removeFolder));

/** A new folder that is removed when this process ends, if not before. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'alluvium-'));
  folders.push(folder);
  return folder;
}
