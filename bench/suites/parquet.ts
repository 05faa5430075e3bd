import { mkdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { firstDifference, type Rows } from '../answers.js';
import { median, milliseconds, timeRepeatedly } from '../measure.js';
import type { Options } from '../options.js';
import { fault, figure, megabytes, progress, section, table, versus } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { DuckDb } from '../systems/duckdb.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import type { WireClient } from '../systems/wire-client.js';

const COLUMNS = `id bigint, sold_at timestamp, customer integer, store integer, country text, product text,
  quantity integer, price numeric(12, 2), weight double precision, note text`;

/** Sales in the order of time. Each store trades for a short while, and heavy goods come in one burst. */
function sales(rows: number): string {
  const random = (salt: number, size: number): string => `(hash(n * 16 + ${salt}) % ${size})::integer`;
  return `select n as id, timestamp '2024-01-01' + to_seconds(n * 31536000 // ${rows}) as sold_at,
    ${random(1, 500_000)} as customer, (hash(n // 3000) % 100000)::integer as store,
    'country ' || ${random(2, 40)} as country, 'product ' || ${random(3, 5000)} as product,
    1 + ${random(4, 20)} as quantity, (${random(5, 100_000)} / 100)::numeric(12, 2) as price,
    ${random(6, 100_000)} / 1000 + if(n * 200 // ${rows} = 77, 100, 0) as weight,
    if(n % 5 = 0, null, 'order ' || hash(n) % 1000000000 || ' of the catalogue') as note
    from range(${rows}) as numbers(n)`;
}

function queries(from: string, store: string): [label: string, sql: string][] {
  const report = (condition: string, more = ''): string =>
    `select country, count(*), sum(price * quantity)${more} from ${from} where ${condition} group by 1 order by 1`;
  const oneDay = `sold_at >= '2024-06-01' and sold_at < '2024-06-02'`;
  return [
    ['One day, with its notes', report(oneDay, ', max(note)')],
    ['One day (statistics)', report(oneDay)],
    ['One store (Bloom filters)', report(`store = ${store}`)],
    ['Heavy goods (synopses)', report('weight > 150')],
    [
      'All rows, grouped',
      `select country, count(*), sum(price * quantity), min(id) from ${from} group by 1 order by 1`,
    ],
  ];
}

function compare(label: string, ours: Rows, theirs: Rows): void {
  const difference = firstDifference(ours, theirs);
  if (difference) fault(`${label}: ${difference}`);
}

/** A new change time makes the server forget the file, so each round starts without synopses. */
async function timeRounds(client: WireClient, sql: string, file: string, repeats: number): Promise<number[]> {
  const rounds: number[][] = [];
  for (let round = 0; round < repeats; round++) {
    utimesSync(file, new Date(), new Date());
    rounds.push([await milliseconds(() => client.query(sql)), await milliseconds(() => client.query(sql))]);
  }
  return [0, 1].map((run) => median(rounds.map((times) => times[run])));
}

export async function runParquet(options: Options): Promise<void> {
  const { repeats } = options;
  const rows = Math.round(6_000_000 * options.scale);
  const folder = scratchFolder();
  const files = join(folder, 'files');
  mkdirSync(files);
  const file = join(files, 'sales.parquet');
  const quoted = (path: string): string => `'${path.replaceAll("'", "''")}'`;
  const from = `read_parquet(${quoted(file)})`;
  const duckDb = await DuckDb.open(options.threads);
  const server = await startAlluvium(join(folder, 'data'), options, ['--files', files]);
  const { client } = server;
  const theirs = async (sql: string): Promise<Rows> => (await duckDb.time(sql, 0)).result;
  try {
    progress(`writing ${file}`);
    await duckDb.query(`copy (${sales(rows)}) to ${quoted(file)} (format parquet)`);
    const [[store]] = await theirs(`select store from ${from} where id = ${rows >> 1}`);
    const scans: string[][] = [];
    for (const [label, sql] of queries(from, store!)) {
      progress(label);
      await client.query('set file_pruning = off');
      const unpruned = await timeRepeatedly(repeats, () => client.query(sql));
      await client.query('set file_pruning = on');
      const [first, second] = await timeRounds(client, sql, file, repeats);
      const peer = await duckDb.time(sql, repeats);
      compare(label, unpruned.result, peer.result);
      compare(label, await client.query(sql), peer.result);
      if (options.explain) console.log(`\n${(await client.query(`explain analyze ${sql}`)).join('\n')}`);
      const gain = figure(unpruned.median / second);
      scans.push([label, figure(unpruned.median), figure(first), ...versus(second, peer.median), gain]);
    }

    progress('loading and writing');
    const both = async (sql: (name: string) => string): Promise<string[]> =>
      versus(
        await milliseconds(() => client.query(sql('ours'))),
        await milliseconds(() => duckDb.query(sql('theirs'))),
      );
    await both(() => `create table sale (${COLUMNS})`);
    const loads = await both(() => `copy sale from ${quoted(file)} (format parquet)`);
    const written = (name: string): string => quoted(join(files, `${name}.parquet`));
    const writes = await both((name) => `copy sale to ${written(name)} (format parquet)`);
    const totals = `select count(note), sum(id), max(sold_at), sum(customer), min(product), sum(price), max(note) from`;
    const expected = await theirs(`${totals} sale`);
    compare('the loaded table', await client.query(`${totals} sale`), expected);
    compare('the written file', await theirs(`${totals} read_parquet(${written('ours')})`), expected);

    section(
      `A Parquet file of ${rows.toLocaleString('en-US')} rows`,
      `DuckDB wrote it: ten columns in ${megabytes(statSync(file).size)} MB. Milliseconds, for queries the median of ` +
        `${repeats} runs; a ratio below 1 is a win. The gain is the unpruned scan's time over the second run's. ` +
        `Even unpruned, only the tested column is decoded in full, and that of the stores is a few long runs.`,
    );
    table(['read_parquet', 'Unpruned', 'First run', 'Second run', 'DuckDB', 'Ratio', 'Gain'], scans);
    table(
      ['COPY', 'Alluvium, durable', 'DuckDB, in memory', 'Ratio'],
      [
        ['Load the file', ...loads],
        ['Write it again', ...writes],
      ],
    );
  } finally {
    duckDb.close();
    await server.stop();
  }
}
