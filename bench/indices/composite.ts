import type { KeyRange, TableLayout } from '../../index/layout.js';
import { DeltaPartition, type PartitionIndex } from '../../index/partition.js';
import { chart } from '../chart.js';
import { Random } from '../data/random.js';
import { fault, figure, section, table } from '../report.js';
import { count, merged, microseconds } from './columns.js';

/** The key of a ledger's document, which is the paper's example: tenant, company, document number and fiscal year. */
const WIDTHS = [3, 4, 10, 4];
const [TENANTS, COMPANIES, YEARS] = [2, 12, 8];
const ROW_ID_BYTES = 8;
const LAYOUT: TableLayout = {
  columns: WIDTHS.map(() => ({ type: 'bytes', fill: null })),
  indices: [{ id: 1, kind: 'composite_group_key', columns: [0, 1, 2, 3], unique: true }],
};

function measure(rows: number): { rows: number; bytes: number; lookup: number; treeLookup: number } {
  const random = new Random(3);
  const delta = DeltaPartition.create(LAYOUT);
  const lastNumbers = new Int32Array(TENANTS * COMPANIES * YEARS);
  const keys: KeyRange[] = [];
  for (let row = 0; row < rows; row++) {
    // Each company of a tenant numbers its documents anew every year, and a few companies write most of them.
    const [tenant, company] = [random.between(0, TENANTS - 1), random.skewed(COMPANIES)];
    const year = Math.floor((row * YEARS) / rows);
    const document = ++lastNumbers[(tenant * COMPANIES + company) * YEARS + year];
    const fields = [100 * (tenant + 1), 1000 + 10 * company, 1_900_000_000 + document, 2015 + year];
    const prefix = fields.map((field) => Buffer.from(String(field)));
    delta.append(prefix);
    if (random.fraction() < 20_000 / rows) keys.splice(random.between(0, keys.length), 0, { prefix });
  }
  const main = merged(LAYOUT, [delta]);
  const time = (index: PartitionIndex): number => {
    if (!keys.every((key) => index.find(key, () => true))) fault('a composite key was not found');
    return microseconds(keys, (key) => index.find(key, () => true));
  };
  const result = {
    rows,
    bytes: main.index(1)!.bytes / rows,
    lookup: time(main.index(1)!),
    treeLookup: time(delta.index(1)!),
  };
  main.free();
  delta.free();
  return result;
}

export function measureCompositeGroupKey(mostRows: number): void {
  const results = [0.01, 0.1, 1].map((share) => measure(Math.ceil(share * mostRows)));
  const lowerBound = WIDTHS.reduce((sum, width) => sum + width, ROW_ID_BYTES);
  section(
    'Composite Group-Key',
    `A ledger's key of four text columns: tenant, company, document and year. The paper's lower bound for a B+-tree is ` +
      `the key and a row id, ${lowerBound} bytes a row. Its index is about 70% smaller, with lookups on a par. The tree ` +
      "timed here is the delta's CSB+-tree over the same rows.",
  );
  table(
    ['Rows', 'Bytes a row', 'Below the bound', 'Lookup, µs', 'Tree lookup, µs'],
    results.map(({ rows, bytes, lookup, treeLookup }) => [
      count(rows),
      figure(bytes),
      `${Math.round(100 * (1 - bytes / lowerBound))}%`,
      ...[lookup, treeLookup].map(figure),
    ]),
  );
  chart('composite-lookup', {
    title: 'Looking up a key of four columns',
    x: { label: 'Rows', logarithmic: true },
    y: { label: 'Microseconds' },
    series: [
      { name: 'CSB+-tree', points: results.map((result) => [result.rows, result.treeLookup]) },
      { name: 'Composite Group-Key', points: results.map((result) => [result.rows, result.lookup]) },
    ],
  });
}
