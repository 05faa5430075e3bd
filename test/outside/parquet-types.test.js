// What DuckDB writes is read exactly, and DuckDB reads what Alluvium writes.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { after, test } from 'node:test';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { readLocalParquet, writeLocalParquet } from '#dist/sql/files/parquet/local-parquet.js';
import { definitionOf, typeName } from '#dist/sql/types/registry.js';
import { assertAsDuckDB, startFileServer } from '../support/files.js';
import { random } from '../support/random.js';
import { ENVIRONMENT, SAMPLE_TYPES, storedValue } from '../support/sample-values.js';

const files = await startFileServer();
after(() => files.close());
const { folder, rows, value, write, duck } = files;

const typesOf = async (name) => {
  const { fields } = await files.client.query(`select * from read_parquet('${name}') limit 0`);
  return (await rows(`select ${fields.map((own) => `format_type(${own.dataTypeID}, ${own.dataTypeModifier})`)}`))[0];
};

/** DuckDB's type, the type that it is read as, and some values. */
const EDGES = [
  ['boolean', 'boolean', 'true', 'false'],
  ['tinyint', 'smallint', '-128', '127'],
  ['utinyint', 'smallint', '0', '255'],
  ['smallint', 'smallint', '-32768', '32767'],
  ['usmallint', 'integer', '0', '65535'],
  ['integer', 'integer', '-2147483648', '2147483647'],
  ['uinteger', 'bigint', '0', '4294967295'],
  ['bigint', 'bigint', '-9223372036854775808', '9223372036854775807', '9007199254740993'],
  ['ubigint', 'numeric(20,0)', '1', '18446744073709551615', '9223372036854775808'],
  ['float', 'real', 'nan', '-inf', '1.1', '3.4e38'],
  ['double', 'double precision', 'nan', 'inf', '0.1', '5e-324'],
  ['decimal(9,2)', 'numeric(9,2)', '-9999999.99', '0.01'],
  ['decimal(18,6)', 'numeric(18,6)', '999999999999.999999', '-0.000001'],
  ['decimal(38,10)', 'numeric(38,10)', '-9999999999999999999999999999.9999999999', '1.5'],
  ['decimal(22,2)', 'numeric(22,2)', '-1.25', '1234567.89'],
  ['date', 'date', '0044-03-15 (BC)', '1969-12-31', '200000-01-01', 'infinity', '-infinity'],
  ['time', 'time without time zone', '00:00:00', '23:59:59.999999'],
  ['timetz', 'time with time zone', '12:00:00+00'],
  ['timestamp', 'timestamp without time zone', '0001-01-01 00:00:00.000001', '9999-12-31 23:59:59.999999', '-infinity'],
  ['timestamp_ms', 'timestamp without time zone', '1969-12-31 23:59:59.999', '2024-02-29 01:02:03.004'],
  ['timestamp_ns', 'timestamp without time zone', '1960-01-01 00:00:00.123456789', '2024-01-01 00:00:00.999999999'],
  ['timestamptz', 'timestamp with time zone', '2024-06-01 12:00:00.000001+02', 'infinity'],
  ['interval', 'interval', '1 year 2 months 3 days 04:05:06.007', '1000 hours'],
  ['varchar', 'text', '', 'é😀\ufeff\ufffd', ' padded '],
  ['blob', 'bytea', '', '\\x00\\xFF'],
  ['uuid', 'uuid', 'ffffffff-0000-4000-8000-0123456789ab', '00000000-0000-0000-0000-000000000000'],
  ['json', 'jsonb', '{"b": 1.50, "a": [null]}', '"text"'],
  [`enum('sad', 'ok')`, 'text', 'ok', 'sad'],
  ['bigint[]', 'bigint[]', '[]', '[9223372036854775807, NULL]'],
  ['decimal(20,2)[]', 'numeric(20,2)[]', '[123456789012345678.91]'],
  ['varchar[][]', 'jsonb[]', '[[a, NULL], [], NULL, [b]]', '[]'],
  ['struct(a bigint, b date[])', 'jsonb', '{a: 9007199254740993, b: [2024-01-01]}', '{a: NULL, b: NULL}'],
  ['struct(a int, b struct(c text))[]', 'jsonb[]', '[{a: 1, b: {c: x}}, NULL, {a: 2, b: NULL}]'],
  ['map(int, text[])', 'jsonb', '{1=[a], 2=NULL}', '{}'],
];

test('every type is read exactly, from dictionaries and from plain pages, and written back', async () => {
  const columns = EDGES.map(([type, , ...values], place) => {
    const list = [...values.map((own) => `'${own}'`), 'null'];
    return `([${list}][n % ${list.length} + 1])::${type} as c${place}`;
  });
  for (const settings of ['parquet_version v1', 'parquet_version v2, dictionary_size_limit 0']) {
    await write('edges.parquet', `select ${columns} from range(60) t(n)`, settings);
    assert.deepEqual(
      await typesOf('edges.parquet'),
      EDGES.map(([, type]) => type),
    );
    await assertAsDuckDB(files, 'edges.parquet');
  }
  await rows(`create table edges as select * from read_parquet('edges.parquet') with no data`);
  await rows(`copy edges from 'edges.parquet' (format parquet)`);
  await assertAsDuckDB(files, 'edges.parquet', 'edges');
  await rows(`copy edges to 'back.parquet' (format parquet)`);
  await assertAsDuckDB(files, 'back.parquet', 'edges');

  // A wrong bound would make other readers skip rows.
  const bounds =
    await duck(`select path_in_schema, stats_min_value, stats_max_value from parquet_metadata('back.parquet')
    where stats_min_value is not null and path_in_schema not like '%,%' and type not in ('FLOAT', 'DOUBLE')`);
  assert.ok(bounds.length >= 22);
  for (const [name, min, max] of bounds) {
    const [[type]] = await duck(`select typeof(${name}) from 'back.parquet'`);
    const sql = `select min(${name}) = '${min}'::${type}, max(${name}) = '${max}'::${type}
      from (from 'back.parquet' offset 0)`;
    assert.deepEqual(await duck(sql), [[true, true]], `${name} ${type}: ${min} to ${max}`);
  }
});

test('every codec and encoding is read', async () => {
  const query = `select n::int as n, hash(n)::hugeint::decimal(38, 0) as wide, (hash(n) >> 1)::bigint - 4e18::bigint as big,
    if(n % 7 = 0, null, n * 1000000007) as sparse, n / 7 as f, (n / 8)::float as r, n % 3 = 0 as flag,
    if(n % 11 = 0, null, 'text ' || n % 900) as s, range(n % 4) as list from range(2500) t(n)`;
  const encodings = ['parquet_version v1', 'parquet_version v2, dictionary_size_limit 0'];
  await write('first.parquet', query);
  await assertAsDuckDB(files, 'first.parquet');
  const expected = await rows(`select md5(string_agg(f::text, '')) from read_parquet('first.parquet') f`);
  for (const codec of ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw']) {
    for (const encoding of encodings) {
      await write('codec.parquet', query, `compression ${codec}, ${encoding}`);
      assert.deepEqual(
        await rows(`select md5(string_agg(f::text, '')) from read_parquet('codec.parquet') f`),
        expected,
      );
    }
  }
  const used = await duck(`select distinct encodings from parquet_metadata('codec.parquet') order by 1`);
  assert.equal(used.join(' '), 'BYTE_STREAM_SPLIT DELTA_BINARY_PACKED DELTA_LENGTH_BYTE_ARRAY PLAIN');
});

test('small pages and prefixed text are read, and a row group of many parts', async () => {
  const times = (length, make) => Array.from({ length }, (_value, n) => make(n));
  const columnData = [
    {
      name: 's',
      type: 'STRING',
      encoding: 'DELTA_BYTE_ARRAY',
      data: times(5000, (n) => (n % 13 ? `prefix ${n}` : null)),
    },
    { name: 'flag', type: 'BOOLEAN', encoding: 'RLE', data: times(5000, (n) => (n % 5 ? n % 64 < 40 : null)) },
    { name: 'kind', type: 'STRING', data: times(5000, (n) => (n > 1000 && n < 1400 ? null : `kind ${n % 3}`)) },
  ];
  const bytes = parquetWriteBuffer({ columnData, pageSize: 300, rowGroupSize: 5000 });
  writeFileSync(join(folder, 'pages.parquet'), new Uint8Array(bytes));
  await assertAsDuckDB(files, 'pages.parquet');
  await write('large.parquet', 'select n, [n] as list from range(140000) t(n)', 'row_group_size 1000000');
  const sql = `select count(*), sum(list[1] - n) from read_parquet('large.parquet') where n % 1000 = 999`;
  assert.deepEqual(await rows(sql), [['140', '0']]);
});

test('a table of every type comes back from a file as it was', async () => {
  const rng = random(3);
  const types = SAMPLE_TYPES;
  await rows(
    `create table sample (${types.map((type, place) => `c${place} ${type.modifier < 0 ? `"${definitionOf(type).name}"` : typeName(type)}`)})`,
  );
  const text = (type) => {
    const own = storedValue(type, rng);
    // Parquet has no lower bounds of arrays, no NaN in a declared decimal, and no timestamps that late.
    const written = definitionOf(type)
      .format(own, ENVIRONMENT)
      .replace(/^\[0:\d\]=/, '');
    return rng.int(6) === 0 || (type.modifier >= 0 && own.special) || written.includes('294276') ? null : written;
  };
  const insert = `insert into sample values (${types.map((_type, place) => `$${place + 1}`)})`;
  for (let row = 0; row < 25; row++) await rows(insert, types.map(text));
  await rows('create table again (like sample)');
  await rows(`copy sample to 'sample.parquet' (format parquet, row_group_size 10, compression gzip)`);
  await rows(`copy again from 'sample.parquet' (format parquet)`);
  // A numeric without a precision comes back with its column's largest scale.
  const compared = types.map((type, place) =>
    /^numeric(\[\])?$/.test(typeName(type)) ? `c${place} in (select c${place} from sample)` : `c${place}`,
  );
  assert.deepEqual(await rows(`select ${compared} from again`), await rows(`select ${compared} from sample`));
  assert.deepEqual(await duck(`select count(columns(*)) >= 0 from 'sample.parquet'`), [types.map(() => true)]);
});

test('where the type does not settle the form, the values do', async () => {
  const cases = [
    [`1.5, 2.125, null`, 'DECIMAL(38,3)', '1.500,2.125,'],
    [`1.5, 'NaN'`, 'VARCHAR', '1.5,NaN'],
    [`1e30, 1e-30`, 'VARCHAR', `1${'0'.repeat(30)},0.${'0'.repeat(29)}1`],
    [`interval '1 mon 0.002 s'`, 'INTERVAL', '1 month 00:00:00.002'],
    [`interval '1 day', '-0.000001 s'`, 'VARCHAR', '1 day,-00:00:00.000001'],
    [`'{{1,2},{3,NULL}}'::int[], '{}', null`, 'INTEGER[][]', '[[1, 2], [3, NULL]],[],'],
    [`'{{1}}'::int[], '{1}'`, 'VARCHAR', '{{1}},{1}'],
    [`'{10.0.0.1,NULL}'::inet[]`, 'VARCHAR[]', '[10.0.0.1, NULL]'],
    [`'-0'::float8, 0, 0, 0`, 'DOUBLE', '-0.0,0.0,0.0,0.0'],
  ];
  for (const [list, type, texts] of cases) {
    const items = list.split(/, (?=['\dn])/).map((item) => `(${item})`);
    await rows(
      `drop table if exists forms, back; create table forms as values ${items}; create table back (like forms)`,
    );
    await rows(`copy forms to 'forms.parquet' (format parquet, row_group_size 1, compression brotli)`);
    const found = await duck(`select typeof(column1), column1::varchar from 'forms.parquet'`);
    assert.deepEqual([found[0][0], found.map(([, own]) => own).join()], [type, texts]);
    await rows(`copy back from 'forms.parquet' (format parquet)`);
    assert.deepEqual(
      await rows('(table forms except all table back) union all (table back except all table forms)'),
      [],
    );
  }
  await rows(`copy (select 1 as n, 1.5 as d where false) to 'empty.parquet' (format parquet)`);
  assert.deepEqual(await duck(`select count(*) from 'empty.parquet'`), [['0']]);
  assert.equal(await value(`select count(d) from read_parquet('empty.parquet')`), '0');
  for (const [sql, code] of [
    [`(select 'NaN'::numeric(5, 2)) to 'x' (format parquet)`, '0A000'],
    [`(select timestamp '294276-01-01') to 'x' (format parquet)`, '22008'],
    [`(select 1 as a, 2 as a) to 'x' (format parquet)`, '42701'],
    [`(select 1) to 'x' (format parquet, compression zstd)`, '0A000'],
    [`(select 1) to 'x' (format parquet, header)`, '42601'],
    [`(select 1) to stdout (format parquet)`, '0A000'],
  ]) {
    await assert.rejects(rows(`copy ${sql}`), { code }, sql);
  }
});

test('COPY FROM matches columns, converts values and checks rows as any COPY does', async () => {
  const query = `select n as "ID", 'x' || n as name, encode('raw') as raw, n / 4 as part, [n] as list from range(5000) t(n)`;
  await write('load.parquet', query, 'row_group_size 2048');
  const load = async (columns, rest = '', list = '') => {
    await rows(`drop table if exists loaded; create table loaded ${columns}`);
    await rows(`copy loaded ${list} from 'load.parquet' (format parquet) ${rest}`);
    return value('select loaded from loaded order by 1 desc limit 1');
  };
  assert.equal(
    await load('(id int primary key, raw text, list jsonb, name char(6), part numeric(6, 1))'),
    '(4999,raw,[4999],"x4999 ",1249.8)',
  );
  assert.equal(
    await load('(a numeric(9, 2), b text, c bytea, d real, e text[])'),
    '(4999.00,x4999,"\\\\x726177",1249.75,{4999})',
  );
  assert.equal(await load('(n serial, id smallint, k int default 7)', 'where id < 10', '(id)'), '(10,9,7)');
  const partitions = `(id int) partition by hash (id);
    create table l0 partition of loaded for values with (modulus 2, remainder 0);
    create table l1 partition of loaded for values with (modulus 2, remainder 1)`;
  assert.equal(await load(partitions, '', '(id)'), '(4999)');
  for (const [columns, list, expected] of [
    ['(id int)', '', { code: '22P04', message: /extra data/ }],
    ['(name int, b text, c text, d text, e text)', '', { code: '22P04', message: /missing data for column "b"/ }],
    ['(id date)', '(id)', { code: '42804' }],
    ['(name varchar(4))', '(name)', { code: '22001', where: 'COPY loaded, row 1001, column name' }],
    ['(id numeric(4, 1))', '(id)', { code: '22003', where: 'COPY loaded, row 1001, column id' }],
    ['(id int check (id <> 4500))', '(id)', { code: '23514', where: 'COPY loaded, row 4501' }],
    ['(raw text unique)', '(raw)', { code: '23505', where: 'COPY loaded, row 2' }],
  ]) {
    await assert.rejects(load(columns, '', list), expected);
    assert.equal(await value('select count(*) from loaded'), '0');
  }
});

test('skipping never changes an answer', async () => {
  const columns = {
    i: `if(n % 5000 < 2100, null, n // 3 - 1000)::int`,
    big: `(n - 6000) * 1400000000000000`,
    u: `(18446744073709551615 - n::hugeint * 1500000000000000)::ubigint`,
    d: `((n // 100 - 60) / 100)::decimal(9, 2)`,
    wide: `(n - 6000)::decimal(30, 3)`,
    f: `(case when n = 3000 then 'nan' when n = 9000 then '-0.0' when n = 11000 then 'inf' else (n // 10 - 600)::text end)::double`,
    day: `if(n = 7000, 'infinity', date '1969-12-01' + (n // 50)::int)`,
    at: `make_timestamp_ns((n - 6000) * 499)`,
    ms: `make_timestamp((n // 9) * 1000)::timestamp_ms`,
    s: `repeat('é', 20) || chr((n // 700 * 3 + n % 3)::int * 2500 % 55000 + 1)`,
    id: `('00000000-0000-0000-0000-' || lpad((n // 40)::text, 12, '0'))::uuid`,
    flag: `n > 8000`,
    tiny: `(n % 4096 // 64 * 2 - 64 + n // 4096 % 2)::tinyint`,
    u32: `(4294967295 - n % 4096 // 64 * 3 * 20000000 - n // 4096)::uinteger`,
    r: `((n % 4096 // 64 * 3 + n // 4096) / 10)::float`,
    raw: `encode(repeat('x', 40) || (n % 4096 // 64 * 3 + n // 4096))`,
  };
  const list = Object.entries(columns).map(([name, sql]) => `${sql} as "${name}"`);
  await write('theirs.parquet', `select ${list} from range(12288) t(n)`, 'row_group_size 4096');
  await rows(`create table model as select * from read_parquet('theirs.parquet')`);
  await rows(`copy model to 'ours.parquet' (format parquet, row_group_size 5000)`);
  const rng = random(8);
  for (const name of Object.keys(columns)) {
    const known = await rows(`select distinct "${name}" from model where "${name}" is not null order by 1`);
    const literal = () => `'${rng.pick([known[0], known.at(-1), rng.pick(known), rng.pick(known)])[0]}'`;
    const tests = [
      ...['=', '<', '>=', '>'].map((own) => `${own} ${literal()}`),
      `in (${literal()}, ${literal()})`,
      'is null',
    ];
    const counts = (from) =>
      rows(`select ${tests.map((own) => `(select count(*) from ${from} where "${name}" ${own})`)}`);
    const expected = await counts('model');
    for (const file of ['theirs', 'ours']) {
      // A fresh file is skipped by its own statistics at first, and then by synopses.
      writeFileSync(join(folder, 'fresh.parquet'), readFileSync(join(folder, `${file}.parquet`)));
      assert.deepEqual(await counts(`read_parquet('fresh.parquet')`), expected, `${file}: ${name} ${tests}`);
    }
  }
});

test('a command writes and reads a file without a server', async () => {
  const path = join(folder, 'local.parquet');
  const columns = [20, 1700, 1184, 1009, 99999].map((oid, place) => ({ name: `c${place}`, oid, modifier: -1 }));
  const written = [
    ['9007199254740993', '1.50', '2024-01-01 00:00:00+00', '{a,NULL}', 'label'],
    columns.map(() => null),
  ];
  assert.equal(await writeLocalParquet(path, columns, Readable.from([written])), 2);
  const file = readLocalParquet(path);
  assert.equal(
    file.columns.map(({ type }) => type).join(),
    'bigint,numeric(38,2),timestamp with time zone,text[],text',
  );
  assert.deepEqual([file.rowCount, ...file.batches()], [2, written]);
});
