import { BLOCK_ROWS } from '../cell.js';
import { arenas } from '../memory/arenas.js';
import { Region } from '../memory/region.js';
import { bytesAt, int32sAt } from '../memory/views.js';
import { SMALL_SET_BITS, compilePackedKernels, type PackedKernels } from './packed-kernels.js';
import { BIT_TABLE_WORDS, compileRowKernels, fillBitTable, type RowKernels } from './row-kernels.js';
import { compileTextKernels, type TextKernels } from './text-kernels.js';

const TEXT_BYTES = 1 << 16;
const areas: (WorkArea | undefined)[] = arenas.memories.map(() => undefined);

/** A kernel sees one arena only, so each thread has its kernels, and arrays for them, once in every arena it reads. */
export class WorkArea {
  static of(arena: number): WorkArea {
    return (areas[arena] ??= new WorkArea(arena));
  }

  readonly bitmap: Int32Array;
  readonly ids: Int32Array;
  readonly rows: Int32Array;
  readonly smallSet: Int32Array;
  /** For a block of packed ids from a page in another arena. */
  readonly block: Int32Array;
  // The same arrays as kernels address them: signed words, which need no boxing on the way in.
  readonly bitmapOffset: number;
  readonly idsOffset: number;
  readonly rowsOffset: number;
  readonly smallSetOffset: number;
  readonly bitTableOffset: number;
  readonly rowKernels: RowKernels;
  private textArea: { kernels: TextKernels; bytes: Buffer } | undefined;
  private readonly packedKernels = new Array<PackedKernels | undefined>(32).fill(undefined);

  private constructor(private readonly arena: number) {
    const allocate = (words: number): [Int32Array, number] => {
      const view = int32sAt(Region.allocateWorkArea(arena, 4 * words), words).fill(0);
      return [view, view.byteOffset | 0];
    };
    [this.bitmap, this.bitmapOffset] = allocate(BLOCK_ROWS / 32);
    [this.ids, this.idsOffset] = allocate(BLOCK_ROWS);
    [this.rows, this.rowsOffset] = allocate(BLOCK_ROWS);
    [this.smallSet, this.smallSetOffset] = allocate(2 ** SMALL_SET_BITS / 32);
    [this.block] = allocate(BLOCK_ROWS);
    const [bitTable, bitTableOffset] = allocate(BIT_TABLE_WORDS);
    fillBitTable(bitTable);
    this.bitTableOffset = bitTableOffset;
    this.rowKernels = compileRowKernels(arenas.memories[arena]);
  }

  /** The kernels for dictionaries of strings, and room for what they write. */
  get text(): { readonly kernels: TextKernels; readonly bytes: Buffer } {
    if (!this.textArea) {
      const { buffer, byteOffset } = bytesAt(Region.allocateWorkArea(this.arena, TEXT_BYTES), TEXT_BYTES);
      this.textArea = {
        kernels: compileTextKernels(arenas.memories[this.arena]),
        bytes: Buffer.from(buffer, byteOffset, TEXT_BYTES),
      };
    }
    return this.textArea;
  }

  kernelsFor(bits: number): PackedKernels {
    return (this.packedKernels[bits] ??= compilePackedKernels(bits, arenas.memories[this.arena]));
  }
}
