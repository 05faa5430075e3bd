/**
 * The page files of a data folder. Each holds the pages of one main, and is written and synced when that main is made.
 *
 *   manifest or log ──names──▶ 00000012.main ──names──▶ 00000004.pages ◀──reads── a main in memory
 *
 * So it needs no place in the log or the manifest. It is removed when neither a main file nor a live main needs it,
 * and after a crash, those that no recovered main names are spare.
 */
import { pageOutTask } from '../../index/page-out-main.js';
import { type MainPartition, openPartition } from '../../index/partition.js';
import { Region } from '../../storage/memory/region.js';
import { pageOwners } from '../../storage/pages/page-owners.js';
import type { PoolKeeper } from '../../storage/pages/pool-keeper.js';
import { pagedSlots } from '../paging.js';
import type { Table } from '../table.js';
import type { TransactionManager } from '../transaction-manager.js';
import type { FolderFiles } from './folder-files.js';
import { openPageFile, PAGE_FILE_HEADER_BYTES, pageFileHeader } from './page-file-format.js';

let lastFileId = 0;

export class PageFiles {
  private lastNumber = 0;
  /** The numbers of the files that live mains read. */
  private readonly live = new Set<number>();
  /** By the number of a main file: that of its page file. */
  private readonly filed = new Map<number, number>();
  private closed = false;

  constructor(
    private readonly manager: TransactionManager,
    readonly folder: FolderFiles,
    private readonly keeper: PoolKeeper,
  ) {}

  /** A main larger than the pool would miss on most rows, since its dictionaries are read in no order. */
  get mainBytes(): number {
    return Math.max(this.keeper.bytes / 2, this.manager.tuning.leastPagedMainBytes);
  }

  /** Gives a new main the form that its table's settings ask for. Takes it over, also if this fails. */
  async pageOut(table: Table, resident: MainPartition): Promise<MainPartition> {
    const slots = pagedSlots(table, resident.handle.columns.length);
    if (slots.length === 0) return resident;
    const number = ++this.lastNumber;
    const path = this.folder.pagesPath(number);
    let region: Region | undefined;
    let main: MainPartition | undefined;
    try {
      const { handle } = (region = Region.create({ oneArena: true }));
      await this.folder.createFile(path, async (file) => {
        await file.write([pageFileHeader(number)], 0);
        const target = { path, descriptor: file.descriptor, start: PAGE_FILE_HEADER_BYTES };
        const input = { main: resident.handle, slots, number, target, region: handle };
        main = openPartition(await this.manager.workers.run(pageOutTask, input));
        resident.free();
      });
      await this.open(table, main!);
      return main!;
    } catch (error) {
      resident.free();
      main?.free();
      region?.free();
      await this.removeIfUnused(number);
      throw error;
    }
  }

  /** Lets a main read its pages, if it has any, until it is freed. */
  async open(table: Table, main: MainPartition): Promise<void> {
    const { pages } = main.handle;
    if (pages === undefined) return;
    const { number } = pages;
    const { pool } = this.keeper;
    const file = await openPageFile(this.folder, pages);
    const id = ++lastFileId;
    const close = (): void => {
      pageOwners.delete(id);
      pool.dropFile(id);
      this.live.delete(number);
      if (this.closed && this.live.size === 0) this.keeper.close();
      const closing = file.close().catch(() => undefined);
      void this.manager.track(closing.then(() => this.removeIfUnused(number)));
    };
    this.live.add(number);
    pageOwners.set(id, {
      read: (target, position) => file.read([target], position),
      names: (slot) => table.paging?.names(slot) ?? { table: String(table.id), column: String(slot + 1) },
    });
    main.attachPages(
      { id, path: this.folder.pagesPath(number), descriptor: file.descriptor, pool: pool.handle },
      close,
    );
  }

  /** Keeps a main's pages for as long as this file of it exists. */
  keepFor(mainFile: number, main: MainPartition): void {
    if (main.handle.pages) this.filed.set(mainFile, main.handle.pages.number);
  }

  async mainFileRemoved(mainFile: number): Promise<void> {
    const number = this.filed.get(mainFile);
    this.filed.delete(mainFile);
    if (number !== undefined) await this.removeIfUnused(number);
  }

  /** After recovery. */
  async removeSpare(numbers: readonly number[]): Promise<void> {
    for (const number of numbers) {
      this.lastNumber = Math.max(this.lastNumber, number);
      await this.removeIfUnused(number);
    }
  }

  /** A query that is still stopping may hold a main, and the pool lasts until it lets go. */
  close(): void {
    this.closed = true;
    if (this.live.size === 0) this.keeper.close();
  }

  /** The next start tries again. */
  private async removeIfUnused(number: number): Promise<void> {
    if (this.closed || this.live.has(number) || [...this.filed.values()].includes(number)) return;
    const path = this.folder.pagesPath(number);
    await this.folder.files
      .remove(path)
      .catch((error) => this.manager.logger.warn({ err: error }, `could not remove ${path}`));
  }
}
