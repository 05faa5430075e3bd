import { execFile } from 'node:child_process';
import { closeSync, createReadStream, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { firstDifference, type Rows } from '../answers.js';
import { calendar } from '../data/calendar.js';
import { Random } from '../data/random.js';
import { median, milliseconds } from '../measure.js';
import type { Options } from '../options.js';
import { fault, megabytes, progress, section, table, versus } from '../report.js';
import { CLI, startAlluvium } from '../systems/alluvium.js';
import { removeFolder, scratchFolder } from '../systems/scratch-folder.js';
import type { ServerProcess } from '../systems/server-process.js';

const MOST_REPEATS = 3;
const WORDS = 'leave at the door please call before noon fragile gift wrap second floor back entrance urgent'.split(
  ' ',
);
const COUNTRIES = 'Brazil Canada España France Japan Nigeria Österreich Poland'.split(' ');
/** The types that the import is expected to find. */
const COLUMNS = `id bigint, placed timestamp, delivered date, customer text, zip text, country text, quantity bigint,
  price numeric(18,2), weight numeric(18,1), paid boolean, note text`;
const SUMMARY = `select id % 101, count(*), sum(id), min(placed), max(placed), count(delivered), max(delivered),
  sum(hashtext(customer)), sum(hashtext(zip)), sum(hashtext(country)), sum(quantity), sum(price), sum(weight),
  count(*) filter (where paid), sum(hashtext(note)) from orders group by 1 order by 1`;

/** Returns the number of rows. */
function writeOrders(path: string, bytes: number): number {
  const random = new Random(8);
  const days = calendar('2023-01-01', '2024-12-31');
  const clock = Array.from({ length: 86_400 }, (_, second) => new Date(second * 1000).toISOString().slice(11, 19));
  const notes = Array.from({ length: 50_000 }, (_, index) => {
    const words = Array.from({ length: random.between(3, 12) }, () => random.pick(WORDS));
    return index % 10 === 0 ? '' : index % 10 === 1 ? `"${words.join(', ')}"` : words.join(' ');
  });
  const file = openSync(path, 'w');
  let written = writeSync(file, `${COLUMNS.replace(/ \w+(\(.*?\))?(,\s*|$)/g, ',').slice(0, -1)}\n`);
  let rows = 0;
  while (written < bytes) {
    const lines = Array.from({ length: 5000 }, () => {
      const customer = random.skewed(500_000);
      const when = [`${random.pick(days)} ${random.pick(clock)}`, random.fraction() < 0.9 ? random.pick(days) : ''];
      const who = [
        `customer${customer}@example.com`,
        String(customer % 100_000).padStart(5, '0'),
        COUNTRIES[customer % 8],
      ];
      const amounts = [random.between(1, 20), (random.skewed(200_000) / 100).toFixed(2), random.between(1, 900) / 10];
      return `${++rows},${when},${who},${amounts},${random.fraction() < 0.8},${random.pick(notes)}\n`;
    });
    written += writeSync(file, lines.join(''));
  }
  closeSync(file);
  return rows;
}

async function plainCopy(server: ServerProcess, path: string): Promise<void> {
  const client = new pg.Client({ connectionString: server.url });
  await client.connect();
  await client.query(`create table orders (${COLUMNS})`);
  const copy = client.query(copyFrom('copy orders from stdin (format csv, header)'));
  await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), copy);
  await client.end();
}

/** Returns the command's peak resident bytes. */
async function importCommand(server: ServerProcess, path: string): Promise<number> {
  const probe = new URL('../systems/report-peak-memory.js', import.meta.url).href;
  const args = ['--import', probe, CLI, 'import', path, '--table', 'orders', '--url', server.url];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  return Number(stdout.trimEnd().split('\n').at(-1));
}

export async function runImport(options: Options): Promise<void> {
  const folder = scratchFolder();
  const path = join(folder, 'orders.csv');
  const bytes = 1e9 * options.scale;
  progress(`writing ${path}`);
  const rows = writeOrders(path, bytes);
  const repeats = Math.min(options.repeats, MOST_REPEATS);
  const times: Record<'copy' | 'import', number[]> = { copy: [], import: [] };
  const summaries: Partial<Record<keyof typeof times, Rows>> = {};
  let peak = 0;
  const server = await startAlluvium(join(folder, 'data'), options);
  await server.stopAfter(async () => {
    const loads = {
      import: async () => (peak = Math.max(peak, await importCommand(server, path))),
      copy: () => plainCopy(server, path),
    };
    // The import goes first, so that it is the one that meets a cold server.
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const kind of ['import', 'copy'] as const) {
        progress(`loading by ${kind}`);
        times[kind].push((await milliseconds(loads[kind])) / 1000);
        summaries[kind] ??= await server.client.query(SUMMARY);
        await server.client.query('drop table orders');
      }
    }
  });
  removeFolder(folder);

  section(
    `Importing ${megabytes(bytes)} MB of CSV`,
    `${rows.toLocaleString('en-US')} rows of 11 columns into a new table of one server, on the same machine; seconds, the ` +
      `median of ${repeats} runs. The command finds the types itself, and COPY is told them. The target is 1.5.`,
  );
  table(
    ['Load', '`alluvium import`', 'Plain COPY', 'Ratio', "Command's peak resident MB"],
    [['Until committed', ...versus(median(times.import), median(times.copy)), megabytes(peak)]],
  );
  const difference = firstDifference(summaries.import!, summaries.copy!);
  if (difference) fault(difference);
  const loaded = summaries.import!.reduce((sum, row) => sum + Number(row[1]), 0);
  if (loaded !== rows) fault(`${loaded} rows were imported, of ${rows}`);
}
