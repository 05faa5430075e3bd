import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { progress } from '../report.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import type { Workload } from '../workload.js';

export function dataName(workload: Workload, scale: number): string {
  return `${workload.name}-v${workload.version}-${scale}`;
}

/** The folder with the workload's files. It gets its name only when it is complete. */
export function generatedData(workload: Workload, scale: number): string {
  const cache = join(tmpdir(), `alluvium-bench-cache-${userInfo().uid}`);
  const folder = join(cache, dataName(workload, scale));
  if (existsSync(folder)) return folder;
  progress(`generating ${folder}`);
  const draft = scratchFolder();
  workload.generate(draft, scale);
  mkdirSync(cache, { recursive: true });
  if (!existsSync(folder)) renameSync(draft, folder);
  return folder;
}
