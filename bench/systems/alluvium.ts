import { join } from 'node:path';
import type { Options } from '../options.js';
import { freePorts, ServerProcess } from './server-process.js';

export const CLI = join(import.meta.dirname, '../../server/cli.js');

/** The command-line server on a data folder, with its default durability. Its peers cache no results, so nor does it. */
export async function startAlluvium(
  folder: string,
  { threads, profile }: Pick<Options, 'threads' | 'profile'>,
  moreFlags: readonly string[] = [],
): Promise<ServerProcess> {
  const [port, httpPort] = await freePorts(2);
  const profiling = profile ? ['--cpu-prof', '--cpu-prof-dir', profile] : [];
  const flags = ['--data', folder, '--port', port, '--http-port', httpPort, '--workers', threads].map(String);
  const args = [...profiling, CLI, 'serve', ...flags, ...moreFlags];
  const launch = { name: 'Alluvium', command: process.execPath, args, port, killSignal: 'SIGKILL' } as const;
  return ServerProcess.start({ ...launch, settings: ['aggregate_cache=off'] });
}
