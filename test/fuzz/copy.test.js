import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { after, test } from 'node:test';
import { from, to } from 'pg-copy-streams';
import { damage, rng, rounds, VALUE_WORDS } from '../support/fuzzing.js';
import { startTestServer } from '../support/server.js';

const server = await startTestServer();
after(() => server.close());
const db = await server.connect();
await db.query(`
  create table source as select n, n * 1e9::int8 as wide, (n / 7.0)::numeric(12, 3) as price, n / 3.0::float8 as ratio,
    nullif(e'a\\t"é,\\\\\\n' || n, 'x') as note, date '2024-01-01' + n as day, timestamptz '2024-01-01' + n * interval '1 h' as at,
    case when n % 3 > 0 then n % 2 = 0 end as flag, array[n, null] as list, jsonb_build_object('n', n) as facts, '\\x00ff'::bytea as raw
  from generate_series(1, 200) as n;
  create table target (like source, primary key (n))`);

const WORDS = [...VALUE_WORDS, '\\N', '\\.', '\n\\.\n', '\r\n', '\r', '""', ';'];
const FORMATS = [
  'format text',
  'format csv',
  'format binary',
  "format csv, header, delimiter ';', escape '\\', null 'NULL', encoding 'GB18030'",
];

const dump = async (query, options) =>
  Buffer.concat(await db.query(to(`copy (${query}) to stdout (${options})`)).toArray());

/** The rows that result, or the error. */
async function load(options, pieces) {
  await db.query('begin');
  try {
    await pipeline(Readable.from(pieces), db.query(from(`copy target from stdin (${options})`)));
    return (await dump('table target order by n', 'format text')).toString();
  } catch ({ code, message }) {
    return { code, message };
  } finally {
    await db.query('rollback');
  }
}

for (const options of FORMATS) {
  test(`damaged data loads or is refused, however it is cut into messages (${options})`, async () => {
    // The larger one is parsed on a worker.
    const [small, large] = [
      await dump('table source order by n limit 4', options),
      await dump('table source', options),
    ];
    assert.equal(await load(options, [large]), (await dump('table source order by n', 'format text')).toString());
    for (const round of rounds(15)) {
      const data = damage(rng.int(8) === 0 ? large : small, options.includes('binary') ? [] : WORDS);
      const outcome = await load(options, [data]);
      if (typeof outcome !== 'string')
        assert.match(outcome.code, /^(08P01|22|23|42804|42P..|54)/, `${round}: ${outcome.message}`);
      const cut = rng.int(data.length);
      assert.deepEqual(await load(options, [data.subarray(0, cut), data.subarray(cut)]), outcome, round);
    }
    assert.equal((await db.query('table target')).rowCount, 0);
  });
}
