import type { IndexLayout } from '../../index/layout.js';
import { DeltaPartition, type MainPartition } from '../../index/partition.js';
import { chart } from '../chart.js';
import { Random } from '../data/random.js';
import { fault, figure, megabytes, section, table } from '../report.js';
import {
  addIndex,
  busyMilliseconds,
  count,
  generate,
  INTEGERS,
  mainOf,
  merged,
  microseconds,
  sample,
  scan,
  shuffled,
} from './columns.js';

const INDEX: IndexLayout = { id: 1, kind: 'group_key', columns: [0], unique: false };
const DICTIONARY_SIZES = [2, 4, 8, 16, 32, 100, 1000, 10_000, 100_000, 1_000_000];

export function measureGroupKeyLookups(rows: number): void {
  const random = new Random(1);
  const positions = new Int32Array(rows);
  const order = shuffled(
    generate(rows, (row) => row),
    random,
  );
  const results = [...DICTIONARY_SIZES.filter((size) => size < rows), rows].map((distinct) => {
    const values = generate(rows, (row) => order[row] % distinct);
    const main = mainOf(values);
    addIndex(main, INDEX);
    const [column, index, sought] = [main.column(0)!, main.index(INDEX.id)!, sample(values, random)];
    let found = 0;
    const visit = (position: number): boolean => ((positions[found++] = position), false);
    const lookUp = (value: number): number => ((found = 0), index.find({ prefix: [value] }, visit), found);
    if (lookUp(sought[0]) !== scan(column, sought[0])) fault(`a lookup among ${distinct} values differs from the scan`);
    const result = {
      distinct,
      scan: microseconds(sought, (value) => scan(column, value)),
      lookup: microseconds(sought, lookUp),
      bytes: index.bytes,
      equations: ((distinct + 1 + rows) * Math.ceil(Math.log2(rows))) / 8,
    };
    main.free();
    return result;
  });

  const lastLoss = results.findLastIndex((result) => result.lookup > result.scan);
  const breakEven =
    lastLoss < 0 ? 'below 2' : `between ${results[lastLoss].distinct} and ${results[lastLoss + 1]?.distinct}`;
  section(
    'Group-Key: lookup and size',
    `The rows of one value among ${count(rows)} in random order, in one thread. Lookup and SIMD scan break even ${breakEven} ` +
      'distinct values (the paper: 8 to 10). A unique column needs no offsets.',
  );
  table(
    ['Distinct values', 'Scan, µs', 'Lookup, µs', 'Times faster', 'Index, MB', 'Equations 3 and 4, MB'],
    results.map(({ distinct, scan, lookup, bytes, equations }) => [
      count(distinct),
      ...[scan, lookup, scan / lookup].map(figure),
      ...[bytes, equations].map(megabytes),
    ]),
  );
  chart('group-key-lookup', {
    title: `Group-Key lookup against a scan of ${count(rows)} rows`,
    x: { label: 'Distinct values', logarithmic: true },
    y: { label: 'Microseconds', logarithmic: true },
    series: [
      { name: 'Column scan', points: results.map((result) => [result.distinct, result.scan]) },
      { name: 'Group-Key lookup', points: results.map((result) => [result.distinct, result.lookup]) },
    ],
  });
}

const MERGE_ROUNDS = 4;
/** Spreads the values too far for the merge's short way with integers that lie close together. */
const SPREAD = 1_000_003;

export function measureGroupKeyMerges(rows: number): void {
  const random = new Random(2);
  const indexed = { ...INTEGERS, indices: [INDEX] };
  const results = [1e-4, 1e-3, 1e-2, 0.1, 0.5].map((share) => {
    const distinct = Math.ceil(share * rows);
    const value = (): number => SPREAD * random.between(1, distinct);
    const main = mainOf(generate(rows, value));
    addIndex(main, INDEX);
    const delta = DeltaPartition.create(indexed);
    for (let row = 0; row < rows / 10; row++) delta.append([value()]);
    const plain = (): MainPartition => merged(INTEGERS, [main, delta]);
    const rebuilt = (): MainPartition => {
      const result = plain();
      addIndex(result, INDEX);
      return result;
    };
    const ways = [plain, (): MainPartition => merged(indexed, [main, delta]), rebuilt];
    const best = ways.map(() => Infinity);
    for (let round = 0; round < MERGE_ROUNDS; round++) {
      ways.forEach((merge, way) => {
        best[way] = Math.min(
          best[way],
          busyMilliseconds(() => merge().free()),
        );
      });
    }
    main.free();
    delta.free();
    return { distinct, best };
  });

  section(
    'Group-Key: merge',
    `Milliseconds to merge ${count(rows)} scattered integers with a delta of a tenth of that. In the paper, the ` +
      'index-aware merge takes 2 times as long as a plain one, and a merge and a rebuild 3 times.',
  );
  table(
    ['Distinct values', 'Plain', 'Index-aware', 'Merge and rebuild', 'Index-aware / plain', 'Rebuild / plain'],
    results.map(({ distinct, best }) => [
      count(distinct),
      ...[...best, best[1] / best[0], best[2] / best[0]].map(figure),
    ]),
  );
  chart('group-key-merge', {
    title: 'Keeping a Group-Key index through a merge',
    x: { label: 'Distinct values', logarithmic: true },
    y: { label: 'Milliseconds' },
    series: ['Plain merge', 'Index-aware merge', 'Merge and rebuild'].map((name, way) => ({
      name,
      points: results.map(({ distinct, best }) => [distinct, best[way]]),
    })),
  });
}
