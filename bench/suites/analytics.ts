import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chart, type Chart } from '../chart.js';
import { dataName, generatedData } from '../data/cache.js';
import { tableFile } from '../data/table-writer.js';
import { geometricMean } from '../measure.js';
import type { Options } from '../options.js';
import { figure, megabytes, progress, section, table, versus } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { hasPostgres, startPostgres } from '../systems/postgres.js';
import { removeFolder, scratchFolder } from '../systems/scratch-folder.js';
import type { ServerProcess } from '../systems/server-process.js';
import type { Workload } from '../workload.js';
import {
  cachedDuckDbTimings,
  load,
  measureDuckDb,
  timeOnAlluvium,
  update,
  type PeerResults,
  type Query,
  type Timings,
  type Trial,
} from './analytics-steps.js';

const UNTIL_MERGED = 'vacuum analyze';

function chooseQueries(workload: Workload, options: Options): Query[] {
  const all = workload.queries(options.scale);
  return (options.queries ?? all.map((_, index) => index + 1)).map((number) => {
    const sql = all[number - 1];
    if (!sql) throw new Error(`There are only ${all.length} queries`);
    return { label: `Q${number} ${sql.slice('-- '.length, sql.indexOf('\n'))}`, sql };
  });
}

const medians = (timings: Timings): number[] => timings.map(({ median }) => median);
const ratios = (ours: Timings, theirs: Timings): number[] => ours.map(({ median }, at) => median / theirs[at].median);

function printQueries({ queries }: Trial, columns: Readonly<Record<string, number[]>>): void {
  const series = Object.values(columns);
  const rows = queries.map(({ label }, index) => [label, ...series.map((values) => figure(values[index]))]);
  const means = series.map((values) => figure(geometricMean(values)));
  table(['Query', ...Object.keys(columns)], [...rows, ['Geometric mean', ...means]]);
}

function printBesideDuckDb(trial: Trial, ours: Timings, theirs: Timings, peerName: string): void {
  const { scale, repeats, threads } = trial.options;
  section(
    trial.workload.title(scale),
    `Milliseconds on ${threads} threads, the median of ${repeats} runs after a first pass over all queries and one more run; a ratio below 1 is a win. ` +
      'Alluvium answers over the wire, and DuckDB in memory within the process. The answers are compared.',
  );
  printQueries(trial, {
    'First run': ours.map(({ first }) => first),
    Alluvium: medians(ours),
    [peerName]: medians(theirs),
    Ratio: ratios(ours, theirs),
  });
  if (trial.options.keep || trial.options.queries || scale !== 1) return;
  const line = (name: string, timings: Timings): Chart['series'][number] => ({
    name,
    points: timings.map(({ median }, index) => [index + 1, median]),
  });
  chart(trial.workload.name, {
    title: trial.workload.title(scale),
    x: { label: 'Query' },
    y: { label: 'Milliseconds, lower is better', logarithmic: true },
    series: [line('Alluvium', ours), line(peerName, theirs)],
  });
}

/** The loop for tuning: the data is loaded once, and DuckDB's times come from its last run. */
async function runOnKeptFolder(trial: Trial, keep: string): Promise<void> {
  const peer = await cachedDuckDbTimings(trial);
  const folder = join(keep, dataName(trial.workload, trial.options.scale));
  const marker = `${folder}.loaded`;
  if (!existsSync(marker) || !existsSync(folder)) {
    removeFolder(marker);
    removeFolder(folder);
    const loader = await startAlluvium(folder, trial.options);
    const time = await loader.stopAfter(({ client }) => load(client, trial, UNTIL_MERGED));
    writeFileSync(marker, '');
    progress(`loaded ${folder} in ${figure(time / 1000)} s`);
  }
  const server = await startAlluvium(folder, trial.options);
  const ours = await server.stopAfter(({ client }) => timeOnAlluvium(client, trial, peer));
  printBesideDuckDb(trial, ours, peer, 'DuckDB, cached');
}

async function printLoad(server: ServerProcess, trial: Trial, ours: number, peer: PeerResults): Promise<void> {
  const rows = [['DuckDB', ...versus(ours / 1000, peer.loadMilliseconds / 1000)]];
  if (trial.workload.updates && hasPostgres()) {
    progress('loading PostgreSQL');
    const theirs = await (await startPostgres()).stopAfter(({ client }) => load(client, trial));
    rows.push(['PostgreSQL', ...versus(ours / 1000, theirs / 1000)]);
  }
  table(['Load with primary keys until merged, beside', 'Alluvium, s', 'Peer, s', 'Ratio'], rows);

  const files = Object.keys(trial.workload.tables).map((name) => statSync(tableFile(trial.files, name)).size);
  const [main, delta] = await server.client.numbers('select sum(main_bytes), sum(delta_bytes) from sys.tables');
  table(
    ['Size', 'MB'],
    [
      ['The data as text', megabytes(files.reduce((sum, bytes) => sum + bytes))],
      ['Mains, with indices', megabytes(main)],
      ['Deltas', megabytes(delta)],
      ['Resident after the load and the queries', megabytes(server.residentBytes())],
    ],
  );
}

async function measureUnmerged({ client }: ServerProcess, trial: Trial, merged: Timings, peer: Timings): Promise<void> {
  progress('updating 5% of the rows');
  for (const name of Object.keys(trial.workload.tables)) {
    await client.query(`alter table ${name} set (autovacuum_enabled = false)`);
  }
  // So large a commit would start a checkpoint, which merges.
  await client.query('begin');
  const time = await update(client, trial);
  const ours = await timeOnAlluvium(client, trial, peer);
  const [main, delta] = await client.numbers('select sum(main_rows), sum(delta_rows) from sys.tables');
  section(
    `${trial.workload.title(trial.options.scale)}, with fresh updates`,
    `With merges held off and the transaction still open, updates took ${figure(time / 1000)} s and left ${figure((100 * delta) / main)}% of the ` +
      'rows in the deltas. DuckDB has made the same updates.',
  );
  printQueries(trial, {
    Alluvium: medians(ours),
    'Ratio to merged': ratios(ours, merged),
    DuckDB: medians(peer),
    'Ratio to DuckDB': ratios(ours, peer),
  });
}

export async function runAnalytics(workload: Workload, options: Options): Promise<void> {
  const queries = chooseQueries(workload, options);
  const trial: Trial = { workload, queries, options, files: generatedData(workload, options.scale) };
  if (options.keep) return runOnKeptFolder(trial, options.keep);

  const peer = await measureDuckDb(trial);
  progress(`${workload.name} on Alluvium`);
  const folder = scratchFolder();
  const fresh = await startAlluvium(folder, options);
  const merged = await fresh.stopAfter(async ({ client }) => {
    const loadMilliseconds = await load(client, trial, UNTIL_MERGED);
    const timings = await timeOnAlluvium(client, trial, peer.loaded);
    printBesideDuckDb(trial, timings, peer.loaded, 'DuckDB');
    await printLoad(fresh, trial, loadMilliseconds, peer);
    return timings;
  });
  if (!workload.updates) return;

  const start = performance.now();
  const restarted = await startAlluvium(folder, options);
  await restarted.stopAfter(async ({ client }) => {
    const accepting = performance.now() - start;
    await client.query(queries[0].sql);
    table(
      ['Restart', 'Alluvium'],
      [
        ['Until it accepts a session, s', figure(accepting / 1000)],
        [`Until it has answered ${queries[0].label}, s`, figure((performance.now() - start) / 1000)],
        ['Resident then, MB', megabytes(restarted.residentBytes())],
      ],
    );
    await measureUnmerged(restarted, trial, merged, peer.updated);
  });
}
