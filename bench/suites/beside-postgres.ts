import type { Options } from '../options.js';
import { startAlluvium } from '../systems/alluvium.js';
import { startPostgres } from '../systems/postgres.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import type { ServerProcess } from '../systems/server-process.js';

/** Does the same work on a new server of each kind, one at a time so that neither's background work slows the other. */
export async function besidePostgres<Result>(
  options: Options,
  work: (server: ServerProcess) => Promise<Result>,
): Promise<{ ours: Result; theirs: Result }> {
  const theirs = await (await startPostgres()).stopAfter(work);
  const ours = await (await startAlluvium(scratchFolder(), options)).stopAfter(work);
  return { ours, theirs };
}
