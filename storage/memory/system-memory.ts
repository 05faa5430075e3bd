/**
 * Tells the system how the arenas are used. JavaScript has no way to do that, so this calls the C library, on Linux and
 * if the optional `koffi` is installed. Without it, free memory is reused but stays resident, and a start is slower.
 */
import { createRequire } from 'node:module';
import { ARENA_BYTES, arenaBuffer, arenas } from './arenas.js';
import { withoutTakeover } from './heap-words.js';
import { forEachFreeRange } from './heap.js';

const [MADV_DONTNEED, MADV_HUGEPAGE, MADV_NOHUGEPAGE] = [4, 14, 15];
const LEAST_RANGE_BYTES = 64 * 1024;

type Call = (...args: unknown[]) => number;

interface Library {
  readonly pageBytes: number;
  readonly madvise: Call;
  /** Only glibc has it, and needs it. */
  readonly trim: Call | undefined;
}

/** The part of koffi that is used. Its own types are absent wherever it is. */
interface Koffi {
  load(path: null): { func(declaration: string): Call };
}

let loaded: { library: Library | undefined } | undefined;

function unlessMissing<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

function load(): Library {
  const process = (createRequire(import.meta.url)('koffi') as Koffi).load(null);
  return {
    pageBytes: process.func('int getpagesize()')(),
    madvise: process.func('int madvise(void *address, size_t length, int advice)'),
    trim: unlessMissing(() => process.func('int malloc_trim(size_t pad)')),
  };
}

function library(): Library | undefined {
  return (loaded ??= { library: process.platform === 'linux' ? unlessMissing(load) : undefined }).library;
}

/** The whole pages within these bytes of an arena cost nothing until they are touched again. Their content is lost. */
export function discard({ buffer, byteOffset, length }: Uint8Array): void {
  const system = library();
  if (!system) return;
  const { pageBytes } = system;
  const start = Math.ceil(byteOffset / pageBytes) * pageBytes;
  const bytes = Math.floor((byteOffset + length) / pageBytes) * pageBytes - start;
  if (bytes > 0) system.madvise(new Uint8Array(buffer, start, 1), bytes, MADV_DONTNEED);
}

/**
 * For work that fills much new memory without gaps, which costs about half as much in huge pages. They are not used
 * afterwards, as the system would fill the gaps that `discard` leaves.
 */
export async function withHugePages<Result>(work: () => Promise<Result>): Promise<Result> {
  const advise = (advice: number): void => {
    for (const { buffer } of arenas.memories) library()?.madvise(new Uint8Array(buffer, 0, 1), ARENA_BYTES, advice);
  };
  advise(MADV_HUGEPAGE);
  return work().finally(() => advise(MADV_NOHUGEPAGE));
}

/** Returns false if it cannot be done here. */
export function giveBackFreeMemory(): boolean {
  const system = library();
  if (!system) return false;
  for (let arena = 0; arena < arenas.memories.length; arena++) {
    withoutTakeover(() => {
      const buffer = arenaBuffer(arena, Infinity);
      forEachFreeRange(arena, LEAST_RANGE_BYTES, (start, end = buffer.byteLength) =>
        discard(new Uint8Array(buffer, start, end - start)),
      );
    });
  }
  system.trim?.(0);
  return true;
}
