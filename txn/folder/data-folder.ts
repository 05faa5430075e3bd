/**
 * A data folder holds the last checkpoint and the log since then.
 *
 *   manifest.db ──names──▶ 00000007.main  00000012.main …     immutable, each synced before it is named
 *        └──continues in──▶ 00000003.log ──names──▶ 00000013.main   (a bulk load)
 *
 * A checkpoint moves the log on to a new segment, saves the mains that have no file yet, switches the manifest, and
 * only then removes what the old one needed. A crash at any point leaves one of the two whole, and some spare files.
 */
import { isDeepStrictEqual } from 'node:util';
import type { MainPartition } from '../../index/partition.js';
import { withHugePages } from '../../storage/memory/system-memory.js';
import { Mutex } from '../locks/mutex.js';
import { readLog } from '../log/read-log.js';
import { RedoLog } from '../log/redo-log.js';
import { SEGMENT_HEADER_BYTES } from '../log/segment.js';
import type { TransactionManager } from '../transaction-manager.js';
import type { StoredRows } from '../versions/table-partition.js';
import { DatabaseImage } from './database-image.js';
import { damaged } from './folder-errors.js';
import type { FolderFiles } from './folder-files.js';
import { writeMainFile } from './main-file.js';
import type { Checkpoint, Manifest } from './manifest.js';
import { RecoveryPlan } from './recovery-plan.js';
import { restoreTable } from './restore-table.js';

/** Loading a bulk file is much faster than replaying as many bytes of log, so it counts for less. */
const BULK_WEIGHT = 1 / 16;
const RETRY_MILLISECONDS = 10_000;
const HUGE_PAGES_FROM_BYTES = 64 << 20;

export class DataFolder {
  /** The files of bulk loads that no checkpoint covers yet. */
  private readonly bulkFiles = new Map<number, { committed: boolean; bytes: number }>();
  /** One file at a time leaves the thread pool free for the log. */
  private readonly fileWrites = new Mutex();
  /** The size of the log that recovery would have to replay. */
  private backlog = 0;
  private timer: NodeJS.Timeout | undefined;
  private mayStartCheckpoint = true;
  private closing = false;

  private constructor(
    private readonly manager: TransactionManager,
    private readonly folder: FolderFiles,
    private readonly manifest: Manifest,
    readonly log: RedoLog,
    private lastFile: number,
    /** Held while a `DatabaseImage` exists. */
    private readonly imaging: Mutex,
  ) {
    log.onWritten = (bytes) => this.addBacklog(bytes);
  }

  /** Creates the folder, or recovers its tables and entries into `manager`. */
  static async open(manager: TransactionManager, folder: FolderFiles, imaging: Mutex): Promise<DataFolder> {
    await folder.files.makeFolder(folder.path);
    const manifest = folder.files.openManifest(folder.manifestPath);
    try {
      const checkpoint = manifest.read() ?? (await initialize(folder, manifest));
      const plan = new RecoveryPlan(checkpoint);
      const { tail, bytes, commits } = await readLog(folder, checkpoint.firstSegment, plan);
      await restoreTables(manager, folder, plan);
      for (const [key, value] of plan.entries) manager.entries.set(key, value);
      manager.lastTableId = plan.lastTableId;
      if (tail.isTorn)
        manager.logger.warn(`cut an incomplete write off ${folder.logPath(tail.number)} at byte ${tail.end}`);
      if (commits > 0) manager.logger.info({ commits, bytes }, 'replayed the log');

      const { logs, mains, pages } = await folder.list();
      await manager.pageFiles!.removeSpare(pages);
      for (const number of mains) if (!plan.files.has(number)) await folder.files.remove(folder.mainPath(number));
      for (const number of logs) {
        if (number < checkpoint.firstSegment || number > tail.number) await folder.files.remove(folder.logPath(number));
      }
      const lastFile = [...mains, ...plan.files].reduce((a, b) => Math.max(a, b), 0);
      // A killed server may have written a seal without syncing it.
      for (let number = checkpoint.firstSegment; number < tail.number; number++)
        await folder.sync(folder.logPath(number));
      const log = await RedoLog.open(folder, manager.logger, tail);
      const opened = new DataFolder(manager, folder, manifest, log, lastFile, imaging);
      manager.folder = opened;
      opened.addBacklog(bytes);
      return opened;
    } catch (error) {
      manifest.close();
      throw error;
    }
  }

  /** Returns the number of a durable file, which is kept until it is committed or discarded. */
  async writeBulkMain(rows: StoredRows): Promise<number> {
    this.log.requireWorking();
    const number = ++this.lastFile;
    this.bulkFiles.set(number, { committed: false, bytes: rows.data.bytes });
    try {
      await this.writeMain(number, rows);
    } catch (error) {
      this.bulkFiles.delete(number);
      throw error;
    }
    return number;
  }

  commitBulkMain(number: number): void {
    const file = this.bulkFiles.get(number)!;
    file.committed = true;
    this.addBacklog(file.bytes * BULK_WEIGHT);
  }

  discardBulkMain(number: number): void {
    // A commit that failed in the log may have reached the disk all the same, and would then need its file.
    if (this.log.hasFailed) return;
    this.bulkFiles.delete(number);
    void this.manager.track(this.removeMain(number));
  }

  /** Until the next checkpoint, a start would have to convert that main again. */
  noteConversion(bytes: number): void {
    this.addBacklog(1 + bytes * BULK_WEIGHT);
  }

  checkpoint(): Promise<void> {
    return this.imaging.run(async () => {
      const { image, segment, backlog, covered } = await this.log.rotate((segment) => ({
        image: new DatabaseImage(this.manager),
        segment,
        backlog: this.backlog,
        covered: [...this.bulkFiles].filter(([, file]) => file.committed),
      }));
      const checkpoint = await image.save(segment, (rows) => this.fileFor(rows));
      this.manifest.write(checkpoint);
      for (const [number] of covered) this.bulkFiles.delete(number);
      this.backlog = Math.max(0, this.backlog - backlog);
      clearTimeout(this.timer);
      this.timer = undefined;
      await this.removeObsolete(checkpoint);
      this.addBacklog(0);
    });
  }

  /** A checkpoint that fails here costs only time at the next start. */
  async close(): Promise<void> {
    this.closing = true;
    clearTimeout(this.timer);
    await this.log.flush().catch(() => undefined);
    await this.imaging.idle();
    if (this.backlog > 0 && !this.log.hasFailed) {
      await this.checkpoint().catch((error) => this.manager.logger.error({ err: error }, 'the last checkpoint failed'));
    }
    try {
      await this.log.close();
    } finally {
      this.manifest.close();
    }
  }

  private async fileFor(rows: StoredRows): Promise<number> {
    if (rows.file === undefined || !isDeepStrictEqual(rows.file.indices, rows.indices)) {
      await this.writeMain(++this.lastFile, rows);
    }
    return rows.file!.number;
  }

  private async writeMain(number: number, rows: StoredRows): Promise<void> {
    rows.file = await this.fileWrites.run(() => writeMainFile(this.folder, number, rows));
    this.manager.pageFiles!.keepFor(number, rows.data as MainPartition);
  }

  private async removeMain(number: number): Promise<void> {
    await this.remove(this.folder.mainPath(number));
    await this.manager.pageFiles!.mainFileRemoved(number);
  }

  private async removeObsolete({ tables, firstSegment }: Checkpoint): Promise<void> {
    const named = new Set(tables.flatMap(({ mains }) => mains.map(({ file }) => file)));
    const { logs, mains } = await this.folder.list();
    for (const number of logs) if (number < firstSegment) await this.remove(this.folder.logPath(number));
    for (const number of mains) {
      if (!named.has(number) && !this.bulkFiles.has(number)) await this.removeMain(number);
    }
  }

  /** The next checkpoint or start tries again. */
  private async remove(path: string): Promise<void> {
    await this.folder.files
      .remove(path)
      .catch((error) => this.manager.logger.warn({ err: error }, `could not remove ${path}`));
  }

  private addBacklog(bytes: number): void {
    this.backlog += bytes;
    if (this.closing || this.backlog < 1) return;
    const { checkpointBytes, checkpointMilliseconds } = this.manager.tuning;
    if (this.backlog >= checkpointBytes) this.startCheckpoint();
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.startCheckpoint();
    }, checkpointMilliseconds).unref();
  }

  private startCheckpoint(): void {
    if (!this.mayStartCheckpoint || this.closing || this.log.hasFailed) return;
    this.mayStartCheckpoint = false;
    const resume = (): void => {
      this.mayStartCheckpoint = true;
      this.addBacklog(0);
    };
    this.checkpoint().then(resume, (error) => {
      this.manager.logger.error({ err: error }, 'a checkpoint failed and will be retried');
      setTimeout(resume, RETRY_MILLISECONDS).unref();
    });
  }
}

async function restoreTables(manager: TransactionManager, folder: FolderFiles, plan: RecoveryPlan): Promise<void> {
  const restore = async (): Promise<void> => {
    for (const [id, table] of plan.tables) await restoreTable(manager, folder, id, table);
  };
  let bytes = 0;
  // A file that is missing is reported when it is read.
  for (const file of plan.files) bytes += await folder.sizeOf(folder.mainPath(file)).catch(() => 0);
  await (bytes < HUGE_PAGES_FROM_BYTES ? restore() : withHugePages(restore));
}

/** An empty manifest is only believed if nothing else in the folder holds data. */
async function initialize(folder: FolderFiles, manifest: Manifest): Promise<Checkpoint> {
  const { logs, mains, pages } = await folder.list();
  const unused = async (number: number): Promise<boolean> =>
    number === 1 && (await folder.sizeOf(folder.logPath(number))) <= SEGMENT_HEADER_BYTES;
  if (mains.length + pages.length > 0 || (await Promise.all(logs.map(unused))).includes(false)) {
    throw damaged(folder.manifestPath, 'it is missing or empty, although the folder holds data');
  }
  await RedoLog.createSegment(folder, 1);
  const checkpoint = { firstSegment: 1, lastTableId: 0, entries: new Map(), tables: [] };
  manifest.write(checkpoint);
  return checkpoint;
}
