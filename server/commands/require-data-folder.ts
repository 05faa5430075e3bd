import { realFileSystem } from '../../txn/folder/file-system.js';
import { FolderFiles } from '../../txn/folder/folder-files.js';

/** Opening a folder would create it, so a mistyped path would pass for an empty database. */
export async function requireDataFolder(folder: string): Promise<void> {
  const { hasManifest } = await new FolderFiles(realFileSystem, folder).list().catch((error: NodeJS.ErrnoException) => {
    throw new Error(`cannot read folder "${folder}": ${error.code === 'ENOENT' ? 'it does not exist' : error.message}`);
  });
  if (!hasManifest) throw new Error(`"${folder}" is not a data folder: it has no manifest`);
}
