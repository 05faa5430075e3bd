import { closeSync, constants, fstatSync, openSync, readSync, statSync, type BigIntStats } from 'node:fs';
import { DatabaseError } from '../../storage/database-error.js';
import { fileError, notAFile } from './file-error.js';

export interface FilePath {
  /** For messages. */
  readonly name: string;
  readonly path: string;
}

/** A file as it was at one moment. Plain data. */
export interface FileVersion extends FilePath {
  readonly size: number;
  /** Differs once the file has been written to or replaced. */
  readonly stamp: string;
}

/** No program can set `ctime`, so it also tells of a change whose `mtime` was put back. */
function stampOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return `${dev} ${ino} ${size} ${mtimeNs} ${ctimeNs}`;
}

export function currentVersion({ name, path }: FilePath): FileVersion {
  try {
    const status = statSync(path, { bigint: true });
    if (!status.isFile()) throw notAFile(name, status.isDirectory());
    return { name, path, size: Number(status.size), stamp: stampOf(status) };
  } catch (error) {
    throw fileError(error, `open file "${name}" for reading`);
  }
}

/**
 * Reads one version of a file, and fails rather than mix it with another. It holds a descriptor only within `use`, so
 * nothing is left to close when a scan is dropped.
 */
export class OpenFile {
  private descriptor: number | undefined;

  constructor(readonly version: FileVersion) {}

  use<T>(work: () => T): T {
    try {
      return work();
    } finally {
      this.close();
    }
  }

  /** Fewer bytes only where the file ends. They are put at the start of `into`, if that is given. */
  read(offset: number, length: number, into?: Buffer): Buffer {
    const { name, path, size } = this.version;
    const available = Math.max(0, Math.min(length, size - offset));
    const bytes = into?.subarray(0, available) ?? Buffer.allocUnsafe(available);
    try {
      if (this.descriptor === undefined) {
        // Should a pipe have taken the file's place, opening it must not wait.
        this.descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
        this.requireUnchanged(this.descriptor);
      }
      for (let done = 0; done < bytes.length;) {
        const count = readSync(this.descriptor, bytes, done, bytes.length - done, offset + done);
        if (count === 0) throw this.changed();
        done += count;
      }
    } catch (error) {
      throw fileError(error, `read file "${name}"`);
    }
    return bytes;
  }

  private close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    this.descriptor = undefined;
    try {
      this.requireUnchanged(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  private requireUnchanged(descriptor: number): void {
    if (stampOf(fstatSync(descriptor, { bigint: true })) !== this.version.stamp) throw this.changed();
  }

  private changed(): DatabaseError {
    return new DatabaseError('40001', `file "${this.version.name}" changed while it was being read`);
  }
}
