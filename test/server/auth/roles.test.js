// What takes more than one login. The scripts in test/scripts/access have the rest.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { connect } from 'alluvium/client';
import { connectFor, rawClient, until } from '../../support/sdk.js';
import { startTestServer } from '../../support/server.js';

const DENIED = { code: '42501' };
const files = mkdtempSync(join(tmpdir(), 'alluvium-roles-'));
let server, admin;
before(async () => {
  server = await startTestServer({ password: 'top', files });
  admin = await server.connect({ password: 'top' });
  await admin.query(`
    create table sale as select n, n % 3 as kind from generate_series(1, 300) n;
    create table payroll (amount int)`);
});
afterEach(async () => assert.equal(await one(admin, 'select 1'), 1));
after(() => server.close().finally(() => rmSync(files, { recursive: true })));

const one = async (client, text) => Object.values((await client.query(text)).rows[0])[0];

/** Makes a role that may read `sale`, and gives what a client needs to sign in. */
async function newUser(user, options = '') {
  await admin.query(`create user ${user} password 'pw ${user}' ${options}; grant select on sale to ${user}`);
  return { user, password: `pw ${user}`, database: 'postgres' };
}

async function assertRefused(login, code) {
  await assert.rejects(server.connect(login), { code });
  await assert.rejects(connect(server.httpUrl, login), { code });
}

test('a role gets in only while it has a valid password, LOGIN, CONNECT and room', async () => {
  const login = await newUser('guest');
  await admin.query('create database closed');
  await admin.query('revoke connect on database closed from public');
  await assertRefused({ ...login, database: 'closed' }, '42501');
  for (const [change, code, undo] of [
    ['nologin', '28000', 'login'],
    ['connection limit 0', '53300', 'connection limit -1'],
    ["valid until '2020-01-01'", '28P01', "valid until 'infinity'"],
    ['password null', '28P01', `password '${login.password}'`],
  ]) {
    await admin.query(`alter role guest ${change}`);
    await assertRefused(login, code);
    await admin.query(`alter role guest ${undo}`);
  }
  assert.equal(await one(await server.connect(login), 'select user'), 'guest');
});

test('a role starts with its own settings, and cannot start as another', async () => {
  const login = await newUser('tuned');
  await admin.query(`
    create role reader; grant reader to tuned; alter role tuned set role = reader;
    alter role tuned set statement_timeout = '1min'; alter role tuned set lock_timeout = '1min';
    alter role tuned in database postgres set statement_timeout = '2min'`);
  const settings = `select concat_ws(' ', user, current_setting('statement_timeout'), current_setting('lock_timeout'))`;
  assert.equal(
    await one(await server.connect({ ...login, options: '-c lock_timeout=3min' }), settings),
    'reader 2min 3min',
  );
  await admin.query('drop role reader');
  const client = await server.connect(login);
  assert.equal(await one(client, settings), 'tuned 2min 1min');
  for (const setting of ['role=postgres', 'session_authorization=postgres', 'log_min_duration_statement=0']) {
    await assert.rejects(server.connect({ ...login, options: `-c ${setting}` }), DENIED);
    await assert.rejects(client.query(`set ${setting}`), DENIED);
  }
});

test("a WebSocket's later sessions have its role, not whichever has that name by then", async (t) => {
  const db = await connectFor(t, server.httpUrl, await newUser('leaver'));
  const user = () => db.transaction((session) => one(session, 'select user'));
  await admin.query('create role team; grant team to leaver');
  await db.query('set role team');
  assert.equal(await user(), 'team');
  await db.query('reset role');
  await admin.query('drop owned by leaver; drop role leaver; create user leaver superuser');
  await assert.rejects(user(), { code: '28000' });
  await assert.rejects(db.query('select * from payroll'), DENIED);
});

test('the SDK says so when its password has changed by the time it reconnects', async (t) => {
  const states = [];
  const options = { connectTimeout: 2000, onStateChange: (state) => states.push(state) };
  const db = await connectFor(t, server.httpUrl, { ...(await newUser('rotated')), ...options });
  await admin.query(`alter role rotated password 'other'`);
  await admin.query(`select pg_terminate_backend(pid) from pg_stat_activity where usename = 'rotated'`);
  await until(() => states.includes('reconnecting'));
  await until(() => db.query('select 1').then(assert.fail, ({ code }) => code === '28P01'));
});

test("neither a cached aggregate nor another role's plan is served without the privilege", async () => {
  const client = await server.connect(await newUser('analyst'));
  const total = { name: 'total', text: 'select kind, sum(n) from sale group by kind' };
  await admin.query('vacuum sale');
  for (const own of [admin, client]) {
    await own.query('set aggregate_cache_min_rows = 1');
    for (let run = 0; run < 4; run++) assert.equal((await own.query(total)).rowCount, 3);
  }
  assert.ok(Number(await one(admin, 'select sum(hits) from sys.aggregate_cache')) > 0);
  await admin.query('revoke select on sale from analyst');
  await admin.query(total);
  await assert.rejects(client.query(total), DENIED);
  await assert.rejects(client.query(total.text), DENIED);
});

test('a REVOKE ends the subscriptions of that role, and of no other', async (t) => {
  const logins = [await newUser('keeps'), await newUser('loses')];
  const query = 'select count(*)::int as n from sale';
  const heard = { keeps: [], loses: [] };
  for (const login of logins) {
    const own = heard[login.user];
    const db = await connectFor(t, server.httpUrl, login);
    await db.live(query, ({ rows }) => void own.push(rows[0].n), { onError: ({ code }) => own.push(code) });
    await assert.rejects(db.live('select * from payroll', assert.fail), DENIED);
  }
  const raw = await rawClient(server, { hello: { version: 1, ...logins[1] } });
  t.after(() => raw.socket.close());
  await raw.first('welcome');
  raw.send({ type: 'subscribe', id: 1, sql: query });
  await raw.first('result', 1);
  await admin.query('revoke select on sale from loses; insert into sale values (0, 0)');
  assert.equal((await raw.first('done', 1)).error.code, '42501');
  await until(() => heard.keeps.length + heard.loses.length === 4);
  assert.deepEqual(heard, { keeps: [300, 301], loses: [300, '42501'] });
});

test('sys shows a role its own tables, and the rest takes a grant', async () => {
  const client = await server.connect(await newUser('curious'));
  const names =
    "select string_agg(distinct table_name, ' ') from (select table_name from sys.tables union select table_name from sys.columns) t";
  assert.equal(await one(client, names), 'sale');
  for (const table of ['aggregate_cache', 'page_pool'])
    await assert.rejects(client.query(`table sys.${table}`), DENIED);
  await admin.query('grant select on sys.page_pool to curious');
  await client.query('table sys.page_pool');
  await admin.query('revoke usage on schema sys from public');
  await assert.rejects(client.query('table sys.tables'), DENIED);
  assert.equal(await one(client, "select has_schema_privilege('sys', 'usage')"), false);
  await admin.query('grant usage on schema sys to public; grant pg_monitor to curious');
  assert.equal(await one(client, names), 'payroll sale');
  await client.query('table sys.aggregate_cache');
});

test("the server's files take the predefined roles", async () => {
  const client = await server.connect(await newUser('loader'));
  await client.query('create temp table own (n int, kind int)');
  const reads = [
    "copy own from 'sale.parquet' (format parquet)",
    { name: 'read', text: "select count(*) from read_parquet('sale.parquet')" },
  ];
  const write = "copy sale to 'sale.parquet' (format parquet)";
  await assert.rejects(client.query(write), DENIED);
  await admin.query('grant pg_write_server_files to loader');
  await client.query(write);
  await assert.rejects(client.query("copy payroll to 'payroll.csv'"), DENIED);
  for (const read of reads) await assert.rejects(client.query(read), DENIED);
  await admin.query('grant pg_read_server_files to loader');
  for (const read of reads) await client.query(read);
  await assert.rejects(client.query("copy sale from 'sale.parquet' (format parquet)"), DENIED);
  await admin.query('revoke pg_read_server_files from loader');
  for (const read of reads) await assert.rejects(client.query(read), DENIED);
});

test("a role can neither see nor stop another's statements", async () => {
  const [client, other] = [await server.connect(await newUser('nosy')), await server.connect(await newUser('busy'))];
  await other.query('select 42');
  const activity = `select usename, state, query from pg_stat_activity where pid = ${other.processID}`;
  assert.deepEqual((await client.query(activity)).rows, [
    { usename: 'busy', state: null, query: '<insufficient privilege>' },
  ]);
  for (const action of ['cancel', 'terminate'])
    await assert.rejects(client.query(`select pg_${action}_backend(${other.processID})`), DENIED);
  await admin.query('grant pg_read_all_stats, pg_signal_backend to nosy');
  assert.deepEqual((await client.query(activity)).rows, [{ usename: 'busy', state: 'idle', query: 'select 42' }]);
  await assert.rejects(client.query(`select pg_terminate_backend(${admin.processID})`), DENIED);
  await Promise.all([once(other, 'error'), client.query(`select pg_terminate_backend(${other.processID})`)]);
});

test('a password shows neither in pg_stat_activity nor in an error', async () => {
  const other = await server.connect({ password: 'top' });
  const shown = () => one(admin, `select query from pg_stat_activity where pid = ${other.processID}`);
  await other.query({ name: 'make', text: "create user shy password 'secret'" });
  assert.equal(await shown(), 'create user shy password ********');
  assert.equal(await one(other, 'select statement from pg_prepared_statements'), 'create user shy password ********');
  for (const text of [
    "alter user shy password 'secret",
    "alter user shy password = 'secret'",
    'alter user shy password secret',
  ]) {
    await assert.rejects(other.query(text), (error) => !JSON.stringify([error.message, error]).includes('secret'));
    assert.equal(await shown(), 'alter user shy password ********');
  }
});

test('ALTER ROLE turns passwords on, and on loopback off again', async (t) => {
  const open = await startTestServer({ workers: 1 });
  t.after(() => open.close());
  const first = await open.connect({ password: 'ignored' });
  await first.query("alter role postgres password 'now'");
  await assert.rejects(open.connect({ password: 'ignored' }), { code: '28P01' });
  await assert.rejects(connect(open.httpUrl), { code: '28P01' });
  await (await open.connect({ password: 'now' })).query('alter role postgres password null');
  await connectFor(t, open.httpUrl);
});
