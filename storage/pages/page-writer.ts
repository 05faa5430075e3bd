import { writeSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { DatabaseError } from '../database-error.js';
import { copySegment } from '../main/segment.js';
import type { Region } from '../memory/region.js';
import type { ChainDescription, PageDirectory } from './page-file.js';
import { PAGE_BYTES } from './page-pool.js';

/** An open file that pages are to be written to, from byte `start` on. */
export interface PageTarget {
  readonly path: string;
  readonly descriptor: number;
  readonly start: number;
}

const BUFFER_BYTES = 16 * PAGE_BYTES;

/** Appends pages to a file, on a worker. Whoever opened the file syncs it. */
export class PageWriter {
  private readonly starts: number[];
  private readonly checksums: number[] = [];
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private buffered = 0;

  constructor(private readonly target: PageTarget) {
    this.starts = [target.start];
  }

  addPage(page: Uint8Array): void {
    if (this.buffered + page.length > BUFFER_BYTES) this.flush();
    this.buffer.set(page, this.buffered);
    this.buffered += page.length;
    this.checksums.push(crc32(page));
    this.starts.push(this.starts.at(-1)! + page.length);
  }

  /** The chain of the pages that `write` adds. */
  chainOf(write: () => void): ChainDescription {
    const first = this.checksums.length;
    write();
    return { first, bytes: this.starts.at(-1)! - this.starts[first] };
  }

  /** Cuts an array into pages. */
  addChain(bytes: Uint8Array, pageBytes = PAGE_BYTES): ChainDescription {
    return this.chainOf(() => {
      for (let start = 0; start < bytes.length; start += pageBytes)
        this.addPage(bytes.subarray(start, start + pageBytes));
    });
  }

  finish(region: Region): PageDirectory {
    this.flush();
    return {
      starts: copySegment(region, Float64Array.from(this.starts)),
      checksums: copySegment(region, Int32Array.from(this.checksums)),
    };
  }

  private flush(): void {
    const { buffer, buffered, target } = this;
    const position = this.starts.at(-1)! - buffered;
    try {
      for (let done = 0; done < buffered;)
        done += writeSync(target.descriptor, buffer, done, buffered - done, position + done);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const isFull = code === 'ENOSPC' || code === 'EDQUOT';
      throw new DatabaseError(isFull ? '53100' : '58030', `could not write to file "${target.path}": ${message}`);
    }
    this.buffered = 0;
  }
}
