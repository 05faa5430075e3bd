import { createFetched, measureFetch } from '../live/fetch.js';
import { measureLatency, type Scenario, SUBSCRIBERS, WRITES_PER_SECOND } from '../live/latency.js';
import type { Options } from '../options.js';
import { progress, section, table } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import { freePorts } from '../systems/server-process.js';

const SCENARIOS: readonly Scenario[] = [
  { title: 'One GROUP BY, shared', sql: 'select region, count(*) as rows, sum(cents) from sale group by 1', parts: 1 },
  {
    title: 'A different sum for each',
    sql: 'select count(*) as rows, sum(cents) from sale where shop = $1',
    parts: SUBSCRIBERS,
  },
];

export async function runLive(options: Options): Promise<void> {
  const [sales, fetched] = [100_000, 1_000_000].map((rows) => Math.round(rows * options.scale));
  const seconds = options.duration ?? 4;
  const [httpPort] = await freePorts(1);
  const server = await startAlluvium(scratchFolder(), options, ['--http-port', String(httpPort)]);
  const urls = { wire: server.url, http: `ws://127.0.0.1:${httpPort}` };
  await server.stopAfter(async ({ client }) => {
    await client.query(`create table sale as
      select n % ${SUBSCRIBERS} as shop, n % 4 as region, n % 997 as cents from generate_series(1, ${sales}) as n`);
    await client.query('create index on sale (shop)');
    const latencies = [];
    for (const scenario of SCENARIOS) {
      progress(`live queries: ${scenario.title}`);
      await client.query('vacuum sale');
      latencies.push(await measureLatency(urls, scenario, seconds));
    }
    section(
      'Live queries',
      `Milliseconds from the acknowledgement of each commit to the first callback that includes it, for ${SUBSCRIBERS} ` +
        `connections during ${seconds} s of ${WRITES_PER_SECOND.toLocaleString('en-US')} durable inserts a second into ` +
        `${sales.toLocaleString('en-US')} rows. Writers and subscribers share one process.`,
    );
    table(['Subscriptions', 'Writes/s', 'Callbacks/s', 'Median', 'p99', 'Longest'], latencies);

    progress('fetching through the SDK');
    await client.query(createFetched(fetched));
    await client.query('vacuum fetched');
    const fetches = await measureFetch(urls, options.repeats);
    section(
      `Fetching ${fetched.toLocaleString('en-US')} rows through the SDK`,
      `Six columns from Alluvium with each client's default conversions, the median of ${options.repeats} runs.`,
    );
    table(['Client', 'Milliseconds', 'Times faster'], fetches);
  });
}
