import { BLOCK_ROWS } from '../cell.js';
import { VECTOR_BYTES } from '../main/packed-vector.js';
import { doWhile, i32, i32x4, instantiate, v128, type FunctionWriter } from './wasm.js';

/** The kernels that do not depend on a width. Arguments are offsets in the arena, or counts. */
export interface RowKernels {
  /** Writes the positions of a block's set bits and returns their count. `table` comes from `fillBitTable`. */
  listRows(bitmap: number, table: number, out: number): number;
  /** Replaces each of `count` positions, counted from `first`, by its packed id plus `add`. */
  pickIds(packed: number, bits: number, first: number, positions: number, count: number, add: number): number;
}

export const BIT_TABLE_WORDS = 256 * 8;

/** For each byte, the positions of its set bits in eight words. */
export function fillBitTable(table: Int32Array): void {
  for (let byte = 0; byte < 256; byte++) {
    for (let bit = 0, at = 8 * byte; bit < 8; bit++) if (byte & (1 << bit)) table[at++] = bit;
  }
}

/** Always writes eight positions and then advances by as many as count, so no branch depends on the data. */
const listRows: FunctionWriter = (local, bitmap, table, out) => {
  const [start, end, byte, entry] = [local('i32'), local('i32'), local('i32'), local('i32')];
  const [firstRow, eights] = [local('v128'), local('v128')];
  const listByte = [0, 1, 2, 3].map((index) => [
    byte.set(i32.loadByte(bitmap.get, index)),
    entry.set(i32.add(table.get, i32.shiftLeft(byte.get, i32.constant(5)))),
    [0, VECTOR_BYTES].map((half) => v128.store(out.get, half, i32x4.add(v128.load(entry.get, half), firstRow.get))),
    out.set(i32.add(out.get, i32.shiftLeft(i32.countBits(byte.get), i32.constant(2)))),
    firstRow.set(i32x4.add(firstRow.get, eights.get)),
  ]);
  return [
    start.set(out.get),
    end.set(i32.add(bitmap.get, i32.constant(BLOCK_ROWS / 8))),
    eights.set(i32x4.splat(i32.constant(8))),
    doWhile([listByte, bitmap.increase(listByte.length)], i32.notEqual(bitmap.get, end.get)),
    i32.shiftRight(i32.subtract(out.get, start.get), i32.constant(2)),
  ];
};

/** As `PackedVector.at`. The loop is short, so that the processor has many rows' cache misses under way at once. */
const pickIds: FunctionWriter = (local, packed, bits, first, positions, count, add) => {
  const [position, bit, word, mask] = Array.from({ length: 4 }, () => local('i32'));
  const lane = i32.shiftLeft(i32.and(position.get, i32.constant(3)), i32.constant(2));
  const low = i32.shiftRight(i32.load(word.get), bit.get);
  const high = i32.shiftLeft(
    i32.shiftLeft(i32.load(word.get, VECTOR_BYTES), i32.constant(1)),
    i32.subtract(i32.constant(31), bit.get),
  );
  const step = [
    position.set(i32.add(i32.load(positions.get), first.get)),
    bit.set(i32.multiply(i32.shiftRight(position.get, i32.constant(2)), bits.get)),
    word.set(
      i32.add(i32.add(packed.get, lane), i32.shiftLeft(i32.shiftRight(bit.get, i32.constant(5)), i32.constant(4))),
    ),
    i32.store(positions.get, 0, i32.add(i32.and(i32.or(low, high), mask.get), add.get)),
    positions.increase(4),
    count.increase(-1),
  ];
  return [
    mask.set(i32.subtract(i32.shiftLeft(i32.constant(1), bits.get), i32.constant(1))),
    doWhile(step, count.get),
    count.get,
  ];
};

export function compileRowKernels(memory: WebAssembly.Memory): RowKernels {
  return instantiate<RowKernels>({ listRows, pickIds }, memory);
}
