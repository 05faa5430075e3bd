/**
 * Keeps costly work off the coordinator, where it would hold up every client and could not be cancelled.
 *
 * Functions say what they are about to do with `spend`, in steps of about a character's handling. Work that has another
 * place to go runs inside `unlessCostly`, and is given up there as soon as it proves long. What has none, such as
 * planning or a CHECK constraint, runs on until its session's patience ends. A worker spends freely, since its thread
 * can be ended (worker-pool.ts).
 */
import { isWorker } from '../../storage/memory/arenas.js';
import { checkMemory } from '../../storage/memory/budget.js';

/** Whoever the coordinator works for. */
export interface Patient {
  /** How many more milliseconds it may keep the coordinator to itself. Throws if none, or if memory is full. */
  patience(): number;
}

const STEPS_PER_LOOK = 1 << 14;
/** A single call of so many steps is not even begun. */
const COSTLY_STEPS = 1 << 18;
const BRIEF_MILLISECONDS = 3;
/** What a node of a tree is worth. */
const PLANNING_STEPS = 8;
const GIVEN_UP = Symbol('given up');

let stepsLeft = STEPS_PER_LOOK;
let mayGiveUp = false;
/** The first look of the work that may be given up, or 0. */
let briefSince = 0;
let planning: Patient | undefined;

let checkOnWorker: () => void = checkMemory;

/** On a worker: `checkpoint` is called from long calls while `work` runs, so that they seldom cost a thread. */
export function withCheckpoint<T>(checkpoint: () => void, work: () => T): T {
  checkOnWorker = checkpoint;
  try {
    return work();
  } finally {
    checkOnWorker = checkMemory;
  }
}

/** Undefined if the work was given up. */
export function unlessCostly<T>(work: () => T): T | undefined {
  const before = mayGiveUp;
  mayGiveUp = true;
  briefSince = 0;
  try {
    return work();
  } catch (thrown) {
    if (thrown === GIVEN_UP) return undefined;
    throw thrown;
  } finally {
    mayGiveUp = before;
  }
}

/** The work has changed something, so it must not be done again. */
export function noteEffect(): void {
  mayGiveUp = false;
}

export function spend(steps: number, patient?: Patient): void {
  if ((stepsLeft -= steps) >= 0) return;
  stepsLeft = STEPS_PER_LOOK;
  if (isWorker) return checkOnWorker();
  if (mayGiveUp) {
    const now = performance.now();
    if (steps >= COSTLY_STEPS || now - (briefSince ||= now) > BRIEF_MILLISECONDS) throw GIVEN_UP;
  }
  (patient ?? planning)?.patience();
}

/** For binding and planning, whose loops call `spendOnNode`. */
export function whilePlanning<T>(patient: Patient, work: () => T): T {
  if (planning) return work();
  planning = patient;
  try {
    return work();
  } finally {
    planning = undefined;
  }
}

export function spendOnNode(): void {
  if (planning) spend(PLANNING_STEPS);
}
