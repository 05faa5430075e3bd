import { Piscina } from 'piscina';
import { DatabaseError } from '../database-error.js';
import { arenas } from '../memory/arenas.js';
import { Region } from '../memory/region.js';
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

const shuttingDown = (): DatabaseError => new DatabaseError('57P01', 'the database system is shutting down');

/**
 * Piscina threads that see the shared arenas. A `DatabaseError` thrown by a task arrives as one. The threads start
 * with the first task, and idle ones do not keep the process alive.
 */
export class WorkerPool {
  private started: { piscina: Piscina<Call, Outcome>; workAreas: Region } | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    readonly threads: number,
    /** Further threads that start once more tasks are run at a time than there are `threads`. */
    readonly spareThreads = 0,
  ) {}

  /** Once it has settled, either way, the task no longer touches shared memory. */
  async run<Input, Output>({ module, name }: Task<Input, Output>, input: Input): Promise<Awaited<Output>> {
    if (this.closing) throw shuttingDown();
    let outcome: Outcome;
    try {
      outcome = await this.start().run({ module, name, input });
    } catch (error) {
      if (!this.closing) throw workerLost(error);
      await this.closing;
      throw shuttingDown();
    }
    if ('output' in outcome) return outcome.output as Awaited<Output>;
    const { pageFault } = outcome.report.fields;
    if (pageFault) throw pageError(pageFault);
    const error = DatabaseError.from(outcome.report);
    if (outcome.faultStack !== undefined) error.cause = error.stack = outcome.faultStack;
    throw error;
  }

  /** Stops the threads where they are. Tasks that have not finished fail with 57P01. */
  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }

  private async stop(): Promise<void> {
    await this.started?.piscina.destroy();
    this.started?.workAreas.free();
  }

  private start(): Piscina<Call, Outcome> {
    if (this.started) return this.started.piscina;
    const workAreas = Region.forWorkAreas();
    const piscina = new Piscina<Call, Outcome>({
      filename: new URL('./run-task.js', import.meta.url).href,
      name: 'runTask',
      minThreads: this.threads,
      maxThreads: this.threads + this.spareThreads,
      idleTimeout: Infinity,
      recordTiming: false,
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
