import { task } from '#dist/storage/workers/worker-pool.js';
import { openTableView } from '#dist/txn/table.js';
import { scanView } from './store.js';

export function sumValues({ handle, snapshot }) {
  const rows = scanView(openTableView(handle), snapshot);
  return { count: rows.length, sum: rows.reduce((sum, row) => sum + row[1], 0) };
}
export const sumValuesTask = task(import.meta.url, sumValues);

/** Does a task's work, and dies before it can answer. */
export async function dieAfter({ module, name, input }) {
  (await import(module))[name](input);
  process.exit(1);
}
export const dieAfterTask = task(import.meta.url, dieAfter);
