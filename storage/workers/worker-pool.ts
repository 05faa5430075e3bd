import { Piscina } from 'piscina';
import { DatabaseError } from '../database-error.js';
import { arenas } from '../memory/arenas.js';
import { outOfMemory, tidyUp } from '../memory/budget.js';
import { Region } from '../memory/region.js';
import { giveSeat, takeSeatBack, unseat } from '../memory/seats.js';
import { pageError } from '../pages/page-owners.js';
import type { Call, Outcome } from './run-task.js';

/** Names a function that a module exports, so that a worker can load and call it. */
export interface Task<Input, Output> {
  readonly module: string;
  readonly name: string;
  readonly run: (input: Input) => Output;
}

/** `export const mergeTask = task(import.meta.url, merge)`, where `merge` is exported by that module too. */
export function task<Input, Output>(module: string, run: (input: Input) => Output): Task<Input, Output> {
  return { module, name: run.name, run };
}

/** How long a task gets to notice by itself that it is to stop. */
const GRACE_MILLISECONDS = 300;
/** V8 ends the process, not the thread, if one allocation goes far beyond this. So the memory limit must act first. */
const HEAP_MEGABYTES = 4096;

/** V8's default, for a server with at least the memory below. A smaller one gets its share. */
const [YOUNG_MEGABYTES, LEAST_YOUNG_MEGABYTES, ROOMY_BYTES] = [48, 6, 4 * 2 ** 30];
const TIDYING_DELAY_MILLISECONDS = 50;
const tidyTask = task(new URL('../memory/budget.js', import.meta.url).href, tidyUp);

const shuttingDown = (): DatabaseError => new DatabaseError('57P01', 'the database system is shutting down');

/**
 * Piscina threads that see the shared arenas. A `DatabaseError` thrown by a task arrives as one. The threads start
 * with the first task, and idle ones do not keep the process alive.
 */
export class WorkerPool {
  private started: { piscina: Piscina<Call, Outcome>; workAreas: Region } | undefined;
  private closing: Promise<void> | undefined;
  private running = 0;
  private tidying: NodeJS.Timeout | undefined;

  constructor(
    readonly threads: number,
    /** Further threads that start once more tasks are run at a time than there are `threads`. */
    readonly spareThreads = 0,
    private readonly memoryLimit = Infinity,
  ) {}

  /**
   * Once it has settled, either way, the task no longer touches shared memory. With a `signal`, it may be stopped at
   * any point by ending its thread: soon after the signal has fired, or when it fills the memory without asking.
   */
  async run<Input, Output>(
    { module, name }: Task<Input, Output>,
    input: Input,
    signal?: AbortSignal,
  ): Promise<Awaited<Output>> {
    if (this.closing) throw shuttingDown();
    let outcome: Outcome;
    this.running++;
    try {
      const call = { module, name, input, seat: undefined };
      outcome = await (signal ? this.runSeated(call, signal) : this.start().run(call));
    } catch (error) {
      if (!this.closing) throw workerLost(error);
      await this.closing;
      throw shuttingDown();
    } finally {
      this.running--;
    }
    if (outcome.isUntidy) this.tidying ??= setTimeout(() => this.tidyIdleThreads(), TIDYING_DELAY_MILLISECONDS).unref();
    if ('output' in outcome) return outcome.output as Awaited<Output>;
    const { pageFault } = outcome.report.fields;
    if (pageFault) throw pageError(pageFault);
    const error = DatabaseError.from(outcome.report);
    if (outcome.faultStack !== undefined) error.cause = error.stack = outcome.faultStack;
    throw error;
  }

  /** Starts the threads and has them load a module. A failure shows when a task needs it. */
  preload(module: string): void {
    const call = { module, input: undefined, seat: undefined };
    for (let thread = 0; thread < this.threads; thread++)
      this.start()
        .run(call)
        .catch(() => {});
  }

  /** Stops the threads where they are. Tasks that have not finished fail with 57P01. */
  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }

  /** Tasks that start together go to different threads. One that is busy reports again when it is done. */
  private tidyIdleThreads(): void {
    this.tidying = undefined;
    const idle = this.started!.piscina.threads.length - this.running;
    for (let thread = 0; thread < idle; thread++) this.run(tidyTask, undefined).catch(() => {});
  }

  private async runSeated(call: Call, signal: AbortSignal): Promise<Outcome> {
    const piscina = this.start();
    let ending: unknown;
    let timer: NodeJS.Timeout | undefined;
    const end = (reason: () => unknown): void => {
      const id = seat === undefined ? undefined : unseat(seat);
      if (id === undefined) return;
      ending = reason();
      void piscina.threads.find(({ threadId }) => threadId === id)?.terminate();
    };
    const seat = giveSeat(() => end(() => outOfMemory('The statement was stopped at the memory limit.')));
    // It is tried again and again, since the task may still be waiting for a thread.
    const endSoon = (): void => void (timer = setInterval(end, GRACE_MILLISECONDS, () => signal.reason));
    if (signal.aborted) endSoon();
    else signal.addEventListener('abort', endSoon);
    try {
      return await piscina.run({ ...call, seat });
    } catch (error) {
      throw ending ?? error;
    } finally {
      clearInterval(timer);
      signal.removeEventListener('abort', endSoon);
      if (seat !== undefined) takeSeatBack(seat);
    }
  }

  private async stop(): Promise<void> {
    await this.started?.piscina.destroy();
    this.started?.workAreas.free();
  }

  private start(): Piscina<Call, Outcome> {
    if (this.started) return this.started.piscina;
    const workAreas = Region.forWorkAreas();
    const young = (YOUNG_MEGABYTES * this.memoryLimit) / ROOMY_BYTES;
    const piscina = new Piscina<Call, Outcome>({
      filename: new URL('./thread-entry.cjs', import.meta.url).href,
      name: 'runTask',
      minThreads: this.threads,
      maxThreads: this.threads + this.spareThreads,
      idleTimeout: Infinity,
      recordTiming: false,
      resourceLimits: {
        maxOldGenerationSizeMb: HEAP_MEGABYTES,
        ...(young < YOUNG_MEGABYTES && { maxYoungGenerationSizeMb: Math.max(young, LEAST_YOUNG_MEGABYTES) }),
      },
      workerData: { alluviumArenas: arenas, alluviumWorkAreas: workAreas.handle },
      // A worker that inherits this flag refuses to load a file.
      ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
    });
    // A thread that dies between tasks is replaced, and no caller is waiting to hear of it.
    piscina.on('error', () => {});
    this.started = { piscina, workAreas };
    return piscina;
  }
}

function workerLost(error: unknown): unknown {
  const isHeapFull = (error as NodeJS.ErrnoException | null)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  return isHeapFull ? new DatabaseError('53200', 'out of memory') : error;
}
