import { join } from 'node:path';
import type { FileSystem, OpenFile } from './file-system.js';
import { ioFailure } from './folder-errors.js';

const MANIFEST = 'manifest.db';

/** The names of the files in a data folder. Files with other names are left alone. */
export class FolderFiles {
  readonly manifestPath: string;

  constructor(
    readonly files: FileSystem,
    readonly path: string,
  ) {
    this.manifestPath = join(path, MANIFEST);
  }

  logPath(number: number): string {
    return join(this.path, `${String(number).padStart(8, '0')}.log`);
  }

  mainPath(number: number): string {
    return join(this.path, `${String(number).padStart(8, '0')}.main`);
  }

  pagesPath(number: number): string {
    return join(this.path, `${String(number).padStart(8, '0')}.pages`);
  }

  async list(): Promise<{ hasManifest: boolean; logs: number[]; mains: number[]; pages: number[] }> {
    const names = await this.files.list(this.path);
    const numbers = (pattern: RegExp): number[] =>
      names.filter((name) => pattern.test(name)).map((name) => parseInt(name, 10));
    return {
      hasManifest: names.includes(MANIFEST),
      logs: numbers(/^\d{8,}\.log$/),
      mains: numbers(/^\d{8,}\.main$/),
      pages: numbers(/^\d{8,}\.pages$/),
    };
  }

  async sizeOf(path: string): Promise<number> {
    const file = await this.files.open(path, 'read');
    return file.size().finally(() => file.close());
  }

  async sync(path: string): Promise<void> {
    const file = await this.files.open(path, 'append');
    await file.sync().finally(() => file.close());
  }

  /** Returns once the file and its name are durable. A failure leaves no file, if that can be helped. */
  async createFile(path: string, fill: (file: OpenFile) => Promise<void>): Promise<void> {
    try {
      const file = await this.files.open(path, 'create');
      try {
        await fill(file);
        await file.sync();
      } finally {
        await file.close();
      }
      await this.files.syncFolder(this.path);
    } catch (error) {
      await this.files.remove(path).catch(() => undefined);
      throw ioFailure('write to', path, error);
    }
  }
}
