// Every form is read twice, by the command and by read_csv, which must agree.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { after, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { longFile, startTransfer } from '../../support/transfer.js';

const { load, show, path, rows, client, exists, close } = await startTransfer();
after(close);
let tables = 0;

function call(file, flags) {
  const named = Object.entries(flags).map(([name, value]) => `, "${name.replaceAll('-', '_')}" => '${value}'`);
  return `read_csv('${file}'${named.join('')})`;
}

function reads(title, content, expected, flags = {}, report = /Imported/) {
  test(title, async () => {
    const table = `t${++tables}`;
    assert.match(await load(table, { [`${table}.csv`]: content }, flags), report);
    assert.deepEqual(await show(table), expected);
    assert.deepEqual(await show(call(`${table}.csv`, flags)), expected);
  });
}

function refuses(title, content, message, flags = {}) {
  test(title, async () => {
    const table = `t${++tables}`;
    await assert.rejects(load(table, { [`${table}.csv`]: content }, flags), message);
    assert.equal(await exists(table), false);
    await assert.rejects(show(call(`${table}.csv`, flags)), { code: /^(22|42)/ });
  });
}

/** The values of a column, and the type and values that they become. */
function column(values, type, expected = values, flags = {}) {
  const content = `n|v\n${values.map((value, index) => `${index}|${value}\n`).join('')}`;
  const lines = expected.map((value, index) => `${index}|${value}`);
  reads(`${values.join('  ')} is ${type}`, content, [`n bigint, v ${type}`, ...lines], flags);
}

describe('the same table', () => {
  const clean = 'id,full_name,price,sold\n1,Zoë,1234.50,2024-01-31\n2,"Lee, ""Al""",-0.75,2024-03-04\n3,,5.00,\n';
  const table = [
    'id bigint, full_name text, price numeric(18,2), sold date',
    '1|Zoë|1234.50|2024-01-31',
    '2|Lee, "Al"|-0.75|2024-03-04',
    '3|NULL|5.00|NULL',
  ];
  const separated = (delimiter) => clean.replace(/,(?! )/g, delimiter);
  const dated = (first, second) => clean.replace('2024-01-31', first).replace('2024-03-04', second);
  const forms = {
    clean,
    'with a byte-order mark': `\ufeff${clean}`,
    'in UTF-16LE': iconv.encode(`\ufeff${separated('\t')}`, 'utf-16le'),
    'in UTF-16BE': iconv.encode(`\ufeff${clean}`, 'utf-16be'),
    'in UTF-16 without a mark': iconv.encode(clean, 'utf-16le'),
    'in Windows-1252': iconv.encode(clean, 'windows-1252'),
    'in gzip': gzipSync(clean),
    'with CRLF': clean.replaceAll('\n', '\r\n'),
    'with CR': clean.replaceAll('\n', '\r'),
    'with mixed line ends, and none at the end': clean.replace('\n', '\r\n').trimEnd(),
    'with semicolons': separated(';'),
    'with tabs': separated('\t'),
    'with pipes': separated('|'),
    "with Excel's line for the delimiter": `sep=;\n${separated(';')}`,
    'with a space after each comma': separated(', '),
    'with a delimiter at the end of each row': clean.replaceAll('\n', ',\n'),
    'with a delimiter at the end of the data rows': clean.replaceAll('\n', ',\n').replace(',\n', '\n'),
    'with an empty first column': clean.replace(/^(?=.)/gm, ','),
    'with everything quoted':
      '"id","full_name","price","sold"\n"1","Zoë","1234.50","2024-01-31"\n"2","Lee, ""Al""","-0.75","2024-03-04"\n"3","","5.00",""',
    'with backslashes before quotes': clean.replace('""Al""', '\\"Al\\"'),
    'below a title': `Sales report\n\n${clean}`,
    'below a title that a spreadsheet padded': `Sales report,,,\n,,,\n${clean}`,
    'below a title with commas': `Sales, March, all shops\n${clean}`,
    'below a title with a stray quote': `"Best" sales\n${clean}`,
    'below comments': `# Exported: 2024-05-01\n# Source: shop\n${clean}`,
    'below labelled facts': `Account:,12345,,\nFrom:,2024-01-01,,\n\n${clean}`,
    'with empty rows': `\n${clean.replace('\n2', '\n\n  \n,,,\n2')},,,\n\n`,
    'with spaces and capitals in the header': clean.replace(/.*/, ' ID ,Full  Name ,PRICE, Sold'),
    'with decimal commas': separated(';').replaceAll('.', ','),
    'with thousands points': separated(';').replaceAll('.', ',').replace('1234', '1.234'),
    'with thousands spaces': separated(';').replaceAll('.', ',').replace('1234', '1\u00a0234'),
    'with thousands commas': clean.replace('1234.50', '"1,234.50"'),
    'with money': clean.replace('1234.50', '"$1,234.50"').replace('-0.75', '($0.75)').replace('5.00', '$5'),
    'with spaces around numbers and dates': dated(' 2024-01-31 ', '2024-03-04 ').replace('5.00,', ' 5.00 , '),
    'with the day first': dated('31/01/2024', '04/03/2024'),
    'with the month first': dated('1/31/2024', '3/4/2024'),
    'with dotted dates': dated('31.01.2024', '4.3.2024'),
    'with the year first': dated('2024/01/31', '2024.3.4'),
    'with names of months': dated('31-Jan-24', '"Monday, March 4th, 2024"'),
  };
  for (const [title, content] of Object.entries(forms)) reads(title, content, table);
  reads('above a row of totals', `${clean}Total,,1238.75,\n`, table, { 'skip-totals': 'true' }, /Skipped 1 row of/);
  reads('in a named encoding', iconv.encode(clean, 'cp850'), table, { encoding: 'cp850' });
  reads('with other quotes', separated('~').replace('"Lee, ""Al"""', '`Lee, "Al"`'), table, {
    delimiter: '~',
    quote: '`',
  });
  reads('below lines that look like a table', `a,b,c,d\n1,2,3,4\n${clean}`, table, { skip: '2' });
  reads('with words for NULL', clean.replace('3,,5.00,', '3,NA,5.00,-'), table, { null: 'NA,-' });
});

describe('names and headers', () => {
  reads('repeated, empty and reserved', 'name,Name,,name_2,xmin,Größe (cm)\na,b,c,d,1,2\n', [
    'name text, name_3 text, column3 text, name_2 text, xmin_2 bigint, größe_cm bigint',
    'a|b|c|d|1|2',
  ]);
  reads('long', `${'é'.repeat(40)},${'é'.repeat(41)}\n1,2\n`, [
    `${'é'.repeat(31)} bigint, ${'é'.repeat(30)}_2 bigint`,
    '1|2',
  ]);
  reads('mostly empty', 'id,,\n1,a,b\n2,c,d\n', ['id bigint, column2 text, column3 text', '1|a|b', '2|c|d']);
  reads('none', '1,a\n2,b\n', ['column1 bigint, column2 text', '1|a', '2|b'], {}, /no header/);
  reads('none above sparse rows', '1,,\n2,b,c\n3,d,e\n', [
    'column1 bigint, column2 text, column3 text',
    '1|NULL|NULL',
    '2|b|c',
    '3|d|e',
  ]);
  reads('given', '1,a\n2,b\n', ['n bigint, Letter text', '1|a', '2|b'], { columns: 'n,Letter' });
  reads('years', 'land,2022,2023\nx,5,6\n', ['land text, 2022 bigint, 2023 bigint', 'x|5|6']);
  reads('dates', 'land,1/22/20\nx,5\n', ['land text, 1_22_20 bigint', 'x|5']);
  reads('over text', 'a,b\nc,d\n', ['a text, b text', 'c|d'], {}, /could also be data.*--header no/);
  reads('denied over text', 'a,b\nc,d\n', ['column1 text, column2 text', 'a|b', 'c|d'], { header: 'no' });
  reads('alone', 'a,b\n', ['a text, b text']);
  reads('of one column', 'name\n"Lee, Al"\nx;y\nz\n', ['name text', 'Lee, Al', 'x;y', 'z']);
  reads('of one column below a title', 'Title\n\nn\n1\n2\n', ['n bigint', '1', '2']);
  const units = 'item,weight\n,kg\na,1\nb,2\nc,3\n';
  refuses('with units below', units, /line 2: .*second row of the header; give --header 2/);
  reads('of two rows', units, ['item text, weight_kg bigint', 'a|1', 'b|2', 'c|3'], { header: '2' });
  refuses('half numbers', 'x,5\n1,2\n3,4\n', /line 1: the row may be a header or data; give --header yes/);
  refuses('narrower than the data', 'price\n1,5\n2,5\n', /--skip 1 if it is a title, or --delimiter none/);
  refuses('mistyped in an option', 'a,b\n1,2\n', /--types c names no column/, { types: 'c=text' });
});

describe('text', () => {
  reads('line breaks in quotes', 'n,v\r\n1,"a\r\nb"\r\n2,"\n\n,"\r\n', ['n bigint, v text', '1|a\r\nb', '2|\n\n,']);
  column(['""', '', 'NULL.', '\\N', '\\.', 'a\tb', '5" disk'], 'text', [
    '',
    'NULL',
    'NULL.',
    '\\N',
    '\\.',
    'a\tb',
    '5" disk',
  ]);
  column(['""', 'a'], 'text', ['NULL', 'a'], { 'quoted-empty': 'null' });
  column([' a ', 'b'], 'text');
  column([' a ', '" b"'], 'text', ['a', ' b'], { trim: 'yes' });
  reads('tabs without quoting', 'n\tv\n1\t"Weird Al" Y\n2\t"b\n', ['n bigint, v text', '1|"Weird Al" Y', '2|"b']);
  reads('runs of accents', iconv.encode('n,v\n1,Müller äöü €\n', 'cp1252'), ['n bigint, v text', '1|Müller äöü €']);
  refuses('Cyrillic', iconv.encode('n,v\n1,Привет\n', 'cp1251'), /not UTF-8.*--encoding/);
  refuses('two encodings', Buffer.concat([Buffer.from('n,v\n1,é\n2,'), Buffer.of(0xe9, 10)]), /line 3: .*--encoding/);
  refuses('UTF-16 that is cut short', iconv.encode('\ufeffn,v\n1,ab', 'utf-16le').subarray(0, -1), /line 2: /);
  refuses('a zero byte', 'n,v\n1,a\0b\n', /line 2: the row has a zero byte/);
});

describe('numbers', () => {
  column(['007', '12'], 'text');
  column(['+4930123456', '+15550100'], 'text');
  column(['12E3', '1234'], 'text');
  column(['192.168.100.200'], 'text');
  column(['$5', '€5'], 'text');
  column(['1.5', '1,5'], 'text');
  column(['1', 'n/a'], 'text');
  column(['9223372036854775807', '-9223372036854775808', '9007199254740993'], 'bigint');
  column(['9223372036854775808', '1'], 'numeric');
  column(['12345678901234567.89', '0.1'], 'numeric');
  column(['0.12345678901234567'], 'numeric(18,17)');
  column(['0.30000000000000004', '1e-300', '2'], 'double precision');
  column(['1.5e3', '2.5E-2', '.5'], 'numeric(18,3)', ['1500.000', '0.025', '0.500']);
  column(['1.5', 'NaN', '-inf'], 'numeric', ['1.5', 'NaN', '-Infinity']);
  column(['""', '\u22125', '7-', '+3'], 'bigint', ['NULL', '-5', '-7', '3']);
  column(['1,234', '1,234,567', "1'000", '12,34,567'], 'bigint', ['1234', '1234567', '1000', '1234567']);
  column(['1.234', '5,5 €'], 'numeric(18,1)', ['1234.0', '5.5']);
  column(['1,234', '0,125'], 'numeric(18,3)', ['1.234', '0.125']);
  column(['1.234', '5.678'], 'numeric(18,3)');
  column(['1,234'], 'bigint', ['1234'], { decimal: 'point' });
  column(['1,234'], 'numeric(18,3)', ['1.234'], { decimal: 'comma' });
  column(['007', '1.50'], 'numeric(5,1)', ['7.0', '1.5'], { types: 'v=numeric(5,1)' });
  column(['12', '1.50'], 'text', undefined, { types: 'V=text,n=bigint' });
  reads('another column shows the mark', 'a;b\n1.234;0,5\n', ['a bigint, b numeric(18,1)', '1234|0.5']);
  refuses('1,234 throughout', 'n,v\n1,"1,234"\n', /line 2: "1,234" in column "v" is ambiguous.*--decimal point or/);
  refuses('1.234 among semicolons', 'n;v\n1;1.234\n2;5.678\n', /ambiguous.*--decimal comma/);
  refuses('a declared type that would round', 'v\n1.25\n', /more decimals than/, { types: 'v=numeric(5,1)' });
});

describe('dates and other types', () => {
  const ambiguous = 'n,v\n1,03/04/2024\n2,05/06/2024\n';
  refuses(
    '03/04/2024 throughout',
    ambiguous,
    /"03\/04\/2024" in column "v" is ambiguous.*--date-order dmy for 2024-04-03/,
  );
  column(['03/04/2024'], 'date', ['2024-04-03'], { 'date-order': 'dmy' });
  column(['03/04/2024'], 'date', ['2024-03-04'], { 'date-order': 'mdy' });
  reads('another column shows the order', 'a,b\n03/04/2024,4/13/2024\n', ['a date, b date', '2024-03-04|2024-04-13']);
  column(['01/01/2024', '03.04.2024'], 'date', ['2024-01-01', '2024-04-03']);
  column(['13/01/2024', '01/13/2024'], 'text');
  column(['2024-02-29', '2023-02-29'], 'text');
  column(['1.2.10'], 'text');
  column(['1/31/69', '1/31/70'], 'date', ['2069-01-31', '1970-01-31']);
  column(['1/31/69'], 'date', ['1969-01-31'], { 'first-year': '1925' });
  refuses('a short year at either end', 'v\n24/01/31\n', /--date-order dmy for 2031-01-24, or --date-order ymd/);
  column(['2024-01-31', '1/31/2024 12:05 AM', '2024-01-31T13:00:00.25'], 'timestamp', [
    '2024-01-31 00:00:00',
    '2024-01-31 00:05:00',
    '2024-01-31 13:00:00.25',
  ]);
  column(
    ['2024-01-31T12:00:00Z', '2024-01-31 17:30+0530', 'Wed, 31 Jan 2024 07:00:00 GMT-05:00'],
    'timestamptz',
    Array(3).fill('2024-01-31 12:00:00+00'),
  );
  const mixed = ['2024-07-01 12:00:00Z', '2024-07-01 14:00:00'];
  refuses('zones on some times', `v\n${mixed.join('\n')}\n`, /line 3: .*no time zone.*--time-zone/);
  column(mixed, 'timestamptz', Array(2).fill('2024-07-01 12:00:00+00'), { 'time-zone': 'Europe/Paris' });
  column(mixed, 'timestamptz', Array(2).fill('2024-07-01 12:00:00+00'), { 'time-zone': '+02:00' });
  column(['2024-01-31 12:00:00.123456789'], 'text');
  column(['13:05:09', '1:05 PM'], 'time', ['13:05:09', '13:05:00']);
  column(['TRUE', 'false', 't'], 'boolean', ['t', 'f', 't']);
  column(['true', 'true'], 'boolean', ['t', 't']);
  column(['f', 'f'], 'text');
  column(['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '00000000-0000-0000-0000-000000000000'], 'uuid');
});

describe('malformed files', () => {
  refuses('a short row', 'a,b,c\n1,2,3\n4,5\n6,7,8\n', /line 3: the row has 2 fields, not 3 \(--pad-rows/);
  reads('padded', 'a,b\n1,2\n4\n', ['a bigint, b bigint', '1|2', '4|NULL'], { 'pad-rows': 'true' });
  refuses('a row that an unquoted comma shifted', 'a,b,c\n1,x,\n2,y,z,\n3,w,\n', /line 3: the row has 4 fields/);
  refuses('rows wider than the header', 'a,b\n1,2,3\n4,5,6\n', /line 2: the row has 3 fields, not 2/);
  refuses('an open quote', 'a,b\n1,"x\ny"\n2,"z\n3,w\n', /line 4: a quote is never closed/);
  refuses('a stray quote', 'a,b\n1,"x\n2,"y"\n', /line 2: a quote is not closed/);
  refuses('gzip that is cut short', gzipSync('a,b\n1,2\n').subarray(0, -3), /gzip data is damaged/);
  refuses('a workbook', 'PK\x03\x04\x14\0', /ZIP archive or a workbook/);
  refuses('nothing', '', /has no columns/);
  reads('kept empty rows', 'a,b\n1,2\n,\n', ['a bigint, b bigint', '1|2', 'NULL|NULL'], { 'keep-empty-rows': 'true' });
});

describe('read_csv', () => {
  const late = (name) => writeFileSync(path(name), `${longFile('n,v,pad', (n) => `${n},${n}`)}0,0.5,é\n`);

  test('a late value widens a type, however the statement arrives', async () => {
    ['a.csv', 'b.csv', 'c.csv'].forEach(late);
    assert.deepEqual(await show(`(select count(*), sum(v), max(pad) from read_csv('a.csv')) s`), [
      'count bigint, sum numeric, max text',
      '30001|450015000.5|é',
    ]);
    await rows(`create table widened as select * from read_csv('b.csv')`);
    assert.deepEqual(await rows('select v from widened where n < 2 order by n'), [['0.5'], ['1.0']]);
    // A prepared statement has told the client its types, so it fails once as after DDL.
    const prepared = `select v from read_csv('c.csv') where n = $1`;
    await assert.rejects(rows(prepared, [0]), { code: '0A000', hint: /widens a type/ });
    assert.deepEqual(await rows(prepared, [0]), [['0.5']]);
    late('c.csv');
    assert.deepEqual(await rows(`select v from read_csv('c.csv') where n = 0`), [['0.5']]);
  });

  test('parts begin at rows, also with quoted line breaks, a mark, gzip or another encoding', async () => {
    const text = longFile('n,v,pad', (n) => `${n},"é\r\n${n}"`);
    const files = { p1: `\ufeff${text}`, p2: gzipSync(text), p3: iconv.encode(text, 'cp1252') };
    for (const [name, content] of Object.entries(files)) writeFileSync(path(`${name}.part`), content);
    const sql = `select count(*), sum(n) from read_csv('*.part') where v = e'é\\r\\n' || n`;
    assert.deepEqual(await rows(sql), [['90000', String(3 * 450015000)]]);
  });

  test('a last row of totals is an error, where the command has its report', async () => {
    assert.match(await load('totals', { 't.csv': 'v,n\na,1\nTotal,1\n' }), /Line 3 looks like a row of totals/);
    await assert.rejects(rows(`select * from read_csv('t.csv')`), /line 3: .*skip_totals/);
    assert.deepEqual(await rows(`select sum(n) from read_csv('t.csv', skip_totals => false)`), [['2']]);
  });

  test('errors spell options as arguments, and the guard on files holds', async () => {
    writeFileSync(path('d.csv'), 'v\n03/04/2024\n');
    const select = (rest) => client.query(`select * from read_csv(${rest})`);
    await assert.rejects(select(`'d.csv'`), { code: '22P04', message: /date_order => 'dmy'/ });
    await assert.rejects(select(`'d.csv', date_order => 'x'`), { code: '22023' });
    await assert.rejects(select(`'d.csv', types => 'v=regclass'`), { code: '42704' });
    await assert.rejects(select(`'d.csv', types => 'v=uuid'`), { code: '22P02', message: /^d\.csv, line 2: / });
    await assert.rejects(select(`'../d.csv'`), { code: '42501' });
    assert.equal((await select(`'d.csv', header => false`)).rowCount, 2);
  });
});
