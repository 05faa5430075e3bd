// A long VALUES list bypasses the parser. Its rows must turn out as they do when each is a statement of its own.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { parseLiftingRows, valuesOf } from '#dist/sql/bind/lift-rows.js';
import { startTestServer } from '../../support/server.js';

const server = await startTestServer();
after(() => server.close());
const client = await server.connect();
await client.query(
  `create table t (id int primary key, n numeric(8,2) default 1.5, f float8, s varchar(24), d date, x text default 'x')`,
);

// prettier-ignore
const CELLS = [
  ['1', '-2.345', '1e3', "'7.005'", 'null', 'DEFAULT', '-3::int', '4.449::numeric(4,1)', "cast ( '5' as int )", '- 6', '.5', '1 + 2', '-0'],
  ['0.1', '-0.0', '3000000000', '-2147483648', '99999999999999999999', "'NaN'", "real '0.1'", '1_0', '0x1F', '7 /* a ) /* b */ */', '8. -- ),\n'],
  ["'it''s'", "''", "'é😀),(;'", "E'a\\\\b\\n\\'c'''", "E'\\x41'", '$q$),$q$', '12.50', 'true', "'abcdef'::char(2)", "'a' || 'b'", "U&'\\0041'", "interval '1' day", 'array[1, 2]'],
  ["'2024-02-29'", "date '2020-01-01'", "'2021-03-04 05:06'::timestamp without time zone", 'NULL', "('2000-01-01')"],
];
const rowsOf = (count) =>
  Array.from(
    { length: count },
    (_, id) => `(${[id, ...CELLS.map((cells) => cells[id % cells.length])].join(id % 2 ? ', ' : ' ,')})`,
  );
const isLifted = (text) => parseLiftingRows(text).some(({ node }) => valuesOf(node)?.lifted);

async function contents(text, values) {
  await client.query('truncate t');
  await client.query(text, values);
  return (await client.query('select t::text from t order by id')).rows;
}

for (const count of [100, 1200]) {
  test(`${count} rows with every form of value`, async () => {
    const rows = rowsOf(count);
    const text = `select 'é; insert into t values ('; /* values */ INSERT INTO t VALUES${rows.join(',\n')}; select 1`;
    assert.ok(isLifted(text));
    assert.deepEqual(await contents(text), await contents(rows.map((row) => `insert into t values ${row};`).join('')));
  });
}

test('parameters get their types, and the clauses after the list work', async () => {
  const rows = Array.from({ length: 200 }, (_, id) => `($${2 * id + 1}::int2, $${2 * id + 2})`);
  const values = rows.flatMap((_, id) => [id % 150, id % 7 ? id / 8 : null]);
  const text = `insert into t (id, n) values ${rows} on conflict do nothing returning n, x`;
  assert.ok(isLifted(text));
  await client.query('truncate t');
  const { rows: returned } = await client.query(text, values);
  assert.deepEqual([returned.length, returned[0], returned[1]], [150, { n: null, x: 'x' }, { n: '0.13', x: 'x' }]);
});

test('enums, relation names, identities and generated columns', async () => {
  await client.query(`create type mood as enum ('sad', 'ok');
    create table u (id int generated always as identity, m mood, ms mood[], r regclass, twice int generated always as (id * 2) stored)`);
  const rows = Array.from({ length: 100 }, (_, row) => `(default, ${row % 2 ? "'ok'" : '$1'}, '{ok,sad}', 't')`);
  await client.query(`insert into u values ${rows}`, ['sad']);
  const { rows: last } = await client.query('select id, m, ms::text, r, twice from u where id > 98 order by id');
  assert.deepEqual(
    last.map((row) => Object.values(row).join(' ')),
    ['99 sad {ok,sad} t 198', '100 ok {ok,sad} t 200'],
  );
  await assert.rejects(client.query(`insert into u values ${rows}, (7, null, null, null)`, ['ok']), { code: '428C9' });
});

test('errors point at their place', async () => {
  const rows = Array.from({ length: 300 }, (_, id) => `(${id}, '😀é', '2020-01-01')`);
  const cases = [
    ["(300, 'a', §'2020-13-01')", '22008'],
    ["(300, 'a', §17)", '42804'],
    ['(300, §nope, null)', '42703'],
    ["(300, 'a', §$1)", '42P02'],
    ["(§300, 'a')", '42601'],
    ["(300, 'a' §'b', null)", '42601'],
    ['(300, null, null) returning §nope', '42703'],
    ["(3000000000, 'a', null)", '22003'],
    [`(300, '${'a'.repeat(25)}', null)`, '22001'],
    ['(299, null, null)', '23505'],
  ];
  for (const [last, code] of cases) {
    const marked = `insert into t (id, s, d) values ${rows}, ${last}`;
    const position = marked.includes('§') ? String([...marked].indexOf('§') + 1) : undefined;
    await assert.rejects(contents(marked.replace('§', '')), { code, position }, last);
  }
});

test('a list that is part of a query, or holds one, is left to the parser', async () => {
  const rows = Array.from({ length: 300 }, (_, id) => `(${id})`);
  assert.equal((await contents(`insert into t values ${rows} order by 1 limit 3`)).length, 3);
  assert.equal((await contents(`insert into t select -1 union values ${rows}`)).length, 301);
  assert.equal((await contents(`insert into t values ${rows}, ((select -1))`)).length, 301);
});
