/**
 * Where each sequence stands. `nextval` moves a position in memory, and now and then logs one that lies further ahead.
 *
 *   given out   1 2 3 4 5 · · · · · · 32 │ 33 · · · · · · · · 96 │
 *   logged      32                       │ 96                    │
 *
 * After a crash a sequence goes on from the logged position, so it skips values but repeats none. The stride doubles
 * while a sequence is busy. A clean shutdown logs the exact positions.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { Counters } from '../../txn/counters.js';
import type { Transaction } from '../../txn/transaction.js';
import { addIntegers, multiplyIntegers, normalizeInteger, type Int64 } from '../types/integer.js';
import type { SequenceDefinition } from './definitions.js';

const FIRST_STRIDE = 32;
const LONGEST_STRIDE = 1 << 16;
const BUSY_MILLISECONDS = 100;

function integerOf(text: string): Int64 {
  return normalizeInteger(BigInt(text));
}

/** One counter. The rules of its sequence do not change while it lives. */
export class SequencePosition {
  last: Int64;
  called: boolean;
  /** How many more values the logged position covers. */
  covered = 0;
  private stride = FIRST_STRIDE;
  private loggedAt = -Infinity;
  private readonly id: number;
  private readonly increment: Int64;
  private readonly minimum: Int64;
  private readonly maximum: Int64;
  /** A crash must not use up much of a short sequence. */
  private readonly longestStride: number;

  constructor(
    sequence: SequenceDefinition,
    private readonly counters: Counters,
    /** Until it ends, the sequence may be one that only this transaction sees. */
    readonly firstUser: Transaction | undefined,
  ) {
    this.id = sequence.counterId;
    const logged = counters.get(this.id);
    const { last, called } = logged === undefined ? sequence.initial : (JSON.parse(logged) as typeof sequence.initial);
    this.last = integerOf(last);
    this.called = called;
    this.increment = integerOf(sequence.increment);
    this.minimum = integerOf(sequence.minimum);
    this.maximum = integerOf(sequence.maximum);
    const length = (Number(this.maximum) - Number(this.minimum)) / Math.abs(Number(this.increment));
    this.longestStride = Math.max(FIRST_STRIDE, Math.min(LONGEST_STRIDE, Math.floor(length / 1024)));
  }

  next({ name, cycle }: SequenceDefinition): Int64 {
    const { increment, minimum, maximum } = this;
    let value = this.called ? addIntegers(this.last, increment) : this.last;
    if (value > maximum || value < minimum) {
      const limit =
        increment > 0
          ? `maximum value of sequence "${name}" (${maximum})`
          : `minimum value of sequence "${name}" (${minimum})`;
      if (!cycle) throw new DatabaseError('2200H', `nextval: reached ${limit}`);
      value = increment > 0 ? minimum : maximum;
      this.covered = 0;
    }
    if (this.covered === 0) this.reserveAfter(value);
    else this.covered--;
    this.called = true;
    return (this.last = value);
  }

  set({ name }: SequenceDefinition, value: Int64, called: boolean): void {
    if (value < this.minimum || value > this.maximum) {
      const bounds = `${this.minimum}..${this.maximum}`;
      throw new DatabaseError('22003', `setval: value ${value} is out of bounds for sequence "${name}" (${bounds})`);
    }
    this.log(value, called, 0);
    this.last = value;
    this.called = called;
  }

  settle(): void {
    if (this.covered > 0) this.log(this.last, this.called, 0);
  }

  private reserveAfter(value: Int64): void {
    const now = performance.now();
    this.stride =
      now - this.loggedAt < BUSY_MILLISECONDS ? Math.min(2 * this.stride, this.longestStride) : FIRST_STRIDE;
    this.loggedAt = now;
    const ahead = addIntegers(value, multiplyIntegers(this.increment, this.stride));
    this.log(ahead > this.maximum ? this.maximum : ahead < this.minimum ? this.minimum : ahead, true, this.stride);
  }

  private log(last: Int64, called: boolean, covered: number): void {
    this.counters.set(this.id, JSON.stringify({ last: `${last}`, called }));
    this.covered = covered;
  }
}

export class SequencePositions {
  private readonly positions = new Map<number, SequencePosition>();

  constructor(private readonly counters: Counters) {}

  /** For reading only. */
  position(sequence: SequenceDefinition): Readonly<Pick<SequencePosition, 'last' | 'called' | 'covered'>> {
    return this.positions.get(sequence.counterId) ?? new SequencePosition(sequence, this.counters, undefined);
  }

  open(sequence: SequenceDefinition, transaction: Transaction): SequencePosition {
    let position = this.positions.get(sequence.counterId);
    if (!position)
      this.positions.set(sequence.counterId, (position = new SequencePosition(sequence, this.counters, transaction)));
    return position;
  }

  /** Forgets the counters of sequences that were dropped, altered or never committed. */
  keepOnly(committed: readonly SequenceDefinition[]): void {
    if (!this.counters.areWritable) return;
    const live = new Set(committed.map((sequence) => sequence.counterId));
    for (const id of this.counters.ids) {
      if (live.has(id) || this.positions.get(id)?.firstUser?.hasEnded === false) continue;
      this.positions.delete(id);
      this.counters.set(id, undefined);
    }
  }

  /** Before a shutdown. */
  settle(): void {
    if (!this.counters.areWritable) return;
    for (const position of this.positions.values()) position.settle();
  }
}
