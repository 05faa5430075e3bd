import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, afterEach, beforeEach, test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { startTestServer } from '../support/server.js';
import { message, send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());

const parse = (text, more) => send.parse({ text, ...more });
const describe = (type, name = '') => send.describe({ type, name });
const { bind, execute } = send;
const sync = send.sync();
const data = (text) => send.copyData(Buffer.from(text));

let client;
beforeEach(async () => {
  client = await WireClient.open(server.port);
  await client.query(
    "drop table if exists t; create table t (n int primary key, s text); insert into t values (1, 'a')",
  );
});
afterEach(() => client.close());

const expect = async (messages, replies) => assert.equal(await client.request(...messages), replies);
const count = async () => Number(/D\((\d+)\)/.exec(await client.query('select count(*) from t'))[1]);

test('messages may arrive a byte at a time', async () => {
  const messages = [parse('select s from t where n = $1'), bind({ values: ['1'] }), describe('P'), execute(), sync];
  for (const byte of Buffer.concat(messages)) {
    client.write(Buffer.of(byte));
    await nextTurn();
  }
  assert.equal(await client.until(), 'parseComplete bindComplete T(25) D(a) C(SELECT 1) Z(I)');
});

test('Describe gives the types of parameters and results', async () => {
  await expect([parse('update t set s = $2 where n = $1'), describe('S'), sync], 'parseComplete t(23,25) noData Z(I)');
  await expect([parse('select $1', { types: [701] }), describe('S'), sync], 'parseComplete t(701) T(701) Z(I)');
  await expect([parse('select $1', { types: [23] }), describe('S'), sync], 'parseComplete t(23) T(23) Z(I)');
  await expect([parse('show timezone'), describe('S'), sync], 'parseComplete t() T(25) Z(I)');
  await expect(
    [parse(' '), describe('S'), bind(), execute(), sync],
    'parseComplete t() noData bindComplete emptyQuery Z(I)',
  );
});

test('a mistaken step fails up to the next Sync, and the session goes on', async () => {
  const select = parse('select $1::int');
  await expect([parse('select 1; select 2'), bind(), execute(), sync], 'E(42601) Z(I)');
  await expect([bind(), sync], 'E(26000) Z(I)');
  await expect([execute({ portal: 'none' }), sync], 'E(34000) Z(I)');
  await expect([parse('select $1', { types: [999999] }), sync], 'E(42704) Z(I)');
  await expect([select, bind(), send.query('select 1'), sync], 'parseComplete E(08P01) Z(I)');
  await expect([select, bind({ values: ['one'] }), sync], 'parseComplete E(22P02) Z(I)');
  assert.match(client.lastError.where, /parameter \$1/);
  await expect(
    [parse('select 1', { name: 'a' }), parse('select 2', { name: 'a' }), sync],
    'parseComplete E(42P05) Z(I)',
  );
  await expect([send.close({ type: 'S', name: 'a' }), bind({ statement: 'a' }), sync], 'closeComplete E(26000) Z(I)');
  await expect(
    [parse('delete from t'), bind(), execute(), execute(), sync],
    'parseComplete bindComplete C(DELETE 1) E(55000) Z(I)',
  );
  assert.equal(await count(), 1);
});

test('a failed block refuses every step but those that end it', async () => {
  await expect([parse('select 1', { name: 'a' }), sync], 'parseComplete Z(I)');
  await client.query('begin; select 1 / 0');
  await expect([parse('select 1'), sync], 'E(25P02) Z(E)');
  await expect([bind({ statement: 'a' }), sync], 'E(25P02) Z(E)');
  await expect([parse('commit'), bind(), execute(), sync], 'parseComplete bindComplete C(ROLLBACK) Z(I)');
});

test('a portal gives its rows in portions, and ends with its transaction', async () => {
  const portion = execute({ portal: 'p', rows: 2 });
  const open = [parse('select generate_series(1, 4)'), bind({ portal: 'p' }), portion];
  client.write(...open, send.flush());
  assert.equal(await client.until('portalSuspended'), 'parseComplete bindComplete D(1) D(2) portalSuspended');
  await expect([portion, portion, portion, sync], 'D(3) D(4) portalSuspended C(SELECT 0) C(SELECT 0) Z(I)');
  await expect([portion, sync], 'E(34000) Z(I)');
});

test('DECLARE takes parameters, and its cursor is a portal', async () => {
  await client.query('begin');
  const declare = [
    parse('declare c cursor for select generate_series(1, $1::int)'),
    bind({ values: ['3'] }),
    execute(),
  ];
  await expect([...declare, describe('P', 'c'), sync], 'parseComplete bindComplete C(DECLARE CURSOR) T(23) Z(T)');
  await expect([execute({ portal: 'c', rows: 1 }), sync], 'D(1) portalSuspended Z(T)');
  assert.equal(await client.query('fetch all c'), 'T(23) D(2) D(3) C(FETCH 2) Z(T)');
});

test('each parameter and each column has a format of its own', async () => {
  const formats = [0, 2, 0, 1, 0, 0];
  const bound = message('B', '', '', formats, [0, 2], 4, -2, 1, Buffer.from('7'), [0, 3, 0, 0, 0, 1, 0, 1]);
  const reply = once(client.socket, 'data');
  await client.request(parse('select $1::int, $2::int8, null::text'), bound, execute(), sync);
  const row = message('D', [0, 3], 2, Buffer.from('-2'), 8, 0, 7, -1);
  assert.ok((await reply)[0].includes(row));
});

test('text that is not UTF-8 fails its statement only', async () => {
  await expect([message('Q', Buffer.from("select 'a"), [0xc3, 0x28], "'")], 'E(22021) Z(I)');
  assert.match(client.lastError.message, /0xc3 0x28$/);
  for (const bytes of [[0xff], [0x61, 0]]) {
    const bound = message('B', '', '', [0, 0, 0, 1], bytes.length, bytes, [0, 0]);
    await expect([parse('select $1::text'), bound, sync], 'parseComplete E(22021) Z(I)');
  }
  assert.equal(await client.query("select '\ufffd𝄞'"), 'T(25) D(\ufffd𝄞) C(SELECT 1) Z(I)');
});

test('an error has its position in the text as written, also when a similar text is cached', async () => {
  for (const text of ["select s from t where n = '1'", "select s from t where n = 'x'"]) await client.query(text);
  assert.equal(client.lastError.position, '27');
});

test('a long text is parsed on a worker, to the same effect', async () => {
  const rows = Array.from({ length: 10_000 }, (_, index) => `(${index + 2}, 'é')`);
  const insert = `insert into t values ${rows}`;
  assert.equal(await client.query(`${insert}; select nothing`), 'C(INSERT 0 10000) E(42703) Z(I)');
  assert.equal(client.lastError.position, String(insert.length + 10));
  assert.equal(await client.query(`${insert} oops`), 'E(42601) Z(I)');
  await expect([parse(insert), bind(), execute(), sync], 'parseComplete bindComplete C(INSERT 0 10000) Z(I)');
});

test('changed settings are reported once, and again when they are undone', async () => {
  assert.equal(await client.query("begin; set timezone = 'Asia/Tokyo'"), 'C(BEGIN) C(SET) S(TimeZone=Asia/Tokyo) Z(T)');
  assert.equal(await client.query('set lock_timeout = 1'), 'C(SET) Z(T)');
  assert.equal(await client.query('rollback'), 'C(ROLLBACK) S(TimeZone=UTC) Z(I)');
});

test('COPY works through the extended protocol, which sends a Sync too early', async () => {
  const copy = [
    parse('copy t from stdin'),
    bind(),
    execute(),
    sync,
    data('2\tb\n3'),
    data('\tc\n'),
    send.copyDone(),
    sync,
  ];
  await expect(copy, 'parseComplete bindComplete copyInResponse C(COPY 2) Z(I)');
  assert.equal(
    await client.query('copy t to stdout'),
    'copyOutResponse copyData copyData copyData copyDone C(COPY 3) Z(I)',
  );
});

test('the data that follows a bad row is ignored', async () => {
  await expect(
    [send.query('copy t from stdin'), data('2\tb\nx\tc\n'), data('4\td\n'), send.copyDone()],
    'copyInResponse E(22P02) Z(I)',
  );
  client.write(data('5\te\n'), send.copyDone());
  assert.equal(await count(), 1);
});

test('notifications arrive after the commit, between the transactions of their listener', async () => {
  const other = await WireClient.open(server.port);
  await client.query('listen news; listen other');
  await other.query("begin; notify news, 'undone'; rollback");
  await other.query("begin; notify news, 'a'; notify news, 'a'; savepoint s; notify news, 'b'; rollback to s; commit");
  assert.equal(await client.until('A('), 'A(news,a)');
  await client.query('begin');
  await other.query("select pg_notify('news', 'c')");
  assert.equal(await client.query('notify other'), 'C(NOTIFY) Z(T)');
  assert.equal(await client.query('commit'), 'C(COMMIT) A(news,c) A(other,) Z(I)');
  await client.query('unlisten *');
  assert.equal(await client.query('notify news'), 'C(NOTIFY) Z(I)');
  other.close();
});

test('node-postgres reads back what it wrote', async () => {
  const driver = await server.connect();
  const values = [
    true,
    2 ** 31 - 1,
    '-9223372036854775808',
    -0.5,
    'ü'.repeat(40_000),
    new Date(1e12),
    Buffer.of(0, 255),
  ];
  const text = 'select $1::bool, $2::int, $3::int8, $4::float8, $5::text, $6::timestamptz, $7::bytea';
  assert.deepEqual((await driver.query({ text, values, rowMode: 'array' })).rows, [values]);
});
