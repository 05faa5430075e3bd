/**
 * The allocator's bookkeeping: 32-bit words in the arenas, changed under one lock, all or nothing.
 *
 * A thread can be stopped between any two writes (a terminated worker, an overflowed stack). So each write first
 * notes the old value in a journal, and whoever takes the lock next undoes what a journal still holds. A lock that
 * one holder keeps for seconds, where it needs a microsecond, belongs to a dead thread and is taken over.
 */
import { threadId } from 'node:worker_threads';
import { arenaBuffer, arenas } from './arenas.js';

const LOCK = 0;
const JOURNAL_END = 1;
/** Entries of three words follow: arena, index, old value. One change makes a few dozen at most. */
const JOURNAL = 2;

const SPINS = 200;
const NAP_MILLISECONDS = 0.1;
/** Counted in naps and not by the clock, so that a process that was suspended as a whole takes nothing over. */
const NAPS_BEFORE_TAKEOVER = 30_000;
/** All other tickets are positive. */
const LASTING_TICKET = -1;

const control = new Int32Array(arenas.control);
const views = arenas.memories.map((_, arena) => new Int32Array(arenaBuffer(arena, 0)));
/** Differs from one holder, and one turn, to the next. Never 0. */
let ticket = 0;
let turns = 0;

function wordsOf(arena: number, index: number): Int32Array {
  if (index >= views[arena].length) views[arena] = new Int32Array(arenaBuffer(arena, 4 * index + 4));
  return views[arena];
}

export function readWord(arena: number, index: number): number {
  return wordsOf(arena, index)[index];
}

/** Only inside `atomically`. */
export function writeWord(arena: number, index: number, value: number): void {
  const words = wordsOf(arena, index);
  if (control[LOCK] !== ticket) throw new Error('the allocator was taken over while this thread stood still');
  const end = JOURNAL + control[JOURNAL_END];
  control[end] = arena;
  control[end + 1] = index;
  control[end + 2] = words[index];
  control[JOURNAL_END] += 3;
  words[index] = value;
}

export function atomically<Result>(change: () => Result): Result {
  return holding(((threadId & 0x3fff) << 16) | ((turns++ & 0x7fff) << 1) | 1, change);
}

/** Only for the coordinator, which is never stopped: others wait for it however long it takes. */
export function withoutTakeover(work: () => void): void {
  holding(LASTING_TICKET, work);
}

function holding<Result>(newTicket: number, change: () => Result): Result {
  ticket = newTicket;
  try {
    if (Atomics.compareExchange(control, LOCK, 0, ticket) !== 0) waitForLock();
    if (control[JOURNAL_END] !== 0) undo();
    const result = change();
    if (control[LOCK] === ticket) control[JOURNAL_END] = 0;
    return result;
  } finally {
    Atomics.compareExchange(control, LOCK, ticket, 0);
  }
}

function waitForLock(): void {
  let watched = 0;
  let tries = 0;
  for (;;) {
    const expected = tries > SPINS + NAPS_BEFORE_TAKEOVER && watched !== LASTING_TICKET ? watched : 0;
    const holder = Atomics.compareExchange(control, LOCK, expected, ticket);
    if (holder === expected) return;
    tries = holder === watched ? tries + 1 : 0;
    watched = holder;
    if (tries > SPINS) Atomics.wait(control, LOCK, holder, NAP_MILLISECONDS);
  }
}

function undo(): void {
  while (control[JOURNAL_END] > 0) {
    const entry = JOURNAL + control[JOURNAL_END] - 3;
    wordsOf(control[entry], control[entry + 1])[control[entry + 1]] = control[entry + 2];
    control[JOURNAL_END] -= 3;
  }
}
