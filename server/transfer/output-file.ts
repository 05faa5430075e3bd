import { open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { temporaryPath } from './temporary-path.js';

/** Why a file cannot be opened, without the call and the path that Node adds. */
export function fileFailure(action: string, path: string, error: unknown): Error {
  const cause = /^[A-Z]+: ([^,]+)/.exec((error as Error).message)?.[1] ?? (error as Error).message;
  return new Error(`cannot ${action} "${path}": ${cause}`);
}

/** A file that gets its name only when it is whole, so that a failure leaves what was there. */
export class OutputFile {
  private constructor(
    private readonly name: string,
    private readonly handle: FileHandle,
    /** Absent for a pipe or a device, which is written in place. */
    private readonly move?: { readonly from: string; readonly to: string },
  ) {}

  static async create(name: string): Promise<OutputFile> {
    try {
      const existing = await stat(name).catch(() => undefined);
      if (existing && !existing.isFile()) return new OutputFile(name, await open(name, 'w'));
      const to = existing ? await realpath(name) : name;
      const from = temporaryPath(to);
      return new OutputFile(name, await open(from, 'wx', existing?.mode), { from, to });
    } catch (error) {
      throw fileFailure('write', name, error);
    }
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.handle.writeFile(bytes).catch((error) => {
      throw fileFailure('write', this.name, error);
    });
  }

  /** After this, only the renaming can fail. */
  async flush(): Promise<void> {
    if (this.move) await this.handle.datasync();
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.handle.close();
    if (this.move) await rename(this.move.from, this.move.to);
  }

  async abandon(): Promise<void> {
    await this.handle.close();
    if (this.move) await rm(this.move.from, { force: true });
  }
}
