import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startTestServer } from '../support/server.js';
import { message, send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());
const unicode = await server.connect();

const bytes = (text) => Buffer.from(text, 'latin1');
const query = (text) => message('Q', bytes(`${text}\0`));
const stored = async (sql) => (await unicode.query({ text: sql, rowMode: 'array' })).rows.flat();

/** Its `raw` gives the bytes of a reply, one character each. */
async function open(t, encoding) {
  const client = await WireClient.open(server.port, { user: 'postgres', client_encoding: encoding });
  t.after(() => client.close());
  let received = '';
  client.socket.on('data', (chunk) => (received += chunk.toString('latin1')));
  client.raw = async (...messages) => {
    received = '';
    await client.request(...messages);
    return received;
  };
  return client;
}

// The bytes are those of PostgreSQL's convert_to.
const SAMPLES = [
  ['latin1', 'café', 'caf\xe9'],
  ['windows-1252', '€5 œ', '\x805 \x9c'],
  ['KOI8-R', 'мир', '\xcd\xc9\xd2'],
  ['SJIS', '表ｱ', '\x95\\\xb1'],
  ['EUC_JP', '表', '\xc9\xbd'],
  ['GB18030', '中😀', '\xd6\xd0\x949\xfc6'],
];

for (const [encoding, text, encoded] of SAMPLES) {
  test(`${encoding} in statements, parameters, results, errors and COPY`, async (t) => {
    const client = await open(t, encoding);
    await unicode.query('drop table if exists t; create table t (s text)');
    await client.request(query(`insert into t values ('${encoded}')`));
    for (const format of [0, 1]) {
      const bind = message('B', '', '', [0, 1, 0, format, 0, 1], encoded.length, bytes(encoded), [0, 0]);
      await client.request(send.parse({ text: 'insert into t values ($1)' }), bind, send.execute(), send.sync());
    }
    client.write(query('copy t from stdin'));
    await client.until('copyInResponse');
    for (const byte of bytes(`${encoded}\n`)) {
      client.write(send.copyData(Buffer.of(byte)));
      await stored('select 1');
    }
    await client.request(send.copyDone());
    assert.deepEqual(await stored('select s from t'), [text, text, text, text]);

    const sized = `\0\0\0${String.fromCharCode(encoded.length)}${encoded}`;
    const count = async (sought, ...messages) => (await client.raw(...messages)).split(sought).length - 1;
    assert.equal(await count(sized, query('select s from t, generate_series(1, 5000)')), 20_000);
    assert.equal(await count(`${encoded}\0`, query(`select 1 as "${encoded}"`)), 1);
    assert.equal(await count(`"${encoded}"`, query('select s::int from t')), 1);
    assert.equal(await count(`${encoded}\n`, query('copy t to stdout')), 4);
    assert.equal(await count(sized, query('copy t to stdout (format binary)')), 4);
    const nested = send.parse({ text: 'select array[s, null, s], row(1, s) from t limit 1' });
    assert.equal(await count(sized, nested, send.bind({ binary: true }), send.execute(), send.sync()), 3);
  });
}

test('text that cannot be converted fails its statement alone', async (t) => {
  const client = await open(t, 'WIN1252');
  assert.match(await client.request(query("select '\x81'")), /^E\(22P05\) Z/);
  assert.match(await client.request(query('select chr(20013)')), /E\(22P05\) Z/);
  assert.equal(
    client.lastError.message,
    'character with byte sequence 0xe4 0xb8 0xad in encoding "UTF8" has no equivalent in encoding "WIN1252"',
  );
  assert.match(await client.request(query('select chr(65533)')), /E\(22P05\) Z/);
  assert.match(await client.query("set client_encoding = 'shift-jis'"), /S\(client_encoding=SJIS\)/);
  assert.match(await client.request(query("select '\x95'")), /^E\(22021\) Z/);
  assert.match(await client.query("set client_encoding = 'klingon'"), /^E\(22023\) Z/);
  assert.match(await client.query("begin; set client_encoding = 'utf8'; select 'é'; rollback"), /D\(.*\) .*Z\(I\)/);
  assert.match(await client.query('show client_encoding'), /D\(SJIS\)/);
});

test('the ENCODING option of COPY overrides the setting, except in binary data', async (t) => {
  const client = await open(t, 'KOI8R');
  await unicode.query('drop table if exists t; create table t (s text)');
  const load = (options, data) =>
    client.request(query(`copy t from stdin (${options})`), send.copyData(bytes(data)), send.copyDone());
  await load("format csv, encoding 'latin1'", '\xe9\n');
  assert.ok((await client.raw(query("copy t to stdout (encoding 'utf8')"))).includes('\xc3\xa9\n'));
  await load("format binary, encoding 'latin1'", 'PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\x01\xcd\xff\xff');
  assert.deepEqual(await stored('select s from t order by s'), ['é', 'м']);
  assert.match(await load("encoding 'sjis'", 'a\n\x95'), /E\(22021\)/);
  assert.match(await client.query("copy t to stdout (encoding 'nope')"), /^E\(22023\)/);
});
