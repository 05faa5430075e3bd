/**
 * Searches prefix-coded entries (see bytes-dictionary.ts) for a run of bytes. Each entry is rebuilt on top of the one
 * before it, and sixteen places in it are tested at once for the run's first, middle and last byte. That rules out
 * nearly all entries that lack the run; the caller checks the rest.
 */
import { VECTOR_BYTES } from '../main/packed-vector.js';
import { doWhile, i32, i8x16, instantiate, v128, when } from './wasm.js';
import type { Code, FunctionWriter, Variable } from './wasm.js';

export interface TextKernels {
  /**
   * Lists, at `out`, which of `count` entries from `coded` on may hold the run, and returns how many. `sample` has the
   * three bytes, lowest first, and `middle` and `last` their places in the run. It reads up to 16 bytes past the last
   * entry, and uses 48 more than the longest at `value`. No entry may have 16,384 bytes.
   */
  findLikely(coded: number, count: number, value: number, sample: number, middle: number, last: number, out: number): number;
}

export function compileTextKernels(memory: WebAssembly.Memory): TextKernels {
  return instantiate<TextKernels>({ findLikely }, memory);
}

const findLikely: FunctionWriter = (local, coded, count, value, sample, middle, last, out) => {
  const [entry, found, shared, length, at, hits] = Array.from({ length: 6 }, () => local('i32'));
  const bytes = Array.from({ length: 3 }, () => local('v128'));
  const readCount = (target: Variable): Code => [
    target.set(i32.loadByte(coded.get)),
    coded.increase(1),
    when(i32.and(target.get, i32.constant(0x80)), [
      target.set(i32.or(i32.and(target.get, i32.constant(0x7f)), i32.shiftLeft(i32.loadByte(coded.get), i32.constant(7)))),
      coded.increase(1),
    ]),
  ];
  const forEachVector = (limit: Code, body: Code): Code => [
    at.set(i32.constant(0)),
    doWhile([body, at.increase(VECTOR_BYTES)], i32.lessSigned(at.get, limit)),
  ];
  const has = (byte: number, place: Code): Code =>
    i8x16.equal(v128.load(i32.add(i32.add(value.get, at.get), place)), bytes[byte].get);
  const suffix = i32.add(value.get, shared.get);
  const step = [
    readCount(shared),
    readCount(length),
    forEachVector(length.get, v128.store(i32.add(suffix, at.get), 0, v128.load(i32.add(coded.get, at.get)))),
    coded.set(i32.add(coded.get, length.get)),
    // What earlier entries left behind must not count.
    v128.store(i32.add(suffix, length.get), 0, i8x16.splat(i32.constant(0))),
    hits.set(i32.constant(0)),
    forEachVector(
      i32.subtract(i32.add(shared.get, length.get), last.get),
      hits.set(i32.or(hits.get, i8x16.bitmask(v128.and(v128.and(has(0, i32.constant(0)), has(1, middle.get)), has(2, last.get))))),
    ),
    i32.store(i32.add(out.get, i32.shiftLeft(found.get, i32.constant(2))), 0, entry.get),
    found.set(i32.add(found.get, i32.notEqual(hits.get, i32.constant(0)))),
    entry.increase(1),
  ];
  return [
    bytes.map((byte, index) => byte.set(i8x16.splat(i32.shiftRight(sample.get, i32.constant(8 * index))))),
    doWhile(step, i32.lessSigned(entry.get, count.get)),
    found.get,
  ];
};
