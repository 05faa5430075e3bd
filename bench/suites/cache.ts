import { setTimeout as sleep } from 'node:timers/promises';
import { firstDifference } from '../answers.js';
import { median, milliseconds } from '../measure.js';
import type { Options } from '../options.js';
import { fault, figure, progress, section, table } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import { WireClient } from '../systems/wire-client.js';

const ROWS = 6_000_000;
const WRITES_PER_SECOND = 1000;
const WRITES_PER_COMMIT = 10;
const ROUNDS = 4;
const PAUSE_MILLISECONDS = 10;
const SINGLE_RUNS = 30;
/** A prime, whose multiples visit the ids in no order. */
const STRIDE = 2_654_435_761;

const REPORTS = [
  ['Count and sums, 20 groups', 'select region, count(*), sum(quantity), sum(price), avg(price) from sale group by 1'],
  [
    'Filter and expression, 240 groups',
    `select region, extract(month from sold), sum(price * quantity) from sale where quantity > 5 group by 1, 2`,
  ],
  ['With min and max, 20 groups', 'select region, sum(price), min(price), max(price) from sale group by 1'],
];

const cells = (id: string): string =>
  `${id}, 'region ' || ${id} % 20, date '2024-01-01' + ${id} / 7 % 366, ${id} % 47 + 1, ${id}::bigint * 7919 % 99991 * 0.01`;

/** Inserts new rows and updates old ones, half and half, at a steady rate. Resolves to the rate that it reached. */
async function write(client: WireClient, rows: number, signal: AbortSignal): Promise<number> {
  const start = performance.now();
  let done = 0;
  while (!signal.aborted) {
    const statements: string[] = [];
    for (const end = done + WRITES_PER_COMMIT; done < end; done += 2) {
      const old = Number((BigInt(done) * BigInt(STRIDE)) % BigInt(rows)) + 1;
      statements.push(`insert into sale values (${cells(`${rows + done + 1}`)})`);
      statements.push(`update sale set quantity = quantity + 1 where id = ${old}`);
    }
    await client.query(statements.join(';'));
    await sleep(Math.max(0, start + (1000 * done) / WRITES_PER_SECOND - performance.now()));
  }
  return (1000 * done) / (performance.now() - start);
}

/** The milliseconds of each run, without and with the cache, which take turns. */
async function timeReport(client: WireClient, sql: string, seconds: number): Promise<Record<'off' | 'on', number[]>> {
  const times = { off: [] as number[], on: [] as number[] };
  for (let round = 0; round <= ROUNDS; round++) {
    for (const mode of ['off', 'on'] as const) {
      await client.query(`set aggregate_cache = ${mode}`);
      const end = performance.now() + (1000 * seconds) / ROUNDS;
      for (let runs = 0; runs < 3 || performance.now() < end; runs++) {
        const time = await milliseconds(() => client.query(sql));
        if (round > 0) times[mode].push(time);
        await sleep(PAUSE_MILLISECONDS);
      }
    }
  }
  return times;
}

async function checkReport(client: WireClient, sql: string): Promise<void> {
  await client.query('begin isolation level repeatable read');
  const cached = await client.query(`${sql} order by 1, 2`);
  await client.query('set local aggregate_cache = off');
  const difference = firstDifference(cached, await client.query(`${sql} order by 1, 2`));
  await client.query('commit');
  if (difference) fault(difference);
}

async function timeSingleRuns(client: WireClient): Promise<Record<'off' | 'on', number[]>> {
  const times = { off: [] as number[], on: [] as number[] };
  for (let run = 0; run < 2 * SINGLE_RUNS; run++) {
    const mode = run % 2 === 0 ? 'off' : 'on';
    await client.query(`set aggregate_cache = ${mode}`);
    times[mode].push(
      await milliseconds(() => client.query(`select region, sum(quantity + ${run}) from sale group by 1`)),
    );
  }
  return times;
}

function row(label: string, { off, on }: Record<'off' | 'on', number[]>): string[] {
  const mean = (times: number[]): number => times.reduce((sum, time) => sum + time) / times.length;
  return [label, ...[median(off), median(on), median(off) / median(on), mean(off) / mean(on)].map(figure)];
}

export async function runCache(options: Options): Promise<void> {
  const rows = Math.round(ROWS * options.scale);
  const { duration: seconds = 1 } = options;
  const server = await startAlluvium(scratchFolder(), options);
  await server.stopAfter(async ({ client, url }) => {
    progress('loading sales');
    await client.query(
      'create table sale (id int primary key, region text, sold date, quantity int, price numeric(9, 2))',
    );
    await client.query(`insert into sale select ${cells('n')} from generate_series(1, ${rows}) as n`);
    await client.query('vacuum sale');

    progress('repeating reports under writes');
    const [writer, stop] = [await WireClient.connect(url), new AbortController()];
    const lines: string[][] = [];
    const report = async (): Promise<void> => {
      for (const [label, sql] of REPORTS) {
        lines.push(row(label, await timeReport(client, sql, seconds)));
        await checkReport(client, sql);
      }
      lines.push(row('Queries that never repeat', await timeSingleRuns(client)));
    };
    const [rate] = await Promise.all([write(writer, rows, stop.signal), report().finally(() => stop.abort())]);
    await writer.close();

    section(
      `The aggregate cache on ${rows.toLocaleString('en-US')} rows`,
      `Median milliseconds of a GROUP BY, repeated after a pause of ${PAUSE_MILLISECONDS} ms, while another session ` +
        `writes ${figure(rate)} rows a second: half inserts, half updates of scattered rows. ` +
        'The paper has means, of a mix of queries under inserts only, on 330 M rows.',
    );
    table(
      ['Query', 'Cache off', 'Cache on', 'Times faster', 'By the means'],
      [...lines, ['The paper', '591', '74', '', '7.99'], ['The paper, no repeats', '', '', '', '0.93']],
    );
  });
}
