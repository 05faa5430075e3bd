/**
 * The pages of one main lie back to back in one file, each structure's as a chain of neighbours.
 *
 *   header │ ids of column 0 … │ its dictionary … │ its large strings … │ ids of column 1 … │ postings …
 *
 * Where each page starts, and its checksum, stay in memory with the main. So a page is checked against what was
 * written to that very place, and a page from elsewhere fails as a torn one does.
 */
import { readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { DatabaseError } from '../database-error.js';
import { segmentFloat64s, segmentInt32s, type Segment } from '../main/segment.js';
import { onMiss } from './page-miss.js';
import { pageError, pageOwners } from './page-owners.js';
import { PagePool, type PagePoolHandle } from './page-pool.js';

/** The resident list of a file's pages. */
export interface PageDirectory {
  /** Doubles: where each page starts in the file, then where the last one ends. */
  readonly starts: Segment;
  readonly checksums: Segment;
}

/** Plain data from which any thread reads the file. */
export interface PageFileAccess {
  /** Positive, and never used again in this process. */
  readonly id: number;
  readonly path: string;
  readonly descriptor: number;
  readonly pool: PagePoolHandle;
  /** A word for each page, zero at first: the frame that it was last loaded into. */
  readonly hints: Segment;
}

/** Neighbouring pages that hold one structure. */
export interface ChainDescription {
  readonly first: number;
  readonly bytes: number;
}

export class PageFile {
  readonly id: number;
  readonly pool: PagePool;
  readonly starts: Float64Array;
  readonly checksums: Int32Array;
  readonly hints: Int32Array;

  constructor(
    directory: PageDirectory,
    readonly access: PageFileAccess,
  ) {
    this.id = access.id;
    this.pool = PagePool.open(access.pool);
    this.starts = segmentFloat64s(directory.starts);
    this.checksums = segmentInt32s(directory.checksums);
    this.hints = segmentInt32s(access.hints);
  }
}

/** Reads one chain. Its pages count from 0. */
export class PageChain {
  readonly pool: PagePool;
  readonly first: number;
  readonly bytes: number;

  /** The structure and the column's slot are for errors. */
  constructor(
    readonly file: PageFile,
    { first, bytes }: ChainDescription,
    private readonly structure: 'data vector' | 'dictionary' | 'index',
    private readonly slot: number,
  ) {
    this.pool = file.pool;
    this.first = first;
    this.bytes = bytes;
  }

  /**
   * Returns the byte at which the page starts in the pool's views, which must be fetched afterwards. It stays there
   * until this thread pins another page of any chain. `last` is the last page that the caller will go on to.
   */
  pin(page: number, last = page): number {
    const { pool, file } = this;
    const number = this.first + page;
    if (pool.pinnedPage !== number || pool.pinnedFile !== file.id) {
      if (!pool.tryPin(file.hints[number], file.id, number)) this.load(page, last);
    }
    return pool.pinnedAt;
  }

  /** Reads the pages [from, to) in the background, past the pool. Only on the coordinator. */
  async fetch(from: number, to: number): Promise<Uint8Array[]> {
    // The main may be freed during the wait.
    const starts = Array.from(this.file.starts.subarray(this.first + from, this.first + to + 1));
    const bytes = Buffer.allocUnsafe(starts.at(-1)! - starts[0]);
    const owner = pageOwners.get(this.file.id)!;
    await owner.read(bytes, starts[0]).catch((error) => Promise.reject(this.unreadable(starts[0], error)));
    return starts.slice(1).map((end, index) => bytes.subarray(starts[index] - starts[0], end - starts[0]));
  }

  private load(page: number, last: number): void {
    const { file } = this;
    const number = this.first + page;
    const start = file.starts[number];
    const fetched = onMiss(this, page, last + 1);
    file.hints[number] = this.pool.load(file.id, number, file.starts[number + 1] - start, (target) => {
      if (fetched) target.set(fetched);
      else this.read(target, start);
      if ((crc32(target) | 0) !== file.checksums[number]) throw this.damaged(start, 'fails its checksum');
    });
  }

  private read(target: Uint8Array, start: number): void {
    try {
      for (let done = 0, count; done < target.length; done += count) {
        count = readSync(this.file.access.descriptor, target, done, target.length - done, start + done);
        if (count === 0) throw new Error('unexpected end of file');
      }
    } catch (error) {
      throw this.unreadable(start, error as Error);
    }
  }

  /** An error that is not the system's means that the file is too short. */
  private unreadable(start: number, { code, message }: NodeJS.ErrnoException): DatabaseError {
    if (code === undefined) return this.damaged(start, 'lies beyond the end of the file');
    return this.error('58030', 'could not read a page of', start, `gave the error "${message}"`);
  }

  private damaged(start: number, how: string): DatabaseError {
    return this.error('XX001', 'damaged page in', start, how);
  }

  private error(code: string, problem: string, start: number, how: string): DatabaseError {
    const detail = `The page at byte ${start} of file "${this.file.access.path}" ${how}.`;
    return pageError({
      code,
      problem: `${problem} the ${this.structure}`,
      detail,
      file: this.file.id,
      slot: this.slot,
    });
  }
}
