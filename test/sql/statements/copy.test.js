import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { after, before, test } from 'node:test';
import copyStreams from 'pg-copy-streams';
import { startTestServer } from '../../support/server.js';

let server;
let db;
before(async () => {
  server = await startTestServer();
  db = await server.connect();
});
after(() => server.close());

const copyIn = (sql, ...pieces) => pipeline(Readable.from(pieces), db.query(copyStreams.from(sql)));
const copyOut = (sql) => buffer(db.query(copyStreams.to(sql)));
const rows = async (text) => (await db.query({ text, rowMode: 'array' })).rows;

/** Several chunks' worth, in which every hundredth row takes two lines. */
const ROWS = 60_000;
const csvRow = (id) => `${id},"${id % 100 === 0 ? 'two\nlines' : 'one'}",${'x'.repeat(150)}\n`;
const LARGE = Array.from({ length: ROWS }, (_, place) => csvRow(place + 1)).join('');
const LINES = ROWS + ROWS / 100;

test('a large load becomes a main, and its keys are enforced', async () => {
  await db.query('create table large (id int primary key, kind text not null, pad text, added int default 7)');
  await copyIn('copy large (id, kind, pad) from stdin csv', LARGE);
  assert.deepEqual(await rows('select count(*), sum(id), count(distinct kind), min(added) from large'), [
    [String(ROWS), String((ROWS * (ROWS + 1)) / 2), '2', 7],
  ]);
  assert.deepEqual(await rows(`select main_rows, delta_rows from sys.tables where table_name = 'large'`), [
    [String(ROWS), '0'],
  ]);
  await assert.rejects(db.query(`insert into large values (${ROWS}, 'again')`), { code: '23505' });
});

test('a bad row late in a large load names its line and leaves nothing', async () => {
  await db.query(`create table bad (id int primary key, kind text not null, pad text);
    create table checked (id int primary key check (id > 0), kind text, pad text, r float8 default random())`);
  const line = `line ${LINES + 1}`;
  for (const [table, last, code, where] of [
    ['bad', 'x,a,b\n', '22P02', `${line}, column id: "x"`],
    ['bad', '0,,b\n', '23502', `${line}: "0,,b"`],
    ['bad', '5,a,b\n', '23505', line],
    ['bad', Buffer.from('0,\xe9,b\n', 'latin1'), '22021', line],
    ['bad', '0,a,b\r\n', '22P04', line],
    ['checked', '0,a,b\n', '23514', `${line}: "0,a,b"`],
    ['checked', '5,a,b\n', '23505', line],
  ]) {
    await assert.rejects(copyIn(`copy ${table} (id, kind, pad) from stdin csv`, LARGE, last, '70000,a,b\n'), {
      code,
      where: `COPY ${table}, ${where}`,
    });
    assert.deepEqual(await rows(`select count(*) from ${table}`), [['0']]);
  }
});

test('nothing after the end marker is read', async () => {
  await db.query('create table marked (id int)');
  await copyIn('copy marked from stdin', '1\r\n2\r\n\\.\r\n', LARGE);
  assert.deepEqual(await rows('select id from marked order by id'), [[1], [2]]);
});

test('a client that gives up loads nothing', async () => {
  await db.query('create table given_up (id int, kind text, pad text)');
  const client = await server.connect();
  async function* failing() {
    yield LARGE;
    throw new Error('no more');
  }
  await assert.rejects(pipeline(failing(), client.query(copyStreams.from('copy given_up from stdin csv'))), /no more/);
  await db.query('begin; lock given_up; commit');
  assert.deepEqual(await rows('select count(*) from given_up'), [['0']]);
});

test('every format reads back what it wrote', async () => {
  await db.query(`create table source as select i, i * 4294967296000 as big, (i / 7.0)::numeric(9,3) as fixed,
      i / 7.0 as exact, i / 7::float8 as double, i % 2 = 0 as even, date '1999-12-01' + i as day,
      timestamp '1999-12-31' + i * interval '1.25 s' as at, i * interval '1 hour' as span, 'é'::char(3) as padded,
      case i % 4 when 0 then null when 1 then '' when 2 then '\\N' else e'"a,\\tb"\\r\\n\\\\.' end as awkward
    from generate_series(-2000, 2000) i`);
  const expected = await rows('select * from source order by i');
  for (const format of ['text', 'csv', 'binary']) {
    await db.query(`create table ${format}_copy as select * from source with no data`);
    await copyIn(
      `copy ${format}_copy from stdin (format ${format})`,
      await copyOut(`copy source to stdout (format ${format})`),
    );
    assert.deepEqual(await rows(`select * from ${format}_copy order by i`), expected);
  }
});

test('damaged binary data is refused', async () => {
  await db.query('create table damaged (id int)');
  const good = await copyOut('copy (select 1) to stdout (format binary)');
  for (const data of [good.subarray(1), good.subarray(0, -4), Buffer.concat([good, good]), Buffer.alloc(0)]) {
    await assert.rejects(copyIn('copy damaged from stdin (format binary)', data), { code: '22P04' });
  }
  assert.deepEqual(await rows('select count(*) from damaged'), [['0']]);
});
