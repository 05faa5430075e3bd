/** Decodes a block of a main column with kernels. Its packed ids are copied into the vector memory, as they are small. */
import { compilePackedKernels, type PackedKernels } from '../../../storage/kernels/packed-kernels.js';
import type { MainColumn } from '../../../storage/main/main-column.js';
import { DoublesDictionary } from '../../../storage/main/number-dictionary.js';
import { IDENTITY, offsetOf, pool } from '../vectors/pool.js';
import { vectorKernels } from '../vectors/vector-kernels.js';
import { tableOffset, vectorMemory } from '../vectors/vector-memory.js';

/** A larger dictionary would take longer to copy than most scans take to read it. */
const MOST_COPIED_VALUES = 1 << 12;

const unpackers: (PackedKernels['unpack'] | undefined)[] = [];

/** All value-ids of the block. */
export function unpackBlock(column: MainColumn, block: number): Int32Array {
  const ids = pool.int32s();
  const mark = pool.mark();
  const packed = pool.int32s();
  packed.set(column.packedWords(block));
  const unpack = (unpackers[column.bits] ??= compilePackedKernels(column.bits, vectorMemory).unpack);
  unpack(packed.byteOffset, column.groupsIn(block), ids.byteOffset);
  pool.release(mark);
  return ids;
}

/** The value-ids at `rows`, each plus `add`. */
export function decodeIds(column: MainColumn, block: number, rows: Int32Array, count: number, add: number): Int32Array {
  if (rows === IDENTITY && add === 0) return unpackBlock(column, block);
  const out = pool.int32s();
  const mark = pool.mark();
  vectorKernels.pickWords(unpackBlock(column, block).byteOffset, offsetOf(rows, count), count, add, out.byteOffset);
  pool.release(mark);
  return out;
}

/** The numbers of some value-ids. That of NULL's is arbitrary. */
export function decodeNumbers({ dictionary }: MainColumn, ids: Int32Array, count: number, out: Float64Array): void {
  const isSmall = dictionary instanceof DoublesDictionary && dictionary.size <= MOST_COPIED_VALUES;
  if (isSmall) vectorKernels.pickDoubles(tableOffset(dictionary.values)!, offsetOf(ids, count), count, out.byteOffset);
  else if (dictionary.base === undefined) dictionary.gatherNumbers(ids, count, out);
  else {
    out[0] = dictionary.base;
    vectorKernels.widen(offsetOf(ids, count), out.byteOffset, count, out.byteOffset);
  }
}
