import { constants, write } from 'node:fs';
import { chmod, type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Manifest } from './manifest.js';
import { SqliteManifest } from './sqlite-manifest.js';

/** Everything that the store asks of a disk. Tests put one in its place that loses, tears and refuses writes. */
export interface FileSystem {
  /** Durably creates the folder if need be, and closes it to other users. */
  makeFolder(path: string): Promise<void>;
  list(folder: string): Promise<string[]>;
  /** `create` empties an existing file. Only a file opened to `append` can `writeDurably`. */
  open(path: string, mode: 'read' | 'create' | 'append'): Promise<OpenFile>;
  remove(path: string): Promise<void>;
  /** Makes the names of new files durable. */
  syncFolder(path: string): Promise<void>;
  /** Creates the file if need be, and keeps everyone else out until it is closed or the process ends. */
  openManifest(path: string): Manifest;
}

export interface OpenFile {
  /** For the threads that read and write pages themselves. */
  readonly descriptor: number;
  size(): Promise<number>;
  /** Fills all of `chunks`, or fails. */
  read(chunks: readonly Uint8Array[], position: number): Promise<void>;
  write(chunks: readonly Uint8Array[], position: number): Promise<void>;
  /** As `write` and then `sync`. */
  writeDurably(bytes: Uint8Array, position: number): Promise<void>;
  truncate(size: number): Promise<void>;
  sync(): Promise<void>;
  close(): Promise<void>;
}

/** On Linux O_DSYNC makes write and sync one trip to the thread pool. Elsewhere it may stop at the drive's cache. */
const SYNCED_WRITES = process.platform === 'linux';
const FLAGS = { read: 'r', create: 'w', append: constants.O_RDWR | (SYNCED_WRITES ? constants.O_DSYNC : 0) };

const OWN_FILE = /^(\d+\.(log|main|pages)|manifest\.db(-journal)?)$/;

export const realFileSystem: FileSystem = {
  async makeFolder(path) {
    const firstMade = await mkdir(path, { recursive: true, mode: 0o700 });
    // A mounted volume may belong to someone else, who then decides who may enter.
    const restrict = (own: string, mode: number): Promise<void> =>
      chmod(own, mode).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'EPERM' && error.code !== 'ENOENT') throw error;
      });
    await restrict(path, 0o700);
    // A copy or an archive may have opened them up.
    const files = (await readdir(path)).filter((name) => OWN_FILE.test(name));
    await Promise.all(files.map((name) => restrict(join(path, name), 0o600)));
    if (firstMade === undefined) return;
    for (let made = resolve(path); made.length >= resolve(firstMade).length; made = dirname(made)) {
      await this.syncFolder(dirname(made));
    }
  },
  list: (folder) => readdir(folder),
  open: async (path, mode) => new RealFile(await open(path, FLAGS[mode], 0o600)),
  remove: (path) => rm(path, { force: true }),
  async syncFolder(path) {
    if (process.platform === 'win32') return;
    const folder = await open(path, 'r');
    await folder.sync().finally(() => folder.close());
  },
  openManifest: (path) => new SqliteManifest(path),
};

class RealFile implements OpenFile {
  constructor(private readonly handle: FileHandle) {}

  get descriptor(): number {
    return this.handle.fd;
  }

  async size(): Promise<number> {
    return (await this.handle.stat()).size;
  }

  read(chunks: readonly Uint8Array[], position: number): Promise<void> {
    return transfer(chunks, position, async (rest, at) => (await this.handle.readv(rest, at)).bytesRead);
  }

  write(chunks: readonly Uint8Array[], position: number): Promise<void> {
    return transfer(chunks, position, async (rest, at) => (await this.handle.writev(rest, at)).bytesWritten);
  }

  writeDurably(bytes: Uint8Array, position: number): Promise<void> {
    if (!SYNCED_WRITES) return this.write([bytes], position).then(() => this.sync());
    return new Promise((resolve, reject) => {
      write(this.handle.fd, bytes, 0, bytes.length, position, (error, written) => {
        if (error) reject(error);
        else resolve(written < bytes.length ? this.write([bytes.subarray(written)], position + written) : undefined);
      });
    });
  }

  truncate(size: number): Promise<void> {
    return this.handle.truncate(size);
  }

  sync(): Promise<void> {
    return this.handle.datasync();
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** Repeats a read or write that may stop short. */
async function transfer(
  chunks: readonly Uint8Array[],
  position: number,
  step: (chunks: Uint8Array[], position: number) => Promise<number>,
): Promise<void> {
  const rest = chunks.filter((chunk) => chunk.length > 0);
  while (rest.length > 0) {
    let done = await step(rest, position);
    if (done === 0) throw new Error('unexpected end of file');
    position += done;
    while (rest.length > 0 && done >= rest[0].length) done -= rest.shift()!.length;
    if (done > 0) rest[0] = rest[0].subarray(done);
  }
}
