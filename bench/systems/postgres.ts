import { execFile, execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { totalmem } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { scratchFolder } from './scratch-folder.js';
import { freePorts, ServerProcess } from './server-process.js';

const DEBIAN_HOME = '/usr/lib/postgresql';

function programFolder(): string | undefined {
  const versions = existsSync(DEBIAN_HOME) ? readdirSync(DEBIAN_HOME) : [];
  // Version 15 is the one that Alluvium follows, so it comes first.
  const debian = ['15', ...versions.sort((a, b) => Number(b) - Number(a))].map((name) =>
    join(DEBIAN_HOME, name, 'bin'),
  );
  return [...debian, ...(process.env.PATH ?? '').split(delimiter)].find((folder) => existsSync(join(folder, 'initdb')));
}

export function hasPostgres(): boolean {
  return programFolder() !== undefined;
}

export function postgresProgram(name: string): string {
  const folder = programFolder();
  if (!folder) throw new Error('PostgreSQL is not installed; on Debian, run: apt-get install postgresql');
  return join(folder, name);
}

/** PostgreSQL refuses to run as root. */
function unprivileged(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** A new cluster with the C locale, as durable as by default, and with memory to hold all of the data. */
export async function startPostgres(overrides: Readonly<Record<string, string>> = {}): Promise<ServerProcess> {
  const folder = scratchFolder();
  const user = unprivileged();
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  const initialization = ['-D', folder, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
  await promisify(execFile)(postgresProgram('initdb'), initialization, options);

  const [port] = await freePorts(1);
  const settings = {
    port,
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
    timezone: 'UTC',
    shared_buffers: `${Math.min(4096, Math.floor(totalmem() / 4 / 2 ** 20))}MB`,
    work_mem: '256MB',
    maintenance_work_mem: '1GB',
    max_wal_size: '8GB',
    // A container's /dev/shm is often too small for a parallel query with this much work_mem.
    dynamic_shared_memory_type: 'sysv',
    ...overrides,
  };
  const args = ['-D', folder, ...Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`])];
  const command = postgresProgram('postgres');
  return ServerProcess.start({ name: 'PostgreSQL', command, args, port, options, killSignal: 'SIGQUIT' });
}
