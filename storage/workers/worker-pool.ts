/** Names a function that a module exports, so that a worker can load and call it. */
export interface Task<Input, Output> {
  readonly module: string;
  readonly name: string;
  readonly run: (input: Input) => Output;
}

/** `export const mergeTask = task(import.meta.url, merge)`, where `merge` is exported by that module too. */
export declare function task<Input, Output>(module: string, run: (input: Input) => Output): Task<Input, Output>;

/** Piscina threads that see the shared arenas. A `DatabaseError` thrown by a task arrives as one. */
export declare class WorkerPool {
  constructor(threads: number);
  readonly threads: number;
  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Awaited<Output>>;
  close(): Promise<void>;
}
