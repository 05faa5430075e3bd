/** The memory that belongs to one thread: its JavaScript heap, its buffers, and the caches in them. */
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Near its limit, V8 does little but collect, and at the limit it ends the process. */
const USABLE_HEAP_SHARE = 0.75;

const caches = new Set<(wantedBytes: number) => void>();
let collect: (() => void) | undefined;
/** The least that this thread has been seen to hold. */
let floor = Infinity;

export const usableHeapBytes = getHeapStatistics().heap_size_limit * USABLE_HEAP_SHARE;

/** `evict` is called in this thread, from any claim of memory. Returns the function that takes it off the list. */
export function evictUnderPressure(evict: (wantedBytes: number) => void): () => void {
  caches.add(evict);
  return () => void caches.delete(evict);
}

export function evictCaches(wantedBytes: number): void {
  for (const evict of caches) evict(wantedBytes);
}

/** `grown` is what the thread holds beyond its code and other fixtures. Both include garbage. */
export function measureThread(): { heap: number; grown: number } {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  floor = Math.min(floor, heap + buffers);
  return { heap, grown: heap + buffers - floor };
}

/** For work whose memory the thread will never let go of, such as loading code. */
export async function asFixture<T>(work: () => Promise<T>): Promise<T> {
  const before = measureThread().grown;
  const result = await work();
  floor += Math.max(0, measureThread().grown - before);
  return result;
}

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  // Dead buffers are freed in the background, and the second collection waits for that.
  collect();
  collect();
}
