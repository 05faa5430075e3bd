/** What more workers bring, and how they are shared among clients. */
import { generatedData } from '../data/cache.js';
import { geometricMean, median, milliseconds, percentile, timeRepeatedly } from '../measure.js';
import type { Options } from '../options.js';
import { figure, progress, section, table, versus } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import type { ServerProcess } from '../systems/server-process.js';
import { WireClient } from '../systems/wire-client.js';
import { tpch } from '../tpch/workload.js';
import { load } from './analytics-steps.js';

const SHORT = 'select o_orderpriority, count(*), sum(o_totalprice) from orders group by 1';
const LONG = `select count(*) from lineitem, nation a, nation b
  where l_quantity + a.n_nationkey > b.n_nationkey + l_linenumber and l_linenumber = 1`;
const PRIORITIES = [1, 4];

async function connectWith(server: ServerProcess, priority: number): Promise<WireClient> {
  const client = await WireClient.connect(server.url);
  await client.query(`set aggregate_cache = off; set query_priority = ${priority}`);
  return client;
}

async function repeatWhile(client: WireClient, sql: string, goesOn: () => boolean): Promise<number[]> {
  const times: number[] = [];
  do times.push(await milliseconds(() => client.query(sql)));
  while (goesOn());
  return times;
}

async function measureFairness(server: ServerProcess, report: string, seconds: number): Promise<void> {
  const [first, second] = await Promise.all(PRIORITIES.map((priority) => connectWith(server, priority)));
  const during = (length: number): (() => boolean) => {
    const end = performance.now() + 1000 * length;
    return () => performance.now() < end;
  };
  const alone = await repeatWhile(server.client, SHORT, during(seconds / 4));
  let isRunning = true;
  const long = milliseconds(() => first.query(LONG)).finally(() => (isRunning = false));
  const beside = await repeatWhile(server.client, SHORT, () => isRunning);
  section(
    'Sharing the workers',
    `A short report, repeated alone and during one that takes ${figure((await long) / 1000)} s.`,
  );
  table(
    ['Short report', 'Median, ms', 'p99, ms'],
    Object.entries({ Alone: alone, 'Beside the long one': beside }).map(([label, times]) => [
      label,
      figure(median(times)),
      figure(percentile(times, 0.99)),
    ]),
  );
  const goesOn = during(seconds);
  const runs = await Promise.all([first, second].map((client) => repeatWhile(client, report, goesOn)));
  table(
    ['Two clients that repeat Q1', 'Runs a second', 'Share'],
    runs.map(({ length }, index) => [
      `\`query_priority = ${PRIORITIES[index]}\``,
      figure(length / seconds),
      figure(length / (runs[0].length + runs[1].length)),
    ]),
  );
  await Promise.all([first.close(), second.close()]);
}

export async function runWorkers(options: Options): Promise<void> {
  const { scale, repeats, threads, duration = 4 } = options;
  const [folder, queries] = [scratchFolder(), tpch.queries(scale)];
  const timeAll = async ({ client }: ServerProcess): Promise<number[]> => {
    const times: number[] = [];
    for (const sql of queries) times.push((await timeRepeatedly(repeats, () => client.query(sql))).median);
    return [times[0], geometricMean(times)];
  };
  progress('tpch on all workers, then on one');
  const trial = { workload: tpch, files: generatedData(tpch, scale), queries: [], options };
  const many = await (
    await startAlluvium(folder, options)
  ).stopAfter(async (server) => {
    await load(server.client, trial, 'vacuum');
    const times = await timeAll(server);
    await measureFairness(server, queries[0], duration);
    return times;
  });
  const one = await (await startAlluvium(folder, { ...options, threads: 1 })).stopAfter(timeAll);
  section('The gain from more workers', `TPC-H at scale factor ${scale}, in milliseconds.`);
  table(
    ['Measure', '1 worker', `${threads} workers`, 'Gain'],
    ['Q1', 'Geometric mean'].map((label, index) => [label, ...versus(one[index], many[index])]),
  );
}
