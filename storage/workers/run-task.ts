import { toDatabaseError, type ErrorReport } from '../database-error.js';
import { isUntidy, tidyUp } from '../memory/budget.js';
import { sitDown, standUp } from '../memory/seats.js';
import { asFixture } from '../memory/this-thread.js';

export interface Call {
  readonly module: string;
  /** Absent: the module is only loaded. */
  readonly name?: string;
  readonly input: unknown;
  /** Of a task that may be stopped by force. */
  readonly seat: number | undefined;
}

/** Errors travel as data, because cloning an `Error` drops its SQLSTATE. */
export type Outcome = { isUntidy?: true } & (
  { output: unknown } | { report: ErrorReport; faultStack: string | undefined }
);

type Exports = Record<string, (input: unknown) => unknown>;

const modules = new Map<string, Exports>();

/** What a worker thread runs for every task. */
export async function runTask(call: Call): Promise<Outcome> {
  const outcome = await outcomeOf(call);
  standUp();
  if ('report' in outcome && outcome.report.code === '53200') tidyUp();
  return isUntidy() ? { ...outcome, isUntidy: true } : outcome;
}

async function outcomeOf({ module, name, input, seat }: Call): Promise<Outcome> {
  try {
    if (!modules.has(module)) modules.set(module, (await asFixture(() => import(module))) as Exports);
    sitDown(seat);
    return { output: name && (await modules.get(module)![name](input)) };
  } catch (thrown) {
    const error = toDatabaseError(thrown);
    return { report: error.report(), faultStack: error.cause instanceof Error ? error.cause.stack : undefined };
  }
}
