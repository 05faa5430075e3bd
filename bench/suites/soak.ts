import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { percentile } from '../measure.js';
import type { Options } from '../options.js';
import { figure, megabytes, progress, section, table } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { checkBalances, driveWithLatencies, initialize, pgbenchScale, type Load } from '../systems/pgbench.js';
import { scratchFolder } from '../systems/scratch-folder.js';

const PERIODS = 10;
const SIZES = `select table_bytes, main_bytes + delta_bytes from sys.memory, sys.tables where table_name = 'pgbench_history'`;

function folderBytes(folder: string): number {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  // The server removes obsolete files at any moment.
  return names.reduce((sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0), 0);
}

export async function runSoak(options: Options): Promise<void> {
  const seconds = Math.ceil((options.duration ?? 600) / PERIODS);
  const load: Load = { script: 'tpcb-like', protocol: 'prepared', clients: options.clients, seconds };
  const scale = pgbenchScale(options.scale);
  const folder = scratchFolder();
  const rows: string[][] = [];

  const server = await startAlluvium(folder, options);
  await server.stopAfter(async () => {
    await initialize(server, scale);
    let writes = 0;
    for (let period = 1; period <= PERIODS; period++) {
      const { transactions, perSecond, latencies } = await driveWithLatencies(server, load);
      writes += transactions;
      const tables = await server.client.numbers(SIZES);
      const sizes = [server.residentBytes(), ...tables, folderBytes(folder)].map(megabytes);
      rows.push([`${period * seconds} s`, figure(perSecond), figure(percentile(latencies, 0.99)), ...sizes]);
      progress(rows[period - 1].join('  '));
    }
    await checkBalances(server, writes);
  });

  section(
    `Soak, scale ${scale}, ${load.clients} clients`,
    'Prepared TPC-B. Only the history table should grow. No transaction failed, and the four balances agree.',
  );
  table(
    ['Until', 'Writes a second', 'p99, ms', 'Resident, MB', 'All tables, MB', 'History table, MB', 'Folder, MB'],
    rows,
  );
}
