import type { Eventually } from '../../txn/transaction.js';

/**
 * Work that may have to wait, but seldom does. It reads like an async function, with `yield* wait(x)` for `await x`,
 * yet `runSteps` finishes it in the same tick, without any promise, unless something really waits.
 */
export type Steps<Result> = Generator<Promise<unknown>, Result, unknown>;

export function* wait<Result>(value: Eventually<Result>): Steps<Result> {
  return value instanceof Promise ? ((yield value) as Result) : value;
}

export function runSteps<Result>(steps: Steps<Result>): Eventually<Result> {
  const first = steps.next();
  return first.done ? first.value : resume(steps, first.value);
}

async function resume<Result>(steps: Steps<Result>, waiting: Promise<unknown>): Promise<Result> {
  for (;;) {
    const step = await waiting.then(
      (value) => steps.next(value),
      (error: unknown) => steps.throw(error),
    );
    if (step.done) return step.value;
    waiting = step.value;
  }
}
