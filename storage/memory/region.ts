/**
 * Memory outside the JavaScript heap, which every thread sees at the same address.
 *
 * A dropped SharedArrayBuffer is only freed once every thread has collected it, far too late for a server that
 * replaces its columns all day. So the process has a few long-lived arenas (arenas.ts), cut into chunks (heap.ts),
 * and a region is a list of chunks that end together:
 *
 *   handle ─▶ | header, small things … | ─▶ | one large thing | ─▶ | small things …  ▲ cursor   |
 *
 * The list itself lies in shared memory, so the thread that frees a region need not know who allocated in it.
 */
import { workerData } from 'node:worker_threads';
import { DatabaseError } from '../database-error.js';
import { ARENA_BYTES, MAX_ARENAS, arenas } from './arenas.js';
import { atomically, readWord, writeWord } from './heap-words.js';
import { OWNER_WORDS, SPARE_WORDS, UNIT_BYTES, UNIT_WORDS } from './heap.js';
import { allocateChunk, bytesAboveTop, chunkUnits, freeChunk, usedBytes } from './heap.js';
import { countUnits, Purpose } from './ledger.js';

/** A place in shared memory, the same in every thread: arena number * 2^32 + offset. */
export type Address = number & { readonly brand: 'Address' };
export type RegionHandle = number & { readonly brand: 'RegionHandle' };

export const ARENA_SPAN = 2 ** 32;
const UNITS_PER_ARENA = ARENA_SPAN / UNIT_BYTES;
/** A handle is generation * HANDLE_SPAN + the unit of its first chunk, so that a stale one is recognized. */
const HANDLE_SPAN = MAX_ARENAS * UNITS_PER_ARENA;
const GENERATIONS = 2 ** 18 - 1;
/** Sets generations apart from the small numbers that may later lie where a header was. */
const LIVE = 0x2b5c0000;

// Words of a region's first chunk. Every chunk has the first two.
const NEXT_ARENA = OWNER_WORDS;
const NEXT_CHUNK = OWNER_WORDS + 1;
const GENERATION = 4;
const KIND = 5;
const UNITS = 6;
const CURSOR_ARENA = 7;
const CURSOR = 8;
const CURSOR_END = 9;
const SCRATCH_HIGH = 10;
const SCRATCH_LOW = 11;
const HEADER_UNITS = 3;

const ANY_ARENA = 0;
const ONE_ARENA = 1;
const WORK_AREAS = 2;
/** The word `KIND` holds one of those, and the purpose above these bits. */
const KIND_BITS = 2;

/** A word of arena 0. The ledger has those after it. */
const LAST_GENERATION = SPARE_WORDS;

const FIRST_UNITS = 16;
const MOST_SHARED_UNITS = 4096;
/** Kept free in each arena, while another has room, for the regions that are bound to it. */
const HEADROOM_BYTES = 2 ** 30;

const outOfMemory = (bytes: number): DatabaseError =>
  new DatabaseError('53200', 'out of memory', { detail: `Failed on request of size ${bytes}.` });

/** The first arena in which a main is likely to fit, or else the emptiest. */
function roomyArena(): number {
  let best = 0;
  for (let arena = 0; arena < arenas.memories.length; arena++) {
    if (bytesAboveTop(arena) >= HEADROOM_BYTES || usedBytes(arena) < ARENA_BYTES / 2) return arena;
    if (usedBytes(arena) < usedBytes(best)) best = arena;
  }
  return best;
}

/** Returns arena * UNITS_PER_ARENA + chunk. Without `arena`, any will do. */
function takeChunk(units: number, arena: number | undefined): number {
  if (arena !== undefined) {
    const chunk = allocateChunk(arena, units, 0);
    if (chunk !== 0) return arena * UNITS_PER_ARENA + chunk;
  } else {
    for (let spare = HEADROOM_BYTES; spare >= 0; spare -= HEADROOM_BYTES) {
      for (let candidate = 0; candidate < arenas.memories.length; candidate++) {
        const chunk = allocateChunk(candidate, units, spare);
        if (chunk !== 0) return candidate * UNITS_PER_ARENA + chunk;
      }
    }
  }
  throw outOfMemory(units * UNIT_BYTES);
}

/**
 * Shared memory with one owner and one end: a main, a delta, a query's scratch. Any thread may allocate in
 * it, and `free` returns all of it, also what a worker allocated before it died. Out of memory is 53200.
 */
export class Region {
  private static ownWorkAreas: Region | undefined;
  private readonly arena: number;
  private readonly chunk: number;
  private readonly generation: number;

  private constructor(readonly handle: RegionHandle) {
    const generation = Math.floor(handle / HANDLE_SPAN);
    const unit = handle - generation * HANDLE_SPAN;
    this.generation = LIVE | generation;
    this.arena = (unit / UNITS_PER_ARENA) | 0;
    this.chunk = (unit - this.arena * UNITS_PER_ARENA) | 0;
  }

  /** With `oneArena`, everything lies in a single arena, as the kernels need. */
  static create(options?: { oneArena?: boolean; purpose?: Purpose }): Region {
    const purpose = options?.purpose ?? Purpose.tables;
    return Region.ofKind((options?.oneArena ? ONE_ARENA : ANY_ARENA) | (purpose << KIND_BITS));
  }

  static open(handle: RegionHandle): Region {
    return new Region(handle);
  }

  /** For the work areas of a pool's threads, which find it as `workerData.alluviumWorkAreas`. */
  static forWorkAreas(): Region {
    return Region.ofKind(WORK_AREAS);
  }

  /** Memory in the given arena for as long as this thread lives. */
  static allocateWorkArea(arena: number, bytes: number): Address {
    const inherited = (workerData as { alluviumWorkAreas?: RegionHandle } | null)?.alluviumWorkAreas;
    const region = (Region.ownWorkAreas ??= inherited === undefined ? Region.forWorkAreas() : new Region(inherited));
    return atomically(() => (region.addChunk(unitsFor(bytes), arena) * UNIT_BYTES) as Address);
  }

  private static ofKind(kind: number): Region {
    return atomically(() => {
      const unit = takeChunk(FIRST_UNITS, kind & ONE_ARENA ? roomyArena() : undefined);
      const generation = (readWord(0, LAST_GENERATION) % GENERATIONS) + 1;
      writeWord(0, LAST_GENERATION, generation);
      const region = new Region((generation * HANDLE_SPAN + unit) as RegionHandle);
      const units = chunkUnits(region.arena, region.chunk);
      region.set(NEXT_CHUNK, 0);
      region.set(GENERATION, region.generation);
      region.set(KIND, kind);
      region.set(UNITS, 0);
      region.set(SCRATCH_HIGH, 0);
      region.set(SCRATCH_LOW, 0);
      region.count(units);
      region.moveCursor(region.arena, region.chunk + HEADER_UNITS, region.chunk + units);
      return region;
    });
  }

  get bytes(): number {
    return this.isLive ? (this.get(UNITS) >>> 0) * UNIT_BYTES : 0;
  }

  /** Aligned to 16 bytes. The content is arbitrary: fill it if zeros are needed. Small sizes are cheap. */
  allocate(bytes: number): Address {
    const units = unitsFor(bytes);
    return atomically(() => {
      if (!this.isLive) throw new Error('allocation in a region that was freed');
      if (this.get(CURSOR) + units > this.get(CURSOR_END)) {
        const arena = this.get(KIND) & ONE_ARENA ? this.arena : undefined;
        const sharedUnits = Math.min(MOST_SHARED_UNITS, Math.max(2 * FIRST_UNITS, this.get(UNITS) >>> 2));
        if (units > sharedUnits >> 2) return (this.addChunk(units, arena) * UNIT_BYTES) as Address;
        const unit = this.addChunk(sharedUnits, arena);
        const start = unit % UNITS_PER_ARENA;
        this.moveCursor(Math.floor(unit / UNITS_PER_ARENA), start, start + sharedUnits);
      }
      const cursor = this.get(CURSOR);
      this.set(CURSOR, cursor + units);
      return (this.get(CURSOR_ARENA) * ARENA_SPAN + cursor * UNIT_BYTES) as Address;
    });
  }

  /** Frees one allocation ahead of the rest, if it is large enough to have a chunk of its own. */
  release(address: Address, bytes: number): void {
    if (unitsFor(bytes) <= MOST_SHARED_UNITS) return;
    const unit = address / UNIT_BYTES - 1;
    const [arena, chunk] = [Math.floor(unit / UNITS_PER_ARENA), unit % UNITS_PER_ARENA];
    atomically(() => {
      if (!this.isLive) return;
      for (let [inArena, before] = [this.arena, this.chunk]; before !== 0;) {
        const [nextArena, next] = [NEXT_ARENA, NEXT_CHUNK].map((word) => readWord(inArena, before * UNIT_WORDS + word));
        if (nextArena === arena && next === chunk) return this.unlink(inArena, before, arena, chunk);
        [inArena, before] = [nextArena, next];
      }
    });
  }

  /** Lends `work` a region for its temporary arrays. Should the thread die meanwhile, it is freed with this one. */
  withScratch<Result>(work: (scratch: Region) => Result): Result {
    const scratch = Region.create({ purpose: Purpose.work });
    // Only one is remembered: a second thread at work here leaks its scratch if it dies.
    const replace = (expected: number, handle: number): void =>
      atomically(() => {
        if (!this.isLive || this.scratchHandle !== expected) return;
        this.set(SCRATCH_HIGH, Math.floor(handle / 2 ** 32));
        this.set(SCRATCH_LOW, handle | 0);
      });
    try {
      replace(0, scratch.handle);
      return work(scratch);
    } finally {
      replace(scratch.handle, 0);
      scratch.free();
    }
  }

  /** Does nothing the second time. */
  free(): void {
    if (this.isLive && this.scratchHandle !== 0) new Region(this.scratchHandle).free();
    while (atomically(() => this.freeOneChunk()));
  }

  private get scratchHandle(): RegionHandle {
    return (this.get(SCRATCH_HIGH) * 2 ** 32 + (this.get(SCRATCH_LOW) >>> 0)) as RegionHandle;
  }

  /** Returns the first of `units` usable units, counted across arenas. */
  private addChunk(units: number, inArena: number | undefined): number {
    const unit = takeChunk(units + 1, inArena);
    const arena = (unit / UNITS_PER_ARENA) | 0;
    const chunk = (unit - arena * UNITS_PER_ARENA) | 0;
    writeWord(arena, chunk * UNIT_WORDS + NEXT_ARENA, this.get(NEXT_ARENA));
    writeWord(arena, chunk * UNIT_WORDS + NEXT_CHUNK, this.get(NEXT_CHUNK));
    this.set(NEXT_ARENA, arena);
    this.set(NEXT_CHUNK, chunk);
    this.count(chunkUnits(arena, chunk));
    return unit + 1;
  }

  /** Returns whether any is left. The header goes last. */
  private freeOneChunk(): boolean {
    if (!this.isLive) return false;
    if (this.get(NEXT_CHUNK) !== 0) {
      this.set(CURSOR_END, 0);
      this.unlink(this.arena, this.chunk, this.get(NEXT_ARENA), this.get(NEXT_CHUNK));
      return true;
    }
    this.set(GENERATION, 0);
    this.count(-chunkUnits(this.arena, this.chunk));
    freeChunk(this.arena, this.chunk);
    return false;
  }

  /** Frees the chunk that follows `before` in the list. */
  private unlink(beforeArena: number, before: number, arena: number, chunk: number): void {
    writeWord(beforeArena, before * UNIT_WORDS + NEXT_ARENA, readWord(arena, chunk * UNIT_WORDS + NEXT_ARENA));
    writeWord(beforeArena, before * UNIT_WORDS + NEXT_CHUNK, readWord(arena, chunk * UNIT_WORDS + NEXT_CHUNK));
    this.count(-chunkUnits(arena, chunk));
    freeChunk(arena, chunk);
  }

  private count(units: number): void {
    this.set(UNITS, this.get(UNITS) + units);
    const kind = this.get(KIND);
    if (kind !== WORK_AREAS) countUnits((kind >> KIND_BITS) as Purpose, units);
  }

  private moveCursor(arena: number, start: number, end: number): void {
    this.set(CURSOR_ARENA, arena);
    this.set(CURSOR, start);
    this.set(CURSOR_END, end);
  }

  private get isLive(): boolean {
    return this.get(GENERATION) === this.generation;
  }

  private get(word: number): number {
    return readWord(this.arena, this.chunk * UNIT_WORDS + word);
  }

  private set(word: number, value: number): void {
    writeWord(this.arena, this.chunk * UNIT_WORDS + word, value);
  }
}

function unitsFor(bytes: number): number {
  if (!(bytes >= 0)) throw new Error(`cannot allocate ${bytes} bytes`);
  if (bytes >= ARENA_BYTES) throw outOfMemory(bytes);
  return Math.ceil(bytes / UNIT_BYTES) || 1;
}
