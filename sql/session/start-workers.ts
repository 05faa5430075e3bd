/** This imports little, so that the threads can start while the rest of the server's code is loaded. */
import { WorkerPool } from '../../storage/workers/worker-pool.js';
import type { StatementContext } from '../statements/statement.js';

export type Workers = StatementContext['workers'];

/** For each query worker, so many may stand in while it is held by work that cannot be interrupted. */
const SPARE_QUERY_THREADS = 4;
/** Of the memory limit. An idle thread takes a twentieth of this. */
const BYTES_PER_SPARE_THREAD = 512 * 2 ** 20;

/** Two pools of so many threads. They start with their first task, unless `expectsQueries`. */
export function startWorkers(threads: number, memoryLimit = Infinity, expectsQueries = false): Workers {
  const spare = Math.min(SPARE_QUERY_THREADS * threads, Math.ceil(memoryLimit / BYTES_PER_SPARE_THREAD));
  const query = new WorkerPool(threads, spare, memoryLimit);
  if (expectsQueries) query.preload(new URL('../execute/run/worker-task.js', import.meta.url).href);
  return { query, background: new WorkerPool(threads, 0, memoryLimit) };
}

export async function stopWorkers({ query, background }: Workers): Promise<void> {
  await Promise.all([query.close(), background.close()]);
}
