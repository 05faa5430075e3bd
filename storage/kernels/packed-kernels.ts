/**
 * SIMD code over packed value-ids (see packed-vector.ts), written once for each width so that every shift is a constant.
 *
 * A kernel walks groups of 128 rows in 32 steps of four. A step moves its four ids to the top of their lanes:
 *
 *   lane      | id 2 | id 1 | id 0 |        shifted for step 1      | id 1 | id 0 | 0 |
 *
 * What is left below an id cannot change how it compares with a bound that is shifted likewise, so a range test
 * needs no mask. Results are narrowed to bytes, whose top bits become the bitmap's next sixteen bits.
 *
 * A call covers one block. V8 first runs code from its quick compiler and swaps in optimized code between calls, so
 * short calls get there within the first millisecond.
 */
import { GROUP_ROWS, LANES, VECTOR_BYTES } from '../main/packed-vector.js';
import { doWhile, i16x8, i32, i32x4, i8x16, instantiate, v128, when } from './wasm.js';
import type { Code, DeclareLocal, FunctionWriter, Variable } from './wasm.js';

/** Arguments are offsets in the arena, or counts. The filters return zero if they leave no row. */
export interface PackedKernels {
  unpack(packed: number, groups: number, out: number): number;
  /** Keeps ids for which `(id << (32 - bits)) + bias < limit`, in signed words. */
  keepRange(packed: number, groups: number, bitmap: number, bias: number, limit: number): number;
  /** Keeps ids whose bit is set in the 32 bytes at `set`. For widths up to `SMALL_SET_BITS`. */
  keepSmallSet(packed: number, groups: number, bitmap: number, set: number): number;
}

export const SMALL_SET_BITS = 8;

const STEPS = GROUP_ROWS / LANES;
const GROUP_BITMAP_BYTES = GROUP_ROWS / 8;
const SINGLE_BITS = Array.from({ length: 16 }, (_, lane) => 1 << (lane & 7));

const times = (count: number, write: (index: number) => Code): Code[] =>
  Array.from({ length: count }, (_, index) => write(index));

export function compilePackedKernels(bits: number, memory: WebAssembly.Memory): PackedKernels {
  const writers = { unpack: unpack(bits), keepRange: keepRange(bits), keepSmallSet: keepSmallSet(bits) };
  return instantiate<PackedKernels>(writers, memory);
}

/** Writes the steps of one group, which must be asked for in order: each vector is loaded once. */
class GroupReader {
  private readonly vector: Variable;

  constructor(
    local: DeclareLocal,
    private readonly packed: Variable,
    private readonly bits: number,
  ) {
    this.vector = local('v128');
  }

  atTop(step: number): Code {
    const first = step * this.bits;
    const end = (first & 31) + this.bits;
    const load = (index: number): Code => this.vector.set(v128.load(this.packed.get, index * VECTOR_BYTES));
    if (end <= 32) {
      const shifted = end === 32 ? this.vector.get : i32x4.shiftLeft(this.vector.get, i32.constant(32 - end));
      return [(first & 31) === 0 ? load(first >> 5) : [], shifted];
    }
    const lowPart = i32x4.shiftRight(this.vector.get, i32.constant(end - 32));
    return v128.or(lowPart, [load((first >> 5) + 1), i32x4.shiftLeft(this.vector.get, i32.constant(64 - end))]);
  }

  ids(step: number): Code {
    if (this.bits === 0) return i32x4.splat(i32.constant(0));
    return i32x4.shiftRight(this.atTop(step), i32.constant(32 - this.bits));
  }

  forEachGroup(groups: Variable, body: Code): Code {
    return doWhile([body, this.packed.increase(this.bits * VECTOR_BYTES), groups.increase(-1)], groups.get);
  }
}

function unpack(bits: number): FunctionWriter {
  return (local, packed, groups, out) => {
    const reader = new GroupReader(local, packed, bits);
    const stores = times(STEPS, (step) => v128.store(out.get, step * VECTOR_BYTES, reader.ids(step)));
    return [reader.forEachGroup(groups, [stores, out.increase(STEPS * VECTOR_BYTES)]), out.get];
  };
}

/** Sixteen rows, from four steps, as the bytes of one vector. */
function narrow(toBytes: (low: Code, high: Code) => Code, firstStep: number, lanes: (step: number) => Code): Code {
  const [a, b, c, d] = times(4, (step) => lanes(firstStep + step));
  return toBytes(i16x8.narrowSigned(a, b), i16x8.narrowSigned(c, d));
}

/** `matches` gives a byte for each of the sixteen rows from a step on, with the top bit set to keep the row. */
function filter(
  local: DeclareLocal,
  reader: GroupReader,
  groups: Variable,
  bitmap: Variable,
  matches: (firstStep: number) => Code,
): Code {
  const [word, left] = [local('i32'), local('i32')];
  const words = times(GROUP_ROWS / 32, (index) => {
    const [low, high] = times(2, (half) => i8x16.bitmask(matches(8 * index + 4 * half)));
    return [
      word.set(i32.and(i32.or(low, i32.shiftLeft(high, i32.constant(16))), i32.load(bitmap.get, 4 * index))),
      i32.store(bitmap.get, 4 * index, word.get),
      left.set(i32.or(left.get, word.get)),
    ];
  });
  const group = [when(v128.anyTrue(v128.load(bitmap.get)), words), bitmap.increase(GROUP_BITMAP_BYTES)];
  return [reader.forEachGroup(groups, group), i32.notEqual(left.get, i32.constant(0))];
}

function keepRange(bits: number): FunctionWriter {
  return (local, packed, groups, bitmap, bias, limit) => {
    const reader = new GroupReader(local, packed, bits);
    const [biases, limits] = [local('v128'), local('v128')];
    const inRange = (step: number): Code => i32x4.greaterSigned(limits.get, i32x4.add(reader.atTop(step), biases.get));
    return [
      biases.set(i32x4.splat(bias.get)),
      limits.set(i32x4.splat(limit.get)),
      filter(local, reader, groups, bitmap, (step) => narrow(i8x16.narrowSigned, step, inRange)),
    ];
  };
}

function keepSmallSet(bits: number): FunctionWriter {
  return (local, packed, groups, bitmap, set) => {
    if (bits > SMALL_SET_BITS) return i32.constant(0);
    const reader = new GroupReader(local, packed, bits);
    const [lowSet, highSet, singleBits, sevens, sixteens, ids, byteIndex, bit] = Array.from({ length: 8 }, () =>
      local('v128'),
    );
    const lowByte = i8x16.swizzle(lowSet.get, byteIndex.get);
    const highByte = i8x16.swizzle(highSet.get, i8x16.subtract(byteIndex.get, sixteens.get));
    const isMember = (firstStep: number): Code => [
      ids.set(narrow(i8x16.narrowUnsigned, firstStep, (step) => reader.ids(step))),
      byteIndex.set(i8x16.shiftRight(ids.get, i32.constant(3))),
      bit.set(i8x16.swizzle(singleBits.get, v128.and(ids.get, sevens.get))),
      i8x16.equal(v128.and(bits < SMALL_SET_BITS ? lowByte : v128.or(lowByte, highByte), bit.get), bit.get),
    ];
    return [
      lowSet.set(v128.load(set.get)),
      highSet.set(v128.load(set.get, VECTOR_BYTES)),
      singleBits.set(v128.constant(SINGLE_BITS)),
      sevens.set(i8x16.splat(i32.constant(7))),
      sixteens.set(i8x16.splat(i32.constant(16))),
      filter(local, reader, groups, bitmap, isMember),
    ];
  };
}
