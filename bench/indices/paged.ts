import { DEFAULT_PAGE_ROWS } from '../../index/paged-index.js';
import { chart } from '../chart.js';
import { Random } from '../data/random.js';
import { fault, figure, megabytes, section, table } from '../report.js';
import { addIndex, count, generate, mainOf, microseconds, sample, scan, shuffled } from './columns.js';
import { PositionalTables } from './positional-tables.js';

const DAYS = 1500;

/** Delivery dates as day numbers: up to two weeks after the order, and for a share of the orders on any day. */
function deliveryDates(rows: number, outliers: number, random: Random): Float64Array {
  return generate(rows, (row) =>
    random.fraction() < outliers ? random.between(0, DAYS) : Math.floor((row * DAYS) / rows) + random.between(0, 14),
  );
}

interface Result {
  readonly full: number;
  readonly minMax: number;
  readonly positional: number;
  readonly paged: number;
  readonly pageRows: number;
  readonly bytes: number;
  readonly positionalBytes: number;
  readonly columnBytes: number;
}

/** The full scan is that of the same values in random order, where min and max rule out no block. */
function measure(values: Float64Array, random: Random): Result {
  const [main, mixed] = [mainOf(values), mainOf(shuffled(values, random))];
  addIndex(main, { id: 1, kind: 'paged', columns: [0], unique: false, pageRows: DEFAULT_PAGE_ROWS });
  const [column, index, sought] = [main.column(0)!, main.pagedIndex(1)!, sample(values, random)];
  const tables = new PositionalTables(column);
  const full = (value: number): number => scan(mixed.column(0)!, value);
  const minMax = (value: number): number => scan(column, value);
  const positional = (value: number): number => scan(column, value, tables.blocksWith(value));
  const paged = (value: number): number => scan(column, value, index.blocksWith([{ prefix: [value] }]));
  if ([minMax, positional, paged].some((way) => way(sought[0]) !== full(sought[0]))) fault('a pruned scan lost rows');
  const result = {
    full: microseconds(sought, full),
    minMax: microseconds(sought, minMax),
    positional: microseconds(sought, positional),
    paged: microseconds(sought, paged),
    pageRows: index.pageRows,
    bytes: index.bytes,
    positionalBytes: tables.bytes,
    columnBytes: column.bytes,
  };
  main.free();
  mixed.free();
  return result;
}

export function measurePagedIndex(rows: number): void {
  const random = new Random(4);
  const sizes = [3, 30, 300, 3000, 30_000, 300_000].filter((distinct) => distinct < rows);
  const results = sizes.map((distinct) => {
    const order = shuffled(
      generate(distinct, (value) => value),
      random,
    );
    return {
      distinct,
      ...measure(
        generate(rows, (row) => order[Math.floor((row * distinct) / rows)]),
        random,
      ),
    };
  });
  section(
    'Paged index: clustered values',
    `Microseconds to find one value among ${count(rows)} rows, where equal values lie together but are not sorted. ` +
      'The paper is 10 times faster than a full scan at 30 distinct values, and up to 100 times with more.',
  );
  table(
    [
      'Distinct values',
      'Full scan',
      'Min/max alone',
      'Paged',
      'Times faster than full',
      'Page rows',
      'Index, MB',
      'Column, MB',
    ],
    results.map(({ distinct, full, minMax, paged, pageRows, bytes, columnBytes }) => [
      count(distinct),
      ...[full, minMax, paged, full / paged].map(figure),
      count(pageRows),
      ...[bytes, columnBytes].map(megabytes),
    ]),
  );
  chart('paged-scan', {
    title: `Paged index on ${count(rows)} clustered rows`,
    x: { label: 'Distinct values', logarithmic: true },
    y: { label: 'Microseconds', logarithmic: true },
    series: [
      { name: 'Full scan', points: results.map((result) => [result.distinct, result.full]) },
      { name: 'Paged index', points: results.map((result) => [result.distinct, result.paged]) },
      { name: 'Min/max alone', points: results.map((result) => [result.distinct, result.minMax]) },
    ],
  });

  const columns = {
    Sorted: generate(rows, (row) => Math.floor((row * DAYS) / rows)),
    'Within two weeks': deliveryDates(rows, 0, random),
    'With 0.1% outliers': deliveryDates(rows, 0.001, random),
    Random: deliveryDates(rows, 1, random),
  };
  section(
    'Paged index and positional tables: dates',
    `Microseconds to find one of ${count(DAYS)} days among ${count(rows)} rows. On its delivery dates, the paper's ` +
      "Paged index is 20 times faster than a full scan. Data Blocks' positional tables make TPC-H 1.01 times faster " +
      'than min/max alone, and a lookup in a sorted column 4 times.',
  );
  table(
    [
      'Dates',
      'Full scan',
      'Min/max alone',
      'Positional',
      'Paged',
      'Times faster than full',
      'Positional, MB',
      'Paged, MB',
    ],
    Object.entries(columns).map(([name, values]) => {
      const { full, minMax, positional, paged, bytes, positionalBytes } = measure(values, random);
      return [
        name,
        ...[full, minMax, positional, paged, full / paged].map(figure),
        ...[positionalBytes, bytes].map(megabytes),
      ];
    }),
  );
}
