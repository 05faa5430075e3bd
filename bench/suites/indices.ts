import { measureCompositeGroupKey } from '../indices/composite.js';
import { measureGroupKeyLookups, measureGroupKeyMerges } from '../indices/group-key.js';
import { measurePagedIndex } from '../indices/paged.js';
import { measureThroughSql } from '../indices/through-sql.js';
import type { Options } from '../options.js';
import { progress } from '../report.js';

export async function runIndices(options: Options): Promise<void> {
  const rows = Math.round(3_000_000 * options.scale);
  progress('indices through SQL');
  await measureThroughSql(rows, options);
  progress('Group-Key index');
  measureGroupKeyLookups(rows);
  measureGroupKeyMerges(rows);
  progress('Composite Group-Key index');
  measureCompositeGroupKey(rows / 3);
  progress('Paged index');
  measurePagedIndex(rows);
}
