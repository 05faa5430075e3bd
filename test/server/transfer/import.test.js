import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { after, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { makeCertificate } from '../../support/certificate.js';
import { startTestServer } from '../../support/server.js';
import { longFile, startTransfer } from '../../support/transfer.js';

const { load, save, show, run, path, folder, rows, server, client, exists, close } = await startTransfer();
after(close);

const typesOf = async (table) => (await show(`${table} limit 0`))[0];
const temporaryFiles = () => readdirSync(folder).filter((name) => name.endsWith('.tmp'));

describe('late values', () => {
  test('widen every kind of column, in gzip too', async () => {
    const start = longFile('a,b,c,d,e,f,pad', (n) => `${n},${n},${n},2024-01-31,,1.234`);
    const report = await load('wide', {
      'w.csv.gz': gzipSync(`${start}0.25,oops,007,2024-02-01 10:00,5,"1.234,5",z\n`),
    });
    const types = 'a numeric(18,2), b text, c text, d timestamp, e bigint, f numeric(18,1), pad text';
    assert.deepEqual(await show(`wide where b in ('1', 'oops') order by a`), [
      types,
      '0.25|oops|007|2024-02-01 10:00:00|5|1234.5|z',
      `1.00|1|1|2024-01-31 00:00:00|NULL|1234.0|${'x'.repeat(40)}`,
    ]);
    assert.match(report, /text because of "oops" on line 30002[^]*Imported 30,001 rows/);
  });

  test('in a later file widen what earlier files loaded, and files are joined by name', async () => {
    const second = `${longFile('V,Id,extra', (n) => `${n},${n}`)}99999999999999999999,0,z\n`;
    await load('several', { 'a.csv': 'id;v\n-1;7\n', 'b.csv': second, 'c.jsonl': '{"id": -2}' });
    assert.deepEqual(await show('several where id <= 0 order by id'), [
      'id bigint, v numeric, extra text',
      '-2|NULL|NULL',
      '-1|7|NULL',
      '0|99999999999999999999|z',
    ]);
    assert.deepEqual(await rows('select count(*) from several'), [['30003']]);
  });

  test('settle the order of dates and the encoding', async () => {
    const text = `${longFile('d,pad', () => '03/04/2024')}13/04/2024,é\n`;
    assert.match(await load('settled', { 's.csv': iconv.encode(text, 'cp1252') }), /Windows-1252[^]*day first/);
    assert.deepEqual(await rows('select min(d), max(pad) from settled'), [['2024-04-03', 'é']]);
  });
});

describe('appending', () => {
  test("goes by name and by the table's types, and leaves defaults", async () => {
    await client.query(`create table item (id serial primary key, "Code" text, unit_price numeric(8,2), "soldOn" date,
      stock int, state text default 'new', twice int generated always as (2 * stock) stored)`);
    await load('item', { 'i.csv': 'Sold On;STOCK;Unit Price;code;twice\n31.01.2024;007;1.234,5;1,50;9\n;1.000;2;;\n' });
    await load('item', { 'h.csv': '10,x,1,2024-02-01,3,old,0\n' });
    await load('item', { 'e.jsonl': '' });
    assert.deepEqual((await show('item order by id')).slice(1), [
      '1|1,50|1234.50|2024-01-31|7|new|14',
      '2|NULL|2.00|NULL|1000|new|2000',
      '10|x|1.00|2024-02-01|3|old|6',
    ]);
  });

  test('refuses what a type would cut off, and a column that the table lacks', async () => {
    await client.query('create table strict (n int, p numeric(8,2), d date, t timestamp)');
    const fails = (content, message, flags) => assert.rejects(load('strict', { 'x.csv': content }, flags), message);
    await fails('n\n1\n1.5\n', /line 3: "1.5" in column "n" is not a whole number/);
    await fails('p\n1.0051\n', /more decimals than numeric\(8,2\) holds \(--types p=numeric rounds it\)/);
    await fails('d\n2024-01-31 10:00\n', /has a time/);
    await fails('d\n03/04/2024\n', /ambiguous/);
    await fails('d\n13/01/2024\n01/13/2024\n', /line 3: .* is not a date in the order dmy/);
    await fails('t\n2024-01-31 10:00+02\n', /has a time zone/);
    await fails('n,remark\n1,x\n', /no column "remark"; leave it out with --ignore remark/);
    await fails('1,2\n', /no header.*--columns/);
    assert.deepEqual(await rows('select count(*) from strict'), [['0']]);
    await load('strict', { 'x.csv': 'n,p,remark\n2.0,1.0051,x\n' }, { ignore: 'remark', types: 'p=numeric' });
    assert.deepEqual(await rows('select n, p from strict'), [['2', '1.01']]);
  });

  test("is all or nothing, and the server's refusal names the file's line", async () => {
    await client.query('create table once (n int primary key, pad text)');
    const files = { 'ok.csv': 'n\n0\n', 'twice.csv': `Title\n\n${longFile('n,pad', String)}\n-1,"a\nb"\n7,c\n` };
    await assert.rejects(
      load('once', files),
      /twice\.csv, line 30007: duplicate key.*\(n\)=\(7\).*Nothing was imported/,
    );
    assert.deepEqual(await rows('select count(*) from once'), [['0']]);
  });
});

describe('--rejects', () => {
  test('keeps aside what the reader or the server refuses', async () => {
    await client.query(`create table parent (id int primary key); insert into parent values (1);
      create table child (id int primary key, name varchar(3) not null, age int check (age > 0), parent int references parent)`);
    const lines = [
      '1,a,1,1',
      '1,dup,1,1',
      '2,long,1,1',
      '3,,1,1',
      '4,d,0,1',
      '5,e,1,9',
      '6,f,x,1',
      '7,g',
      '8,"h,1,1',
      '9,i,1,1',
    ];
    const flags = { rejects: path('rejects.csv') };
    const report = await load('child', { 'c.csv': `id,name,age,parent\n${lines.join('\n')}\n` }, flags);
    assert.match(report, /Imported 2 rows into child, and set 8 rows aside/);
    assert.deepEqual(await rows('select id from child order by id'), [['1'], ['9']]);
    const rejects = await rows(`select line, "row", reason from read_csv('rejects.csv')`);
    assert.deepEqual(
      rejects.map(([line, row]) => [Number(line), row]),
      lines.slice(1, -1).map((row, index) => [index + 3, row]),
    );
    const reasons = [/duplicate/, /too long/, /not-null/, /check/, /foreign key/, /not a number/, /2 fields/, /quote/];
    reasons.forEach((reason, index) => assert.match(rejects[index][2], reason));
  });

  test('lists a row once when a type widens, and never replaces an input', async () => {
    const text = `${longFile('n,pad', String).replace('\n5,', '\n5,5,')}x,y\n`;
    await load('sifted', { 'r.csv': text }, { rejects: path('once.csv') });
    assert.deepEqual(await rows(`select count(*), max(n) from sifted`), [['30000', 'x']]);
    assert.deepEqual(await rows(`select line from read_csv('once.csv')`), [['6']]);
    await assert.rejects(load('sifted', { 'r.csv': null }, { rejects: path('r.csv') }), /would overwrite/);
  });
});

describe('JSON Lines', () => {
  const objects = [
    '{"id": 9007199254740993, "Unit Price": 0.10, "zip": "123", "at": "2024-01-31T12:00:00Z", "v": {"n": 1.00000000000000000001}}',
    '{"zip": "", "id": 2, "v": "a\\"b", "ok": true, "s": "\\u00e9\\n\\\\\\ud83d\\ude00", "at": null, "mix": 1}',
    '{"v": [1, null], "mix": "x"}',
  ];
  const table = [
    'id bigint, unit_price numeric(18,2), zip text, at timestamptz, v jsonb, ok boolean, s text, mix text',
    '9007199254740993|0.10|123|2024-01-31 12:00:00+00|{"n": 1.00000000000000000001}|NULL|NULL|NULL',
    '2|NULL||NULL|"a\\"b"|t|é\n\\😀|1',
    'NULL|NULL|NULL|NULL|[1, null]|NULL|NULL|x',
  ];
  const forms = {
    lines: `${objects.join('\n')}\n`,
    windows: iconv.encode(`\ufeff${objects.join('\r\n\r\n')}`, 'utf-16le'),
    array: `[\n${objects.map((object) => object.replaceAll(', "', ',\n  "')).join(',\n')}\n]`,
  };
  for (const [form, content] of Object.entries(forms)) {
    test(`keeps every value exact: ${form}`, async () => {
      await load(`json_${form}`, { data: content });
      assert.deepEqual(await show(`json_${form}`), table);
    });
  }

  test('a late key is a new column', async () => {
    await load('late_key', { 'k.jsonl': `${`{"a":"${'x'.repeat(50)}"}\n`.repeat(25_000)}{"b":1,"A":2}\n` });
    assert.equal(await typesOf('late_key'), 'a text, b bigint, a_2 bigint');
    assert.deepEqual(await rows('select count(*), count(a), sum(b) from late_key'), [['25001', '25000', '1']]);
  });

  test('bad lines are named, and make no column', async () => {
    const bad = ['{"x":1', '{"a":1,"a":2}', '[1]', '{"a":01}', '{"a":"\\u0000"}', '{"a":{]}', '{"a":1} x', '{"a":1,}'];
    const content = ['{"a":1}', ...bad, '{}'].join('\n');
    await assert.rejects(load('bad_json', { 'b.jsonl': content }), /line 2: the row is not a valid JSON object/);
    assert.match(await load('bad_json', { 'b.jsonl': null }, { rejects: path('j.csv') }), /set 8 rows aside/);
    assert.deepEqual(await show('bad_json'), ['a bigint', '1', 'NULL']);
    await assert.rejects(load('cut', { 'b.json': '[{"a":1},\n{"a":2}' }), /array is never closed/);
  });
});

describe('Parquet', () => {
  test('creates with its own types, appends by name, and sets rows aside', async () => {
    await save('p.parquet.gz', {
      query: `select n "Id", (n / 4.0)::numeric(6,2) price, array[n] ns from generate_series(1, 3) n`,
    });
    await load('made', { 'p.parquet.gz': null });
    assert.deepEqual(await show('made limit 1'), ['Id integer, price numeric(6,2), ns integer[]', '1|0.25|{1}']);
    await client.query('create table known (price text, id bigint check (id <> 2))');
    await assert.rejects(load('known', { 'p.parquet.gz': null }), /no column "ns"/);
    await assert.rejects(load('known', { 'p.parquet.gz': null }, { ignore: 'ns' }), /row 2: .*check constraint/);
    await load('known', { 'p.parquet.gz': null }, { ignore: 'ns', rejects: path('p.csv') });
    assert.deepEqual((await show('known')).slice(1), ['0.25|1', '0.75|3']);
  });

  test('a damaged file changes nothing', async () => {
    await save('whole.parquet', { query: 'select 1 n' });
    await assert.rejects(
      load('broken', { 'cut.parquet': readFileSync(path('whole.parquet')).subarray(0, -9) }),
      /cut\.parquet/,
    );
    assert.equal(await exists('broken'), false);
  });
});

describe('the command', () => {
  test('names stay text', async () => {
    await load('x"; drop table item; --', { 'n.csv': '"a""); drop table item; --",select\n1,2\n' });
    assert.deepEqual(await show('"x""; drop table item; --"'), ['a_drop_table_item bigint, select bigint', '1|2']);
    await client.query('create schema shop; create table "Order" (n int)');
    await load('shop.Sale', { 'n.csv': 'n\n1\n' }, { columns: 'a") x' });
    assert.equal(await typesOf('shop.sale'), 'a") x bigint');
    await load('Order', { 'n.csv': null });
    assert.deepEqual(await rows('select n from "Order"'), [['1']]);
    await assert.rejects(
      load('typed', { 'n.csv': null }, { types: 'n=int); drop table item; --' }),
      /not the name of a type/,
    );
  });

  test('--dry-run reports and changes nothing', async () => {
    const flags = { 'dry-run': 'true', rejects: path('dry.csv') };
    const report = await load('dry', { 'd.csv': 'Title\na;b\n1,5;x\n2\n3;y\n' }, flags);
    assert.match(report, /CSV with semicolons, UTF-8, header on line 2[^]*decimal comma/);
    assert.match(report, /create table dry \(a numeric\(18,1\), b text\);\nDry run: would import 2 rows.*1 row aside/);
    assert.deepEqual([await exists('dry'), existsSync(path('dry.csv'))], [false, false]);
  });

  test('takes several files and standard input, and fails with one line', async () => {
    writeFileSync(path('one.csv'), 'n\n1\n');
    const [loaded, help, missing, misused] = await Promise.all([
      run(['import', 'one.csv', '-', '--table', 'piped'], gzipSync('n\n2\n')),
      run(['import', '--help']),
      run(['import', 'none.csv', '--table', 't']),
      run(['import', 'one.csv', '--table', 't', '--date-order', 'dym']),
    ]);
    assert.deepEqual([loaded.code, loaded.stderr, await rows('select sum(n) from piped')], [0, '', [['3']]]);
    assert.match(help.stdout, /--url URL +ALLUVIUM_URL[^]*--date-order dmy\|mdy\|ymd/);
    assert.deepEqual(
      [missing.code, missing.stderr],
      [1, 'alluvium: cannot read "none.csv": no such file or directory\n'],
    );
    assert.equal(misused.code, 2);
  });

  test('draws a bar only on a terminal', async (t) => {
    const write = t.mock.method(process.stderr, 'write', () => true);
    const { isTTY } = process.stderr;
    process.stderr.isTTY = true;
    await load('barred', { 'bar.csv': 'n\n1\n' }).finally(() => (process.stderr.isTTY = isTTY));
    const drawn = write.mock.calls.map((call) => call.arguments[0]);
    assert.match(drawn[0], /^\r\[#+\] 100% /);
    assert.equal(drawn.at(-1), '\r\x1b[K');
  });

  test('takes a password and TLS from the URL, and never prints the password', async () => {
    const { files, remove } = makeCertificate();
    const guarded = await startTestServer({ password: 'open sesame', workers: 1, ...files });
    const url = (password) => `postgres://postgres${password}@127.0.0.1:${guarded.port}/postgres`;
    try {
      assert.match(await load('t', { 'g.csv': 'n\n1\n' }, { url: url(':open%20sesame') }), /Imported 1 row/);
      await assert.rejects(load('t', { 'g.csv': null }, { url: url(':guess') }), /^(?!.*guess).*authentication failed/);
      await assert.rejects(load('t', { 'g.csv': null }, { url: url('') }), /wants a password/);
      const verified = `${url(':open%20sesame')}?sslmode=verify-full`;
      await assert.rejects(load('t', { 'g.csv': null }, { url: verified }), /self.signed certificate/);
      assert.match(await load('t', { 'g.csv': null }, { url: `${verified}&sslrootcert=${files.tlsCert}` }), /Imported/);
    } finally {
      await guarded.close();
      remove();
    }
  });
});

describe('export', () => {
  test('then import gives the same rows in each format', async () => {
    await client.query(String.raw`create type mood as enum ('sad', 'ok');
      create table everything (id int, b bigint, n numeric, m numeric(12,3), d float8, r real, t text, c char(3), ok boolean,
        day date, at timestamp, zoned timestamptz, span interval, clock time, u uuid, bytes bytea, j jsonb, ns bigint[],
        ts text[], js jsonb[], feeling mood);
      insert into everything values
        (1, -9223372036854775808, 123456789012345678901.5, 1.234, 1e-300, 0.1, e' a,"b"\r\n\t\\N;é😀 ', 'a', true, '2024-03-04',
         '2024-03-04 01:02:03.456789', '1880-01-01 00:00+00', '1 mon 2 days 00:00:03', '23:59:59.5', gen_random_uuid(), '\x00ff',
         '{"a": [9007199254740993, "x\ny"]}', '{9007199254740993,NULL}', '{"a\"b",NULL,"NULL","","\\"}', array['[1]', '"s"', '{"k": "}"}']::jsonb[], 'ok'),
        (2, 0, -0.5, 5.678, 'NaN', '-Infinity', '', '', false, '0044-03-15 BC', 'infinity', '2024-03-04 12:00+05:30', '0', '00:00',
         null, '', '"text"', '{}', '{}', '{}', 'sad');
      insert into everything (id, t) values (3, null), (4, '007'), (5, '=1+1'), (6, '\.'), (7, 'NULL')`);
    const expected = await show('everything order by id');
    for (const name of ['e.csv', 'e.tsv', 'e.jsonl', 'e.parquet', 'e.csv.gz', 'e.ndjson.gz']) {
      assert.equal(await save(name, { table: 'everything' }), `Exported 7 rows to ${path(name)}.`);
      await client.query('drop table if exists again; create table again (like everything)');
      await load('again', { [name]: null });
      assert.deepEqual(await show('again order by id'), expected, name);
    }
  });

  test('writes a query in order, in plain forms whatever the session prefers', async () => {
    const url = `${server.url}?options=-c%20datestyle%3DGerman`;
    const query = `select n, date '2024-03-04' as "a day", n = 1 as one, array[[n]] a from generate_series(1, 2) n order by n desc;`;
    await save('q.txt', { query, url, delimiter: ';', bom: 'true' });
    assert.equal(
      readFileSync(path('q.txt'), 'utf8'),
      '\ufeffn;a day;one;a\n2;2024-03-04;false;{{2}}\n1;2024-03-04;true;{{1}}\n',
    );
    const { stdout, stderr } = await run(['export', '-', '--format', 'jsonl', '--query', query]);
    assert.deepEqual([stdout.split('\n')[0], stderr], ['{"n":2,"a day":"2024-03-04","one":false,"a":[[2]]}', '']);
    assert.match(await save('nulls.csv', { query: 'select unnest(array[1, null]) n' }), /--keep-empty-rows/);
    await load('nulls', { 'nulls.csv': null }, { 'keep-empty-rows': 'true' });
    assert.deepEqual(await show('nulls'), ['n bigint', '1', 'NULL']);
    await save('none.csv', { query: 'select 1 a, 2 b where false' });
    assert.equal(readFileSync(path('none.csv'), 'utf8'), 'a,b\n');
  });

  test('--escape-formulas guards text and names, and leaves numbers', async () => {
    const query = String.raw`select -1 as "=n", unnest(array['=A1', '+1', '-2', '@x', e'\t=1', ' =1', 'a;=1', 'a-b']) as v`;
    await save('f.csv', { query, 'escape-formulas': 'true' });
    const values = ["'=A1", "'+1", "'-2", "'@x", `"'\t=1"`, "' =1", '"a;=1"', 'a-b'];
    assert.equal(readFileSync(path('f.csv'), 'utf8'), `'=n,v\n${values.map((value) => `-1,${value}\n`).join('')}`);
  });

  test('a failure leaves the old file, and a statement that writes is refused', async () => {
    const query = 'select n, 1 / (60000 - n) from generate_series(1, 60000) n';
    for (const name of ['old.csv', 'old.jsonl.gz', 'old.parquet']) {
      writeFileSync(path(name), 'old');
      await assert.rejects(save(name, { query }), /division by zero/);
      assert.equal(readFileSync(path(name), 'utf8'), 'old');
    }
    await assert.rejects(save('new.csv', { query: 'delete from parent returning *' }), /read-only/);
    await assert.rejects(save('new.csv', { query: 'commit; delete from parent' }), /multiple commands/);
    await assert.rejects(save('new.jsonl', { query: 'select 1 a, 2 a' }), /two columns are named "a"/);
    assert.deepEqual([existsSync(path('new.csv')), temporaryFiles()], [false, []]);
  });
});
