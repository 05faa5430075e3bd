/**
 * The memory in which page-loadable columns are read (Sherkat et al., "Page As You Go"). All threads share it, and
 * none ever waits for another.
 *
 *   a file's hints   page 0 ─▶ 2    page 1 ─▶ 0 (stale)
 *   frames           0: file 9, page 4    1: free    2: file 7, page 0    3: claimed by thread 1
 *   pins             thread 0 ─▶ 2        thread 1 ─▶ 3
 *
 * A thread reads one page at a time, so its pin is one word. It sets that word and then checks that the frame holds
 * its page; an evictor claims the frame and then checks the pins. One of the two always sees the other. A pin ends
 * with the next one, or when the thread's stack has unwound, so no error or cancel can leak it.
 *
 * A page is loaded cold, and gains heat each time that another statement reads it. Only cold pages are evicted, in
 * the order of a clock. A scan is one statement however often it comes back to a page, so it displaces nothing but
 * cold pages. Warm pages cool when they fill too much of the pool, and slowly with time.
 */
import { threadId } from 'node:worker_threads';
import { DatabaseError } from '../database-error.js';
import type { Address, Region } from '../memory/region.js';
import { arenaOf, bytesAt, float64sAt, int32sAt } from '../memory/views.js';

export const PAGE_SHIFT = 14;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
const NO_FRAME = -1;

export interface PagePoolHandle {
  /** Never used again in this process. */
  readonly id: number;
  readonly frames: number;
  readonly control: Address;
  readonly slabs: readonly Address[];
}

/** What this thread has done, in any pool. A hit is a move to a page that was loaded. */
export const pageActivity = { hits: 0, loads: 0, evictions: 0 };

const SLAB_SHIFT = 15;
const SLAB_FRAMES = 1 << SLAB_SHIFT;
const MOST_HEAT = 3;
const WARM_SHARE = 0.7;
const MOST_LAPS = 1000;

// The first words of the control block. The counts of frames only steer eviction, and `recount` corrects them.
const [CLOCK_HAND, FREE_HAND, FREE_FRAMES, WARM_FRAMES, THREADS] = [0, 1, 2, 3, 4];
/** A cache line for those words, then one for each thread, so that setting a pin disturbs nobody. */
const LINE_WORDS = 16;
const MOST_THREADS = 1024;
// A thread's line: its id and its pinned frame, both plus one, and three counts as doubles.
const [OWNER, PIN] = [0, 1];
const [HITS, LOADS, EVICTIONS] = [1, 2, 3];
/** Then four words for each frame. The holder is a file's id, `FREE`, or minus the line of a thread that claimed it. */
const FRAME_WORDS = LINE_WORDS * (1 + MOST_THREADS);
const [HOLDER, PAGE, HEAT, LAST_READER] = [0, 1, 2, 3];
const FREE = 0;
const NO_FILE = 2 ** 31 - 1;

const wordsOfFrame = (frame: number): number => FRAME_WORDS + 4 * frame;
const opened = new Map<number, PagePool>();
let lastPoolId = 0;
/** Who reads: a query's number, or else a negative one for this turn of this thread. */
let reader = 0;
let turns = 0;

/** Makes the tasks of one query count as one reader, whichever threads run them. Lasts for this task. */
export function readPagesFor(query: number): void {
  reader = query & 0x3fffffff;
}

/** One thread's access to a pool. */
export class PagePool {
  /** The frames are not touched, so they cost no memory until they are used. */
  static create(region: Region, frames: number): PagePool {
    const words = wordsOfFrame(frames);
    const control = region.allocate(4 * words);
    int32sAt(control, words).fill(0)[FREE_FRAMES] = frames;
    const slabs: Address[] = [];
    for (let left = frames; left > 0; left -= SLAB_FRAMES) {
      // Aligned, so that the system can take back single frames.
      const address = region.allocate((Math.min(left, SLAB_FRAMES) + 1) * PAGE_BYTES);
      slabs.push((Math.ceil(address / PAGE_BYTES) * PAGE_BYTES) as Address);
    }
    return PagePool.open({ id: ++lastPoolId, frames, control, slabs });
  }

  static open(handle: PagePoolHandle): PagePool {
    if (!opened.has(handle.id)) opened.set(handle.id, new PagePool(handle));
    return opened.get(handle.id)!;
  }

  /** Takes back the pins, and any frame, of a thread that has ended. */
  static dropThread(id: number): void {
    for (const pool of opened.values()) pool.dropThread(id);
  }

  /** The page that this thread has pinned, and where it starts in the three views of its slab. */
  pinnedFile = 0;
  pinnedPage = 0;
  pinnedAt = 0;
  bytes: Uint8Array;
  words: Int32Array;
  doubles: Float64Array;
  arena: number;
  private slab = 0;
  private readonly slabs: Pick<PagePool, 'bytes' | 'words' | 'doubles' | 'arena'>[];
  private readonly control: Int32Array;
  private readonly counts: Float64Array;
  /** The first word of this thread's line. */
  private readonly line: number;
  private willUnpin = false;

  private constructor(readonly handle: PagePoolHandle) {
    this.control = int32sAt(handle.control, wordsOfFrame(handle.frames));
    this.counts = float64sAt(handle.control, FRAME_WORDS / 2);
    this.slabs = handle.slabs.map((address, slab) => {
      const length = Math.min(SLAB_FRAMES, handle.frames - slab * SLAB_FRAMES) * PAGE_BYTES;
      const [words, doubles] = [int32sAt(address, length / 4), float64sAt(address, length / 8)];
      return { bytes: bytesAt(address, length), words, doubles, arena: arenaOf(address) };
    });
    ({ bytes: this.bytes, words: this.words, doubles: this.doubles, arena: this.arena } = this.slabs[0]);
    this.line = this.takeLine();
  }

  get freeFrames(): number {
    return Atomics.load(this.control, FREE_FRAMES);
  }

  /** Pins `frame` if it holds the page. Either way the last pin is gone. */
  tryPin(frame: number, file: number, page: number): boolean {
    const { control } = this;
    const at = wordsOfFrame(frame);
    this.setPin(frame);
    if (Atomics.load(control, at + HOLDER) !== file || control[at + PAGE] !== page) return false;
    if (control[at + LAST_READER] !== reader) this.warm(at);
    this.pinnedFile = file;
    this.pinnedPage = page;
    this.counts[(this.line >> 1) + HITS]++;
    pageActivity.hits++;
    return true;
  }

  /** Has `fill` write a page into a frame, and returns that frame, pinned. Two threads may load a page twice. */
  load(file: number, page: number, length: number, fill: (target: Uint8Array) => void): number {
    const { control } = this;
    this.unpin();
    const frame = this.claimFrame();
    const at = wordsOfFrame(frame);
    this.setPin(frame);
    try {
      fill(this.bytes.subarray(this.pinnedAt, this.pinnedAt + length));
    } catch (error) {
      this.free(at);
      throw error;
    }
    control[at + PAGE] = page;
    control[at + LAST_READER] = reader;
    Atomics.store(control, at + HOLDER, file);
    this.pinnedFile = file;
    this.pinnedPage = page;
    this.counts[(this.line >> 1) + LOADS]++;
    pageActivity.loads++;
    return frame;
  }

  /** Frees up to so many frames of cold pages, and returns how many. */
  trim(frames: number): number {
    for (let freed = 0; freed < frames; freed++) {
      const frame = this.evict(false);
      if (frame === NO_FRAME) return freed;
      this.free(wordsOfFrame(frame));
    }
    return frames;
  }

  /** Evicts up to so many pages, warm ones too, and has `discard` take the memory of every free frame. */
  shed(pages: number, discard: (bytes: Uint8Array) => void): void {
    for (let left = pages, lap = 0; left > 0 && lap <= MOST_HEAT; lap++) {
      left -= this.trim(left);
      if (left > 0) this.coolAll();
    }
    for (let frame = 0; frame < this.handle.frames; frame++) {
      if (!this.claim(frame, FREE)) continue;
      const start = (frame & (SLAB_FRAMES - 1)) << PAGE_SHIFT;
      discard(this.slabs[frame >> SLAB_SHIFT].bytes.subarray(start, start + PAGE_BYTES));
      this.free(wordsOfFrame(frame));
    }
  }

  coolAll(): void {
    for (let frame = 0; frame < this.handle.frames; frame++) this.cool(wordsOfFrame(frame));
  }

  /** Frees the frames of a file that nobody reads any more. */
  dropFile(file: number): void {
    this.unpin();
    for (let frame = 0; frame < this.handle.frames; frame++) {
      const at = wordsOfFrame(frame);
      if (this.control[at + HOLDER] === file && this.claim(frame, file)) this.free(at);
    }
  }

  private dropThread(id: number): void {
    const { control } = this;
    const line = this.lines().find((each) => control[each + OWNER] === id + 1);
    if (line === undefined) return;
    Atomics.store(control, line + PIN, 0);
    for (let frame = 0; frame < this.handle.frames; frame++) {
      // It may have died between claiming the frame and seeing another's pin, so the frame is not simply free.
      Atomics.compareExchange(control, wordsOfFrame(frame) + HOLDER, -line, NO_FILE);
    }
    this.dropFile(NO_FILE);
    Atomics.store(control, line + OWNER, 0);
  }

  recount(): { pages: number; warmPages: number } {
    const { control } = this;
    let [pages, warmPages] = [0, 0];
    for (let frame = 0; frame < this.handle.frames; frame++) {
      if (control[wordsOfFrame(frame) + HOLDER] !== FREE) pages++;
      if (control[wordsOfFrame(frame) + HEAT] > 0) warmPages++;
    }
    Atomics.store(control, FREE_FRAMES, this.handle.frames - pages);
    Atomics.store(control, WARM_FRAMES, warmPages);
    return { pages, warmPages };
  }

  /** Over all threads. */
  totals(): { pins: number; hits: number; loads: number; evictions: number } {
    const lines = this.lines();
    const sum = (count: number): number => lines.reduce((total, line) => total + this.counts[(line >> 1) + count], 0);
    const pins = lines.filter((line) => this.control[line + PIN] !== 0).length;
    return { pins, hits: sum(HITS), loads: sum(LOADS), evictions: sum(EVICTIONS) };
  }

  unpin(): void {
    this.pinnedFile = 0;
    Atomics.store(this.control, this.line + PIN, 0);
  }

  /** Before its memory is freed. */
  close(): void {
    opened.delete(this.handle.id);
  }

  private setPin(frame: number): void {
    if (!this.willUnpin) this.beginTurn();
    this.pinnedFile = 0;
    Atomics.store(this.control, this.line + PIN, frame + 1);
    this.pinnedAt = (frame & (SLAB_FRAMES - 1)) << PAGE_SHIFT;
    if (frame >> SLAB_SHIFT !== this.slab) Object.assign(this, this.slabs[(this.slab = frame >> SLAB_SHIFT)]);
  }

  private beginTurn(): void {
    this.willUnpin = true;
    reader ||= ~((threadId << 20) | (turns++ & 0xfffff));
    queueMicrotask(this.endTurn);
  }

  private readonly endTurn = (): void => {
    this.willUnpin = false;
    reader = 0;
    if (opened.has(this.handle.id)) this.unpin();
  };

  private warm(at: number): void {
    const { control } = this;
    const heat = control[at + HEAT];
    control[at + LAST_READER] = reader;
    if (heat === MOST_HEAT || Atomics.compareExchange(control, at + HEAT, heat, heat + 1) !== heat) return;
    if (heat === 0) Atomics.add(control, WARM_FRAMES, 1);
  }

  private cool(at: number): void {
    const { control } = this;
    const heat = control[at + HEAT];
    if (heat === 0 || Atomics.compareExchange(control, at + HEAT, heat, heat - 1) !== heat) return;
    if (heat === 1) Atomics.sub(control, WARM_FRAMES, 1);
  }

  private claimFrame(): number {
    const { control } = this;
    for (let lap = 0; lap < MOST_LAPS; lap++) {
      for (let step = 0; step < this.handle.frames && control[FREE_FRAMES] > 0; step++) {
        const frame = this.advance(FREE_HAND);
        if (control[wordsOfFrame(frame) + HOLDER] === FREE && this.claim(frame, FREE)) return frame;
      }
      const frame = this.evict(lap > 0);
      if (frame !== NO_FRAME) return frame;
      this.recount();
    }
    throw new DatabaseError('53000', 'no unpinned buffers available');
  }

  /** Turns the clock at most once round, and returns the frame that it has claimed. */
  private evict(urgent: boolean): number {
    const { control } = this;
    const { frames } = this.handle;
    for (let step = 0; step < frames; step++) {
      const frame = this.advance(CLOCK_HAND);
      const at = wordsOfFrame(frame);
      const holder = control[at + HOLDER];
      if (control[at + HEAT] > 0) {
        if (urgent || control[WARM_FRAMES] > frames * WARM_SHARE) this.cool(at);
      } else if (holder > FREE && !this.isPinned(frame) && this.claim(frame, holder)) {
        this.counts[(this.line >> 1) + EVICTIONS]++;
        pageActivity.evictions++;
        return frame;
      }
    }
    return NO_FRAME;
  }

  private advance(hand: number): number {
    return (Atomics.add(this.control, hand, 1) & 0x7fffffff) % this.handle.frames;
  }

  private claim(frame: number, holder: number): boolean {
    const { control } = this;
    const at = wordsOfFrame(frame);
    if (Atomics.compareExchange(control, at + HOLDER, holder, -this.line) !== holder) return false;
    if (holder === FREE) {
      Atomics.sub(control, FREE_FRAMES, 1);
    } else if (this.isPinned(frame)) {
      Atomics.store(control, at + HOLDER, holder);
      return false;
    }
    if (Atomics.exchange(control, at + HEAT, 0) > 0) Atomics.sub(control, WARM_FRAMES, 1);
    return true;
  }

  private free(at: number): void {
    Atomics.store(this.control, at + HOLDER, FREE);
    Atomics.add(this.control, FREE_FRAMES, 1);
  }

  private isPinned(frame: number): boolean {
    for (let thread = Atomics.load(this.control, THREADS); thread > 0; thread--) {
      if (Atomics.load(this.control, thread * LINE_WORDS + PIN) === frame + 1) return true;
    }
    return false;
  }

  private lines(): number[] {
    return Array.from({ length: Atomics.load(this.control, THREADS) }, (_, thread) => (thread + 1) * LINE_WORDS);
  }

  private takeLine(): number {
    const { control } = this;
    for (let thread = 1; thread <= MOST_THREADS; thread++) {
      Atomics.compareExchange(control, THREADS, thread - 1, thread);
      const line = thread * LINE_WORDS;
      if (Atomics.compareExchange(control, line + OWNER, 0, threadId + 1) === 0) return line;
    }
    throw new DatabaseError('53000', 'too many threads use the page pool');
  }
}
