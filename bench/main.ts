/**
 * The benchmark. Each suite starts Alluvium as a process of its own, talks to it over the wire, does the same work on
 * a peer in the same run, compares the answers and prints Markdown. Progress goes to standard error.
 */
import { availableParallelism, cpus, totalmem } from 'node:os';
import { reports } from './events/reports.js';
import { events } from './events/workload.js';
import { FLAGS, parseOptions, type Options } from './options.js';
import { fault, messageOf } from './report.js';
import { runAnalytics } from './suites/analytics.js';
import { runCache } from './suites/cache.js';
import { runFetch } from './suites/fetch.js';
import { runGrowth } from './suites/growth.js';
import { runImport } from './suites/import.js';
import { runIndices } from './suites/indices.js';
import { runKernels } from './suites/kernels.js';
import { runLive } from './suites/live.js';
import { runMixed } from './suites/mixed.js';
import { runPaging } from './suites/paging.js';
import { runParquet } from './suites/parquet.js';
import { runPgbench } from './suites/pgbench.js';
import { runSoak } from './suites/soak.js';
import { runWorkers } from './suites/workers.js';
import { tpch } from './tpch/workload.js';

interface Suite {
  readonly name: string;
  readonly about: string;
  readonly onRequest?: true;
  run(options: Options): Promise<void>;
}

const SUITES: readonly Suite[] = [
  { name: 'tpch', about: 'TPC-H beside DuckDB: queries, load, memory, restart', run: (o) => runAnalytics(tpch, o) },
  { name: 'events', about: 'queries on an event log beside DuckDB', run: (o) => runAnalytics(events, o) },
  {
    name: 'reports',
    about: 'windows, set operations and functions beside DuckDB',
    run: (o) => runAnalytics(reports, o),
  },
  { name: 'pgbench', about: 'select-only and TPC-B beside PostgreSQL', run: runPgbench },
  { name: 'mixed', about: 'TPC-B and a looping report at once, beside PostgreSQL', run: runMixed },
  { name: 'fetch', about: 'a large result beside PostgreSQL', run: runFetch },
  { name: 'import', about: 'alluvium import of 1 GB beside plain COPY', run: runImport },
  { name: 'parquet', about: 'scans of a Parquet file, its load and its writing, beside DuckDB', run: runParquet },
  { name: 'live', about: 'live queries under writes, and the SDK beside node-postgres', run: runLive },
  { name: 'indices', about: 'the three indices beside their papers; redraws docs/plots', run: runIndices },
  { name: 'paging', about: 'page-loadable columns beside their paper; redraws docs/plots', run: runPaging },
  { name: 'cache', about: 'the aggregate cache under writes, beside its paper', run: runCache },
  { name: 'kernels', about: 'the scan kernels beside a memory copy', run: runKernels },
  { name: 'workers', about: 'the gain from more workers, and their fair sharing', run: runWorkers },
  { name: 'growth', about: 'TPC-H at ten times the scale (only on request)', onRequest: true, run: runGrowth },
  { name: 'soak', about: 'ten minutes of TPC-B (only on request)', onRequest: true, run: runSoak },
];

function usage(): string {
  const suites = SUITES.map(({ name, about }) => `  ${name.padEnd(16)}${about}`).join('\n');
  return `Usage: npm run bench -- [SUITE...] [FLAG...]\n\n${suites}\n\n${FLAGS}`;
}

function suiteNamed(name: string): Suite {
  const suite = SUITES.find((candidate) => candidate.name === name);
  if (!suite) throw new Error(`There is no suite "${name}"; see --help`);
  return suite;
}

async function main(): Promise<void> {
  const { names, help, options } = parseOptions(process.argv.slice(2));
  if (help) return console.log(usage());
  const suites = names.length > 0 ? names.map(suiteNamed) : SUITES.filter((suite) => !suite.onRequest);
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`# Benchmark\n\n${machine}, Node ${process.version}, ${new Date().toISOString().slice(0, 10)}.`);
  for (const suite of suites) await suite.run(options).catch((error) => fault(`${suite.name}: ${messageOf(error)}`));
}

// Exit handlers stop the servers and remove their folders, and a signal's default action would skip them.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
await main().catch((error) => fault(messageOf(error)));
process.exit();
