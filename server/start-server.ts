import { existsSync } from 'node:fs';
import type { Engine } from '../sql/session/engine.js';
import { startWorkers, stopWorkers } from '../sql/session/start-workers.js';
import { type ServerOptions, settleOptions } from './server-options.js';

export interface RunningServer {
  readonly port: number;
  readonly httpPort: number;
  /** A connection string for the database `postgres`, without the password. */
  readonly url: string;
  /** Where the console is, and what the SDK's `connect` takes. */
  readonly httpUrl: string;
  /** Rolls back open transactions, closes the folder and stops all threads. It may be called more than once. */
  close(): Promise<void>;
}

/** Settles once the data is recovered and both ports accept clients. If it fails, nothing is left open. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  return (await openServer(options)).server;
}

/**
 * As `startServer`, for the commands that also work inside the server.
 * @internal
 */
export async function openServer(options: ServerOptions): Promise<{ server: RunningServer; engine: Engine }> {
  const settled = settleOptions(options);
  const { data, workers: threads, memoryLimit } = settled;
  // Loading the code takes each thread most of a second, so with data to query they all do it at once.
  const workers = startWorkers(threads, memoryLimit, data !== undefined && existsSync(data));
  try {
    return await (await import('./assemble-server.js')).assembleServer(options, settled, workers);
  } catch (error) {
    await stopWorkers(workers);
    throw error;
  }
}
