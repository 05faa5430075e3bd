/** The coordinator's side of the memory limit (budget.ts): it watches the process, and makes room. */
import { totalmem } from 'node:os';
import { outOfMemory, relieveWith, usedBytes } from './budget.js';
import { giveBackFreeMemory } from './system-memory.js';
import { bytesInUse, counts, LIMIT, peekBytes, Purpose, REFUSALS, RELIEFS } from './ledger.js';
import { sizes, UNRELEASED, WANTED } from './ledger.js';
import { stopSilentGrower } from './seats.js';
import { collectGarbage, evictCaches, measureThread } from './this-thread.js';

const MEGABYTE = 2 ** 20;
/** The rest is for the system, and for what is allocated between two looks. */
const DEFAULT_SHARE = 0.9;
/** Beyond this share of the limit, room is made without anyone asking. */
const PRESSURE_SHARE = 0.9;
const STEP_SHARE = 1 / 32;
const [CALM_MILLISECONDS, WATCHFUL_MILLISECONDS] = [50, 10];
const RETRY_MILLISECONDS = 1000;
const EXHAUSTED_MILLISECONDS = 5000;
const RELIEF_TIME_SHARE = 1 / 50;

interface MemoryStatistics {
  readonly limitBytes: number;
  readonly usedBytes: number;
  readonly tableBytes: number;
  readonly tableLimitBytes: number;
  readonly queryBytes: number;
  readonly workBytes: number;
  readonly heapBytes: number;
  readonly reliefs: number;
  readonly refusals: number;
}

/** The servers of one process share its memory, so the least of their limits holds. */
const limits = new Set<{ readonly bytes: number }>();
let limit = Infinity;
let tableLimit = Infinity;
let timer: NodeJS.Timeout | undefined;
let arenaPeak = 0;
/** What was left after the last relief, and when another is worth trying although nothing has grown. */
let relieved = { used: 0, retryAt: 0 };
let lastWithinLimit = 0;
/** The process has stayed beyond its limit for longer than a statement that fails would explain. */
let isExhausted = false;

export function defaultMemoryLimit(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) * DEFAULT_SHARE);
}

/** What tables must leave of a limit: for the process itself, and for the queries and merges that can shrink them. */
function reserveOf(bytes: number): number {
  return Math.max(bytes / 5, Math.min(bytes * 0.55, 300 * MEGABYTE));
}

/** Due after recovery, which it must not hinder. Returns the function that lifts the limit. */
export function limitMemory(bytes: number): () => void {
  const entry = { bytes };
  limits.add(entry);
  applyLimits();
  return () => void (limits.delete(entry) && applyLimits());
}

function applyLimits(): void {
  clearTimeout(timer);
  limit = Math.min(...[...limits].map(({ bytes }) => bytes));
  isExhausted = false;
  lastWithinLimit = performance.now();
  tableLimit = limits.size === 0 ? Infinity : limit - reserveOf(limit);
  sizes[LIMIT] = limits.size === 0 ? 0 : ceiling();
  if (limits.size === 0) return relieveWith(undefined);
  // The first measure is that of the thread's fixtures.
  measureThread();
  relieveWith(relieve);
  watch();
}

/** Tables that were recovered beyond their share get the reserve on top, or nothing could be deleted from them. */
function ceiling(): number {
  return Math.max(limit, bytesInUse([Purpose.tables]) + reserveOf(limit));
}

function watch(): void {
  if (sizes[LIMIT] > limit) sizes[LIMIT] = Math.min(sizes[LIMIT], ceiling());
  const most = sizes[LIMIT];
  arenaPeak = Math.max(arenaPeak, bytesInUse());
  let used = usedBytes();
  const isNews = used > relieved.used + most * STEP_SHARE || performance.now() > relieved.retryAt;
  if (sizes[WANTED] > 0 || (used > most * PRESSURE_SHARE && isNews)) {
    relieve(Math.max(sizes[WANTED], most * (1 - PRESSURE_SHARE)));
    ({ used } = relieved);
  }
  if (used <= most) lastWithinLimit = performance.now();
  isExhausted = performance.now() - lastWithinLimit > EXHAUSTED_MILLISECONDS;
  stopSilentGrower(used, used > most, most * STEP_SHARE);
  timer = setTimeout(watch, used > most / 2 ? WATCHFUL_MILLISECONDS : CALM_MILLISECONDS).unref();
}

function relieve(wantedBytes: number): void {
  const start = performance.now();
  const isEnough = (): boolean => {
    if (!giveBackFreeMemory()) sizes[UNRELEASED] = arenaPeak;
    return sizes[LIMIT] - usedBytes() >= wantedBytes;
  };
  if (!isEnough()) {
    // Generously, since other threads go on allocating meanwhile.
    evictCaches(2 * wantedBytes + Math.max(0, usedBytes() - sizes[LIMIT]));
    collectGarbage();
    isEnough();
  }
  const used = usedBytes();
  const now = performance.now();
  relieved = { used, retryAt: now + RETRY_MILLISECONDS + (now - start) / RELIEF_TIME_SHARE };
  // A worker may have asked for more meanwhile, and then waits for the next round.
  if (sizes[WANTED] > wantedBytes) return;
  sizes[WANTED] = 0;
  Atomics.add(counts, RELIEFS, 1);
  Atomics.notify(counts, RELIEFS);
}

/** Throws 53200 if tables may not grow. A small write gets a margin, so that it outlives the large one beside it. */
export function requireRoomInTables(isSmall: boolean): void {
  if (peekBytes(Purpose.tables) <= tableLimit && !isExhausted) return;
  if (!isExhausted && bytesInUse([Purpose.tables]) <= tableLimit + (isSmall ? 2 * limit * STEP_SHARE : 0)) return;
  const detail = isExhausted
    ? 'The server has reached its memory limit.'
    : `Tables have reached their share of the memory limit, ${Math.round(tableLimit / MEGABYTE)} MB.`;
  throw outOfMemory(detail, 'Delete rows, make tables page-loadable, or raise --memory-limit.');
}

/** The most that one merge or one batch of a load should take on. */
export function pieceBytes(): number {
  return limit * STEP_SHARE;
}

export function memoryStatistics(): MemoryStatistics {
  const orZero = (bytes: number): number => (Number.isFinite(bytes) ? Math.floor(bytes) : 0);
  return {
    limitBytes: orZero(limit),
    usedBytes: usedBytes(),
    tableBytes: bytesInUse([Purpose.tables]),
    tableLimitBytes: orZero(tableLimit),
    queryBytes: bytesInUse([Purpose.queries]),
    workBytes: bytesInUse([Purpose.work]),
    heapBytes: measureThread().heap,
    reliefs: counts[RELIEFS],
    refusals: counts[REFUSALS],
  };
}
