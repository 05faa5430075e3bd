import { toDatabaseError, type ErrorReport } from '../database-error.js';

export interface Call {
  readonly module: string;
  readonly name: string;
  readonly input: unknown;
}

/** Errors travel as data, because cloning an `Error` drops its SQLSTATE. */
export type Outcome = { output: unknown } | { report: ErrorReport; faultStack: string | undefined };

type Exports = Record<string, (input: unknown) => unknown>;

const modules = new Map<string, Exports>();

/** What a worker thread runs for every task. */
export async function runTask({ module, name, input }: Call): Promise<Outcome> {
  try {
    if (!modules.has(module)) modules.set(module, (await import(module)) as Exports);
    return { output: await modules.get(module)![name](input) };
  } catch (thrown) {
    const error = toDatabaseError(thrown);
    return { report: error.report(), faultStack: error.cause instanceof Error ? error.cause.stack : undefined };
  }
}
