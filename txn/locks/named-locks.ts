import type { Waiter } from './waiter.js';

const MODES = [
  'access share',
  'row share',
  'row exclusive',
  'share update exclusive',
  'share',
  'share row exclusive',
  'exclusive',
  'access exclusive',
] as const;
export type LockMode = (typeof MODES)[number];
export type LockName = number | string;

/** PostgreSQL's table of conflicts: bit j of entry i is set if modes i and j exclude each other. */
const CONFLICTS = [0b10000000, 0b11000000, 0b11110000, 0b11111000, 0b11101100, 0b11111100, 0b11111110, 0b11111111];
const MODE_NUMBERS = new Map(MODES.map((mode, number) => [mode, number]));
/** A connection keeps this many claims that hold nothing, so that its usual tables are locked without allocating. */
const IDLE_CLAIMS = 64;

export function modeNumber(mode: LockMode): number {
  return MODE_NUMBERS.get(mode)!;
}

interface ListedLock {
  readonly name: LockName;
  readonly mode: LockMode;
  readonly granted: boolean;
}

interface Request {
  readonly claim: Claim;
  readonly mode: number;
  readonly granted: () => void;
  jumpsQueue: boolean;
}

/** A table or advisory lock. Requests are granted in order, except that compatible ones pass each other. */
export class NamedLock {
  readonly claims = new Set<Claim>();
  /** By mode, how many claims hold it. */
  readonly holders = MODES.map(() => 0);
  heldModes = 0;
  queue: Request[] = [];
  /** By mode, a token for "the holders that conflict with it". */
  readonly obstacleKinds: object[] = [];

  /** The earlier requests that one must not pass, back to the first that waits for all the rest itself. */
  rivals(mode: number, request?: Request): Request[] {
    const rivals: Request[] = [];
    if (request?.jumpsQueue) return rivals;
    for (let place = (request ? this.queue.indexOf(request) : this.queue.length) - 1; place >= 0; place--) {
      const other = this.queue[place];
      if (((CONFLICTS[mode] >> other.mode) & 1) === 0) continue;
      rivals.push(other);
      if (!other.jumpsQueue && (CONFLICTS[mode] & ~CONFLICTS[other.mode]) === 0) break;
    }
    return rivals;
  }

  grantWaiting(): void {
    const waiting: Request[] = [];
    let wantedModes = 0;
    for (const request of this.queue) {
      const { claim, mode } = request;
      if (claim.isBlocked(mode) || (!request.jumpsQueue && (CONFLICTS[mode] & wantedModes) !== 0)) {
        wantedModes |= 1 << mode;
        waiting.push(request);
      } else {
        claim.take(mode);
        request.granted();
      }
    }
    this.queue = waiting;
  }
}

/** One connection's counted holds on one lock. */
export class Claim {
  /** The modes that transaction `transactionId` has counted already, and need not count again. */
  transactionModes = 0;
  transactionId = 0;
  private heldModes = 0;
  private requests = 0;
  private readonly counts = MODES.map(() => 0);

  constructor(
    private readonly owner: Claims,
    readonly name: LockName,
    readonly lock: NamedLock,
  ) {}

  tryAcquire(mode: number): boolean {
    if (this.counts[mode] === 0) {
      if (this.isBlocked(mode) || (this.lock.queue.length > 0 && this.lock.rivals(mode).length > 0)) return false;
    }
    this.take(mode);
    return true;
  }

  /** Queues for the lock. `granted` is called in the same tick as the grant, so that no hold goes unrecorded. */
  acquire(mode: number, granted: () => void): Promise<void> {
    const lock = this.lock;
    return this.owner.waiter.wait((wait) => {
      const request: Request = {
        claim: this,
        mode,
        jumpsQueue: false,
        granted: () => {
          this.requests--;
          granted();
          wait.wake();
        },
      };
      this.requests++;
      lock.queue.push(request);
      return {
        kind: (lock.obstacleKinds[mode] ??= {}),
        holders: () =>
          [...lock.claims]
            .filter((claim) => claim !== this && (claim.heldModes & CONFLICTS[mode]) !== 0)
            .map((claim) => claim.owner.waiter),
        queue: {
          ahead: () => lock.rivals(mode, request).map((rival) => rival.claim.owner.waiter),
          jump: () => {
            request.jumpsQueue = true;
            lock.grantWaiting();
          },
        },
        withdraw: () => {
          this.requests--;
          lock.queue = lock.queue.filter((other) => other !== request);
          lock.grantWaiting();
          this.retire();
        },
      };
    });
  }

  release(mode: number): void {
    if (--this.counts[mode] > 0) return;
    const lock = this.lock;
    this.heldModes &= ~(1 << mode);
    if (--lock.holders[mode] === 0) lock.heldModes &= ~(1 << mode);
    if (lock.queue.length > 0) lock.grantWaiting();
    this.retire();
  }

  /** Lets the owner forget this claim if it neither holds nor wants anything. */
  retire(): void {
    if (this.heldModes === 0 && this.requests === 0) this.owner.forgetIdle(this);
  }

  list(): ListedLock[] {
    const { name, lock } = this;
    const held = MODES.filter((_, number) => this.counts[number] > 0).map((mode) => ({ name, mode, granted: true }));
    const wanted = lock.queue
      .filter(({ claim }) => claim === this)
      .map(({ mode }) => ({ name, mode: MODES[mode], granted: false }));
    return [...held, ...wanted];
  }

  isBlocked(mode: number): boolean {
    for (let rest = this.lock.heldModes & CONFLICTS[mode]; rest !== 0; rest &= rest - 1) {
      const held = 31 - Math.clz32(rest & -rest);
      if (this.lock.holders[held] > ((this.heldModes >> held) & 1)) return true;
    }
    return false;
  }

  take(mode: number): void {
    if (this.counts[mode]++ > 0) return;
    this.heldModes |= 1 << mode;
    this.lock.holders[mode]++;
    this.lock.heldModes |= 1 << mode;
  }
}

/** The claims of one connection. */
export class Claims {
  private readonly byName = new Map<LockName, Claim>();
  private closed = false;

  constructor(
    private readonly locks: Map<LockName, NamedLock>,
    readonly waiter: Waiter,
  ) {}

  get size(): number {
    return this.byName.size;
  }

  on(name: LockName): Claim {
    let claim = this.byName.get(name);
    if (claim === undefined) {
      const lock = this.locks.get(name) ?? new NamedLock();
      claim = new Claim(this, name, lock);
      lock.claims.add(claim);
      this.locks.set(name, lock);
      this.byName.set(name, claim);
    }
    return claim;
  }

  /** What the connection holds and waits for. */
  list(): ListedLock[] {
    return [...this.byName.values()].flatMap((claim) => claim.list());
  }

  forgetIdle(claim: Claim): void {
    if (!this.closed && this.byName.size <= IDLE_CLAIMS) return;
    this.byName.delete(claim.name);
    claim.lock.claims.delete(claim);
    if (claim.lock.claims.size === 0) this.locks.delete(claim.name);
  }

  close(): void {
    this.closed = true;
    for (const claim of this.byName.values()) claim.retire();
  }
}
