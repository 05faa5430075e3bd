/**
 * Reads prefix-coded entries (see bytes-dictionary.ts). Each is rebuilt on top of the one before it, sixteen bytes at a
 * time, so both kernels read up to 16 bytes past an entry and use 48 more than the longest at `value`. No entry may have
 * 16,384 bytes.
 */
import { VECTOR_BYTES } from '../main/packed-vector.js';
import { doWhile, i32, i8x16, instantiate, v128, when } from './wasm.js';
import type { Code, DeclareLocal, FunctionWriter, Variable } from './wasm.js';

export interface TextKernels {
  /**
   * Lists, at `out`, which of `count` entries from `coded` on may hold a run of bytes in any letter case, and returns how many. Sixteen
   * places are tested at once for the run's first, middle and last byte, which rules out nearly all entries that lack
   * it. `sample` has those bytes, lowest first, and `middle` and `last` their places in the run.
   */
  findLikely(
    coded: number,
    count: number,
    value: number,
    sample: number,
    middle: number,
    last: number,
    out: number,
  ): number;
  /** Lays the values of the `count` ids at `ids` end to end at `out`, and replaces each id by its value's end. */
  copyValues(ids: number, count: number, blockStarts: number, coded: number, value: number, out: number): number;
}

/** Writes the code that moves `coded` on by one entry, and leaves that entry at `value`. */
class EntryReader {
  readonly at: Variable;
  private readonly shared: Variable;
  private readonly added: Variable;

  constructor(
    local: DeclareLocal,
    private readonly coded: Variable,
    private readonly value: Variable,
  ) {
    [this.at, this.shared, this.added] = Array.from({ length: 3 }, () => local('i32'));
  }

  get length(): Code {
    return i32.add(this.shared.get, this.added.get);
  }

  /** Runs the body at least once, with `at` at 0, 16 … */
  forEachVector(limit: Code, body: Code): Code {
    const { at } = this;
    return [at.set(i32.constant(0)), doWhile([body, at.increase(VECTOR_BYTES)], i32.lessSigned(at.get, limit))];
  }

  copy(from: Code, length: Code, to: Code): Code {
    return this.forEachVector(length, v128.store(i32.add(to, this.at.get), 0, v128.load(i32.add(from, this.at.get))));
  }

  next(): Code {
    const { coded, shared, added } = this;
    const readCount = (target: Variable): Code => [
      target.set(i32.loadByte(coded.get)),
      coded.increase(1),
      when(i32.and(target.get, i32.constant(0x80)), [
        target.set(
          i32.or(i32.and(target.get, i32.constant(0x7f)), i32.shiftLeft(i32.loadByte(coded.get), i32.constant(7))),
        ),
        coded.increase(1),
      ]),
    ];
    const copy = this.copy(coded.get, added.get, i32.add(this.value.get, shared.get));
    return [readCount(shared), readCount(added), copy, coded.set(i32.add(coded.get, added.get))];
  }
}

const copyValues: FunctionWriter = (local, ids, count, blockStarts, coded, value, out) => {
  const [id, next, cursor, used] = Array.from({ length: 4 }, () => local('i32'));
  const reader = new EntryReader(local, cursor, value);
  const blockStart = i32.load(
    i32.add(blockStarts.get, i32.shiftLeft(i32.shiftRight(id.get, i32.constant(4)), i32.constant(2))),
  );
  const step = [
    id.set(i32.load(ids.get)),
    when(i32.notEqual(id.get, next.get), [
      cursor.set(i32.add(coded.get, blockStart)),
      next.set(i32.and(id.get, i32.constant(~15))),
    ]),
    doWhile([reader.next(), next.increase(1)], i32.lessSigned(i32.subtract(next.get, id.get), i32.constant(1))),
    reader.copy(value.get, reader.length, i32.add(out.get, used.get)),
    used.set(i32.add(used.get, reader.length)),
    i32.store(ids.get, 0, used.get),
    ids.increase(4),
    count.increase(-1),
  ];
  return [next.set(i32.constant(-1)), doWhile(step, count.get), used.get];
};

const findLikely: FunctionWriter = (local, coded, count, value, sample, middle, last, out) => {
  const [entry, found, hits] = Array.from({ length: 3 }, () => local('i32'));
  const bytes = Array.from({ length: 3 }, () => local('v128'));
  const caseBits = local('v128');
  const reader = new EntryReader(local, coded, value);
  const has = (byte: number, place: Code): Code =>
    i8x16.equal(v128.or(v128.load(i32.add(i32.add(value.get, reader.at.get), place)), caseBits.get), bytes[byte].get);
  const step = [
    reader.next(),
    // What earlier entries left behind must not count.
    v128.store(i32.add(value.get, reader.length), 0, i8x16.splat(i32.constant(0))),
    hits.set(i32.constant(0)),
    reader.forEachVector(
      i32.subtract(reader.length, last.get),
      hits.set(
        i32.or(
          hits.get,
          i8x16.bitmask(v128.and(v128.and(has(0, i32.constant(0)), has(1, middle.get)), has(2, last.get))),
        ),
      ),
    ),
    i32.store(i32.add(out.get, i32.shiftLeft(found.get, i32.constant(2))), 0, entry.get),
    found.set(i32.add(found.get, i32.notEqual(hits.get, i32.constant(0)))),
    entry.increase(1),
  ];
  return [
    caseBits.set(i8x16.splat(i32.constant(0x20))),
    bytes.map((byte, index) =>
      byte.set(v128.or(i8x16.splat(i32.shiftRight(sample.get, i32.constant(8 * index))), caseBits.get)),
    ),
    doWhile(step, i32.lessSigned(entry.get, count.get)),
    found.get,
  ];
};

export function compileTextKernels(memory: WebAssembly.Memory): TextKernels {
  return instantiate<TextKernels>({ findLikely, copyValues }, memory);
}
