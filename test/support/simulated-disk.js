import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';

const SECTOR = 512;

/**
 * A `FileSystem` in memory that knows what has been synced. `afterPowerLoss` gives the disk that a restart would find:
 * each unsynced sector, size and name is kept or lost at random. `beforeCall(call, path)` runs before every call that
 * changes something, and may throw to fail it. `skipsSync(path)` makes a sync a lie.
 */
export class SimulatedDisk {
  beforeCall = () => {};
  skipsSync = () => false;
  /** Path to `{ bytes, synced }`, as programs see it and as the last sync of its folder left it. */
  names = new Map();
  syncedNames = new Map();
  manifests = new Map();
  #locked = new Set();

  afterPowerLoss(rng) {
    const disk = new SimulatedDisk();
    const luck = rng.pick([0, 0.5, 0.9, 1]);
    const survives = () => rng.next() < luck;
    for (const path of new Set([...this.names.keys(), ...this.syncedNames.keys()])) {
      const file = (survives() ? this.names : this.syncedNames).get(path);
      if (file === undefined) continue;
      const bytes = resized(file.synced, rng.next() < 0.7 ? file.bytes.length : file.synced.length);
      for (let at = 0; file.bytes !== file.synced && at < Math.min(bytes.length, file.bytes.length); at += SECTOR) {
        if (survives()) file.bytes.copy(bytes, at, at, at + SECTOR);
      }
      disk.names.set(path, { bytes, synced: bytes });
    }
    disk.syncedNames = new Map(disk.names);
    disk.manifests = new Map(this.manifests);
    return disk;
  }

  /** The disk as a killed process leaves it: all that was written is there, and no more is synced than before. */
  afterKill() {
    const disk = new SimulatedDisk();
    const copies = new Map([...this.names.values(), ...this.syncedNames.values()].map((file) => [file, { ...file }]));
    const copy = (names) => new Map([...names].map(([path, file]) => [path, copies.get(file)]));
    return Object.assign(disk, {
      names: copy(this.names),
      syncedNames: copy(this.syncedNames),
      manifests: new Map(this.manifests),
    });
  }

  async makeFolder() {}

  async list(folder) {
    const paths = [...this.names.keys(), ...this.manifests.keys()];
    return paths.filter((path) => dirname(path) === folder).map((path) => basename(path));
  }

  async remove(path) {
    await this.#call('remove', path);
    this.names.delete(path);
  }

  async syncFolder(path) {
    const names = new Map(this.names);
    await this.#call('sync', path);
    if (!this.skipsSync(path)) this.syncedNames = names;
  }

  async open(path, mode) {
    if (mode === 'create') {
      await this.#call('create', path);
      this.names.set(path, { bytes: Buffer.alloc(0), synced: Buffer.alloc(0) });
    }
    const file = this.names.get(path);
    if (file === undefined) throw systemError('ENOENT');
    const write = async (chunks, position) => {
      await this.#call('write', path);
      const data = Buffer.concat(chunks);
      file.bytes = resized(file.bytes, Math.max(file.bytes.length, position + data.length));
      data.copy(file.bytes, position);
    };
    let descriptor;
    const sync = async () => {
      if (descriptor !== undefined) await write([readFileSync(descriptor)], 0);
      await this.#call('sync', path);
      if (!this.skipsSync(path)) file.synced = file.bytes;
    };
    return {
      /** Of a real copy. What is written to that arrives here with the next sync. */
      get descriptor() {
        return (descriptor ??= realCopy(file.bytes));
      },
      size: async () => file.bytes.length,
      read: async (chunks, position) => {
        for (const chunk of chunks) {
          if (position + chunk.length > file.bytes.length) throw new Error('unexpected end of file');
          chunk.set(file.bytes.subarray(position, (position += chunk.length)));
        }
      },
      write,
      sync,
      writeDurably: (bytes, position) => write([bytes], position).then(sync),
      truncate: async (size) => {
        await this.#call('truncate', path);
        file.bytes = resized(file.bytes, size);
      },
      close: async () => descriptor !== undefined && closeSync(descriptor),
    };
  }

  /** A manifest switches atomically. A call may fail on either side of the switch. */
  openManifest(path) {
    if (this.#locked.has(path)) throw new Error('the folder is in use');
    this.#locked.add(path);
    return {
      read: () => structuredClone(this.manifests.get(path)),
      write: (checkpoint) => {
        this.beforeCall('switch', path);
        if (!this.skipsSync(path)) this.manifests.set(path, structuredClone(checkpoint));
        this.beforeCall('switched', path);
      },
      close: () => this.#locked.delete(path),
    };
  }

  async #call(call, path) {
    await nextTurn();
    this.beforeCall(call, path);
  }
}

export function systemError(code) {
  return Object.assign(new Error(`${code}: simulated`), { code });
}

function realCopy(bytes) {
  const folder = mkdtempSync(join(tmpdir(), 'alluvium-disk-'));
  const descriptor = openSync(join(folder, 'copy'), 'w+');
  rmSync(folder, { recursive: true });
  writeSync(descriptor, bytes, 0, bytes.length, 0);
  return descriptor;
}

function resized(bytes, size) {
  const copy = Buffer.alloc(size);
  bytes.copy(copy);
  return copy;
}
