import { totalmem } from 'node:os';
import { workerData } from 'node:worker_threads';

/** What a thread needs to see the same memory as the thread that started it. */
export interface SharedArenas {
  readonly memories: readonly WebAssembly.Memory[];
  /** The allocator's lock and journal. */
  readonly control: SharedArrayBuffer;
  /** See ledger.ts. */
  readonly ledger: SharedArrayBuffer;
}

const PAGE_BYTES = 65536;
/** One page short of 4 GiB, so that no offset or length needs a 33rd bit. */
const ARENA_PAGES = 65535;
export const ARENA_BYTES = ARENA_PAGES * PAGE_BYTES;
export const MAX_ARENAS = 128;
const CONTROL_BYTES = 4096;
const LEDGER_BYTES = 32768;
const LEAST_GROWTH_PAGES = 64;

/** All arenas exist from the start, one page each, since a running worker cannot be handed another in time. */
function createArenas(): SharedArenas {
  // New mains leave an arena once three of its four GiB are taken.
  const wanted = Math.min(MAX_ARENAS, Math.ceil(totalmem() / (3 * 2 ** 30)) + 1);
  const memories: WebAssembly.Memory[] = [];
  try {
    while (memories.length < wanted) {
      memories.push(new WebAssembly.Memory({ initial: 1, maximum: ARENA_PAGES, shared: true }));
    }
  } catch (error) {
    // Under a limit on address space, work with what there is.
    if (memories.length === 0) throw error;
  }
  return { memories, control: new SharedArrayBuffer(CONTROL_BYTES), ledger: new SharedArrayBuffer(LEDGER_BYTES) };
}

const inherited = (workerData as { alluviumArenas?: SharedArenas } | null)?.alluviumArenas;

/** A worker finds them as `workerData.alluviumArenas`. */
export const arenas: SharedArenas = inherited ?? createArenas();
/** False on the coordinator, which need not be the process's main thread. */
export const isWorker = inherited !== undefined;

const buffers = arenas.memories.map((memory) => memory.buffer);
const lengths = buffers.map((buffer) => buffer.byteLength);

/** This thread's buffer over an arena, covering at least `end` bytes. Older buffers stay valid: arenas never move. */
export function arenaBuffer(arena: number, end: number): ArrayBufferLike {
  if (end > lengths[arena]) {
    // Growing by nothing makes this thread notice what another has grown.
    arenas.memories[arena].grow(0);
    buffers[arena] = arenas.memories[arena].buffer;
    lengths[arena] = buffers[arena].byteLength;
  }
  return buffers[arena];
}

/** Makes an arena at least `end` bytes long, or returns false. The caller holds the allocator's lock. */
export function growArena(arena: number, end: number): boolean {
  if (end <= lengths[arena]) return true;
  if (end > ARENA_BYTES) return false;
  const pages = arenaBuffer(arena, end).byteLength / PAGE_BYTES;
  const missing = Math.ceil(end / PAGE_BYTES) - pages;
  if (missing <= 0) return true;
  // Untouched pages cost nothing, and each growth interrupts every thread.
  const generous = Math.min(ARENA_PAGES - pages, Math.max(missing, pages >> 1, LEAST_GROWTH_PAGES));
  return tryToGrow(arena, generous) || tryToGrow(arena, missing);
}

function tryToGrow(arena: number, pages: number): boolean {
  try {
    arenas.memories[arena].grow(pages);
    return true;
  } catch {
    return false;
  }
}
