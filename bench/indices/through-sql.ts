import { firstDifference } from '../answers.js';
import { Random } from '../data/random.js';
import { timeRepeatedly } from '../measure.js';
import type { Options } from '../options.js';
import { fault, figure, section, table } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { scratchFolder } from '../systems/scratch-folder.js';
import type { WireClient } from '../systems/wire-client.js';
import { count } from './columns.js';

const CUSTOMERS = 100_003;
const DAYS = 1500;
const OUTER_ROWS = 3000;

/** Each query is asked of both tables, for some row `n`. */
const QUERIES: Record<string, (table: string, n: number) => string> = {
  'One row by key': (t, n) => `select customer from ${t} where code = ${codeOf(n)}`,
  "One customer's rows": (t, n) => `select count(*), sum(id) from ${t} where customer = ${n % CUSTOMERS}`,
  'One day (Paged)': (t, n) => `select count(*) from ${t} where due = '${dayOf(n)}'`,
  [`Join of ${count(OUTER_ROWS)} rows`]: (t) => `select sum(s.id) from picked join ${t} s using (code)`,
  'The same on two columns': (t) => `select sum(s.id) from picked join ${t} s using (customer, due)`,
  'min and max': (t) => `select min(code), max(code) from ${t}`,
  'ORDER BY … DESC LIMIT 10': (t) => `select id from ${t} order by code desc limit 10`,
  'Next page by row comparison': (t, n) =>
    `select customer, due from ${t} where (customer, due) > (${n % CUSTOMERS}, '${dayOf(n)}') order by customer, due limit 10`,
};

const dayOf = (n: number): string => new Date(Date.UTC(2020, 0, 1 + (n % DAYS))).toISOString().slice(0, 10);
const codeOf = (n: number): number => (n * 48_271) % 2_147_483_647;

async function setUp(client: WireClient, rows: number): Promise<void> {
  // One order in a thousand is due on any day, and the others within two weeks.
  await client.query(`create table plain as select id::int, code::int, (code % ${CUSTOMERS})::int as customer, date '2020-01-01' +
      (case when code % 1009 = 0 then code / 1009 % ${DAYS} else id * ${DAYS} / ${rows} + code % 15 end)::int as due
    from (select n::bigint as id, n::bigint * 48271 % 2147483647 as code from generate_series(1, ${rows}) n) numbers`);
  for (const statement of [
    'create table indexed as select * from plain',
    `create table picked as select * from plain where id % ${Math.ceil(rows / OUTER_ROWS)} = 0`,
    'vacuum',
    'create unique index on indexed (code)',
    'create index on indexed (customer)',
    'create index on indexed (customer, due)',
    'create index on indexed using paged (due)',
  ]) {
    await client.query(statement);
  }
}

export async function measureThroughSql(rows: number, options: Options): Promise<void> {
  const server = await startAlluvium(scratchFolder(), options);
  const lines = await server.stopAfter(async ({ client }) => {
    await setUp(client, rows);
    const results = [];
    for (const [name, query] of Object.entries(QUERIES)) {
      const time = async (target: string): Promise<number> => {
        const random = new Random(5);
        const ask = (): Promise<unknown> => client.query(query(target, random.between(1, rows)));
        let warmUps = 0;
        for (const end = performance.now() + 300; performance.now() < end; warmUps++) await ask();
        return 1000 * (await timeRepeatedly(Math.max(options.repeats, warmUps), ask)).median;
      };
      const [scanned, indexed] = [await time('plain'), await time('indexed')];
      const difference = firstDifference(
        await client.query(query('indexed', 777)),
        await client.query(query('plain', 777)),
      );
      if (difference) fault(`${name}: ${difference}`);
      if (options.explain) console.error((await client.query(`explain analyze ${query('indexed', 777)}`)).join('\n'));
      results.push([name, ...[scanned, indexed, scanned / indexed].map(figure)]);
    }
    return results;
  });
  section(
    'Indices through SQL',
    `Median microseconds for one client of node-postgres, round trip included, on ${count(rows)} rows. Scans use ` +
      `min/max and ${options.threads} workers. The target for a selective lookup is 5 times the scan's rate.`,
  );
  table(['Query', 'Without indices', 'With', 'Times faster'], lines);
}
