import type { MainPartition } from '../../index/partition.js';
import { DatabaseError } from '../../storage/database-error.js';
import { RedoLog } from '../log/redo-log.js';
import type { TransactionManager } from '../transaction-manager.js';
import { DatabaseImage } from './database-image.js';
import { ioFailure } from './folder-errors.js';
import type { FolderFiles } from './folder-files.js';
import { writeMainFile } from './main-file.js';
import { copyPageFile } from './page-file-format.js';

/** A new folder's log starts at 1, so a backup that broke off is never mistaken for one. */
const FIRST_SEGMENT = 2;

/** Writes a checkpoint from memory, and its page files, into another folder. Its manifest is filled last. */
export async function writeBackup(manager: TransactionManager, target: FolderFiles): Promise<void> {
  const names = await target.files.list(target.path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return [];
    throw ioFailure('open', target.path, error);
  });
  if (names.some((name) => name !== 'lost+found'))
    throw new DatabaseError('58P02', `folder "${target.path}" is not empty`);
  await target.files.makeFolder(target.path).catch((error) => Promise.reject(ioFailure('create', target.path, error)));
  await RedoLog.createSegment(target, FIRST_SEGMENT);
  const manifest = target.files.openManifest(target.manifestPath);
  try {
    let lastFile = 0;
    const checkpoint = await new DatabaseImage(manager).save(FIRST_SEGMENT, async (rows) => {
      const { pages } = (rows.data as MainPartition).handle;
      if (pages) await copyPageFile(manager.pageFiles!.folder, target, pages);
      await writeMainFile(target, ++lastFile, rows);
      return lastFile;
    });
    manifest.write(checkpoint);
    await target.files.syncFolder(target.path);
  } finally {
    manifest.close();
  }
}
