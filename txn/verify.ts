import type { MainPartition } from '../index/partition.js';
import { realFileSystem } from './folder/file-system.js';
import { damaged } from './folder/folder-errors.js';
import { FolderFiles } from './folder/folder-files.js';
import { readMainFile } from './folder/main-file.js';
import type { Manifest } from './folder/manifest.js';
import { readPageFile } from './folder/page-file-format.js';
import { RecoveryPlan } from './folder/recovery-plan.js';
import { readLog } from './log/read-log.js';

export interface Verification {
  /** One line each, naming the file. None if the folder is sound. */
  readonly problems: string[];
  readonly summary: string;
}

/** Reads everything that a start would, and every page, one main at a time, and changes no data. No server may be using the folder. */
export async function verifyFolder(path: string): Promise<Verification> {
  const folder = new FolderFiles(realFileSystem, path);
  const problems: string[] = [];
  const report = (error: unknown): void => void problems.push(error instanceof Error ? error.message : String(error));
  const counts = { tables: 0, mains: 0, rows: 0, commits: 0 };
  let manifest: Manifest | undefined;
  try {
    if (!(await folder.list()).hasManifest) throw new Error(`file "${folder.manifestPath}" is missing`);
    manifest = realFileSystem.openManifest(folder.manifestPath);
    const checkpoint = manifest.read();
    if (checkpoint === undefined) throw damaged(folder.manifestPath, 'it is empty');
    const plan = new RecoveryPlan(checkpoint);
    await readLog(folder, checkpoint.firstSegment, plan).then(({ commits }) => (counts.commits = commits), report);
    counts.tables = plan.tables.size;
    for (const { file } of [...plan.tables.values()].flatMap((table) => table.mains)) {
      await readMainFile(folder, file).then(async (rows) => {
        counts.mains++;
        counts.rows += rows.data.rowCount;
        const { pages } = (rows.data as MainPartition).handle;
        if (pages) await readPageFile(folder, pages).catch(report);
        rows.free();
      }, report);
    }
  } catch (error) {
    report(error);
  } finally {
    manifest?.close();
  }
  const { tables, mains, rows, commits } = counts;
  return {
    problems,
    summary: `tables: ${tables}, main files: ${mains}, rows in them: ${rows}, commits in the log: ${commits}`,
  };
}
