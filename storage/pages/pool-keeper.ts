import { discard } from '../memory/system-memory.js';
import { Purpose } from '../memory/ledger.js';
import { Region } from '../memory/region.js';
import { evictUnderPressure } from '../memory/this-thread.js';
import { PAGE_BYTES, PagePool } from './page-pool.js';

export const DEFAULT_POOL_BYTES = 256 << 20;

const UPPER_SHARE = 0.9;
const LOWER_SHARE = 0.8;
/** Frames beyond those that the threads can pin. */
const LEAST_SPARE_FRAMES = 3;
const TICK_MILLISECONDS = 50;
const MOST_TRIMMED_PER_TICK = 4096;
const TICKS_PER_COOLING = 60_000 / TICK_MILLISECONDS;

export interface PoolStatistics {
  readonly sizeBytes: number;
  readonly upperLimitBytes: number;
  readonly lowerLimitBytes: number;
  readonly usedBytes: number;
  readonly pages: number;
  readonly warmPages: number;
  readonly pins: number;
  readonly hits: number;
  readonly loads: number;
  readonly evictions: number;
  /** Those of the evictions that no reader had to make. */
  readonly proactiveEvictions: number;
}

process.on('worker', (worker) => {
  const { threadId } = worker;
  worker.once('exit', () => PagePool.dropThread(threadId));
});

/**
 * Owns a server's page pool, on the coordinator. A reader that finds no free frame evicts a page itself (reactive
 * eviction). To make that rare, a pool above its upper limit is trimmed to the lower one from here (proactive eviction).
 */
export class PoolKeeper {
  readonly bytes: number;
  private readonly frames: number;
  private readonly upperLimit: number;
  private readonly lowerLimit: number;
  private started: { pool: PagePool; region: Region; timer: NodeJS.Timeout; forget: () => void } | undefined;
  private isTrimming = false;
  private ticks = 0;
  private proactiveEvictions = 0;

  constructor(bytes: number, threads: number) {
    this.frames = Math.max(Math.floor(bytes / PAGE_BYTES), threads + LEAST_SPARE_FRAMES);
    this.bytes = this.frames * PAGE_BYTES;
    this.upperLimit = Math.floor(this.frames * UPPER_SHARE);
    this.lowerLimit = Math.floor(this.frames * LOWER_SHARE);
  }

  /** Allocated at first use. */
  get pool(): PagePool {
    if (this.started) return this.started.pool;
    const region = Region.create({ purpose: Purpose.pages });
    try {
      const pool = PagePool.create(region, this.frames);
      const forget = evictUnderPressure((bytes) => pool.shed(Math.ceil(bytes / PAGE_BYTES), discard));
      this.started = { pool, region, forget, timer: setInterval(() => this.tick(pool), TICK_MILLISECONDS).unref() };
      return pool;
    } catch (error) {
      region.free();
      throw error;
    }
  }

  statistics(): PoolStatistics {
    const pool = this.started?.pool;
    pool?.unpin();
    const { pages, warmPages } = pool?.recount() ?? { pages: 0, warmPages: 0 };
    return {
      sizeBytes: this.bytes,
      upperLimitBytes: this.upperLimit * PAGE_BYTES,
      lowerLimitBytes: this.lowerLimit * PAGE_BYTES,
      usedBytes: pages * PAGE_BYTES,
      pages,
      warmPages,
      ...(pool?.totals() ?? { pins: 0, hits: 0, loads: 0, evictions: 0 }),
      proactiveEvictions: this.proactiveEvictions,
    };
  }

  /** Once no thread reads a page any more. */
  close(): void {
    clearInterval(this.started?.timer);
    this.started?.forget();
    this.started?.pool.close();
    this.started?.region.free();
    this.started = undefined;
  }

  private tick(pool: PagePool): void {
    if (++this.ticks % TICKS_PER_COOLING === 0) pool.coolAll();
    if (!this.isTrimming && this.frames - pool.freeFrames <= this.upperLimit) return;
    const excess = pool.recount().pages - this.lowerLimit;
    const freed = pool.trim(Math.max(0, Math.min(excess, MOST_TRIMMED_PER_TICK)));
    this.proactiveEvictions += freed;
    this.isTrimming = freed < excess;
  }
}
