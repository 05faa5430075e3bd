import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { connect, sql } from 'alluvium/client';
import { startTestServer } from '../support/server.js';

const server = await startTestServer();
const db = await connect(server.httpUrl);
after(() => db.close().then(() => server.close()));

const SAMPLES = {
  boolean: [true, false],
  smallint: [-32768, 32767],
  integer: [-2147483648, 2147483647],
  oid: [4294967295],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n],
  int8: [-1n, -(2n ** 32n), 2n ** 31n, 2n ** 53n - 1n],
  real: [0.1, NaN, -Infinity],
  float8: [-0, 5e-324, NaN, Infinity, 0.1 + 0.2],
  numeric: ['123456789012345678901234567890.000000001', 'NaN', '1.50', '0'],
  'numeric(15, 3)': ['-0.005', '0.000', '999999999999.999', '-12.300'],
  'numeric(9)': ['-7', '0', '100'],
  text: ['\ufeffmark', '', 'a\tb\\n\r\n', '😀é', '\\N', '\\.', `\ufeff${'long'.repeat(100)}`],
  bytea: [new Uint8Array([0, 255, 92]), new Uint8Array(0)],
  date: ['2024-02-29', 'infinity', '0044-03-15 BC'],
  'pg_catalog.date': ['0001-01-01', '1969-12-31', '9999-12-31'],
  'numeric(15, 14)': ['-0.00000000000001', '9.99999999999999'],
  timestamp: ['2024-02-29 23:59:59.999999', '294276-12-31 23:59:59.999999'],
  timestamptz: ['2024-02-29 00:00:00.000001+00', '-infinity'],
  interval: ['1 year 2 days 00:00:00.000001'],
  jsonb: [{ a: [1, null, 'x'] }],
  'text[]': [['NULL', null, '', '"{,}\\ '], []],
  'bigint[]': [
    [
      [1n, 2n ** 62n],
      [null, 4n],
    ],
  ],
  'bytea[]': [[new Uint8Array([1, 92])]],
};

for (const [type, samples] of Object.entries(SAMPLES)) {
  test(`${type} comes back as it went in, from the coordinator and from workers`, async () => {
    const values = [...samples, null];
    for (const value of values)
      assert.deepEqual((await db.query(`select $1::${type} as v`, [value])).rows, [{ v: value }]);
    await db.query(`drop table if exists t; create table t (n int, v ${type})`);
    const rows = Array.from({ length: 12_000 }, (_row, n) => ({ n, v: values[n % values.length] }));
    assert.equal(await db.insert('t', rows), rows.length);
    await db.query('vacuum t');
    await db.insert('t', [[rows.length, values[0]]]);
    rows.push({ n: rows.length, v: values[0] });
    assert.deepEqual((await db.query('select * from t')).rows, rows);
  });
}

test('columns are typed arrays with flags for NULL', async () => {
  const { columns, rowCount } = await db.columns(
    `select n, nullif(n, 30000)::bigint * -5000000000 as big, n / 2.0::float8 as half, n % 2 = 0 as even, 'x' || n as text
     from generate_series(1, $1::int) as n`,
    [30_000],
  );
  const from = (Type, value) => Type.from({ length: rowCount }, (_value, index) => value(index + 1));
  assert.equal(rowCount, 30_000);
  assert.deepEqual(
    columns.map((column) => column.values),
    [
      from(Int32Array, (n) => n),
      from(BigInt64Array, (n) => BigInt(n % 30_000) * -5_000_000_000n),
      from(Float64Array, (n) => n / 2),
      from(Uint8Array, (n) => n % 2 === 0),
      from(Array, (n) => `x${n}`),
    ],
  );
  assert.deepEqual(
    columns[1].nulls,
    from(Uint8Array, (n) => n === 30_000),
  );
  assert.equal(columns[0].nulls, undefined);
  assert.deepEqual((await db.columns('select 1::bigint where false')).columns[0].values, new BigInt64Array(0));
});

test('the sql tag binds values, splices fragments and quotes names', async () => {
  const text = `'; drop table t; --`;
  const name = 'a"b';
  const { rows } = await db.query(sql`select ${text} as ${sql.identifier(name)}, ${sql`${1}::int + ${2}`} as sum`);
  assert.deepEqual(rows, [{ [name]: text, sum: 3 }]);
  const time = await db.query(sql`select ${new Date(Date.UTC(2024, 0, 2, 3, 4, 5, 6))}::timestamptz as t`);
  assert.equal(time.rows[0].t, '2024-01-02 03:04:05.006+00');
});

test('any column name is a plain key, and arrays keep columns that share one', async () => {
  const { rows } = await db.query(`select '{"a": 1}'::json as "__proto__", 2 as constructor`);
  assert.deepEqual(Object.entries(rows[0]), [
    ['__proto__', { a: 1 }],
    ['constructor', 2],
  ]);
  assert.deepEqual((await db.query('select 1 as a, 2 as a', { rowMode: 'array' })).rows, [[1, 2]]);
});

test('what is no SQL value is refused', async () => {
  await assert.rejects(db.query('select $1', [undefined]), TypeError);
  await assert.rejects(db.query('select $1', ['a\0']), { code: '22021' });
  await assert.rejects(db.query('select $1', ['\ud800']), { code: '22021' });
  await assert.rejects(db.query('select $1::int', ['x']), { code: '22P02', context: 'parameter $1' });
  await assert.rejects(db.query('select $1', [1, 2]), { code: '08P01' });
  await assert.rejects(db.query('select $1', ['x'.repeat(17 << 20)]), { code: '54000' });
});
