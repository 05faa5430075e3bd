import type { PageChain } from './page-file.js';
import { PAGE_BYTES, PAGE_SHIFT } from './page-pool.js';

/** An array of unsigned bytes, unsigned halves or signed words, cut into pages. */
export class PagedArray {
  constructor(
    private readonly chain: PageChain,
    private readonly elementBytes: number,
  ) {}

  at(index: number): number {
    const { chain, elementBytes } = this;
    const byte = index * elementBytes;
    const at = chain.pin(byte >>> PAGE_SHIFT) + (byte & (PAGE_BYTES - 1));
    if (elementBytes === 4) return chain.pool.words[at >> 2];
    const { bytes } = chain.pool;
    return elementBytes === 1 ? bytes[at] : bytes[at] | (bytes[at + 1] << 8);
  }
}
