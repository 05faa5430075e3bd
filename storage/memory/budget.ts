/**
 * Decides who may have more memory. The limit is on the process's resident size, since arenas, the heaps of all
 * threads and their buffers all count against a container, and only the system sees them all.
 *
 *   | code, heaps | tables … up to their share | pages, caches | statements |  room  | limit
 *
 * Work that can grow without bound calls `claimMemory` before it allocates, or `checkMemory` as it goes. Both cost a
 * comparison as a rule; only every few megabytes or milliseconds does a thread look at the process. The rule is then:
 * a statement must leave room for an eighth of what it holds (the dynamic threshold of Choudhury and Hahne). So as
 * memory fills, the largest statement is the first to fail, while smaller ones still find room, and no thread needs
 * to know what the others hold. Before one fails, garbage is collected, caches and pages are evicted, and free memory
 * goes back to the system (governor.ts).
 *
 * Merges, checkpoints, commits and recovery never ask, so they never fail for the limit. They work in pieces that are
 * small beside it, in the part that tables may not fill.
 */
import { DatabaseError } from '../database-error.js';
import { isWorker } from './arenas.js';
import { counts, LIMIT, peekBytes, Purpose, REFUSALS, RELIEFS, sizes, UNRELEASED, WANTED } from './ledger.js';
import { claimedByOthers, report } from './seats.js';
import { collectGarbage, evictCaches, measureThread, usableHeapBytes } from './this-thread.js';

const MEGABYTE = 2 ** 20;
/** A statement that holds less does not fail. Well beyond the limit, only a tiny one is safe. */
const SMALL_BYTES = MEGABYTE;
const TINY_BYTES = 64 * 1024;
const OVERDRAFT_SHARE = 1 / 10;
const ROOM_SHARE = 1 / 8;
/** After a relief there must be room to spare, or one would follow the other without end. */
const SPARE_SHARE = 3 / 16;
/** The first frees what seems to be needed, and the second all that it can. */
const RELIEFS_PER_LOOK = 2;
/** About what the process takes before it holds any data. */
const BASE_BYTES = 64 * MEGABYTE;
const MOST_CREDIT_BYTES = 64 * MEGABYTE;
/** A thread looks again before it can have used much of the room at this rate. */
const BYTES_PER_MILLISECOND = 32 * MEGABYTE;
const [LEAST_MILLISECONDS, MOST_MILLISECONDS] = [2, 50];
const RELIEF_MILLISECONDS = 2000;
/** A worker that has grown by this share of the limit cleans up after its task. */
const UNTIDY_SHARE = 1 / 32;
/** A worker serves one statement at a time, so all that it holds is that statement's. */
const HEAP_OF_STATEMENT = isWorker ? Infinity : 0;

/** For an estimate of what work on the coordinator holds: it cannot have allocated much faster than this. */
export const HEAP_BYTES_PER_MILLISECOND = MEGABYTE / 4;

let credit = 0;
let nextLook = 0;
let nextMeasuring = 0;
let relieveHere: ((wantedBytes: number) => void) | undefined;

/** On the coordinator, which cannot wait for itself. */
export function relieveWith(relieve: typeof relieveHere): void {
  relieveHere = relieve;
}

/** For work on the coordinator that may be broken off at any point, which a relief must never be. */
export function withoutRelief<T>(work: () => T): T {
  const before = relieveHere;
  relieveHere = undefined;
  try {
    return work();
  } finally {
    relieveHere = before;
  }
}

/** What counts against the limit. Arena memory counts from its allocation, though it is resident only once touched. */
export function usedBytes(): number {
  const allocated = peekBytes(Purpose.tables) + peekBytes(Purpose.queries) + peekBytes(Purpose.work);
  const unreleased = Math.max(0, sizes[UNRELEASED] - allocated - peekBytes(Purpose.pages));
  return Math.max(process.memoryUsage.rss() - unreleased, allocated + BASE_BYTES);
}

export function outOfMemory(detail: string, hint = 'Make the statement smaller, or raise --memory-limit.'): Error {
  Atomics.add(counts, REFUSALS, 1);
  return new DatabaseError('53200', 'out of memory', { detail, hint });
}

/**
 * Says that the caller is about to allocate so many bytes, and throws 53200 if it may not. The other two are what its
 * statement or session already holds in this thread's heap and in the arenas. Rough figures do.
 */
export function claimMemory(bytes: number, heapBytes = HEAP_OF_STATEMENT, arenaBytes = 0): void {
  if ((credit -= bytes) < 0) look(bytes, heapBytes, arenaBytes);
}

/** For one more of the things that a session collects, going by the size of this one. */
export function claimOneMore(count: number, bytes: number): void {
  claimMemory(bytes, count * bytes);
}

/** As `claimMemory`, for work that does not know what it allocates. Due every few milliseconds at least. */
export function checkMemory(heapBytes = HEAP_OF_STATEMENT, arenaBytes = 0): void {
  if (performance.now() >= nextLook) look(0, heapBytes, arenaBytes);
}

function look(bytes: number, heapBytes: number, arenaBytes: number): void {
  const limit = sizes[LIMIT];
  if (limit === 0) return grant(Infinity);
  // The look stays due, for the next caller that is large enough to be refused.
  if (bytes + heapBytes + arenaBytes < TINY_BYTES) return;
  for (let round = 0; ; round++) {
    const used = usedBytes();
    let room = limit - used - claimedByOthers(used) - bytes;
    const isAmple = room > used * ROOM_SHARE + bytes && used + bytes < usableHeapBytes;
    const { heap, grown } = isAmple ? { heap: 0, grown: 0 } : measureThread();
    const inHeap = Math.min(heapBytes, grown);
    const size = bytes + inHeap + Math.min(arenaBytes, used);
    const share = round === 0 ? ROOM_SHARE : SPARE_SHARE;
    const heapRoom = usableHeapBytes - heap - (arenaBytes === 0 ? bytes : 0);
    const missing = Math.max(size * share - room, inHeap * share - heapRoom);
    room = Math.min(room, heapRoom);
    if (missing <= 0 || size < (used > limit * (1 + OVERDRAFT_SHARE) ? TINY_BYTES : SMALL_BYTES)) {
      report(used, bytes);
      return grant(room);
    }
    if (round === RELIEFS_PER_LOOK || bytes > limit) {
      const [needed, allowed] = [size, limit].map((amount) => Math.ceil(amount / MEGABYTE));
      throw outOfMemory(`The statement needs ${needed} MB or more, which the limit of ${allowed} MB has no room for.`);
    }
    report(used, 0);
    if (isWorker && round === 0) tidyUp(0);
    relieve(round === 0 ? bytes + size * SPARE_SHARE : limit);
  }
}

function grant(room: number): void {
  credit = Math.min(Math.max(room / 64, SMALL_BYTES), MOST_CREDIT_BYTES);
  nextLook =
    performance.now() + Math.min(Math.max(room / BYTES_PER_MILLISECOND, LEAST_MILLISECONDS), MOST_MILLISECONDS);
}

function relieve(wantedBytes: number): void {
  if (!isWorker) return relieveHere?.(wantedBytes);
  const reliefs = Atomics.load(counts, RELIEFS);
  sizes[WANTED] = Math.max(sizes[WANTED], wantedBytes);
  Atomics.wait(counts, RELIEFS, reliefs, RELIEF_MILLISECONDS);
}

/** For a worker after a task: whether it holds enough to be worth a `tidyUp`, since an idle thread never collects. */
export function isUntidy(): boolean {
  const now = performance.now();
  if (sizes[LIMIT] === 0 || now < nextMeasuring) return false;
  nextMeasuring = now + LEAST_MILLISECONDS * 5;
  return measureThread().grown > sizes[LIMIT] * UNTIDY_SHARE;
}

/** Empties this thread's caches and collects its garbage, if it has grown by more than `leastBytes`. */
export function tidyUp(leastBytes = sizes[LIMIT] * UNTIDY_SHARE): void {
  const { grown } = measureThread();
  if (grown <= leastBytes) return;
  evictCaches(grown);
  collectGarbage();
}
