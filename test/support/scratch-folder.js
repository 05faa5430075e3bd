import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const parent = mkdtempSync(join(tmpdir(), 'alluvium-'));
process.on('exit', () => rmSync(parent, { recursive: true, force: true }));

/** An empty folder that lasts until the process ends, and so outlives every server that a test starts in it. */
export function scratchFolder() {
  return mkdtempSync(join(parent, 'test-'));
}
