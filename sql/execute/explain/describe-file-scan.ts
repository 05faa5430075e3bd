import { fileSupport } from '../../files/file-support.js';
import { reference } from '../../plan/columns.js';
import { allOf } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import type { PlannedFileScan } from '../../plan/physical.js';
import type { Counters } from '../run/profile.js';
import type { Description } from './explain-plan.js';

export function describeFileScan(
  { table, read: { columns, conditions, joinFilters } }: PlannedFileScan,
  counters: Counters | undefined,
  text: (node: Expression) => string,
): Description {
  const { format, pattern } = table.call;
  const keys = columns.filter(({ id }) => joinFilters.some((filter) => filter.column === id));
  const planned: Description = [
    `File Scan on ${format}('${pattern.replaceAll("'", "''")}')`,
    ['Files', [`${table.files.length}`]],
    ['Columns', columns.map(({ slot }) => table.columns[slot].name)],
    ['Filter', conditions.length > 0 ? [text(allOf(conditions.map(({ expression }) => expression)))] : []],
    ['Join Filter Keys', keys.map((column) => text(reference(column)))],
  ];
  if (!counters) return planned;
  const { blocksRead, blocksSkipped, fileRows, synopses, statistics, bloomFilters, pageIndex } = counters;
  return [
    ...planned,
    [fileSupport().FILE_FORMATS[format].partsName, [`read=${blocksRead} skipped=${blocksSkipped}`]],
    ['Rows Read', [`${fileRows}`]],
    ['Rows Skipped', [`synopses=${synopses} statistics=${statistics} bloom=${bloomFilters} pages=${pageIndex}`]],
  ];
}
