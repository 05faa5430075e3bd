import { median } from '../measure.js';
import type { Options } from '../options.js';
import { progress, section, table, versus } from '../report.js';
import { checkBalances, drive, initialize, pgbenchScale, PROTOCOLS } from '../systems/pgbench.js';
import { besidePostgres } from './beside-postgres.js';

const SCRIPTS = ['select-only', 'tpcb-like'] as const;

export async function runPgbench(options: Options): Promise<void> {
  const { clients, repeats, duration: seconds = 2 } = options;
  const scale = pgbenchScale(options.scale);
  const loads = SCRIPTS.flatMap((script) => PROTOCOLS.map((protocol) => ({ script, protocol, clients, seconds })));

  const { ours, theirs } = await besidePostgres(options, async (server) => {
    progress(`pgbench on ${server.name}`);
    await initialize(server, scale);
    const rates: number[] = [];
    let writes = 0;
    for (const load of loads) {
      const runs = [await drive(server, { ...load, seconds: 1 })];
      while (runs.length <= repeats) runs.push(await drive(server, load));
      if (load.script === 'tpcb-like') for (const run of runs) writes += run.transactions;
      rates.push(median(runs.slice(1).map((run) => run.perSecond)));
    }
    await checkBalances(server, writes);
    return rates;
  });

  section(
    `pgbench, scale ${scale}, ${clients} clients`,
    `Transactions a second, the median of ${repeats} runs of ${seconds} s after a warm-up; a ratio above 1 is a win. ` +
      'Both servers sync each commit. No transaction failed, and the four balances agree.',
  );
  table(
    ['Script and protocol', 'Alluvium', 'PostgreSQL', 'Ratio'],
    loads.map((load, index) => [`${load.script}, ${load.protocol}`, ...versus(ours[index], theirs[index])]),
  );
}
