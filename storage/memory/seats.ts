/** A task that may be stopped by force has a seat: a few shared words through which its thread reports. */
import { threadId } from 'node:worker_threads';
import { arenas } from './arenas.js';
import { FIRST_SEAT_BYTE } from './ledger.js';

const SEAT_BYTES = 24;
const SEATS = Math.floor((arenas.ledger.byteLength - FIRST_SEAT_BYTE) / SEAT_BYTES);
const LEFT = -1;

/** Of each seat: the process's size when the task last looked at it, what it then claimed, and its thread or 0. */
const lookedAt = new Float64Array(arenas.ledger, FIRST_SEAT_BYTE, SEATS);
const claimed = new Float64Array(arenas.ledger, FIRST_SEAT_BYTE + 8 * SEATS, SEATS);
const threads = new Int32Array(arenas.ledger, FIRST_SEAT_BYTE + 16 * SEATS, SEATS);

/** On the coordinator: the seats that are given out, each with the function that stops its task. */
const given = new Map<number, () => void>();
let lastSeen = 0;
/** On a worker. */
let own: number | undefined;

/** Undefined if all are taken. */
export function giveSeat(stop: () => void): number | undefined {
  let seat = 0;
  while (given.has(seat)) seat++;
  if (seat === SEATS) return undefined;
  given.set(seat, stop);
  threads[seat] = 0;
  lookedAt[seat] = lastSeen;
  return seat;
}

export function takeSeatBack(seat: number): void {
  given.delete(seat);
  claimed[seat] = 0;
}

/** The id of the thread that is at the seat's task, and must now be terminated. Undefined if none is. */
export function unseat(seat: number): number | undefined {
  const thread = Atomics.load(threads, seat);
  return thread > 0 && Atomics.compareExchange(threads, seat, thread, LEFT) === thread ? thread : undefined;
}

/** If `used` is too much, stops the task during whose silence the process has grown most, by `growth` at least. */
export function stopSilentGrower(used: number, isTooMuch: boolean, growth: number): void {
  lastSeen = used;
  if (!isTooMuch) return;
  const running = [...given.keys()].filter((seat) => threads[seat] > 0);
  const [seat] = running.sort((a, b) => lookedAt[a] + claimed[a] - lookedAt[b] - claimed[b]);
  if (seat !== undefined && used - lookedAt[seat] - claimed[seat] >= growth) given.get(seat)!();
}

export function sitDown(seat: number | undefined): void {
  own = seat;
  if (seat !== undefined) Atomics.store(threads, seat, threadId);
}

/** A thread that has been unseated must take no other task, so it waits here for its end. */
export function standUp(): void {
  if (own !== undefined && Atomics.compareExchange(threads, own, threadId, LEFT) !== threadId) {
    for (;;) Atomics.wait(threads, own, LEFT, 1000);
  }
  own = undefined;
}

export function report(used: number, bytes: number): void {
  if (own === undefined) return;
  lookedAt[own] = used;
  claimed[own] = bytes;
}

/** What the tasks of other threads have been granted and, going by the process's size, have yet to touch. */
export function claimedByOthers(used: number): number {
  let sum = 0;
  for (let seat = 0; seat < SEATS; seat++) {
    if (claimed[seat] > 0 && seat !== own) sum += Math.max(0, claimed[seat] - Math.max(0, used - lookedAt[seat]));
  }
  return sum;
}
