/**
 * Has V8 break off a costly call on the coordinator at the end of its session's patience. That may happen at any point,
 * and runs no `finally`. So nothing that outlives the call may be half done inside it: libraries are loaded outside,
 * memory is not relieved, and what was compiled is forgotten afterwards.
 */
import { createRequire } from 'node:module';
import { createContext, Script } from 'node:vm';
import { isWorker } from '../../storage/memory/arenas.js';
import { withoutRelief } from '../../storage/memory/budget.js';
import type { Patient } from './effort.js';

class MissingLibrary {
  constructor(readonly name: string) {}
}

const libraries = new Map<string, unknown>();
let watch: { readonly script: Script; readonly context: { work?: () => unknown } } | undefined;

/** Counts the calls that were broken off. */
export const brokenOff = { calls: 0 };

/** For a package that functions load at first use. */
export function loadLibrary(name: string): unknown {
  if (libraries.has(name)) return libraries.get(name);
  if (watch?.context.work) throw new MissingLibrary(name);
  return libraries.set(name, createRequire(import.meta.url)(name)).get(name);
}

/** `work` may be begun more than once. */
export function runWatched<T>(patient: Patient | undefined, work: () => T): T {
  if (isWorker || !patient) return work();
  const { script, context } = (watch ??= { script: new Script('work()'), context: createContext({}) });
  for (;;) {
    const timeout = Math.ceil(patient.patience()) + 1;
    context.work = work;
    try {
      return withoutRelief(() => script.runInContext(context, { timeout }) as T);
    } catch (error) {
      context.work = undefined;
      if (error instanceof MissingLibrary) loadLibrary(error.name);
      else if ((error as NodeJS.ErrnoException | null)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') brokenOff.calls++;
      else throw error;
    } finally {
      context.work = undefined;
    }
  }
}
