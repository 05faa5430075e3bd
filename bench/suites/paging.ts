import type { Options } from '../options.js';
import { runLargeScan } from '../paging/large-scan.js';
import { runQueries } from '../paging/queries.js';

export async function runPaging(options: Options): Promise<void> {
  await runQueries(options);
  await runLargeScan(options);
}
