/** The figures about memory that all threads share. Sizes are read without a lock: a stale one only shifts a decision. */
import { arenas } from './arenas.js';
import { atomically, readWord, writeWord } from './heap-words.js';
import { SPARE_WORDS, UNIT_BYTES } from './heap.js';

/** What a region is for. `work` is the temporary memory of merges, loads and recovery. */
export const Purpose = { tables: 0, queries: 1, work: 2, pages: 3 } as const;
export type Purpose = (typeof Purpose)[keyof typeof Purpose];

/** Words of arena 0: for each purpose, the units in use, as two digits. */
const COUNTS = SPARE_WORDS + 1;
const DIGIT = 2 ** 28;

/** Places in `sizes`. A limit of 0 is none. `UNRELEASED` is the arenas' peak, where free pages cannot be given back. */
export const [LIMIT, UNRELEASED, WANTED] = [0, 1, 2];
/** Places in `counts`. */
export const [RELIEFS, REFUSALS] = [0, 1];

export const sizes = new Float64Array(arenas.ledger, 0, 4);
export const counts = new Int32Array(arenas.ledger, 32, 4);
/** The rest of the ledger belongs to seats.ts. */
export const FIRST_SEAT_BYTE = 64;

/** Only inside `atomically`. */
export function countUnits(purpose: Purpose, change: number): void {
  const low = COUNTS + 2 * purpose;
  const units = readWord(0, low) + change;
  const carry = Math.floor(units / DIGIT);
  writeWord(0, low, units - carry * DIGIT);
  if (carry !== 0) writeWord(0, low + 1, readWord(0, low + 1) + carry);
}

/** Takes no lock, so it is far off while another thread carries a digit. */
export function peekBytes(purpose: Purpose): number {
  return (readWord(0, COUNTS + 2 * purpose + 1) * DIGIT + readWord(0, COUNTS + 2 * purpose)) * UNIT_BYTES;
}

/** The bytes that the live regions of these purposes hold, or of all. The threads' work areas have none. */
export function bytesInUse(purposes: readonly Purpose[] = Object.values(Purpose)): number {
  return atomically(() => purposes.reduce((sum: number, purpose) => sum + peekBytes(purpose), 0));
}
