import { existsSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { DatabaseError } from '../../storage/database-error.js';
import type { FilePath } from './open-file.js';

const MOST_LINKS = 40;
const LONGEST_NAME = 4096;

function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

function attempt(look: () => string): string | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

/** Where an absolute path leads, even if nothing is there yet. Undefined if its links go round in a circle. */
function followLinks(path: string, budget = { links: MOST_LINKS }): string | undefined {
  const real = attempt(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real;
  const folder = followLinks(dirname(path), budget);
  if (folder === undefined) return undefined;
  const own = join(folder, basename(path));
  const target = attempt(() => readlinkSync(own));
  if (target === undefined) return own;
  return budget.links-- > 0 ? followLinks(resolve(folder, target), budget) : undefined;
}

/** The part of the file system that SQL may touch: one folder, less the data folder if that lies within it. */
export class FileArea {
  readonly root: string;
  private readonly dataFolder: string | undefined;

  constructor(folder: string, dataFolder: string | undefined) {
    if (!existsSync(folder) || !statSync(folder).isDirectory()) {
      throw new Error(`the files folder "${folder}" must be a folder that exists`);
    }
    this.root = realpathSync.native(folder);
    this.dataFolder = dataFolder && followLinks(resolve(dataFolder));
    if (this.isData(this.root)) throw new Error('the files folder must not be the data folder, or lie within it');
  }

  /** `path` has no links. */
  isData(path: string): boolean {
    return this.dataFolder !== undefined && isWithin(this.dataFolder, path);
  }

  /** The result has no links. The refusal is the same whether or not the file exists. */
  locate(name: string): FilePath {
    if (name.length > LONGEST_NAME) throw new DatabaseError('42602', 'file name is too long');
    const path = followLinks(resolve(this.root, name));
    if (path !== undefined && isWithin(this.root, path) && !this.isData(path)) return { name, path };
    throw new DatabaseError('42501', `permission denied for file "${name}"`, {
      detail: 'With symbolic links resolved, a file must lie under the folder of --files, and not in the data folder.',
    });
  }
}
