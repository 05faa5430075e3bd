import { DatabaseError } from '../../../storage/database-error.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import { Purpose } from '../../../storage/memory/ledger.js';
import { Region, type Address } from '../../../storage/memory/region.js';
import { bytesAt } from '../../../storage/memory/views.js';
import type { CopyFormat } from './copy-format.js';
import { rowEnds, type RowEnds } from './row-ends.js';

const CHUNK_BYTES = 4 << 20;
/** A row must fit in one chunk, and each of its values in a JavaScript string. */
const LONGEST_ROW = 512 << 20;
/** As it arrived, parsed, and stored. */
const COPIES_OF_A_ROW = 3;

/** Whole rows in shared memory. Whoever takes a chunk frees its region. */
export interface Chunk {
  readonly region: Region;
  readonly address: Address;
  readonly length: number;
}

export function bufferAt(address: Address, length: number): Buffer {
  const { buffer, byteOffset } = bytesAt(address, length);
  return Buffer.from(buffer, byteOffset, length);
}

/** Gathers the pieces in which COPY data arrives into chunks that can be parsed apart from each other. */
export class ChunkCutter {
  private readonly ends: RowEnds;
  private space: Chunk | undefined;
  private bytes: Buffer = Buffer.alloc(0);
  private length = 0;

  constructor(
    format: CopyFormat,
    private readonly chunkBytes = CHUNK_BYTES,
  ) {
    this.ends = rowEnds(format);
  }

  /** Gives the chunks that this piece completes. */
  *add(piece: Uint8Array): Generator<Chunk> {
    for (let taken = 0; taken < piece.length;) {
      if (this.length === this.bytes.length) {
        const full = this.makeRoom();
        if (full) yield full;
      }
      const part = piece.subarray(taken, taken + this.bytes.length - this.length);
      // Into shared memory, `fill` is a plain memcpy, where `set` and `copy` may go byte by byte.
      this.bytes.fill(part, this.length, (this.length += part.length));
      taken += part.length;
      this.ends.find(this.bytes, this.length);
    }
  }

  /** The rest, which need not end with a line break. */
  finish(): Chunk {
    const rest = { ...(this.space ?? allocate(1)), length: this.length };
    this.space = undefined;
    return rest;
  }

  free(): void {
    this.space?.region.free();
    this.space = undefined;
  }

  /** Moves the unfinished row to new space, and returns the rows before it, if any. */
  private makeRoom(): Chunk | undefined {
    const { space: old, bytes } = this;
    const end = this.ends.find(bytes, this.length);
    const rest = this.length - end;
    if (rest >= LONGEST_ROW) throw new DatabaseError('54000', `a row of COPY data is longer than ${LONGEST_ROW} bytes`);
    if (rest >= this.chunkBytes / 2) claimMemory(COPIES_OF_A_ROW * 2 * rest);
    this.space = allocate(Math.min(Math.max(this.chunkBytes, 2 * rest), LONGEST_ROW));
    this.bytes = bufferAt(this.space.address, this.space.length);
    this.length = bytes.copy(this.bytes, 0, end, this.length);
    this.ends.drop(end);
    if (old && end > 0) return { ...old, length: end };
    old?.region.free();
    return undefined;
  }
}

function allocate(length: number): Chunk {
  const region = Region.create({ purpose: Purpose.work });
  try {
    return { region, address: region.allocate(length), length };
  } catch (error) {
    region.free();
    throw error;
  }
}
