import { percentile } from '../measure.js';
import type { Options } from '../options.js';
import { progress, section, table, versus } from '../report.js';
import { checkBalances, drive, driveWithLatencies, initialize, pgbenchScale, type Load } from '../systems/pgbench.js';
import type { ServerProcess } from '../systems/server-process.js';
import { besidePostgres } from './beside-postgres.js';

const ACCOUNTS_PER_BRANCH = '100000';
const REPORT = `select bid, count(*), sum(abalance), min(abalance), max(abalance)
  from pgbench_accounts group by bid order by bid`;

/** Each report must see every account exactly once, whatever is being updated or merged. */
async function report(server: ServerProcess, branches: number): Promise<void> {
  const rows = await server.client.query(REPORT);
  if (rows.length === branches && rows.every((row) => row[1] === ACCOUNTS_PER_BRANCH)) return;
  throw new Error(`${server.name} gave a wrong report: ${JSON.stringify(rows)}`);
}

async function reportsPerSecond(server: ServerProcess, branches: number, seconds: number): Promise<number> {
  const start = performance.now();
  let reports = 0;
  for (; performance.now() - start < seconds * 1000; reports++) await report(server, branches);
  return reports / ((performance.now() - start) / 1000);
}

export async function runMixed(options: Options): Promise<void> {
  const { clients, duration: seconds = 10 } = options;
  const scale = pgbenchScale(options.scale);
  const load: Load = { script: 'tpcb-like', protocol: 'prepared', clients, seconds };

  const { ours, theirs } = await besidePostgres(options, async (server) => {
    progress(`writes and reports on ${server.name}`);
    await initialize(server, scale);
    const [warmUp] = await Promise.all([drive(server, { ...load, seconds: 1 }), reportsPerSecond(server, scale, 1)]);
    const [writes, reports] = await Promise.all([
      driveWithLatencies(server, load),
      reportsPerSecond(server, scale, seconds),
    ]);
    await checkBalances(server, warmUp.transactions + writes.transactions);
    return [writes.perSecond, reports, ...[0.5, 0.99, 1].map((fraction) => percentile(writes.latencies, fraction))];
  });

  section(
    `Writes beside reports, scale ${scale}`,
    `${clients} clients run prepared TPC-B for ${seconds} s, while another repeats a GROUP BY over all accounts. ` +
      'A ratio above 1 is a win for a rate, and a loss for a latency.',
  );
  const labels = ['Writes a second', 'Reports a second', 'Median write, ms', 'p99 write, ms', 'Slowest write, ms'];
  table(
    ['Measure', 'Alluvium', 'PostgreSQL', 'Ratio'],
    labels.map((label, index) => [label, ...versus(ours[index], theirs[index])]),
  );
}
