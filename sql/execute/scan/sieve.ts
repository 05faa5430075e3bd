/**
 * Tests a condition on each entry of a main's dictionary, so that the scan can then filter on value-ids alone. A large
 * dictionary is cut into slices, which the workers that scan the main share out among themselves.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import type { Dictionary } from '../../../storage/main/dictionary.js';
import type { Predicate } from '../expressions/compiler.js';
import { zeroed, type Allocator } from '../vectors/allocator.js';
import { Batch } from '../vectors/batch.js';
import { BATCH_ROWS, pick, pool, rowRange } from '../vectors/pool.js';
import type { LikeMatcher } from './like-matcher.js';
import { findRuns } from './prefix-runs.js';
import type { MainReader } from './table-columns.js';

const SLICE_IDS = 8 * BATCH_ROWS;
const [NEXT_SLICE, SLICES_DONE, FAILED] = [0, 1, 2];

export interface Sieve {
  /** 1 for each value-id that passes, NULL's included. */
  readonly members: Uint8Array;
  readonly progress: Int32Array;
}

export interface EntryTest {
  readonly predicate: Predicate;
  /** Set if it reads no more than so many characters of a string. */
  readonly prefix?: number;
  readonly like?: LikeMatcher & { readonly negated: boolean };
}

export function newSieve({ column }: MainReader, allocator: Allocator): Sieve {
  return { members: allocator.bytes(column.dictionary.size + 1), progress: allocator.int32s(3).fill(0) };
}

/** Returns false if the condition raised an error for some entry, which no selected row may have. */
export function fillSieve(
  { members, progress }: Sieve,
  reader: MainReader,
  test: EntryTest,
  checkpoint: () => void,
): boolean {
  const ids = reader.column.dictionary.size + 1;
  const slices = Math.ceil(ids / SLICE_IDS);
  for (let slice: number; (slice = Atomics.add(progress, NEXT_SLICE, 1)) < slices;) {
    checkpoint();
    const mark = pool.mark();
    try {
      testEntries(members, reader, test, slice * SLICE_IDS, Math.min(ids, (slice + 1) * SLICE_IDS));
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      Atomics.store(progress, FAILED, 1);
    }
    pool.release(mark);
    Atomics.add(progress, SLICES_DONE, 1);
  }
  // Other workers are at most one slice from done.
  while (Atomics.load(progress, SLICES_DONE) < slices) checkpoint();
  return Atomics.load(progress, FAILED) === 0;
}

function matchEntries(
  members: Uint8Array,
  dictionary: Dictionary,
  like: NonNullable<EntryTest['like']>,
  from: number,
  to: number,
): void {
  const { matches, required, negated } = like;
  const end = Math.min(to, dictionary.size);
  const note = (id: number, bytes: Uint8Array, start: number, stop: number): void => {
    members[id] = matches(bytes, start, stop) === negated ? 0 : 1;
  };
  members.set(new Uint8Array(to - from).fill(negated ? 1 : 0, 0, end - from), from);
  const searched =
    required.length > 0 ? (dictionary.forEachLikelyToContain?.(required, from, end, note) ?? from) : from;
  dictionary.forEachBytes(searched, end, note);
}

function testEntries(
  members: Uint8Array,
  reader: MainReader,
  { predicate, like, prefix }: EntryTest,
  from: number,
  to: number,
): void {
  const { dictionary } = reader.column;
  if (like) return matchEntries(members, dictionary, like, from, to);
  zeroed(members.subarray(from, to));
  const [ids, passed] = [pool.int32s(), pool.int32s()];
  const select = (count: number): number => {
    const hasNull = ids[count - 1] === dictionary.size;
    return predicate(
      Batch.of(count, { gather: (_column, rows, taken) => reader.fromIds(pick(ids, rows, taken), taken, hasNull) }),
      passed,
    );
  };
  const runs = prefix === undefined ? undefined : findRuns(dictionary, prefix, from, to, ids);
  if (runs !== undefined) {
    for (const run of passed.subarray(0, select(runs))) members.fill(1, ids[run], run + 1 < runs ? ids[run + 1] : to);
    return;
  }
  const mark = pool.mark();
  for (let first = from; first < to; first += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, to - first);
    ids.set(rowRange(first, count));
    for (let index = select(count) - 1; index >= 0; index--) members[first + passed[index]] = 1;
    pool.release(mark);
  }
}
