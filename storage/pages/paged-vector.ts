import { BLOCK_ROWS } from '../cell.js';
import { WorkArea } from '../kernels/work-area.js';
import { LANES } from '../main/packed-vector.js';
import type { PageChain } from './page-file.js';
import { PAGE_BYTES } from './page-pool.js';

const blockBytes = (bits: number): number => (bits * BLOCK_ROWS) / 8;

/** The pages of a data vector hold whole blocks, so that a kernel can run over a block where it lies in the pool. */
export function dataPageBytes(bits: number): number {
  return bits === 0 ? PAGE_BYTES : PAGE_BYTES - (PAGE_BYTES % blockBytes(bits));
}

/** A packed vector (see packed-vector.ts) that is cut into pages of `pageBytes`. */
export class PagedVector {
  private readonly mask: number;
  private readonly pageWords: number;

  constructor(
    private readonly chain: PageChain,
    readonly bits: number,
    pageBytes = PAGE_BYTES,
  ) {
    this.mask = ~(-1 << bits);
    this.pageWords = pageBytes >> 2;
  }

  at(index: number): number {
    const { bits } = this;
    if (bits === 0) return 0;
    const bit = Math.imul(index >> 2, bits);
    const word = ((bit >>> 5) << 2) | (index & 3);
    const low = this.word(word) >>> bit;
    return ((bit & 31) + bits <= 32 ? low : low | (this.word(word + LANES) << -bit)) & this.mask;
  }

  /** Pins a block of a data vector, and returns where the kernels of `arena` find it, as a signed word. */
  blockOffset(block: number, arena: number): number {
    const { chain, bits } = this;
    if (bits === 0) return 0;
    const word = block * (blockBytes(bits) >> 2);
    const page = (word / this.pageWords) | 0;
    const at = chain.pin(page) + 4 * (word - page * this.pageWords);
    const { pool } = chain;
    if (pool.arena === arena) return (pool.bytes.byteOffset + at) | 0;
    const { block: copy } = WorkArea.of(arena);
    copy.set(pool.words.subarray(at >> 2, (at + blockBytes(bits)) >> 2));
    return copy.byteOffset | 0;
  }

  private word(index: number): number {
    const page = (index / this.pageWords) | 0;
    const at = this.chain.pin(page);
    return this.chain.pool.words[(at >> 2) + index - page * this.pageWords];
  }
}
