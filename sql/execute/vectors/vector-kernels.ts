/**
 * The loops that nearly every query spends its time in, as WebAssembly over the vector memory. They run two to four
 * times as fast as the same loops in JavaScript, which checks each access. Arguments are offsets and counts.
 */
import { doWhile, f64, f64x2, i32, i32x4, i8x16, instantiate, v128, when } from '../../../storage/kernels/wasm.js';
import type { Code, FunctionWriter, Variable } from '../../../storage/kernels/wasm.js';
import { vectorMemory } from './vector-memory.js';

interface VectorKernels {
  /** `out[i] = values[rows[i]] + add`. Returns the OR of the results. */
  pickWords(values: number, rows: number, count: number, add: number, out: number): number;
  pickDoubles(values: number, rows: number, count: number, out: number): number;
  /** `out[i] = words[i] + base[0]`, as doubles. */
  widen(words: number, base: number, count: number, out: number): number;
  /** `out[i] = high[i] * radix + low[i] + add`. */
  combine(high: number, radix: number, low: number, add: number, count: number, out: number): number;
  /** Writes those of `rows` for which bit `ids[row] + shift` is in [0, span] and set, and returns where they end. */
  selectBits(ids: number, rows: number, count: number, shift: number, span: number, bits: number, out: number): number;
  /** `out[i] = nulls[i] ? out[0] : values[i]`, with `out[0]` as it was. */
  replaceNulls(values: number, nulls: number, count: number, out: number): number;
  /** Folds doubles into hashes, all of whose bits are good. -0 counts as 0. */
  hashDoubles(values: number, count: number, hashes: number): number;
}

const UNROLLED = 4;
const scaled = (index: Code, shift: number): Code => i32.shiftLeft(index, i32.constant(shift));

/** Runs `step` exactly `count` times. Its argument counts from the pointers, each of which then moves on by its stride. */
export function forEachRow(
  count: Variable,
  pointers: readonly [Variable, stride: number][],
  step: (row: number) => Code,
): Code {
  const loop = (rows: number): Code => {
    const goesOn = i32.lessSigned(i32.constant(rows - 1), count.get);
    const steps = Array.from({ length: rows }, (_value, row) => step(row));
    const moves = pointers.map(([pointer, stride]) => pointer.increase(rows * stride));
    return when(goesOn, doWhile([steps, moves, count.increase(-rows)], goesOn));
  };
  return [loop(UNROLLED), loop(1)];
}

/** Runs `step` for four rows at a time, so for up to three more than `count`. A slot has room for them. */
export function forEachFour(count: Variable, pointers: readonly [Variable, stride: number][], step: Code): Code {
  const moves = pointers.map(([pointer, stride]) => pointer.increase(4 * stride));
  return doWhile([step, moves, count.increase(-4)], i32.lessSigned(i32.constant(0), count.get));
}

const pickWords: FunctionWriter = (local, values, rows, count, add, out) => {
  const [word, all] = [local('i32'), local('i32')];
  const step = (row: number): Code => [
    word.set(i32.add(i32.load(i32.add(values.get, scaled(i32.load(rows.get, 4 * row), 2))), add.get)),
    i32.store(out.get, 4 * row, word.get),
    all.set(i32.or(all.get, word.get)),
  ];
  return [
    forEachRow(
      count,
      [
        [rows, 4],
        [out, 4],
      ],
      step,
    ),
    all.get,
  ];
};

const pickDoubles: FunctionWriter = (_local, values, rows, count, out) => {
  const step = (row: number): Code =>
    f64.store(out.get, 8 * row, f64.load(i32.add(values.get, scaled(i32.load(rows.get, 4 * row), 3))));
  return [
    forEachRow(
      count,
      [
        [rows, 4],
        [out, 8],
      ],
      step,
    ),
    out.get,
  ];
};

const widen: FunctionWriter = (local, words, base, count, out) => {
  const bases = local('v128');
  const pair = (first: number): Code =>
    v128.store(out.get, 8 * first, f64x2.add(f64x2.fromWords(v128.loadLow(words.get, 4 * first)), bases.get));
  return [
    bases.set(v128.loadTwice(base.get)),
    forEachFour(
      count,
      [
        [words, 4],
        [out, 8],
      ],
      [pair(0), pair(2)],
    ),
    out.get,
  ];
};

const combine: FunctionWriter = (local, high, radix, low, add, count, out) => {
  const [radices, adds] = [local('v128'), local('v128')];
  const sum = i32x4.add(i32x4.multiply(v128.load(high.get), radices.get), i32x4.add(v128.load(low.get), adds.get));
  return [
    radices.set(i32x4.splat(radix.get)),
    adds.set(i32x4.splat(add.get)),
    forEachFour(
      count,
      [
        [high, 4],
        [low, 4],
        [out, 4],
      ],
      v128.store(out.get, 0, sum),
    ),
    out.get,
  ];
};

const selectBits: FunctionWriter = (local, ids, rows, count, shift, span, bits, out) => {
  const [row, offset, inside] = [local('i32'), local('i32'), local('i32')];
  // An offset outside the span reads the first word and is masked, so that there is no branch.
  const word = i32.load(
    i32.add(bits.get, scaled(i32.shiftRight(i32.multiply(offset.get, inside.get), i32.constant(5)), 2)),
  );
  const step = (index: number): Code => [
    row.set(i32.load(rows.get, 4 * index)),
    offset.set(i32.add(i32.load(i32.add(ids.get, scaled(row.get, 2))), shift.get)),
    inside.set(i32.atMostUnsigned(offset.get, span.get)),
    i32.store(out.get, 0, row.get),
    out.set(i32.add(out.get, scaled(i32.and(i32.shiftRight(word, offset.get), inside.get), 2))),
  ];
  return [forEachRow(count, [[rows, 4]], step), out.get];
};

const hashDoubles: FunctionWriter = (local, values, count, hashes) => {
  const [zeros, first, second, hash, odd, other] = Array.from({ length: 6 }, () => local('v128'));
  const round = (word: Code, factor: Variable): Code => [
    hash.set(i32x4.multiply(word, factor.get)),
    hash.set(v128.xor(hash.get, i32x4.shiftRight(hash.get, i32.constant(15)))),
  ];
  const step = [
    first.set(f64x2.add(v128.load(values.get), zeros.get)),
    second.set(f64x2.add(v128.load(values.get, 16), zeros.get)),
    round(v128.xor(v128.load(hashes.get), i32x4.shuffle(first.get, second.get, [1, 3, 5, 7])), odd),
    round(v128.xor(hash.get, i32x4.shuffle(first.get, second.get, [0, 2, 4, 6])), other),
    round(hash.get, odd),
    v128.store(hashes.get, 0, hash.get),
  ];
  return [
    odd.set(i32x4.splat(i32.constant(0x9e3779b1 | 0))),
    other.set(i32x4.splat(i32.constant(0x85ebca6b | 0))),
    forEachFour(
      count,
      [
        [values, 8],
        [hashes, 4],
      ],
      step,
    ),
    hashes.get,
  ];
};

const replaceNulls: FunctionWriter = (local, values, nulls, count, out) => {
  const [zeros, others, masks, pair] = Array.from({ length: 4 }, () => local('v128'));
  const step = (first: number): Code => {
    const mask = i8x16.swizzle(masks.get, v128.constant(Array.from({ length: 16 }, (_, byte) => first + (byte >> 3))));
    return [
      pair.set(v128.load(values.get, 8 * first)),
      v128.store(out.get, 8 * first, v128.xor(pair.get, v128.and(v128.xor(pair.get, others.get), mask))),
    ];
  };
  return [
    others.set(v128.loadTwice(out.get)),
    forEachFour(
      count,
      [
        [values, 8],
        [nulls, 1],
        [out, 8],
      ],
      [masks.set(i8x16.subtract(zeros.get, v128.loadLow(nulls.get))), step(0), step(2)],
    ),
    out.get,
  ];
};

export const vectorKernels = instantiate<VectorKernels>(
  { pickWords, pickDoubles, widen, combine, selectBits, replaceNulls, hashDoubles },
  vectorMemory,
);
