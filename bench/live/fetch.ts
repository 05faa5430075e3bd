import pg from 'pg';
import { connect } from '../../client/index.js';
import { timeRepeatedly } from '../measure.js';
import { fault, figure } from '../report.js';

const SELECT = 'select * from fetched';

export function createFetched(rows: number): string {
  return `create table fetched as
    select n as id, n * 1000000007::bigint as account, date '2020-01-01' + n % 2000 as sold,
      (n % 100000 * 0.01)::numeric(12, 2) as price, n::float8 / 7 as weight,
      'order ' || n % 5000 || ' of the spring catalogue' as note
    from generate_series(1, ${rows}) as n`;
}

/** Stands for a result, so that no client is timed while another's rows fill the heap. */
function sample(count: number, rowAt: (index: number) => unknown[]): string {
  const text = (value: unknown): string => (value instanceof Date ? value.toLocaleDateString('sv') : String(value));
  return JSON.stringify([count, [0, count >> 1, count - 1].map((index) => rowAt(index).map(text))]);
}

/** Both clients read from Alluvium, with their default conversions. */
export async function measureFetch(
  urls: { readonly wire: string; readonly http: string },
  repeats: number,
): Promise<string[][]> {
  const driver = new pg.Client(urls.wire);
  await driver.connect();
  const db = await connect(urls.http);
  const sampleRows = ({ rows }: { rows: object[] }): string =>
    sample(rows.length, (index) => Object.values(rows[index]));
  const timings = {
    'node-postgres, rows': await timeRepeatedly(repeats, () => driver.query(SELECT).then(sampleRows)),
    'SDK, rows': await timeRepeatedly(repeats, () => db.query(SELECT).then(sampleRows)),
    'SDK, columns': await timeRepeatedly(repeats, async () => {
      const { columns, rowCount } = await db.columns(SELECT);
      return sample(rowCount, (index) => columns.map(({ values }) => values[index]));
    }),
  };
  await Promise.all([driver.end(), db.close()]);
  const [reference] = Object.values(timings);
  return Object.entries(timings).map(([title, { median, result }]) => {
    if (result !== reference.result) fault(`${title}: got ${result} instead of ${reference.result}`);
    return [title, figure(median), figure(reference.median / median)];
  });
}
